import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linear_sum_assignment

from mtkit.solvers.assignment import cheapest_pairs
from tests.strategies import rngs


@given(rngs)
def test_it_is_as_cheap_as_a_dense_assignment_and_its_prices_prove_it(rng):
    shape = tuple(rng.integers(1, 12, 2))
    costs = rng.integers(-5, 2, shape) * 0.1 if rng.random() < 0.5 else rng.normal(-1, 1, shape)
    pairs = rng.permutation(np.argwhere(rng.random(shape) < rng.random()))
    dense = np.zeros(shape)
    dense[*pairs.T] = costs[*pairs.T].clip(max=0)
    found = None
    for some in (pairs[: rng.integers(len(pairs) + 1)], pairs)[rng.integers(2) :]:
        found = cheapest_pairs(some, costs[*some.T], shape, found)
    chosen, rows, columns, _ = found
    assert all(len(set(side)) == len(chosen) for side in pairs[chosen].T)
    best = dense[linear_sum_assignment(dense)].sum()
    assert costs[*pairs[chosen].T].sum() == pytest.approx(best)
    assert rows.sum() + columns.sum() == pytest.approx(best)
    assert (dense >= rows[:, None] + columns - 1e-12)[*pairs.T].all()
