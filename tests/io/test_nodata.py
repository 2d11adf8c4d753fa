import numpy as np
import pytest
import xarray as xr

import mtkit as mt
from tests.optional import optional
from tests.reading import silently, watched

h5py = optional("h5py")

STORED = np.array([[4, 9, -99, 7], [8, 0, 6, 1]], "i2")
HOLED = np.ma.masked_equal(STORED, -99)
MASKING = {"kind": "grid", "missing": "mask"}


def written(path, attributes, **options):
    if path.suffix != ".h5":
        engine = "scipy" if path.suffix == ".nc" else "netcdf4"
        xr.Dataset({"v": (("y", "x"), STORED, attributes)}).to_netcdf(path, engine=engine)
    else:
        with h5py.File(path, "w") as file:
            file.create_dataset("v", data=STORED, **options).attrs.update(attributes)
    return path


@pytest.mark.parametrize("name", ["_FillValue", "missing_value", "NoDataValue", "no_data"])
def test_a_declared_value_however_it_is_held(tmp_path, name):
    undecoded = xr.DataArray(STORED, dims=("y", "x"), attrs={name: -99})
    for value in (undecoded, *(written(tmp_path / f, {name: -99}) for f in ("a.nc", "a.h5"))):
        assert silently(mt.as_tree, value, **MASKING) == mt.from_array(HOLED)


@pytest.mark.parametrize("name", ["a.nc", "a.nc4", "a.h5"])
def test_a_valid_range_is_of_the_packed_values(tmp_path, name):
    limits = np.array([0, 9], "i2")
    path = written(tmp_path / name, {"scale_factor": 2.0, "valid_range": limits})
    assert silently(mt.as_tree, path, **MASKING) == mt.from_array(HOLED * 2)


@pytest.mark.parametrize("name", ["a.nc", "a.nc4"])
def test_values_in_units_of_time_stay_numbers(tmp_path, name):
    path = written(tmp_path / name, {"units": "days since 2000-01-01"})
    assert silently(mt.as_tree, path, nodata=np.nan) == mt.from_array(STORED)


@pytest.mark.parametrize("name", ["a.nc", "a.nc4", "a.h5"])
def test_nodata_may_be_packed_or_unpacked(tmp_path, name):
    path = written(tmp_path / name, {"scale_factor": 0.5, "add_offset": 100.0})
    for nodata in (-99, 50.5):
        tree = watched(mt.as_tree, path, nodata=nodata, **MASKING)[0]
        assert tree == mt.from_array(HOLED / 2 + 100)
    # A stored 0 is only the middle of the range.
    assert watched(mt.as_tree, path, nodata=0, **MASKING)[0] == mt.from_array(STORED / 2 + 100)


def test_the_fill_value_of_hdf5_is_named(tmp_path):
    path = written(tmp_path / "a.h5", {}, fillvalue=-99)
    assert "nodata=-99" in watched(mt.as_tree, path, **MASKING)[1]
    assert silently(mt.as_tree, path, nodata=-99, **MASKING) == mt.from_array(HOLED)
