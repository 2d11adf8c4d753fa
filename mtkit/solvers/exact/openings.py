"""Bounds that take about as long as sorting the leaves. The search starts from them."""

import math

import numpy as np

from ..._arrays import Ints
from ...interleaving import induced_matching, tightest
from ...pruning import most_persistent
from ...tree import MergeTree
from ..bottleneck import dense

DIAGRAM_POINTS = 1200


def elders(first: MergeTree, second: MergeTree) -> Ints:
    """Return the matching of the eldest leaves of the components, in order of birth."""
    return np.column_stack([most_persistent(tree, tree.n_components) for tree in (first, second)])


def by_position(first: MergeTree, second: MergeTree) -> Ints | None:
    """Return the matching that positions induce, for trees of two functions on the same items.

    It costs at most the largest difference between the functions.
    """
    if first._home is None or second._home is None or first._home.shape != second._home.shape:
        return None
    there = second._home[first.source[: first.n_leaves]].astype(np.int64)
    back = first._home[second.source[: second.n_leaves]].astype(np.int64)
    if min(there.min(), back.min()) < 0:
        return None
    maps = tightest(first, second, there, back)
    return maps and induced_matching(maps)


def diagram_bound(first: MergeTree, second: MergeTree, points: int) -> float:
    """Return a lower bound on the bottleneck distance, equal to it up to `points` leaves."""
    trees, diagrams, halves, dropped = (first, second), [], [], []
    for tree in trees:
        leaves = most_persistent(tree, points + 1)
        half = tree.persistence[leaves] / 2
        diagrams.append(np.column_stack([tree.height[leaves], tree._death_heights[leaves]])[:points])
        halves.append(half[:points])
        dropped.append(half[points] if len(half) > points else 0.0)
    if math.inf in dropped:
        return 0.0
    # A point may also go to one that was left out, at no less than their difference in half-life.
    alone = [_safely_less(halves[s], dropped[1 - s]) for s in (0, 1)]
    return dense(diagrams[0], alone[0], diagrams[1], alone[1])


def _safely_less(larger, smaller):
    """Return a difference of two rounded values, lowered by more than the rounding can add."""
    return np.where(smaller == 0, larger, np.maximum(larger * (1 - 2.0**-50) - smaller, 0.0))
