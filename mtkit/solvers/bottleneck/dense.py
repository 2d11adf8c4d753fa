"""The bottleneck distance from the full matrix of costs, for diagrams of moderate size."""

import bisect
from collections.abc import Callable

import numpy as np

from ..._arrays import FINITE_TOP, Floats
from ..covering import covers_rows


def dense_bottleneck(
    one: Floats,
    one_alone: Floats,
    two: Floats,
    two_alone: Floats,
    tick: Callable[[], None] = lambda: None,
    least: float = 0.0,
) -> float:
    """Return the least cost of matching two small diagrams, or `least` if that is more.

    The points cost `one_alone` and `two_alone` if they stay unmatched.
    """
    # By death, a greedy pass is already a maximum matching where all births are equal.
    i, j = np.argsort(-one[:, 1]), np.argsort(-two[:, 1])
    one, two = one[i].clip(max=FINITE_TOP), two[j].clip(max=FINITE_TOP)
    cost = np.maximum(np.abs(one[:, :1] - two[:, 0]), np.abs(one[:, 1:] - two[:, 1]))
    directions = (cost, one_alone[i]), (cost.T, two_alone[j])
    value = max(
        float(np.minimum(c.min(axis=1), alone).max(initial=least)) for c, alone in directions
    )
    for c, alone in directions:
        value = _least_cover(c, alone, value, tick)
    return value


def _least_cover(cost: Floats, alone: Floats, least: float, tick: Callable[[], None]) -> float:
    """Return the first ε from `least` on at which the rows that cost more alone have partners."""

    def fits(epsilon: float) -> bool:
        tick()
        return covers_rows(cost[alone > epsilon] <= epsilon, tick)

    if fits(least):
        return least
    rows = alone > least
    values = np.append(cost[rows], alone[rows])
    values = np.sort(values[values > least])
    # The answer is usually among the first few values, so gallop before bisecting.
    low, high = 0, min(len(cost) // 4, len(values) - 1)
    while not fits(values[high]):
        low, high = high + 1, min(4 * high + 4, len(values) - 1)
    return float(values[bisect.bisect_left(values, True, low, high, key=fits)])
