import numpy as np
import pytest
from matplotlib.figure import Figure

import mtkit as mt
from mtkit import track
from mtkit.plot import render
from mtkit.plot.projection import project
from mtkit.plot.tracks.layout import TrackLayout, places
from mtkit.plot.tracks.plots import plot_track_graph, plot_tracks
from tests.series.ensembles import hills, merging


def drawn(plot, *arguments, **options):
    ax = plot(*arguments, Figure().subplots(), **options)
    render.png(ax.figure)
    return ax


def paths(ax):
    return [line.get_xydata() for line in ax.lines if line.get_linestyle() != "None"]


def test_a_line_breaks_at_a_seam():
    frames = hills([(20, (50 + 4 * t) % 60, 1.0) for t in range(5)], periodic=True)
    (line,) = paths(drawn(plot_tracks, track(frames, 5), frames))
    np.testing.assert_allclose(line[:, 0], [50, 54, 58, 59, np.nan, 0, 2, 6, np.nan])


def test_signals_are_rows_and_clouds_share_one_view():
    signals = [mt.from_array(np.roll([0, 5, 5, 5, 5], k)) for k in range(3)]
    (line,) = paths(drawn(plot_tracks, track(signals, 1), signals))
    assert line[:-1].tolist() == [[0, 0], [1, 1], [2, 2]]
    points = np.random.default_rng(0).normal(size=(5, 3))
    clouds = [mt.from_points(points + 0.05 * t) for t in range(3)]
    steps = [
        np.diff(line[:-1], axis=0) for line in paths(drawn(plot_tracks, track(clouds), clouds))
    ]
    assert np.ptp(np.vstack(steps), axis=0).max() < 1e-9 < np.abs(steps).max()


def test_the_graph_joins_a_track_to_its_heir_if_both_are_shown():
    table = track(merging(), 5)
    ax = drawn(plot_track_graph, table)
    assert [text.get_text() for text in ax.get_yticklabels()] == ["0", "1", "2"]
    assert paths(ax)[0][:2].tolist() == [[3.15, 1], [4, 0]]
    for part in (table[table["track"] > 0], table[table["frame"] < 3]):
        assert paths(drawn(plot_track_graph, part)) == []


def test_names_stay_text():
    frames = dict(zip(["$\\a$", *"bcdef"], merging(), strict=True))
    ax = drawn(plot_tracks, track(frames, 5), frames, frame="$\\a$")
    assert "on frame 0 ($\\a$)" in [text.get_text() for text in ax.texts]


def test_bad_input(tmp_path):
    frames = merging()
    table = track(frames, 5)
    mt.save(frames, tmp_path / "frames.json")
    for arguments, message in [
        ((frames, table), "must be a table"),
        ((table.drop(columns="leaf"), frames), "no column 'leaf'"),
        ((table[:0], frames), "no rows"),
        ((table, frames[:2]), "no tree for frame 5"),
        ((table, frames[::-1]), "other leaves"),
        ((table, mt.load(tmp_path / "frames.json")), "does not hold its data"),
    ]:
        with pytest.raises(mt.MtkitError, match=message):
            plot_tracks(*arguments)


def test_tracks_of_points_on_a_line_end_on_their_points():
    trees = [mt.from_points(np.array([[0], [3], [7], [12.0]]) + k / 10) for k in range(2)]
    projection, layout = project(trees[1]), TrackLayout(track(trees))
    rows = np.flatnonzero(layout.frame == 1)
    ends = places(projection, tuple(trees), layout, rows)
    np.testing.assert_allclose(ends, projection.xy(layout.leaf[rows]))
