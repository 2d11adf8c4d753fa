import math

import gudhi.hera
import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linear_sum_assignment

import mtkit as mt
import mtkit.solvers.bottleneck as module
from tests.strategies import tree_pairs


def by_assignment(first, second):
    """The least threshold at which the diagrams, padded with the diagonal, match perfectly."""
    one, two = first.diagram(), second.diagram()
    cost = np.zeros((len(one) + len(two),) * 2)
    for i, (a, b) in enumerate(one):
        cost[i, : len(two)] = [max(abs(a - c), 0 if b == d else abs(b - d)) for c, d in two]
    cost[: len(one), len(two) :] = first.persistence[:, None] / 2
    cost[len(one) :, : len(two)] = second.persistence / 2
    return next(t for t in np.unique(cost) if cost[linear_sum_assignment(cost > t)].max() <= t)


@pytest.mark.parametrize("dense_pairs", [0, math.inf])
@given(tree_pairs(12))
def test_both_methods_agree_with_an_assignment(dense_pairs, pair):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "MOST_DENSE_PAIRS", dense_pairs)
        assert mt.bottleneck(*pair) == by_assignment(*pair)


@pytest.mark.parametrize("ties", [False, True])
def test_large_diagrams_agree_with_hera(ties):
    signals = np.random.default_rng(0).normal(size=(2, 6500))
    first, second = map(mt.from_array, (signals * 20).round() if ties else signals)
    assert first.n_leaves * second.n_leaves > module.MOST_DENSE_PAIRS
    wanted = gudhi.hera.bottleneck_distance(first.diagram(), second.diagram(), 0)
    assert mt.bottleneck(first, second) == pytest.approx(wanted, rel=1e-12)


def test_diagrams_on_which_gudhi_is_too_high():
    first = mt.from_array([0, 19, 16, 19, 11, 15, 13, 19, 12])
    assert mt.bottleneck(first, mt.from_array([0, 8, 4, 19, 10])) == 3.5


def test_forests_with_different_numbers_of_components():
    assert mt.bottleneck(mt.MergeTree([-1], [0]), mt.MergeTree([-1, -1], [0, 0])) == math.inf


@pytest.mark.parametrize("stretch", [1.0, 1.5])
def test_forests_of_many_components_agree_with_hera(stretch):
    signals = np.random.default_rng(0).normal(size=(2, 8000)) * [[1], [stretch]]
    first, second = (mt.from_array(np.ma.array(x, mask=np.arange(8000) % 8 == 7)) for x in signals)
    wanted = gudhi.hera.bottleneck_distance(first.diagram(), second.diagram(), 0)
    assert mt.bottleneck(first, second) == pytest.approx(wanted, rel=1e-12)
