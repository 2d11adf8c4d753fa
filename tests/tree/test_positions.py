import meshio
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mtkit as mt
from mtkit.tree import positions


@pytest.fixture
def sea():
    values = np.full((2, 4, 5), 9.0)
    values[1, 2, 3] = 0
    coords = {
        "time": pd.to_datetime(["2020-01-01", "2020-02-01"]),
        "lat": ("lat", [10.0, 20, 30, 40], {"units": "degrees_north"}),
    }
    return xr.DataArray(values, coords, ("time", "lat", "lon"), "sst", {"units": "K"})


@pytest.mark.parametrize("route", ["from_array", "as_tree", "NETCDF4", "NETCDF3_CLASSIC"])
def test_an_xarray_keeps_its_coordinates_and_units(sea, route, tmp_path):
    if route.startswith("NETCDF"):
        sea.to_netcdf(tmp_path / "sea.nc", format=route)
    tree = getattr(mt, route)(sea) if hasattr(mt, route) else mt.as_tree(tmp_path / "sea.nc")
    assert tree == mt.from_array(sea.values)
    at = positions.coordinates(mt.prune(tree, leaves=1), 0)
    assert at == {"time": np.datetime64("2020-02-01"), "lat": 30, "lon": 3}
    assert positions.quantity(tree) == ("sst", "K")
    assert [axis.unit for axis in positions.axes(tree)] == ["", "degrees_north", ""]


def test_the_slices_of_a_stack_keep_their_coordinates(sea):
    frames = list(mt.as_trees(sea, each="row").values())
    assert positions.coordinates(frames[1], 0) == {"lat": 30, "lon": 3}


def test_coordinates_follow_rows_that_are_skipped_or_sorted():
    gappy = xr.DataArray([5, np.nan, 7, 1, 8], {"depth": [0, 10, 20, 30, 40]})
    assert positions.coordinates(mt.as_tree(gappy, missing="skip"), 1) == {"depth": 30}
    table = pd.DataFrame({"time": [3, 1, 2, 0], "level": [5, 6, 1, 7]})
    with pytest.warns(mt.ReadingWarning, match="sorted"):
        tree = mt.as_tree(table)
    assert positions.coordinates(tree, 0) == {"time": 2}
    assert positions.quantity(tree).name == "level"


def test_points_are_placed_by_their_columns(tmp_path):
    table = pd.DataFrame({"east": [0.0, 3, 1], "north": [1.0, 5, 0]})
    for tree in (mt.from_points(table), mt.as_tree(table)):
        assert positions.coordinates(tree, 1) == {"east": 3, "north": 5}
    points = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 2]])
    meshio.write(
        tmp_path / "m.vtu", meshio.Mesh(points, {"triangle": [[0, 1, 2]]}, {"p": [2, 1, 0]})
    )
    assert positions.coordinates(mt.as_tree(tmp_path / "m.vtu"), 0) == {"x": 0, "y": 1, "z": 2}


def test_separation_crosses_only_periodic_seams():
    tree = mt.from_array(np.zeros((10, 20)), periodic=[1])
    assert positions.periods(tree).tolist() == [0, 20]
    assert positions.separation(tree, [[0, 0], [0, 0]], [[9, 0], [4, 17]]).tolist() == [9, 5]
    assert positions.separation(mt.from_array([0, 1, 2]), [[2]], [[0]]).tolist() == [2]


def test_which_trees_share_a_space():
    square = xr.DataArray(np.eye(3), dims=("y", "x"))
    grid, cloud = mt.from_array(square), mt.from_points([[0, 1], [2, 2]])
    assert positions.same_space(grid, mt.from_array(np.ones((3, 3))))
    assert positions.same_space(cloud, mt.from_points([[5, 5]]))
    others = mt.from_array(square.T), mt.from_array(np.eye(4)), cloud, mt.from_distances([1])
    assert not any(positions.same_space(grid, other) for other in others)


@pytest.mark.filterwarnings("ignore::mtkit.ReadingWarning")
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [2, 0, 3, 1]])
def test_dates_place_a_signal_in_a_series_a_frame_and_a_file(order, tmp_path):
    days = pd.date_range("2024-02-27", periods=4, name="date")
    series = pd.Series([5.5, 6, 1, 7], days, name="level").iloc[order]
    series.to_csv(tmp_path / "tide.csv")
    for data in (series, series.reset_index(), tmp_path / "tide.csv"):
        tree = mt.as_tree(data)
        assert positions.coordinates(tree, tree.eldest[-1]) == {"date": np.datetime64("2024-02-29")}


@pytest.mark.parametrize(
    ("ours", "theirs", "same"),
    [
        ([0, 90, 180, 270], [270, 180, 90, 0], False),
        ([0, 90, 180, 270], [275, 185, 95, 5], False),
        ([0, 90, 180, 270], [-180, -90, 0, 90], False),
        ([0.1, 0.2, 0.3, 0.4], np.float32([0.3, 0.4, 0.1, 0.2]), False),
        (list("abcd"), list("abdc"), False),
        ([0.1, 0.2, 0.3, 0.4], np.float32([0.1, 0.2, 0.3, 0.4]), True),
        ([0, 90, 180, 270], [0, 90, -180, -90], True),
        ([0, 1, 2, 3], [1, 2, 3, 4], True),
        ([0, np.nan, 2, 3], [0, np.nan, 2, 3], True),
        (pd.date_range("2020", periods=4), pd.date_range("2020", periods=4)[::-1], False),
        (pd.date_range("2020", periods=4), pd.date_range("2021", periods=4), True),
        (list("abcd"), [0, 1, 2, 3], True),
    ],
)
def test_coordinates_in_another_order_are_another_space(ours, theirs, same):
    trees = [mt.from_array(xr.DataArray([0, 3, 1, 2], {"lon": x}, "lon")) for x in (ours, theirs)]
    assert positions.same_space(*trees) == positions.same_space(*trees[::-1]) == same
    assert (mt.match(*trees).separation is not None) == same
    if not same:
        with pytest.raises(mt.InputError, match="'lon' in different orders"):
            mt.track(trees)


@pytest.mark.parametrize("compare", [lambda x: mt.distance(*x), mt.pairwise, mt.centre, mt.track])
def test_data_in_different_units_get_a_warning(sea, compare):
    trees = [mt.from_array(x) for x in (sea, (sea - 273).assign_attrs(units="degC"))]
    with pytest.warns(mt.ReadingWarning, match="different units: 'K', 'degC'"):
        compare(trees)


def test_a_series_of_periods_is_placed_by_their_starts():
    tree = mt.from_array(pd.Series([3, 0, 2], pd.period_range("2020", periods=3, freq="M")))
    assert positions.coordinates(tree, [0])["time"][0] == np.datetime64("2020-02-01")
