import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

import mtkit as mt
from mtkit import track
from mtkit.series.tracks import linking
from tests.reading import silently, watched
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
    memory = int(rng.integers(3))
    table = track(trees, near, memory=memory)
    is_blank = [np.ptp(x[~mask]) == 0 < (~mask).sum() - 1 for x in frames]
    counts = [0 if is_blank[k] and t.n_leaves == 1 else t.n_leaves for k, t in enumerate(trees)]
    leaves = [(k, leaf) for k, count in enumerate(counts) for leaf in range(count)]
    assert sorted(zip(table["frame"], table["leaf"], strict=True)) == leaves
    assert table["value"].tolist() == frames[table["frame"], table["row"], table["column"]].tolist()
    life = lives(table)
    for number, rows in table.groupby("track"):
        first, last, parent, heir = life[number]
        assert rows["frame"].iloc[[0, -1]].tolist() == [first, last]
        elapsed, lengths = np.diff(rows["frame"]), []
        for names in (["row", "column"], ["centroid_row", "centroid_column"]):
            steps = np.abs(np.diff(rows[names].to_numpy(), axis=0))
            lengths.append(np.hypot(*(np.minimum(steps, shape - steps) if periodic else steps).T))
        assert set(elapsed) <= set(range(1, memory + 2))
        # A feature's place is its extreme or its centroid, which then lie within a cell.
        assert (np.minimum(*lengths)[elapsed == 1] <= near + 1.0001).all()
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
    assert table.attrs["near"] == 2
    assert table.attrs["units"] == dict.fromkeys(["value", "persistence", "core_sum"], "K") | {
        "at_frame": "km",
        "centroid_frame": "km",
    }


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


def count(table):
    return table["track"].nunique()


def test_a_crowd_is_linked_as_well_as_by_a_plain_assignment():
    rng = np.random.default_rng(7)
    walks = rng.random((200, 2)) * 70 + rng.normal(size=(6, 200, 2)).cumsum(axis=0)
    table = track([mt.from_points(points) for points in walks], 4)
    squares = ((walks[:-1, :, None] - walks[1:, None]) ** 2).sum(axis=3).clip(max=16)
    plain = sum((linear_sum_assignment(one)[1] == np.arange(200)).sum() for one in squares)
    assert (table.groupby("track")["leaf"].diff() == 0).sum() >= 0.98 * plain


def test_a_feature_that_blinks_is_found_again_along_its_course():
    blinking = [(20, 5 + 4 * t, float(t not in (3, 4))) for t in range(8)]
    frames = hills(blinking, [(5, 50, 2.0)] * 8)
    assert [count(track(frames, 5, memory=memory)) for memory in (None, 1, 2)] == [3, 3, 2]
    assert lives(track(frames, 5, memory=2))[1] == [0, 7, -1, -1]


def test_a_blank_frame_has_no_feature():
    frames = hills([(2, 2, 1.0), (2, 2, 0.0), (2, 2, 1.0)])
    assert track(frames, 5)[["frame", "track"]].to_numpy().tolist() == [[0, 0], [2, 1]]
    assert count(track(frames, 5, memory=1)) == 1
    assert track([frames[1]] * 2).empty


def test_a_dead_pixel_makes_no_merge_and_moves_no_centroid():
    rows, columns = np.indices((40, 60))
    one, other = (np.exp(-((rows - 20.3) ** 2 + (columns - x) ** 2) / 8) for x in (20, 29))
    images = np.array([one + 0.8 * other, one])
    images[:, 0, 0] = -50
    table = track(list(images), 10, kind="image", superlevel=True, prune=0.3)
    assert lives(table) == [[0, 1, -1, -1], [0, 0, -1, -1]]
    assert table["centroid_row"].tolist() == pytest.approx([20.3] * 3, abs=0.05)


def test_clusters_merge_and_single_points_do_not():
    blob = np.random.default_rng(0).normal(0, 0.5, (60, 2))
    clouds = [np.vstack([blob, blob[::-1] + np.array([gap, 0.1])]) for gap in (9, 5, 0.5)]
    assert lives(track([mt.prune(mt.from_points(x), 1.5) for x in clouds], 5))[1] == [0, 1, -1, 0]
    points = [mt.from_points(x) for x in ([[0, 0], [1, 0]], [[0.2, 0]])]
    assert track(points, 2)["merges_into"].isna().all()


def test_a_saturated_spot_stays_in_place():
    spot = np.exp(-((np.indices((30, 30)) - 15) ** 2).sum(axis=0) / 8)
    frames = [np.minimum(height * spot, 1) for height in (2, 900, 2)]
    assert count(track(frames, 1, kind="image", superlevel=True, prune=0.5)) == 1


def storm(hours):
    times = np.datetime64("2021-06-01T00", "ns") + np.array(hours) * np.timedelta64(1, "h")
    rows, columns = np.indices((10, 60))
    images = [np.exp(-((rows - 5) ** 2 + (columns - 5 - 3 * h) ** 2) / 8) for h in hours]
    return xr.DataArray(images, {"time": times}, ("time", "y", "x"))


