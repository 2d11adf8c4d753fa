import copy
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.cluster.hierarchy import cophenet, is_valid_linkage
from scipy.spatial.distance import squareform

import mtkit as mt
from tests import oracle
from tests.strategies import caterpillar, random_tree, rngs, trees

INF = math.inf


@pytest.fixture
def tree():
    return mt.MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5], labels=["a", "b", "c", "ab", None])


@given(trees())
def test_canonical_input_keeps_its_numbering(tree):
    again = mt.MergeTree(tree.parent, tree.height)
    assert again.parent.tolist() == tree.parent.tolist()
    assert again.source.tolist() == list(range(tree.n_vertices))


def test_canonical_input_need_not_be_sorted_by_height():
    tree = mt.MergeTree([4, 4, 5, 5, 6, 6, -1], [0, 0, 0, 0, 3, 1, 4])
    assert tree.height.tolist() == [0, 0, 0, 0, 3, 1, 4]


def components(parent, height, level):
    """The sets of vertices that are joined at a level, straight from the arrays."""
    groups = {}
    for v in np.flatnonzero(height <= level):
        top = v
        while parent[top] >= 0 and height[parent[top]] <= level:
            top = parent[top]
        groups.setdefault(top, set()).add(v)
    return list(groups.values())


@given(rngs)
def test_any_forest_becomes_canonical_and_keeps_its_components(rng):
    size = rng.integers(1, 14)
    parent = np.array([rng.integers(-1, v) if v else -1 for v in range(size)])
    height = np.zeros(size)
    for v in range(size):
        height[v] = (height[parent[v]] if parent[v] >= 0 else 9) - rng.integers(0, 3)
    old = rng.permutation(size)
    parent, height = np.append(np.argsort(old), -1)[parent[old]], height[old]

    tree = mt.MergeTree(parent, height)
    degree = np.bincount(tree.parent[:-1], minlength=tree.n_vertices)
    assert (degree[: tree.n_leaves] == 0).all()
    assert (degree[tree.n_leaves :] >= 2).all()
    assert (tree.parent[:-1] > np.arange(tree.root)).all()
    assert (tree.height[tree.parent[:-1]] > tree.height[:-1]).all()
    assert tree.n_components == (parent < 0).sum()
    for level in np.unique(height):
        before = components(parent, height, level)
        after = [set(tree.source[list(c)]) for c in components(tree.parent, tree.height, level)]
        assert len(before) == len(after)
        assert all(sum(part <= whole for part in after) == 1 for whole in before)


def test_labels_follow_their_vertices():
    tree = mt.MergeTree([-1, 0, 0, 2, 2], [5, 2, 3, 0, 1], labels=["r", "c", "ab", "a", 7])
    assert tree.labels == ("c", "a", "7", "ab", "r")
    assert mt.MergeTree([-1, 0, 0], [5, 2, 3], labels=["x", "y"]).labels == ("x", "y", None)


def test_missing_labels_are_not_names():
    assert mt.MergeTree([2, 2, -1], [0, 0, 1], ["nan", math.nan, pd.NA]).labels == (
        "nan",
        None,
        None,
    )


def test_a_flat_region_is_named_after_its_first_leaf():
    tree = mt.MergeTree([3, 3, 4, 4, -1], [0, 0, 0, 0, 1], labels=["a", "b", "c"])
    assert tree.labels == ("a", "c", None)


def test_a_forest_is_joined_at_infinity():
    forest = mt.MergeTree([-1, -1, 1], [0, 4, 1])
    assert forest.height.tolist() == [0, 1, INF]
    assert forest.source.tolist() == [0, 2, -1]
    assert repr(forest) == "<MergeTree: 2 leaves, 2 components, value 0 to 1>"
    assert mt.MergeTree([1, -1], [0, INF]).height.tolist() == [0]


def test_a_superlevel_tree_shows_the_values_of_its_data():
    tree = mt.MergeTree([2, 2, -1], [-5, -3, 0], superlevel=True)
    assert tree.values.tolist() == [5, 3, 0]
    assert repr(tree) == "<MergeTree: 2 leaves, superlevel, value 5 to 0>"


@given(trees(10), rngs)
def test_ancestor_queries_agree_with_walking_up(tree, rng):
    vertices = np.arange(tree.n_vertices)
    paths = [oracle.path_to_root(tree, v) for v in vertices]
    common = [[oracle.lca(tree, u, v) for v in vertices] for u in vertices]
    assert tree.lca(vertices[:, None], vertices).tolist() == common
    assert tree.meeting_heights(vertices).tolist() == tree.height[common].tolist()
    for v, path in enumerate(paths):
        assert tree.ancestors(v).tolist() == path[1:]
        assert tree.is_ancestor(vertices, v).tolist() == [u in path for u in vertices]
        assert tree.children(v).tolist() == np.flatnonzero(tree.parent == v).tolist()
        assert sorted(tree.leaves_below(v)) == [a for a in range(tree.n_leaves) if v in paths[a]]
        for level in tree.height[v] + np.append(rng.integers(0, 5, 3), INF):
            assert tree.ancestor_at(v, level) == [u for u in path if tree.height[u] <= level][-1]


@given(trees(10))
def test_a_branch_ends_where_it_first_meets_an_elder(tree):
    order = sorted(range(tree.n_leaves), key=lambda a: (tree.height[a], a))
    for rank, a in enumerate(order):
        death = min((tree.height[oracle.lca(tree, a, b)] for b in order[:rank]), default=INF)
        assert tree.diagram()[a].tolist() == [tree.height[a], death]
        assert tree.persistence[a] == death - tree.height[a]


