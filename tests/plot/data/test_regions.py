import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.colors import to_rgb

import mtkit as mt
from mtkit.plot.data.drawing import COLOURS
from mtkit.plot.data.features import choose, owners
from mtkit.plot.data.regions import plot_regions
from tests.plot.pictures import dots, new_axes, texts


def test_whole_owners_are_the_regions_of_the_pruned_tree():
    tree = mt.from_array(np.random.default_rng(0).integers(0, 9, (15, 15)))
    pruning = mt.Pruning(tree, leaves=6)
    owner = owners(tree, pruning.vertices[:6], whole=True)
    assert np.array_equal(owner[tree.membership.edges], pruning.pruned.regions().ravel())


def test_a_feature_reaches_until_it_meets_another():
    tree = mt.from_array([0, 2, 1, 3, 5, 4, 6])
    assert owners(tree, np.array([2, 0]))[tree.membership.edges].tolist() == [1, 1, 1, 1, -1, 0, -1]


def test_clusters_are_chosen_before_outliers():
    rng = np.random.default_rng(0)
    X = np.vstack([[[0, 9]], rng.normal(0, 0.3, (300, 2)), rng.normal((5, 0), 0.3, (300, 2))])
    tree = mt.from_points(X)
    pairs = choose((tree, tree), [np.arange(601)] * 2, count=2).pairs
    assert sorted(pairs[:, 0] > 300) == [False, True] and 0 not in pairs


def test_the_clusters_of_a_cloud_get_a_colour_each():
    X = np.array([[0, 0], [0, 1], [9, 0], [9, 1], [9, 2.0]])
    ax = plot_regions(mt.from_points(X), new_axes(), max_leaves=2)
    assert np.array_equal(np.unique(dots(ax, COLOURS[1]), axis=0), X[2:])
    assert ax.get_title() == "The regions of the longest 2 of 5 branches"


def test_the_outline_of_a_region_has_its_colour():
    image = np.array([[0, 1, 9, 2], [1, 1, 9, 3.0]])
    pixels = plot_regions(mt.from_array(image), new_axes()).images[0].get_array()
    border = pixels.shape[1] * 3 // 4
    found = pixels[0, [border * 2 // 3 - 1, border], :3] / 255
    assert np.allclose(found, [to_rgb(colour) for colour in COLOURS[:2]], atol=0.01)
    assert np.ptp(pixels[0, border - 1, :3]) == 0  # the ridge is in neither core


def test_names_and_units_stay_text():
    coords = {"$a$": ["$x$", "$\\frac$"], "b": ("b", [1.0, 2, 3], {"units": "<m>"})}
    field = xr.DataArray(np.eye(2, 3), coords, ("$a$", "b"), "$v$", {"units": "$K"})
    written = texts(plot_regions(mt.from_array(field), new_axes()))
    assert {"$a$", "$x$", "$\\frac$", "b (<m>)", "$v$ ($K)"} <= set(written)


@pytest.mark.parametrize(
    "tree",
    [
        mt.from_array([7]),
        mt.from_array(np.zeros((3, 3))),
        mt.from_array(np.arange(5.0).reshape(1, 5, 1)),
        mt.from_array([1, np.nan, 2], mask=[0, 1, 0]),
        mt.from_array(np.eye(4) * 1e300),
        mt.from_array(pd.Series([1, 0, 2], pd.date_range("2020", periods=3))),
        mt.from_array(pd.Series([1, 0, 2], pd.to_timedelta([1, 2, 3], "h"))),
        mt.from_points([[1, 2, 3]]),
        mt.from_points([[0], [1], [5]]),
        mt.from_points([[0, 0, 0], [1, 1, 1]]),
        mt.from_mesh([[0, 1], [1, 2]], [0, 2, 1], [[0], [1], [3]]),
        mt.from_mesh([[0, 1], [1, 2]], [0, 2, 1], np.eye(3)),
        mt.from_mesh([[0, 1, 2]], [0, 2, 1], np.zeros((3, 2))),
        mt.from_mesh([[0, 1, 2, 3], [2, 3, 4]], range(5), np.eye(5), mask=[0, 0, 0, 0, 1]),
    ],
)
def test_degenerate_data_is_drawn_with_its_first_leaf_marked(tree):
    ax = plot_regions(tree, new_axes())
    assert "0" in [text.get_text() for text in ax.texts] and texts(ax)


def test_a_tree_without_its_data_says_so():
    tree = pickle.loads(pickle.dumps(mt.from_array([3, 1, 4, 0])))
    with pytest.raises(mt.InputError, match="pass that as data="):
        plot_regions(tree, new_axes())
    assert plot_regions(tree, new_axes(), data=[3, 1, 4, 0]).get_xlabel() == "sample"
    with pytest.raises(mt.InputError, match="give from_mesh the points"):
        plot_regions(mt.from_mesh([[0, 1]], [0, 1]), new_axes())
