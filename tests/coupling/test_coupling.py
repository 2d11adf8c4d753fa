import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings

import mtkit as mt
from mtkit.coupling.matching import coupling_pairs, matching_cost
from tests import oracle
from tests.coupling import definition
from tests.strategies import caterpillar, rngs, tree_pairs

T = mt.MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5], labels=["a", "b", "c", "ab", "r"])
G = mt.MergeTree([4, 3, 3, 4, -1], [0, 1, 2, 4, 6], labels=["x", "y", "z", "yz", "s"])


def random_matching(first, second, rng):
    size = rng.integers(1, min(first.n_leaves, second.n_leaves) + 1)
    return np.column_stack([rng.permutation(tree.n_leaves)[:size] for tree in (first, second)])


def assert_follows_the_definition(first, second, pairs):
    coupling = mt.Coupling(first, second, pairs)
    partners = dict(pairs), {b: a for a, b in pairs}
    for side, partner in zip(coupling.sides, partners, strict=True):
        for v in range(side.tree.n_vertices):
            eta = side.other.height[side.eta[v]] if side.eta[v] >= 0 else None
            found = mt.Role(side.role[v]).name, side.cost[v], side.below(v).tolist()
            found += side.phi[v], side.delta[v], side.chi[v], eta
            assert found == definition.describe(side.tree, side.other, partner, v)
            assert side.n_below[v] == len(found[2])
    return coupling


@given(tree_pairs(5), rngs)
@settings(max_examples=400)
def test_the_rules_that_are_reported_are_those_that_are_broken(pair, rng):
    size = rng.integers(0, 5)
    pairs = sorted({tuple(int(rng.integers(t.n_vertices)) for t in pair) for _ in range(size)})
    found = {fault.rule for fault in mt.Coupling.violations(*pair, pairs)}
    assert found == definition.broken_rules(*pair, pairs)


@given(tree_pairs(3))
@settings(max_examples=40)
def test_every_coupling_follows_the_definition_and_the_cheapest_costs_the_distance(pair):
    couplings = [assert_follows_the_definition(*pair, p) for p in definition.all_couplings(*pair)]
    assert min(coupling.cost for coupling in couplings) == oracle.distance(*pair)
    for coupling in couplings:
        if coupling.cost < math.inf:
            assert coupling.interleaving().verify()


@given(tree_pairs(7), rngs)
def test_a_leaf_matching_spans_a_coupling_that_costs_no_more(pair, rng):
    matching = random_matching(*pair, rng)
    here, there = (t.meeting_heights(leaves) for t, leaves in zip(pair, matching.T, strict=True))
    unmatched = [np.delete(t.persistence, m) / 2 for t, m in zip(pair, matching.T, strict=True)]
    terms = [*np.abs(here[here != there] - there[here != there]), *np.concatenate(unmatched), 0]
    cost = matching_cost(*pair, matching)
    assert cost == max(terms)
    if cost < math.inf:
        pairs = [tuple(p) for p in coupling_pairs(*pair, matching, cost).tolist()]
        assert assert_follows_the_definition(*pair, pairs).cost <= cost


@pytest.mark.parametrize(
    ("pairs", "rule", "vertices", "words"),
    [
        ([], "C1", ((), ()), "no pairs"),
        ([("a", "x"), ("b", "y")], "C1", ((0, 1), (0, 1)), r"\(a, x\), \(b, y\)"),
        ([("a", "x"), ("b", "x")], "C2", ((0, 1), (0,)), "vertex x of the second tree"),
        ([("a", "x"), ("ab", "yz")], "C3", ((0, 3), (0, 3)), "a is below ab .* x is not below yz"),
        ([("a", "x"), ("r", "s")], "C4", ((4, 0), (4, 0)), "a is the only coupled vertex"),
    ],
)
def test_an_error_names_the_rule_and_the_vertices(pairs, rule, vertices, words):
    with pytest.raises(mt.CouplingError, match=words) as caught:
        mt.Coupling(T, G, pairs)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.rule, error.vertices) == (rule, vertices)


def test_what_sets_the_cost_and_whether_it_is_special():
    coupling = mt.Coupling(T, G, {"a": "x", "b": "y", "c": "z", "r": "s"})
    assert coupling.cost == 3  # a and b meet at 3, and their partners at 6
    assert [vertices.tolist() for vertices in coupling.critical] == [[3], []]
    assert coupling.is_special
    assert not mt.Coupling(T, G, [("b", "x"), ("c", "y"), ("r", "s")]).is_special
    assert mt.Coupling(T, G, [("a", "y"), ("b", "z"), ("ab", "yz")]).is_special
    assert not mt.Coupling(T, G, [("ab", "x")]).is_special


@pytest.mark.parametrize("pairs", [[0, 1], [(0, 1, 2)], [(0, 9)], [("a", "?")], [(0.5, 1)], 7])
def test_bad_pairs_are_refused(pairs):
    with pytest.raises(mt.InputError):
        mt.Coupling(T, G, pairs)


def test_a_very_deep_coupling():
    tree = caterpillar(100_000)
    identity = np.repeat(np.arange(tree.n_vertices), 2).reshape(-1, 2)
    coupling = mt.Coupling(tree, tree, identity)
    assert coupling.cost == 0
    assert coupling.interleaving().verify()


@given(tree_pairs())
def test_the_table_lists_each_vertex_once_and_leads_with_the_cost(pair):
    coupling = mt.distance(*pair).coupling
    table = coupling.to_frame()
    for s, tree in enumerate(pair, 1):
        assert sorted(table[f"vertex_{s}"].dropna()) == list(range(tree.n_vertices))
    pairs = table.loc[table["role"] == "coupled", ["vertex_1", "vertex_2"]]
    assert sorted(pairs.to_numpy(int).tolist()) == coupling.pairs.tolist()
    assert table["cost"].iloc[0] == coupling.cost and table["cost"].is_monotonic_decreasing
