import itertools

import numpy as np
import pytest
from hypothesis import given, settings

import mtkit as mt
from mtkit.coupling.extension import extend
from mtkit.coupling.matching import with_common_ancestors
from tests.strategies import caterpillar, random_pair, random_tree, rngs, trees


def as_set(pairs):
    return set(map(tuple, np.asarray(pairs).tolist()))


def leaf_pairs(coupling):
    return coupling.pairs[coupling.pairs[:, 0] < coupling.first.n_leaves]


def is_copy(first, second):
    return np.array_equal(first.parent, second.parent) and np.array_equal(
        first.height, second.height
    )


def any_coupling(rng, first, second):
    """A coupling grown from random pairs, inner vertices and all."""
    pairs = [(rng.integers(first.n_vertices), rng.integers(second.n_vertices))]
    for _ in range(40):
        count = rng.integers(1, 3)
        more = zip(*(rng.integers(t.n_vertices, size=count) for t in (first, second)), strict=True)
        if not mt.Coupling.violations(first, second, larger := [*pairs, *more]):
            pairs = larger
    return mt.Coupling(first, second, pairs)


@settings(max_examples=200)
@given(rngs)
def test_an_optimal_coupling_keeps_its_pairs_and_cost_and_no_further_pair_fits(rng):
    first, second = random_pair(rng, 8)
    sparse = mt.distance(first, second).coupling
    full = extend(sparse)
    assert full.cost == sparse.cost
    assert is_copy(first, second) or as_set(sparse.pairs) <= as_set(full.pairs)
    matching = leaf_pairs(full)
    free = [np.flatnonzero(side.partner[: side.tree.n_leaves] < 0) for side in full.sides]
    for pair in itertools.product(*free):
        larger = with_common_ancestors(first, second, np.vstack([matching, pair]))
        if as_set(sparse.pairs) <= as_set(larger):
            assert mt.Coupling(first, second, larger).cost > sparse.cost


@settings(max_examples=150)
@given(rngs)
def test_any_coupling_keeps_its_pairs_and_gets_no_dearer(rng):
    first, second = random_pair(rng, 7)
    given_coupling = any_coupling(rng, first, second)
    full = extend(given_coupling)
    assert full.cost <= given_coupling.cost
    assert is_copy(first, second) or as_set(given_coupling.pairs) <= as_set(full.pairs)


@given(trees(12))
def test_a_tree_against_itself_gives_the_identity(tree):
    pairs = extend(mt.distance(tree, tree).coupling).pairs
    assert pairs.tolist() == [[v, v] for v in range(tree.n_vertices)]


def test_swapped_twins_become_the_identity():
    tree = mt.MergeTree([2, 2, -1], [0, 0, 1])
    swapped = mt.Coupling(tree, tree, [(0, 1), (1, 0), (2, 2)])
    assert extend(swapped).pairs.tolist() == [[0, 0], [1, 1], [2, 2]]


@pytest.mark.parametrize("seed", range(5))
def test_a_shifted_copy_is_paired_vertex_by_vertex(seed):
    tree = random_tree(np.random.default_rng(seed), 30)
    shifted = mt.MergeTree(tree.parent, np.round(tree.height * 2**20) / 2**20 + 64)
    tree = mt.MergeTree(tree.parent, shifted.height - 64)
    sparse = mt.Coupling(tree, shifted, [(tree.eldest[-1],) * 2])
    assert extend(sparse).pairs.tolist() == [[v, v] for v in range(tree.n_vertices)]


def test_a_new_branch_steals_no_partner():
    signal = np.array([0, 9, 6, 8, 5, 7, 6.5, 10, 8])
    first, second = mt.from_array([*signal, 12, 2]), mt.from_array(signal)
    a, b = leaf_pairs(extend(mt.Coupling(first, second, [(0, 0)]))).T
    assert first.source[a].tolist() == second.source[b].tolist() == [0, 2, 4, 6, 8]


def test_a_pair_that_would_raise_the_cost_through_eta_is_left_out():
    # Leaf 2 could go to leaf 1, but its deleted sibling, born at 1, would have to follow it to 4.5.
    first = mt.MergeTree([4, 3, 3, 4, -1], [0, 1, 3, 4, 5])
    second = mt.MergeTree([2, 2, -1], [0, 4.5, 5])
    sparse = mt.Coupling(first, second, [(0, 0)])
    assert mt.Coupling(first, second, [(0, 0), (2, 1), (4, 2)]).cost > sparse.cost
    assert extend(sparse).pairs.tolist() == [[0, 0]]


def test_forests_of_different_sizes_are_left_alone():
    coupling = mt.Coupling(mt.MergeTree([-1, -1], [0, 1]), mt.MergeTree([-1], [0]), [(0, 0)])
    assert extend(coupling) is coupling


def test_a_very_deep_tree_gets_partners_for_its_longest_branches():
    tree = caterpillar(100_000)
    shifted = mt.MergeTree(tree.parent, tree.height + 60_000)
    sparse = mt.Coupling(tree, shifted, [(0, 0)])
    full = extend(sparse, candidates=50)
    assert full.cost <= sparse.cost
    assert len(leaf_pairs(full)) > 25
