import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mtkit as mt
from benchmarks import workloads
from mtkit.solvers import labelled
from tests import oracle
from tests.strategies import caterpillar, random_tree, rngs, shuffled, tree_pairs

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@given(tree_pairs(), st.sampled_from([None, 0.1, 1.0, np.inf]))
@settings(max_examples=200)
def test_the_heuristic_is_never_below_the_distance(pair, mesh):
    assert mt.labelled_distance(*pair, mesh=mesh) >= oracle.distance(*pair)


@given(tree_pairs(), rngs)
@settings(max_examples=200)
def test_given_labels_compare_the_whole_matrices(pair, rng):
    count = max(tree.n_leaves for tree in pair) + 3
    a, b = (
        rng.permutation([*range(t.n_leaves), *rng.integers(0, t.n_vertices, count - t.n_leaves)])
        for t in pair
    )
    f, g = pair[0].meeting_heights(a), pair[1].meeting_heights(b)
    value = mt.labelled_distance(*pair, np.column_stack([a, b]))
    assert value == np.abs(f[f != g] - g[f != g]).max(initial=0) >= oracle.distance(*pair)


def test_the_heuristic_recognises_a_renumbered_tree():
    rng = np.random.default_rng(0)
    trees = [random_tree(rng, 6) for _ in range(20)]
    assert np.median([mt.labelled_distance(tree, shuffled(tree, rng)) for tree in trees]) == 0


def test_subdivision_adds_a_point_where_an_edge_crosses_a_level():
    points = labelled._subdivided(mt.MergeTree([2, 2, -1], [0, 1.5, 3]), np.arange(5.0))
    assert points.vertex.tolist() == [0, 1, 2, 0, 0, 1]
    assert points.height.tolist() == [0, 1.5, 3, 1, 2, 2]


def test_scale_does_not_matter():
    pair = workloads.trees("gauss", 10, 0)
    tiny = [mt.MergeTree(tree.parent, tree.height * 2.0**-40) for tree in pair]
    assert mt.labelled_distance(*tiny) == mt.labelled_distance(*pair) * 2.0**-40


def test_the_default_mesh_coarsens_to_fit(monkeypatch):
    pair = workloads.trees("gauss", 10, 0)
    monkeypatch.setattr(labelled, "MOST_POINTS", 19)
    assert mt.labelled_distance(*pair) == mt.labelled_distance(*pair, mesh=np.inf)


def test_given_labels_need_neither_pot_nor_small_trees(monkeypatch):
    monkeypatch.setitem(sys.modules, "ot", None)
    deep = caterpillar(50_000)
    assert mt.labelled_distance(deep, deep, np.arange(50_000).repeat(2).reshape(-1, 2)) == 0
    with pytest.raises(mt.MissingDependencyError, match="pip install pot"):
        mt.labelled_distance(FORK, FORK)


FORK = mt.MergeTree([2, 2, -1], [0, 1, 4], labels=["a", "b"])


def test_forests_that_differ_are_at_inf():
    assert mt.labelled_distance(FORK, mt.MergeTree([-1, -1], [0, 1])) == np.inf


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        (1, {}, "of type int"),
        (FORK, {"labels": [("a", "a")]}, "leaf b of the first tree has no partner"),
        (FORK, {"labels": {"a": "a", "b": "a"}}, "leaf b of the second tree"),
        (mt.from_array([0, 2, 1]), {"labels": "names"}, "no partner"),
        (FORK, {"labels": "auto"}, "'names'"),
        (FORK, {"labels": "names", "mesh": 1}, "leave one of them out"),
        (FORK, {"mesh": 0}, "more than 0"),
        (FORK, {"mesh": 1e-320}, "raise it"),
        (caterpillar(2000), {}, "prune the trees"),
    ],
)
def test_bad_input(second, options, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.labelled_distance(FORK, second, **options)
