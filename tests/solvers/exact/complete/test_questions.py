import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import OptimizeResult

import mtkit as mt
from mtkit.solvers.clock import Clock
from mtkit.solvers.exact import solve
from mtkit.solvers.exact.complete.integer_program import IntegerProgram
from mtkit.solvers.exact.complete.questions import without_doubles
from mtkit.solvers.exact.complete.variables import Variables
from tests.solvers.exact.cases import (
    CLOCK,
    all_pairs,
    covering_matchings,
    essential_leaves,
    solved_pairs,
)
from tests.strategies import KINDS, random_tree, rngs


def test_leaves_that_can_be_covered_still_can_without_doubles():
    rng, shrunk = np.random.default_rng(0), 0
    for *trees, distance in solved_pairs():
        epsilon = distance if distance < math.inf else 1.0
        shares = rng.choice([0, 0.5, 1], 2)
        essential = essential_leaves(*trees, epsilon)
        leaves = [x[rng.random(len(x)) < p] for x, p in zip(essential, shares, strict=True)]
        if len(pairs := all_pairs(trees, leaves, epsilon)) and distance < math.inf:
            kept = set(map(tuple, without_doubles(trees, pairs, leaves, epsilon).tolist()))
            assert any(kept >= set(m) for m in covering_matchings(*trees, epsilon, leaves))
            shrunk += len(kept) < len(pairs)
    assert shrunk > 200


@given(rngs, st.sampled_from(KINDS))
def test_no_row_cuts_off_a_matching_of_larger_trees(rng, kind):
    trees = tuple(random_tree(rng, rng.integers(20, 60), kind) for _ in range(2))
    _, distance, matching, _ = solve(*trees, Clock(None))
    leaves = essential_leaves(*trees, distance)
    others = rng.permutation(all_pairs(trees, leaves, distance))[:60]
    pairs = np.unique(np.vstack([matching, others]), axis=0)
    rows = IntegerProgram(Variables(trees, pairs, leaves, distance, CLOCK))
    assert not rows.has_no_fractional_solution(60) and rows.solve(60)


def clusters(sizes):
    """Clusters that are whole at 5, and join at 20."""
    count = sum(sizes)
    parent = [count + k for k, size in enumerate(sizes) for _ in range(size)]
    root = count + len(sizes)
    return mt.MergeTree([*parent, *[root] * len(sizes), -1], [0] * count + [5] * len(sizes) + [20])


def program(first, second):
    trees, leaves = (first, second), [np.arange(first.n_leaves), np.arange(0)]
    return IntegerProgram(Variables(trees, all_pairs(trees, leaves, 1.0), leaves, 1.0, CLOCK))


def test_the_relaxation_counts_clusters_and_not_only_leaves():
    assert program(clusters([1] * 7), clusters([5] * 6)).has_no_fractional_solution(60)
    assert not program(clusters([1] * 6), clusters([5] * 6)).has_no_fractional_solution(60)


def test_wrong_prices_from_the_engine_refute_nothing(monkeypatch):
    rng, feasible = np.random.default_rng(0), program(clusters([1] * 6), clusters([5] * 6))

    def wrong(_, b_ub, b_eq, **__):
        prices = [OptimizeResult(marginals=rng.integers(-2, 3, len(b))) for b in (b_ub, b_eq)]
        return OptimizeResult(status=0, fun=0.0, ineqlin=prices[0], eqlin=prices[1])

    monkeypatch.setattr("scipy.optimize.linprog", wrong)
    assert not any(feasible.has_no_fractional_solution(60) for _ in range(50))
