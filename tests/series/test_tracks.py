import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings

import mtkit as mt
from mtkit import track
from mtkit.series import linking
from tests.series.ensembles import hills, merging
from tests.strategies import rngs


def lives(table):
    columns = ["first_frame", "last_frame", "splits_from", "merges_into"]
    return table.groupby("track")[columns].first().fillna(-1).to_numpy().tolist()


@settings(max_examples=40)
@given(rngs)
def test_tracks_are_chains_of_near_leaves(rng):
    shape, periodic, near = rng.integers(1, 7, 2), rng.random() < 0.5, rng.integers(0, 4)
    mask = rng.random(shape) < 0.3 * rng.integers(2)
    mask[0, 0] = False
    frames = rng.integers(0, 5, (rng.integers(1, 5), *shape))
    trees = [mt.from_array(frame, periodic=periodic, mask=mask) for frame in frames]
    table = track(trees, near)
    leaves = [(k, leaf) for k, tree in enumerate(trees) for leaf in range(tree.n_leaves)]
    assert sorted(zip(table["frame"], table["leaf"], strict=True)) == leaves
    assert table["value"].tolist() == frames[table["frame"], table["row"], table["column"]].tolist()
    life = lives(table)
    for number, rows in table.groupby("track"):
        first, last, parent, heir = life[number]
        assert rows["frame"].tolist() == list(range(first, last + 1))
        steps = np.abs(np.diff(rows[["row", "column"]].to_numpy(), axis=0))
        assert (
            np.hypot(*(np.minimum(steps, shape - steps) if periodic else steps).T) <= near
        ).all()
        assert parent < 0 or life[parent][0] < first <= life[parent][1]
        assert heir < 0 or life[heir][0] <= last < life[heir][1]


def test_a_hill_merges_but_one_that_fades_only_ends():
    assert lives(track(merging(), 5)) == [[0, 5, -1, -1], [0, 3, -1, 0], [0, 2, -1, -1]]
    assert lives(track(merging()[::-1], 5)) == [[0, 5, -1, -1], [2, 5, 0, -1], [3, 5, -1, -1]]


def test_a_merge_between_two_frames_is_seen_in_the_later_one():
    frames = hills([(20, 20, 3.0), (20, 24, 3.0)], [(20, 38, 2.0), (20, 34, 2.0)], width=4.5)
    assert lives(track(frames, 6)) == [[0, 1, -1, -1], [0, 0, -1, 0]]


def test_a_track_crosses_a_seam():
    path = [(20, (50 + 4 * t) % 60, 1.0) for t in range(6)]
    assert track(hills(path, periodic=True), 5)["track"].tolist() == [0] * 6
    assert track(hills(path), 5)["track"].nunique() == 2


def test_points_that_pass_each_other_keep_their_course():
    rng = np.random.default_rng(0)
    start, velocity = rng.uniform(0, 100, (60, 2)), rng.normal(0, 3, (60, 2))
    trees = [mt.from_points(start + t * velocity) for t in range(8)]
    assert (track(trees, 15).groupby("track")["leaf"].nunique() == 1).mean() > 0.9
    nearest = np.linalg.norm(start[:, None] - (start + velocity), axis=2).argmin(axis=1)
    assert (nearest == np.arange(60)).mean() < 0.8


def test_names_coordinates_and_units():
    coordinates = {"frame": ("frame", [10.0, 20, 30, 40], {"units": "km"})}
    signals = {"May": [1, 5, 2, 6], "June": [5, 1, 6, 2]}
    trees = {
        name: mt.from_array(xr.DataArray(x, coordinates, attrs={"units": "K"}))
        for name, x in signals.items()
    }
    table = track(pd.Series(trees))
    assert table["frame_name"].tolist() == ["May", "May", "June", "June"]
    assert table["at_frame"].tolist() == [10, 30, 20, 40]
    assert table.attrs == {"near": 2, "units": {"at_frame": "km", "value": "K", "persistence": "K"}}


def test_loaded_grids_have_places_and_sizes(tmp_path):
    mt.save(merging(), tmp_path / "frames.json")
    table = track(mt.load(tmp_path / "frames.json"), 5)
    assert table["track"].tolist() == track(merging(), 5)["track"].tolist()
    assert table["size"].tolist() == track(merging(), 5)["size"].tolist()


def test_it_stops_on_ctrl_c(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(linking, "first_come", interrupt)
    with pytest.raises(KeyboardInterrupt):
        track(merging())


SIGNAL = mt.from_array([0, 3, 1])


@pytest.mark.parametrize(
    ("trees", "near", "message"),
    [
        ([], 1, "empty"),
        ([{0, 1}], 1, "of type set"),
        ([SIGNAL], -1, "near must be 0 or more"),
        ([SIGNAL, mt.from_array([0, 3, 1], superlevel=True)], 1, "superlevel"),
        ({"a": SIGNAL, "b": mt.MergeTree([-1], [0])}, 1, "frame 'b' has no position"),
        ([SIGNAL, mt.from_array([0, 1])], 1, r"\(sample: 3\), and frame '1' is a grid"),
        ([SIGNAL, mt.from_array([0, 3, 1], periodic=True)], 1, "3 periodic"),
        ([SIGNAL, mt.from_points([[0], [1]])], 1, "points in 1-D"),
        ([SIGNAL, mt.from_array(xr.DataArray([0, 3, 1], dims="t"))], 1, "names or coordinates"),
    ],
)
def test_bad_input(trees, near, message):
    with pytest.raises(mt.MtkitError, match=message):
        track(trees, near)


def test_columns_in_another_order_are_named():
    points = pd.DataFrame({"east": [0, 1.0], "north": [0, 5.0]})
    with pytest.raises(mt.InputError, match=r"\(east, north\).*\(north, east\)"):
        track([mt.from_points(points), mt.from_points(points[["north", "east"]])])
