"""Lower bounds on the bottleneck distance that stay quick on trees of any size."""

import math
from typing import Any

import numpy as np

from ..._arrays import Floats
from ...pruning import most_persistent
from ...tree import MergeTree
from ..clock import Clock
from .dense import dense_bottleneck


def sorted_bound(first: MergeTree, second: MergeTree) -> float:
    """Return a lower bound from the sorted births of components and the sorted persistences."""
    if first.n_components != second.n_components:
        return math.inf
    births, halves = [], []
    size = max(first.n_leaves, second.n_leaves)
    for tree in (first, second):
        immortal = np.isinf(tree.persistence)
        births.append(np.sort(tree.height[: tree.n_leaves][immortal]))
        half = np.sort(tree.persistence[~immortal]) / 2
        halves.append(np.concatenate([np.zeros(size - tree.n_leaves), half]))
    apart = _safely_less(np.maximum(*halves), np.minimum(*halves))
    return float(apart.max(initial=np.abs(births[0] - births[1]).max()))


def diagram_bound(first: MergeTree, second: MergeTree, points: int, clock: Clock) -> float:
    """Return a lower bound on the bottleneck distance, equal to it up to `points` leaves."""
    diagrams, halves, dropped = [], [], []
    for tree in (first, second):
        leaves = most_persistent(tree, points + 1)
        half = tree.persistence[leaves] / 2
        diagrams.append(
            np.column_stack([tree.height[leaves], tree.ancestry.death_height[leaves]])[:points]
        )
        halves.append(half[:points])
        dropped.append(half[points] if len(half) > points else 0.0)
    if math.inf in dropped:
        return 0.0
    # A point may also go to one that was left out, for at least their difference in half-life.
    alone = [_safely_less(halves[s], dropped[1 - s]) for s in (0, 1)]
    return dense_bottleneck(diagrams[0], alone[0], diagrams[1], alone[1], clock.tick)


def _safely_less(larger: Floats, smaller: Any) -> Floats:
    """Return a difference of two rounded values, lowered by more than the rounding can add."""
    return np.where(smaller == 0, larger, np.maximum(larger * (1 - 2.0**-50) - smaller, 0.0))
