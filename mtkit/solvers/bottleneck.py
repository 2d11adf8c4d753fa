"""The exact bottleneck distance between the persistence diagrams of two trees.

Two diagrams match within ε exactly when the points of each that outlive 2ε have distinct partners
in the other (Mendelsohn and Dulmage). So each direction is solved alone.
"""

import bisect
import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from .._arrays import Bools, Floats
from ..tree import MergeTree, require_comparable

__all__ = ["bottleneck"]


def bottleneck(first: MergeTree, second: MergeTree) -> float:
    """Return the bottleneck distance."""
    require_comparable(first, second)
    if first.n_components != second.n_components:
        return math.inf
    return dense_bottleneck(first.diagram(), first.persistence / 2, second.diagram(), second.persistence / 2)


def covers_rows(allowed: Bools) -> bool:
    """Return whether every row can have a column of its own."""
    rows, width = allowed.shape
    degree = np.count_nonzero(allowed, axis=1)
    # A row with as many choices as there are rows can always be served last.
    if (np.sort(degree) > np.arange(rows)).all():
        return True
    if not degree.all():
        return False
    columns = (np.flatnonzero(allowed) % width).astype(np.int32)
    fence = np.append(0, degree.cumsum()).astype(np.int32)
    graph = csr_array((np.ones(len(columns), bool), columns, fence), shape=allowed.shape)
    return bool((maximum_bipartite_matching(graph, "column") >= 0).all())


def dense_bottleneck(one: Floats, one_alone: Floats, two: Floats, two_alone: Floats, tick: Callable[[], None] = lambda: None) -> float:
    """Return the least cost of matching two small diagrams, given what each point costs alone."""
    one, two = one.clip(max=1e305), two.clip(max=1e305)
    cost = np.maximum(np.abs(one[:, :1] - two[:, 0]), np.abs(one[:, 1:] - two[:, 1]))
    directions = (cost, one_alone), (cost.T, two_alone)
    value = max(float(np.minimum(c.min(axis=1), alone).max()) for c, alone in directions)
    for c, alone in directions:
        value = _least_cover(c, alone, value, tick)
    return value


def _least_cover(cost: Floats, alone: Floats, least: float, tick: Callable[[], None]) -> float:
    """Return the first ε from `least` on at which the rows that cost more alone have partners."""

    def fits(epsilon: float) -> bool:
        tick()
        return covers_rows(cost[alone > epsilon] <= epsilon)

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
