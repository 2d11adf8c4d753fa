import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from astropy.utils.masked import Masked

import mtkit as mt

GRID = np.random.default_rng(0).integers(0, 99, (4, 4))
HOLES = np.zeros((4, 4), bool)
HOLES[0, 1] = HOLES[2, 3] = True
MASKED = np.ma.array(np.where(HOLES, -999, GRID), mask=HOLES)
EXPECTED = mt.from_array(GRID, mask=HOLES)
FIELD = xr.DataArray(GRID, coords={"lat": [0.1, 0.2, 0.3, 0.4], "lon": [5, 6, 7, 8]})
LAND = FIELD.copy(data=HOLES)


@pytest.mark.parametrize(
    "data",
    [
        list(MASKED),
        [list(row) for row in MASKED],
        (MASKED[0], GRID[1].tolist(), MASKED[2], GRID[3]),
        da.from_array(MASKED, chunks=2),
        list(da.from_array(MASKED, chunks=2)),
        Masked(MASKED.data, mask=HOLES),
    ],
)
def test_a_mask_survives_its_container(data):
    assert mt.from_array(data) == EXPECTED


def test_a_mask_is_aligned_by_names_and_coordinates():
    single = LAND.assign_coords(lat=LAND.lat.astype("f4"))
    for mask in (LAND.T, LAND[::-1], LAND[::-1].T.chunk(2), LAND.drop_vars("lat").T, single):
        assert mt.from_array(FIELD, mask=mask) == EXPECTED
    months = xr.concat([FIELD, FIELD], "time")
    assert mt.from_array(months, mask=LAND.T) == mt.from_array([MASKED, MASKED])
    assert mt.from_array(FIELD.to_pandas(), mask=LAND.to_pandas().iloc[::-1, ::-1]) == EXPECTED
    assert mt.from_array(pd.DataFrame(GRID), mask=LAND.to_pandas()) == EXPECTED


def test_a_distance_of_inf_says_why():
    pair = mt.from_array([0, 9, 1], mask=[False, True, False]), EXPECTED
    for found in (mt.distance(*pair), mt.pairwise(pair)):
        assert "components differ (2 and 1), which a gap in a mask" in repr(found)


def test_a_mask_of_another_grid_is_refused():
    with pytest.raises(mt.InputError, match="different coordinates along 'lon'"):
        mt.from_array(FIELD, mask=LAND.assign_coords(lon=LAND.lon + 1))
    with pytest.raises(mt.InputError, match="names and sizes"):
        mt.from_array(FIELD, mask=LAND.rename(lon="x"))


@pytest.mark.parametrize(
    "data",
    [
        [2**53 + 1, 0.5],
        [2**64 + 1, 1],
        [[None, 2**53 + 1]],
        [10**400],
        *(frame({"a": [2**53 + 1], "b": [0.5]}) for frame in (pd.DataFrame, pl.DataFrame)),
    ],
)
def test_large_whole_numbers_beside_floats_are_not_rounded(data):
    with pytest.raises(mt.InputError, match=r"beyond 2\*\*53"):
        mt.from_array(data)


def test_a_masked_fill_value_may_be_any_whole_number():
    assert mt.from_array(np.ma.masked_equal([3, 2**63 - 1], 2**63 - 1)).height.tolist() == [3]
