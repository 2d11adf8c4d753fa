import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from tests.reading import silently, watched

VALUES = np.random.default_rng(0).permutation(48).reshape(4, 12).astype(float)


def field(longitudes, name="lon"):
    places = {"lat": [0, 10, 20, 30], name: np.asarray(longitudes, float)}
    return xr.DataArray(VALUES[:, : len(longitudes)], places, ("lat", name), "v")


@given(st.integers(0, 35), st.integers(3, 12), st.sampled_from([0, -180]), st.randoms())
def test_a_region_is_one_however_its_longitudes_are_stored(start, count, seam, random):
    region = field((10 * (start + np.arange(count)) - seam) % 360 + seam)
    wanted = mt.from_array(region.values)
    for right in (region, region[:, ::-1]):
        assert mt.distance(silently(mt.as_tree, right), wanted).upper == 0
    for stored in (region.sortby("lon"), region[:, random.sample(range(count), count)]):
        tree = watched(mt.as_tree, stored)[0]
        assert mt.distance(tree, wanted).upper == 0
        assert set(tree.to_frame()["lon"]) == set(mt.as_tree(region).to_frame()["lon"])


def test_all_that_goes_with_the_cells_follows_their_order(tmp_path):
    ordered = field(np.arange(12), "depth")
    shuffled = ordered[:, np.random.default_rng(1).permutation(12)]
    with pytest.warns(mt.ReadingWarning, match="put in order along 'depth'"):
        tree, flat = mt.as_tree(shuffled, mask=shuffled > 40), mt.simplify(shuffled, 9)
    assert tree == mt.from_array(ordered, mask=ordered > 40)
    assert flat.identical(mt.simplify(ordered, 9).sel(depth=shuffled.depth))
    assert silently(mt.as_tree, shuffled, index=False) == mt.from_array(shuffled.values)
    mt.save(watched(mt.as_tree, shuffled)[0], tmp_path / "a.json")
    regions = mt.load(tmp_path / "a.json").regions(data=shuffled)
    assert np.array_equal(regions, mt.as_tree(ordered).regions())
    with pytest.warns(mt.ReadingWarning, match="use as_tree"):
        mt.from_array(shuffled)


@pytest.mark.parametrize(
    ("name", "places"),
    [("month", [10, 11, 12, 1, 2]), ("station", [7, 3, 9, 4, 5]), ("index", [4, 0, 3, 1, 2])],
)
def test_cycles_and_ids_keep_their_order(name, places):
    signal = xr.DataArray(VALUES[0, :5], {name: places}, name)
    assert silently(mt.as_tree, signal) == mt.from_array(signal.values)


@pytest.mark.parametrize(
    "longitudes", [range(0, 360, 30), range(-180, 181, 40), range(330, -1, -30)]
)
def test_a_globe_is_asked_about_until_it_is_settled(longitudes, tmp_path):
    globe = field(longitudes)
    globe.to_netcdf(tmp_path / "a.nc")
    for build, value in ((mt.as_tree, tmp_path / "a.nc"), (mt.from_array, globe)):
        with pytest.warns(mt.ReadingWarning, match="`periodic='lon'`"):
            build(value)
        assert silently(build, value, periodic=False) == mt.from_array(globe.values)
        assert silently(build, value, periodic="lon") == mt.from_array(globe.values, periodic=1)


@pytest.mark.parametrize(
    "stated",
    [
        {"attrs": {"mesh": "topology", "location": "node"}},
        {"attrs": {"CDI_grid_type": "unstructured"}},
        {"coords": {"lonCell": ("n", VALUES[1]), "latCell": ("n", VALUES[2])}},
    ],
)
def test_a_list_of_places_is_no_signal(stated, tmp_path):
    listed = xr.DataArray(VALUES[0], dims="n", name="v", **stated)
    listed.reset_coords().to_netcdf(tmp_path / "a.nc")
    for value in (listed, tmp_path / "a.nc"):
        with pytest.warns(mt.ReadingWarning, match="unstructured mesh"):
            mt.as_tree(value, key="v")
        silently(mt.as_tree, value, key="v", index=False)


def test_a_voyage_and_a_section_are_signals():
    voyage = {"lon": VALUES[1], "lat": VALUES[2], "time": pd.date_range("2020", periods=12)}
    for along in (voyage, {"lon": np.arange(12), "lat": -np.arange(12)}):
        signal = xr.DataArray(VALUES[0], {k: ("n", v) for k, v in along.items()}, "n")
        assert silently(mt.as_tree, signal) == mt.from_array(VALUES[0])


def test_times_with_a_zone_are_sorted(tmp_path):
    # The clocks go back among these.
    times = pd.date_range("2021-10-31 01:00", periods=12, freq="20min", tz="Europe/Paris")
    table = pd.DataFrame({"time": times, "v": VALUES[0]}).sample(frac=1, random_state=0)
    table.to_csv(tmp_path / "a.csv", index=False)
    for value in (table, table.set_index("time")["v"], tmp_path / "a.csv"):
        with pytest.warns(mt.ReadingWarning, match="sorted"):
            assert mt.as_tree(value) == mt.from_array(VALUES[0])
