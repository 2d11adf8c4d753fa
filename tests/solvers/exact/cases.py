"""Thousands of small pairs with their distance from the definition, worked out once."""

import functools

import numpy as np

from tests import oracle
from tests.strategies import random_pair


@functools.cache
def solved_pairs():
    rng = np.random.default_rng(2026)
    pairs = [random_pair(rng, leaves) for leaves in [4] * 500 + [7] * 1000 + [11] * 500]
    return [(*pair, oracle.distance(*pair)) for pair in pairs]