def test_frames_go_by_their_times_and_are_named_by_them():
    series = storm([2, 0, 3, 1])
    for frames in (series.transpose("y", "x", "time"), list(series)):
        table, warned = watched(track, frames, 4, superlevel=True)
        assert count(table) == 1 and "order" in warned
        assert table["time"].tolist() == sorted(series.indexes["time"])
        assert table["frame_name"].iloc[1] == "2021-06-01T01:00"
    assert "each='time'" in watched(track, series.sortby("time"), 4, each="y")[1]


def test_dates_that_run_backwards_are_followed_as_they_come_with_a_warning():
    table, warned = watched(track, storm([2, 1, 0]), 4, superlevel=True)
    assert table["x"].tolist() == [11, 8, 5] and "backwards" in warned


def test_numbered_names_go_by_their_numbers(tmp_path):
    for k, image in enumerate(storm(range(12)).values):
        np.save(tmp_path / f"f{k}.npy", image)
    options = {"kind": "image", "superlevel": True}
    assert count(silently(track, tmp_path / "f*.npy", 4, **options)) == 1
    table, warned = watched(track, sorted(tmp_path.iterdir()), 4, **options)
    assert count(table) == 1 and "order" in warned


def test_uneven_times_count_as_missing_frames_once_memory_is_given():
    series = storm([0, 1, 2, 5, 6])
    with pytest.warns(mt.ReadingWarning, match="2 missing frames.*`memory=2`"):
        track(series, 4, superlevel=True)
    assert [count(silently(track, series, 4, superlevel=True, memory=k)) for k in (0, 2)] == [2, 1]


def test_a_long_table_is_split_in_time_order_and_its_measures_are_named():
    spots = pd.DataFrame({"frame": [2, 0, 1, 1], "x": [2.5, 0.5, 1.5, 9], "y": 0.5, "mass": 7.5})
    table = silently(track, spots, 2, by="frame", kind="points", columns=["x", "y"])
    assert table[["time", "track"]].to_numpy().tolist() == [[0, 0], [1, 0], [1, 1], [2, 0]]
    assert "'mass' counted" in watched(track, spots, 2, by="frame", kind="points")[1]


@pytest.mark.parametrize(
    "names", [("centroid-0", "centroid-1", "area"), ("POSITION_X", "POSITION_Y", "QUALITY")]
)
def test_the_measures_of_other_programs_are_no_places(names):
    spots = pd.DataFrame([[0.5, 1.5, 7.5], [1.5, 1.5, 9.5]] * 2, columns=names)
    spots["frame"] = [0, 0, 1, 1]
    assert f"'{names[2]}' counted" in watched(track, spots, 2, by="frame", kind="points")[1]


def peak(at, **coordinates):
    grids = np.meshgrid(*coordinates.values(), indexing="ij")
    values = np.exp(-sum((grid - x) ** 2 for grid, x in zip(grids, at, strict=True)) / 9)
    return mt.from_array(xr.DataArray(values, coordinates, list(coordinates)), True)


def test_a_reach_is_in_the_units_of_the_axes(tmp_path):
    axes = {"z": 4.0 * np.arange(8), "x": 0.5 * np.arange(40)}
    frames = [peak(at, **axes) for at in ((8, 5), (8, 8), (16, 8))]
    table = silently(track, frames, reach=4)
    assert table["track"].tolist() == [0, 0, 1]
    assert "unequal by a factor of 8" in watched(track, frames, 6)[1]
    mt.save(table, tmp_path / "a.json")
    assert mt.load(tmp_path / "a.json").attrs == table.attrs


def test_a_reach_follows_a_window_that_moves():
    frames = [peak((5, 30), y=np.arange(10.0), x=left + np.arange(50.0)) for left in (0, 10, 20)]
    assert count(silently(track, frames, reach=1)) == 1
    assert "'x' change" in watched(track, frames, 1)[1]


def test_moves_on_a_sphere():
    axes = {"lat": np.arange(60.0, 89), "lon": np.arange(100.0)}
    assert count(track([peak((80, x), **axes) for x in (20, 30, 40)], reach=2)) == 1
    path = np.radians([(178, 0), (-179, 0)])
    clouds = [pd.DataFrame([place, (0, 1)], columns=["lon", "lat"]) for place in path]
    frames = [mt.from_points(cloud, metric="haversine") for cloud in clouds]
    assert [count(track(frames, np.radians(reach))) for reach in (2.9, 3.1)] == [3, 2]


def test_a_meridian_that_is_stored_twice_is_one_place():
    lon = np.arange(-180.0, 181, 10)
    waves = [xr.DataArray(np.cos(np.radians(lon - x)), {"lon": lon}) for x in (160, 170, 180, 190)]
    frames = [mt.from_array(wave, True, periodic="lon") for wave in waves]
    assert count(silently(track, frames, 1)) == count(track(frames, reach=10.5)) == 1


def test_a_jump_under_the_default_reach_is_named():
    still = [[0.0, 0], [20, 0], [0, 20], [40, 40]]
    frames = [mt.from_points([*still, [20, y]]) for y in (20, 20, 32, 32)]
    assert "jump by up to 12" in watched(track, frames)[1]
    silently(track, frames, 15)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"near": 1, "reach": 1}, "give one"), ({"reach": 1}, "no numbers"), ({"memory": -1}, "0 or")],
)
def test_bad_options(options, message):
    with pytest.raises(mt.InputError, match=message):
        track([SIGNAL, SIGNAL], **options)
