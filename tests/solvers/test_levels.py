import itertools
import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mtkit.solvers.levels import count_within, more_than_below, next_cost

magnitudes = st.sampled_from([0, 1e-20, 3e-20, 1e-16, 0.1, 0.2, 0.3, 0.7, 1, 1 + 2**-52, 1e17])
signed = st.builds(lambda x, sign: x * sign, magnitudes, st.sampled_from([1.0, -1.0]))


@given(st.lists(signed), st.lists(signed), magnitudes)
def test_levels_are_counted_by_differences_and_not_by_sums(levels, bases, reach):
    wanted = [sum(level - base <= reach for level in levels) for base in bases]
    assert count_within(np.sort(levels), np.array(bases), reach).tolist() == wanted


@given(signed, signed, magnitudes)
def test_more_than_below(level, base, epsilon):
    assert (level - base <= more_than_below(epsilon)) == (base - level > epsilon)


@given(st.lists(signed, min_size=1), magnitudes)
def test_the_next_cost_is_the_least_difference_or_half_one_above_epsilon(levels, epsilon):
    costs = [(a - b) / parts for a, b in itertools.product(levels, levels) for parts in (1, 2)]
    wanted = min((cost for cost in costs if cost > epsilon), default=math.inf)
    assert next_cost(np.unique(levels), epsilon) == wanted
