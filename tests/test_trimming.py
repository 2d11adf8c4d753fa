import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import mtkit as mt
from tests.strategies import rngs


def area_closing(image, size):
    """Raise each cell to the first level at which its component has so many cells."""
    closed = np.full(image.shape, np.nan)
    for level in np.unique(image)[::-1]:
        labels = ndimage.label(image <= level)[0]
        closed[(labels > 0) & (np.bincount(labels.ravel())[labels] >= size)] = level
    return closed


def field(rng):
    shape = rng.integers(3, 8, rng.integers(2, 4))
    return rng.integers(0, rng.choice([3, 50]), shape)


@given(rngs, st.integers(1, 9), st.booleans())
def test_pruning_by_size_is_the_area_filter(rng, size, superlevel):
    image, sign = field(rng), -1 if superlevel else 1
    expected = sign * area_closing(sign * image, size)
    simplified = mt.simplify(image, min_size=size, superlevel=superlevel)
    assert simplified.dtype == image.dtype and np.array_equal(simplified, expected)
    pruned = mt.prune(mt.from_array(image, superlevel), min_size=size)
    assert mt.distance(pruned, mt.from_array(expected, superlevel)).upper == 0


@given(rngs, st.integers(1, 20))
def test_simplified_data_has_the_pruned_tree_and_moves_by_less_than_epsilon(rng, epsilon):
    image = field(rng)
    simplified = mt.simplify(image, epsilon)
    assert ((image <= simplified) & (simplified < image + epsilon)).all()
    pruned = mt.prune(mt.from_array(image), epsilon)
    assert mt.distance(pruned, mt.from_array(simplified)).upper == 0


@given(rngs)
def test_a_floor_gives_the_tree_of_the_clipped_data(rng):
    image = field(rng)
    floor = image.max() - 0.5 - rng.integers(max(image.max(), 1))
    clipped = mt.from_array(np.maximum(image, floor), superlevel=True)
    assert mt.distance(mt.prune(mt.from_array(image, True), floor=floor), clipped).upper == 0


def test_the_floor_comes_before_the_size():
    signal = [9, 1, 1, 1, 8, 8, 8]
    assert mt.prune(signal, floor=2, min_size=2, superlevel=True).diagram().shape == (1, 2)
    assert mt.simplify(signal, floor=2, min_size=2, superlevel=True).tolist() == [2] * 4 + [8] * 3


def test_small_islands_of_a_mask_go():
    signal = np.ma.masked_equal([5, 0, 3, 4, 1, 0, 2, 2], 0)
    assert [mt.prune(signal, min_size=k).n_components for k in (1, 2, 3)] == [3, 2, 1]
    assert mt.simplify(signal, min_size=2).mask.tolist() == signal.mask.tolist()


def test_outliers_of_a_cloud_are_no_clusters():
    points = [[0, 0], [0, 1], [0, 2], [9, 0], [9, 1], [9, 2], [50, 50]]
    pruned = mt.prune(mt.from_points(points), min_size=3)
    assert pruned.diagram().tolist() == [[1, np.inf], [1, 9]]


def test_simplify_keeps_the_type_of_its_input():
    values = np.array([0, 9, 2, 3, 2, 7, 0], np.uint8)
    expected = np.array([0, 9, 2, 2, 2, 7, 0], np.uint8)
    array = xr.DataArray(values, {"x": np.arange(7) / 2}, name="rain", attrs={"units": "mm"})
    assert mt.simplify(array, 2, superlevel=True).identical(array.copy(data=expected))
    series = pd.Series(values, pd.date_range("2020-01-01", periods=7), name="rain")
    wanted = pd.Series(expected, series.index, name="rain")
    pd.testing.assert_series_equal(mt.simplify(series, 2, superlevel=True), wanted)
    assert values[3] == 3


def test_every_way_in_prunes_alike():
    image = np.random.default_rng(0).random((12, 12))
    options = {"min_size": 4, "floor": 0.3, "superlevel": True}
    expected = mt.prune(mt.from_array(image, True), 0.05, min_size=4, floor=0.3)
    assert mt.as_tree(image, kind="image", prune=0.05, **options) == expected
    transformer = mt.MergeTreeTransformer(kind="image", prune=0.05, **options)
    assert transformer.fit_transform([image])[0] == expected


def test_nothing_above_the_floor_leaves_one_empty_leaf():
    with pytest.warns(mt.ReadingWarning, match="no value lies above `floor=10"):
        tree = mt.prune([1, 5, 2], floor=10, superlevel=True)
    assert tree.to_frame()["core_size"].tolist() == [0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.prune([1, 5, 2]), "say what to prune"),
        (lambda: mt.prune([1, 5, 2], min_size=4), "no component has as many items"),
        (lambda: mt.prune([1, 5, 2], min_size=0), "min_size"),
        (lambda: mt.prune([1, 5, 2], floor=np.nan), "floor"),
        (lambda: mt.prune(mt.MergeTree([2, 2, -1], [0, 1, 2]), min_size=2), "needs the data"),
        (lambda: mt.simplify(mt.from_points([[0, 0], [1, 1]]), 1), "no values to flatten"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call()
