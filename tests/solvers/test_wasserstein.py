import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import mtkit as mt
from mtkit.solvers import wasserstein
from mtkit.solvers.clock import Clock
from mtkit.solvers.wasserstein import transport
from tests.series.ensembles import random_ensemble
from tests.strategies import rngs


def by_definition(first, second, order):
    """A square assignment, in which each point has a place on the diagonal."""
    a, b = (tree.diagram().clip(max=1e9) for tree in (first, second))
    costs = np.zeros((len(a) + len(b),) * 2)
    costs[: len(a), : len(b)] = (np.abs(a[:, None] - b) ** order).sum(axis=2)
    costs[: len(a), len(b) :] = 2 * (np.diff(a) / 2) ** order
    costs[len(a) :, : len(b)] = 2 * (np.diff(b).T / 2) ** order
    return costs[linear_sum_assignment(costs)].sum() ** (1 / order)


@given(rngs, st.sampled_from([1, 1.5, 2, 7]))
def test_small_trees_and_forests(rng, order):
    trees = random_ensemble(rng, 2, 7)
    assert mt.wasserstein(*trees, order) == pytest.approx(by_definition(*trees, order), rel=1e-7)


@settings(max_examples=25)
@given(rngs, st.sampled_from([1, 1, 2]), st.sampled_from([5, 10**6]))
def test_candidates_and_prices_give_the_same_with_bounds_on_the_way(rng, order, levels):
    trees = [mt.from_array(rng.integers(levels, size=rng.integers(30, 400)) / levels) for _ in "ab"]
    wanted = by_definition(*trees, order) ** order
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(transport, "MOST_DENSE_PAIRS", 0)
        ends = np.array(list(wasserstein.intervals(*trees, Clock(None), order)))
    assert ends[-1] == pytest.approx([wanted, wanted])
    assert (ends[:, 0] <= wanted + 1e-9).all() and (ends[:, 1] >= wanted - 1e-9).all()


def test_high_orders_see_small_changes_beside_tall_branches():
    first, second = mt.from_array([0, 1e6, 1, 3, 2]), mt.from_array([0, 1e6, 1, 3.001, 2])
    for order in (2, 200, np.inf):
        assert mt.wasserstein(first, second, order) == pytest.approx(0.001)


def test_forests_that_differ_and_bad_orders():
    assert mt.wasserstein(mt.from_array([0, 1, 0], mask=[0, 1, 0]), [0, 1]) == np.inf
    for order in (0.5, "2", np.nan, True):
        with pytest.raises(mt.InputError, match="order must be"):
            mt.wasserstein([0, 1], [0, 1], order)