def test_a_subtree_keeps_labels_and_sources(tree):
    part = tree.subtree("ab")
    assert (part.labels, part.source.tolist()) == (("a", "b", "ab"), [0, 1, 3])
    assert part.height.tolist() == [0, 1, 3]
    assert tree.subtree("c").height.tolist() == [2]


@given(rngs)
def test_a_linkage_has_the_same_meeting_heights(rng):
    tree = random_tree(rng, rng.integers(2, 10), "dendrogram")
    assert is_valid_linkage(tree.to_linkage())
    assert np.array_equal(squareform(cophenet(tree.to_linkage())), tree.meeting_heights())


def test_a_linkage_cannot_hold_births(tree):
    with pytest.raises(mt.InputError, match="leaf 1 is at height 1"):
        tree.to_linkage()


def test_a_tree_is_immutable_also_after_copying(tree):
    parent = np.array([2, 2, -1])
    made = mt.MergeTree(parent, [0, 0, 1])
    parent[0] = 1
    assert made.parent[0] == 2
    for one in (tree, copy.deepcopy(tree), pickle.loads(pickle.dumps(tree))):
        assert one == tree
        assert hash(one) == hash(tree)
        for array in (one.parent, one.height, one.source, one.persistence, one.eldest, one.death):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 1
        with pytest.raises(AttributeError, match="immutable"):
            one.height = None
    assert tree != made


def test_a_very_deep_tree():
    tree = caterpillar(160_000)  # large enough for the compiled loop
    assert tree.lca(0, 159_999) == tree.root
    assert tree.ancestor_at(0, 10.5) == 160_009
    assert len(tree.ancestors(0)) == 159_999
    assert tree.subtree(160_009).n_leaves == 11
    assert tree.death[1:].tolist() == list(range(160_000, tree.n_vertices))


@pytest.mark.parametrize(
    ("parent", "height", "message"),
    [
        ([], [], "empty"),
        ([1, -1], [0], "shapes"),
        ([[1, -1]], [[0, 1]], "flat lists"),
        ([1, 0], [0, 0], "cycle"),
        ([0], [0], "cycle through vertex 0"),
        ([1, 2, 0, -1], [0, 1, 2, 3], "cycle"),
        ([2, -1], [0, 1], r"parent\[0\] is 2"),
        ([1, -2], [0, 1], r"parent\[1\] is -2"),
        ([1.5, -1], [0, 1], "whole number"),
        ([2, 2, -1], [0, 3, 1], "vertex 1 at height 3.0 has its parent 2 below it"),
        ([2, 2, -1], [0, math.nan, 1], r"height\[1\] is NaN"),
        ([2, 2, -1], [0, None, 1], r"height\[1\] is NaN"),
        ([2, 2, -1], [0, INF, INF], r"height\[1\] is inf"),
        ([2, 2, -1], [-INF, 0, 1], r"height\[0\] is -inf"),
        ([2, 2, -1], [0, 0, 1e308], "rescale"),
        ([2, 2, -1], [0, 2**60, 2**60 + 1], "round"),
        ([2, 2, -1], ["0", "1", "2"], "text"),
        ([2, 2, -1], [0, 1j, 2], "complex"),
    ],
)
def test_bad_arrays_are_refused(parent, height, message):
    with pytest.raises(mt.MtkitError, match=message) as caught:
        mt.MergeTree(parent, height)
    assert isinstance(caught.value, ValueError | TypeError)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: t.vertex("z"), "labels include 'a'"),
        (lambda t: t.vertex(5), "ids run from 0 to 4"),
        (lambda t: t.vertex(-1), "no vertex -1"),
        (lambda t: t.vertex([0, 1]), "one vertex"),
        (lambda t: t.lca(0.5, 1), "whole number"),
        (lambda t: t.ancestor_at("c", 1.0), "at least 2"),
        (lambda t: mt.MergeTree(t.parent, t.height, ["a"]), "1 labels"),
        (lambda t: mt.MergeTree(t.parent, t.height, "abc"), "list of names"),
        (lambda t: mt.MergeTree(t.parent, t.height, source=[1]), "source has shape"),
        (lambda t: mt.MergeTree(t.parent, t.height, shape=(2, 2)), "no item 4"),
        (lambda t: mt.MergeTree(t.parent, t.height, superlevel="no"), "True or False"),
        (lambda t: mt.MergeTree(t.parent, t.height, ["a"] * 3).vertex("a"), "use an id"),
    ],
)
def test_bad_arguments_are_refused(tree, call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call(tree)


def test_the_interface_is_stated_and_the_manual_hides_what_is_for_other_layers():
    tree = mt.from_array([0, 2, 1])
    names = {name for name in dir(tree) if not name.startswith("_")}
    methods = {name for name in names if hasattr(mt.MergeTree, name)}
    hidden = {name for name in methods if ":meta private:" in getattr(mt.MergeTree, name).__doc__}
    assert hidden == {"ids", "kept", "renamed", "reshaped", "spanned_by", "summary"}
    undocumented = {name for name in names - methods if name not in mt.MergeTree.__doc__}
    assert undocumented == {"ancestry", "description", "domain", "membership", "saved_cores"}
