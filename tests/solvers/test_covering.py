import numpy as np
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

from mtkit.solvers.covering import covers_rows
from tests.strategies import rngs


@given(rngs)
@settings(max_examples=500)
def test_it_agrees_with_an_assignment(rng):
    rows = rng.integers(0, 25)
    allowed = rng.random((rows, rows + rng.integers(0, 3))) < rng.uniform(0.1, 0.4)
    wanted = allowed[linear_sum_assignment(~allowed)].all()
    assert covers_rows(allowed, lambda: None) == wanted


def test_a_band_with_one_row_too_many():
    band = np.abs(np.arange(401)[:, None] - np.arange(401)) <= 3
    order = np.random.default_rng(0).permutation(401)
    assert covers_rows(band[order], lambda: None)
    assert not covers_rows(band[order][:, :-1], lambda: None)
