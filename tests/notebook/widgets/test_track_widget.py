import numpy as np
import pytest

import mtkit as mt
from mtkit import track
from mtkit.notebook.widgets.track_widget import TrackWidget
from tests.notebook.visitor import marks, request, shown, table, zoom
from tests.series.ensembles import merging


@pytest.fixture
def widget():
    frames = dict(zip("abcdef", merging(), strict=True))
    return TrackWidget(track(frames, 5), frames)


def test_the_selection_follows_a_track_until_it_ends(widget):
    rows = widget._rows.set_index(["track", "frame"])["leaf"]
    request(widget, "pick", key=f"0:{rows[1, 0]}")
    assert widget.track == 1
    for frame in (1, 2, 3):
        widget._play.value = frame
        assert (widget._slider.value, widget.selected) == (frame, (0, rows[1, frame]))
    assert table(widget)["track:1"]["merges_into"] == "0"
    assert "Following track 1" in shown(widget) and "it ends in frame 3" in " ".join(shown(widget))
    widget.frame = "f"
    assert (widget.track, widget.selected) == (1, None)
    assert "Frame 5 (f)" in shown(widget)
    request(widget, "pick", key="track:0")
    assert widget.selected == (0, rows[0, 5])
    zoom(widget, 0, [0.2, 0.2, 0.6, 0.6])
    request(widget, "pick", key=None)
    assert (widget.track, widget.selected, widget.error) == (None, None, "")


def test_bad_values_are_refused(widget):
    for name, value in [("frame", 6), ("frame", "z"), ("track", 9), ("track", "1")]:
        with pytest.raises(mt.InputError):
            setattr(widget, name, value)


def test_a_frame_with_none_of_the_rows():
    frames = merging()
    widget = TrackWidget(track(frames, 5).query("track == 2"), frames, frame=5)
    assert "0 features" in shown(widget)


def moving_peaks():
    images = np.zeros((3, 20, 20))
    for k, image in enumerate(images):
        image[3, 2 + k], image[16, 15 + k] = 9 - 3 * k, 4 + k
    frames = [mt.from_array(image, True) for image in images]
    return mt.TrackWidget(mt.track(frames, near=2), frames)


def test_a_zoom_draws_no_dot_outside_the_frame():
    widget = moving_peaks()
    zoom(widget, 0, [0, 0, 0.5, 0.5])
    dots = [line.get_xydata() for line in widget.figure.axes[0].lines if not line.get_clip_on()]
    assert np.vstack(dots).tolist() == [[2, 3]]


def test_a_click_on_a_frame_that_has_passed_follows_the_track_that_was_clicked():
    widget = moving_peaks()
    before, (own, row) = marks(widget), list(table(widget).items())[-1]
    (key,) = before["items"][own]["partners"]
    widget.frame = 2
    related = before["items"][key]["related"]
    request(widget, "pick", key=key, edition=before["edition"], related=related)
    assert widget.track == int(row["track"])
    assert table(widget)[own]["row"] == row["row"]


def test_some_rows_still_tell_of_whole_tracks():
    frames = merging()
    widget = mt.TrackWidget(mt.track(frames, 5).query("1 <= frame <= 2"), frames, 1)
    assert marks(widget)["items"]["track:1"]["facts"] == {
        "frames": "0 to 3",
        "merges into": "track 0",
    }


def test_no_line_of_the_graph_moves_when_a_minor_track_is_followed():
    frames = [mt.from_array(np.random.default_rng(0).random(150))] * 2
    widget = mt.TrackWidget(tracks := mt.track(frames, 1), frames)

    def lanes():
        return {line["key"]: line["path"] for line in marks(widget)["lines"] if line["panel"] == 1}

    before, widget.track = lanes(), tracks["track"].max()
    assert lanes().items() > before.items()
