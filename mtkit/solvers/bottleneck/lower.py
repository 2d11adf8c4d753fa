"""Lower bounds on the bottleneck distance that stay quick on trees of any size."""

import math
from typing import Any

import numpy as np

from ..._arrays import Floats
from ...tree import MergeTree
from ...tree.branches import most_persistent
from ..clock import Clock
from .dense import dense_bottleneck


def sorted_bound(first: MergeTree, second: MergeTree) -> float:
    """Return a lower bound from the sorted births of components and the sorted persistences."""
    if first.n_components != second.n_components:
        return math.inf
    size = max(first.n_leaves, second.n_leaves)
    halves = []
    for tree in (first, second):
        half = np.sort(tree.persistence[tree.persistence < np.inf]) / 2
        halves.append(np.concatenate([np.zeros(size - tree.n_leaves), half]))
    apart = _safely_less(np.maximum(*halves), np.minimum(*halves))
    return float(apart.max(initial=component_cost(first, second)))


def component_cost(first: MergeTree, second: MergeTree) -> float:
    """Return the least cost of matching the branches that never end: that is, in order of birth."""
    births = (np.sort(t.height[: t.n_leaves][t.persistence == np.inf]) for t in (first, second))
    return float(np.abs(np.subtract(*births)).max())


def diagram_bound(first: MergeTree, second: MergeTree, points: int, clock: Clock) -> float:
    """Return a lower bound on the bottleneck distance, equal to it up to `points` leaves."""
    diagrams, halves, dropped = [], [], []
    for tree in (first, second):
        # Of the branches that never end, only the youngest stays, so that no diagram is empty.
        leaves = most_persistent(tree, points + tree.n_components)[tree.n_components - 1 :]
        half = tree.persistence[leaves] / 2
        diagrams.append(
            np.column_stack([tree.height[leaves], tree.ancestry.death_height[leaves]])[:points]
        )
        halves.append(half[:points])
        dropped.append(half[points] if len(half) > points else 0.0)
    # A point may also go to one that was left out, for at least their difference in half-life.
    alone = [_safely_less(halves[s], dropped[1 - s]) for s in (0, 1)]
    least = component_cost(first, second)
    return dense_bottleneck(diagrams[0], alone[0], diagrams[1], alone[1], clock.tick, least)


def _safely_less(larger: Floats, smaller: Any) -> Floats:
    """Return a difference of two rounded values, lowered by more than the rounding can add."""
    return np.where(smaller == 0, larger, np.maximum(larger * (1 - 2.0**-50) - smaller, 0.0))
