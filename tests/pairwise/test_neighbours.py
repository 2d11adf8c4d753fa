import importlib
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mtkit as mt
from tests.strategies import random_tree, tree_pairs, trees

neighbours = importlib.import_module("mtkit.pairwise.neighbours")


@settings(max_examples=500)
@given(tree_pairs(), st.sampled_from([0.0, 0.7, 1e6 + 0.1]))
def test_the_quick_bound_is_never_above_the_distance(pair, shift):
    first, second = (mt.MergeTree(tree.parent, tree.height + shift) for tree in pair)
    assert neighbours.sorted_bound(first, second) <= mt.distance(first, second).upper


@given(trees(5), st.lists(trees(5), min_size=3, max_size=8), st.integers(1, 3), st.booleans())
def test_the_answer_is_that_of_sorting_all_distances(query, some, k, use_bottleneck):
    some = some + some[:2]
    with mock.patch.object(neighbours, "BOTTLENECK_FROM", 0 if use_bottleneck else 99):
        found = mt.nearest(query, some, k)
    distances = mt.pairwise([query], some).upper[0]
    assert found.indices.tolist() == np.argsort(distances, kind="stable")[:k].tolist()
    assert found.distances.tolist() == np.sort(distances)[:k].tolist()
    assert found.exact
    assert [result.second for result in found.results] == [some[i] for i in found.indices]


def test_most_distances_are_skipped(solved_here):
    profiles = {f"row {k}": mt.from_array(row) for k, row in enumerate(mt.datasets.terrain()[::2])}
    found = mt.nearest(mt.from_array(mt.datasets.terrain()[101]), profiles, 2)
    assert set(found.names) == {"row 50", "row 51"}
    assert found.n_solved == len(solved_here) < len(profiles) / 10


def test_running_out_of_time_is_said():
    query, *some = (random_tree(np.random.default_rng(s), 40, "dendrogram") for s in range(4))
    with pytest.warns(mt.InexactWarning, match="ranked by upper bounds"):
        found = mt.nearest(query, some, time_limit=0)
    assert not found.exact and "not exact" in repr(found)


def test_bad_arguments(many_trees):
    for arguments, message in [
        ((many_trees[0], many_trees, 41), "only 40 trees"),
        ((many_trees[0], many_trees, 0), "k must be 1 or more"),
        ((1, many_trees), "query: it is of type int"),
    ]:
        with pytest.raises(mt.MtkitError, match=message):
            mt.nearest(*arguments)
