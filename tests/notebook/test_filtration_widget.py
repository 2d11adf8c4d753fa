import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import mtkit as mt
from mtkit.notebook.controls import even_stops
from mtkit.plot.data import COLOURS
from mtkit.plot.filtration import FiltrationPicture
from mtkit.plot.projection import project
from tests.notebook.page import shown
from tests.plot.pictures import dots, segments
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
