import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import mtkit as mt
from mtkit.notebook.base.controls import even_stops
from mtkit.plot.data.drawing import COLOURS
from mtkit.plot.data.filtration import FiltrationPicture
from mtkit.plot.projection import project
from tests.notebook.visitor import request, shown, table, zoom
from tests.plot.pictures import dots, segments
from tests.plot.test_projection import globe
from tests.strategies import rngs


@given(st.floats(-1e12, 1e12), st.sampled_from([0, 1e-9, 1e-3, 1, 7e5]))
def test_the_level_slider_reaches_both_ends(low, span):
    stops = even_stops(low, low + span)
    assert stops[0] <= low and low + span <= stops[-1] and len(stops) < 300


@settings(max_examples=40)
@given(rngs, st.booleans(), st.integers(0, 5))
def test_each_component_of_an_image_has_the_colour_of_its_extremum(rng, superlevel, level):
    image, mask = rng.integers(0, 6, (5, 6)).astype(float), rng.random((5, 6)) < 0.15
    tree, sign = mt.from_array(image, superlevel, mask=mask), -1 if superlevel else 1
    picture = FiltrationPicture(tree)
    regions, count = ndimage.label((sign * image <= sign * level) & ~mask)
    colours = picture.colours_at(project(tree), sign * level)
    assert len(picture.alive_at(sign * level)) == count
    assert np.array_equal(colours >= 0, regions > 0)
    for region in range(1, count + 1):
        leaves = np.flatnonzero(regions.flat[tree.source[: tree.n_leaves]] == region)
        assert set(colours[regions == region]) == {
            picture.colour[leaves[tree.height[leaves].argmin()]]
        }


def test_balls_touch_exactly_when_rips_or_cech_joins_them():
    points = np.random.default_rng(3).random((12, 2))
    widget = mt.FiltrationWidget(points, level=0.15)
    for filtration, radius in (("rips", 0.075), ("cech", 0.15)):
        widget.filtration = filtration
        count = connected_components(cdist(points, points) <= 2 * radius)[0]
        assert widget.n_components == count
        assert f"balls of radius {radius}" in shown(widget)
        assert widget.tree == mt.from_points(points, filtration)


def test_the_branches_that_reach_the_level_have_the_colours_of_the_components():
    widget = mt.FiltrationWidget([[0, 0], [1, 0], [5, 0], [9, 9]], level=2.0)
    data, tree = widget.figure.axes
    for colour, size in zip(COLOURS, (2, 1, 1, 0), strict=False):
        crossing = sum(y0 < y1 == 2.0 for _, y0, _, y1 in segments(tree, colour))
        assert (crossing, len(dots(tree, colour))) == (size > 0, len(dots(data, colour)))
    assert sorted(len(dots(data, colour)) for colour in COLOURS[:3]) == [1, 1, 2]


@pytest.mark.parametrize(
    "data",
    [[3.0], [2, 2, 2], [[1.0]], [[0, 0]], [[1, 1], [1, 1]], np.ma.masked_equal([1, 0, 2, 3], 0)],
    ids=["sample", "plateau", "pixel", "point", "twins", "masked"],
)
def test_degenerate_data_is_drawn_at_every_level(data):
    widget = mt.FiltrationWidget(data)
    assert widget.n_components >= 1
    widget.level = -9
    assert widget.n_components == 0 and "Merge tree" in shown(widget)
    widget.level = 9
    assert widget.n_components == widget.tree.n_components and "Merge tree" in shown(widget)


def test_dragging_the_level_lands_on_a_round_value_under_the_pointer():
    widget = mt.FiltrationWidget([0, 9, 2, 7, 4, 10])
    bottom, top = widget.figure.axes[1].get_ylim()
    request(widget, "level", panel=1, share=(top - 3.01) / (top - bottom))
    assert (widget.level, widget.n_components) == (3, 2)
    assert list(table(widget)) == ["0:0", "0:1"]


def test_a_volume_is_shown_slice_by_slice_and_follows_the_selection():
    volume = np.ones((4, 5, 6))
    volume[2, 1, 1], volume[0, 3, 4] = -2, -1
    widget = mt.FiltrationWidget(volume, level=0)
    assert widget.slice == 2 and "slice 2" in shown(widget) and widget.n_components == 2
    widget.selected = (0, 0)
    assert widget.slice == widget._slices.value == 0 and "slice 0" in shown(widget)
    widget._through.value = True
    assert widget.slice is None and "lowest value over all slices" in shown(widget)
    widget._slices._slider.value = 3
    assert (widget.slice, widget._through.value) == (3, False)
    for bad in (4, -1, 1.5, True):
        with pytest.raises(mt.InputError, match="from 0 to 3"):
            widget.slice = bad
    with pytest.raises(mt.InputError, match="only a volume"):
        mt.FiltrationWidget(volume[0]).slice = 0


def test_a_mesh_is_filtered_both_ways_and_turns_to_the_selection():
    cells, points = globe(100)
    values = -np.abs(points[:, 2])
    widget = mt.FiltrationWidget((cells, values, points), level=-0.9)
    assert widget.tree == mt.from_mesh(cells, values) and "seen from +z" in shown(widget)
    widget.selected = (0, int(widget.tree.position[: widget.tree.n_leaves, 2].argmin()))
    assert "seen from −z" in shown(widget)
    expected = mt.from_mesh(cells, values, superlevel=True)
    values[:] = 0
    widget.superlevel = True
    assert widget.tree == expected


def test_a_tree_that_holds_its_data_is_shown_as_it_was_built():
    tree = mt.prune(mt.from_array([9, 0, 8, 7, 7.5, 1], superlevel=True), leaves=2)
    widget = mt.FiltrationWidget(tree, level=7.2)
    assert widget.tree is tree and widget.superlevel and widget.n_components == 2
    picture = FiltrationPicture(tree)
    assert (picture.colours_at(project(tree), -7.2) >= 0).tolist() == [1, 0, 1, 0, 0, 0]
    with pytest.raises(mt.InputError, match="as it was built"):
        widget.superlevel = False


def test_points_in_space_are_projected_without_balls():
    widget = mt.FiltrationWidget(np.random.default_rng(0).random((9, 3)))
    assert "principal axis 1" in shown(widget) and not widget.figure.axes[0].patches


def test_a_zoomed_signal_is_still_filled_up_to_the_level():
    x = np.arange(200)
    widget = mt.FiltrationWidget(x / 20 + np.sin(x / 2), level=8)
    zoom(widget, 0, [0, 0, 0.3, 1])
    (pool,) = widget.figure.axes[0].patches
    assert pool.get_path().vertices[:, 1].max() == 8


def test_sizes_are_those_at_the_level():
    widget = mt.FiltrationWidget([6, 1, 7, 3, 5, 2, 4, 9], level=4)
    assert [row["size"] for row in table(widget).values()] == ["1", "2", "1"]
    widget.level = 6
    assert [row["size"] for row in table(widget).values()] == ["2", "4"]
