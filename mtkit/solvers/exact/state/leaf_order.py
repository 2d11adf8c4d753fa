"""The leaves of both trees in one row, so that the solver's loops need not tell the trees apart."""

import math
from typing import NamedTuple

import numpy as np

from ...._arrays import FINITE_TOP, Bools, Floats, Ints
from ...._loops import highest_bit, inlined, subroutine
from ....tree import MergeTree, Trees
from ...levels import count_within


class LeafOrder(NamedTuple):
    """Some leaves of the first tree in depth-first order, then some of the second.

    A *place* is a position in this row. The *gap* before a place is the height at which its leaf
    meets the one before it, or inf at the ends of a tree. Two leaves meet at the largest gap
    between them.

    Attributes
    ----------
    middle, size : int
        The first place of the second tree, and the number of places.
    leaf, birth, death : ndarray
        Each place's leaf, and where its branch begins and ends in the whole tree.
    elder : ndarray
        The place of the branch that each one ends on, or -1.
    highest : ndarray
        Rows of ``size + 1`` entries. Entry i of row k is the largest of the 2**k gaps from i on.
    """

    middle: int
    size: int
    leaf: Ints
    birth: Floats
    death: Floats
    elder: Ints
    highest: Floats

    @classmethod
    def of(cls, trees: Trees, leaves: list[Ints]) -> "LeafOrder":
        """Return the row of some leaves of each tree, which are given in depth-first order."""
        middle, size = len(leaves[0]), len(leaves[0]) + len(leaves[1])
        parts = []
        for tree, leaf, first in zip(trees, leaves, (0, middle), strict=True):
            place = np.full(tree.n_leaves, -1)
            place[leaf] = first + np.arange(len(leaf))
            merges = tree.ancestry.joins(tree.ancestry.start[leaf])
            gap = np.append(math.inf, tree.height[merges].clip(max=FINITE_TOP))
            end = tree.death[leaf]
            elder = np.where(end < 0, -1, place[tree.eldest[end]])
            parts.append((leaf, tree.height[leaf], tree.ancestry.death_height[leaf], elder, gap))
        leaf, birth, death, elder, gap = map(np.concatenate, zip(*parts, strict=True))
        highest = np.full((max(middle, size - middle).bit_length() + 1, size + 1), math.inf)
        highest[0, :size] = gap
        for k in range(1, len(highest)):
            half = 1 << (k - 1)
            np.maximum(highest[k - 1, :-half], highest[k - 1, half:], out=highest[k, :-half])
        return cls(middle, size, leaf, birth, death, elder, highest.ravel())

    def gaps(self, places: Ints) -> Floats:
        """Return the heights at which neighbours meet, among increasing places of one tree."""
        if len(places) < 2:
            return np.empty(0)
        return np.maximum.reduceat(self.highest[: places[-1] + 1], places[:-1] + 1)

    def sides(self, places: Ints) -> tuple[Ints, Ints]:
        """Return those of some places that are in the first tree, and those in the second."""
        return places[places < self.middle], places[places >= self.middle]

    def leaves(self, places: Ints) -> tuple[Ints, Ints]:
        """Return the leaves at some places, those of the first tree and those of the second."""
        first, second = self.sides(places)
        return self.leaf[first], self.leaf[second]


def needed(mine: MergeTree, theirs: MergeTree, low: float, high: float) -> Bools:
    """Return which leaves of `mine` are in a candidate pair, or essential, at some ε in a range."""
    births = np.unique(theirs.height[: theirs.n_leaves][theirs.persistence / 2 > low])
    # An inessential leaf must be alive ε above some birth, and the lowest in reach decides.
    lowest = len(births) - count_within(-births[::-1], -mine.height[: mine.n_leaves], high)
    alive = mine.ancestry.death_height - np.append(births, FINITE_TOP)[lowest] > low
    return (mine.persistence / 2 > low) | ((lowest < len(births)) & alive)


@inlined
def own_tree(order: LeafOrder, x: int) -> tuple[int, int]:
    """Return the range of places of the tree that holds x."""
    return (0, order.middle) if x < order.middle else (order.middle, order.size)


@inlined
def other_tree(order: LeafOrder, x: int) -> tuple[int, int]:
    """Return the range of places of the tree that does not hold x."""
    return (order.middle, order.size) if x < order.middle else (0, order.middle)


@inlined
def meeting(order: LeafOrder, x: int, y: int) -> float:
    """Return the height at which the leaves at two places meet."""
    if x == y:
        return order.birth[x]
    low, high = (x, y) if x < y else (y, x)
    k = highest_bit(high - low)
    row = k * (order.size + 1) + 1
    left, right = order.highest[row + low], order.highest[row + high - (1 << k)]
    return left if left > right else right


@inlined
def nearer(order: LeafOrder, x: int, left: int, right: int) -> tuple[int, float]:
    """Return whichever of two places meets x first, and where; inf if neither is in its tree."""
    start, stop = own_tree(order, x)
    before = meeting(order, left, x) if left >= start else math.inf
    after = meeting(order, x, right) if right < stop else math.inf
    return (left, before) if before <= after else (right, after)


@subroutine
def ball(
    highest: Floats, size: int, start: int, stop: int, base: float, reach: float
) -> tuple[int, int]:
    """Widen a range of places in a `LeafOrder` over the gaps with ``gap - base <= reach``."""
    step, row = 1, 0
    while highest[row + stop] - base <= reach:
        stop, step, row = stop + step, 2 * step, row + size + 1
    while row:
        step, row = step >> 1, row - size - 1
        stop += step * (highest[row + stop] - base <= reach)
    while start >= step and highest[row + start - step + 1] - base <= reach:
        start, step, row = start - step, 2 * step, row + size + 1
    while row:
        step, row = step >> 1, row - size - 1
        if start >= step:
            start -= step * (highest[row + start - step + 1] - base <= reach)
    return start, stop
