"""Questions about sorted heights, answered by differences so that rounding cannot change them."""

import math

import numpy as np

from .._arrays import Floats, Ints


def count_within(levels: Floats, bases: Floats, reach: float) -> Ints:
    """Return, for each base, how many of the sorted levels have ``level - base <= reach``."""
    count = np.searchsorted(levels, bases + reach, side="right")
    padded = np.concatenate([[-np.inf], levels, [np.inf]])
    # The sum rounds differently from the difference, which is what costs are made of.
    wrong = np.flatnonzero((padded[count] - bases > reach) | (padded[count + 1] - bases <= reach))
    if wrong.size:
        found = np.zeros(len(wrong), np.int64)
        for k in reversed(range(len(levels).bit_length())):
            further = np.minimum(found + (1 << k), len(levels))
            found = np.where(padded[further] - bases[wrong] <= reach, further, found)
        count[wrong] = found
    return count


def more_than_below(epsilon: float) -> float:
    """Return the reach for which ``level - base <= reach`` says "more than ε below the base"."""
    return math.nextafter(-epsilon, -math.inf)


def next_cost(levels: Floats, epsilon: float) -> float:
    """Return the least difference of two sorted levels, or half of one, that is above ε.

    The distance is such a value, if the levels are the finite heights of both trees.
    """
    padded = np.append(levels, np.inf)
    least = min(
        float((padded[count_within(levels, levels, parts * epsilon)] - levels).min()) / parts
        for parts in (1, 2)
    )
    return max(least, math.nextafter(epsilon, math.inf))  # halving rounds the very least floats
