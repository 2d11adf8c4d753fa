"""A tree as the solver sees it: a row of leaves, with a meeting height between neighbours."""

from typing import Any, NamedTuple

import numpy as np

from ..._arrays import SKY, Bools, Floats, Ints
from ...tree import MergeTree


class Outline(NamedTuple):
    """Leaves in depth-first order. Two of them meet at the largest `gap` between their places."""

    leaf: Ints
    birth: Floats
    death: Floats
    gap: Floats

    @classmethod
    def of(cls, tree: MergeTree) -> "Outline":
        """Return the outline of a whole tree."""
        leaves, between = tree._ancestry.leaves, tree._ancestry.between
        gap = np.minimum(tree.height[between], SKY)
        return cls(leaves, tree.height[leaves], tree._death_heights[leaves], gap)

    def keep(self, places: Ints) -> "Outline":
        """Return the outline of the leaves at some increasing places. Deaths stay as they were."""
        gap = self.gap[:0]
        if len(places) > 1:
            gap = np.maximum.reduceat(self.gap[: places[-1]], places[:-1])
        return Outline(self.leaf[places], self.birth[places], self.death[places], gap)

    def essential(self, epsilon: float) -> Bools:
        """Return which leaves every matching of cost at most ε must contain."""
        return (self.death - self.birth) / 2 > epsilon

    def splits(self) -> list[tuple[int, int, int]]:
        """Return the merges as if each had two parts, as the places start, middle and stop."""
        gap = self.gap.tolist()
        start, stop = [0] * len(gap), [len(gap) + 1] * len(gap)
        open_gaps: list[int] = []
        for i, height in enumerate(gap):
            while open_gaps and gap[open_gaps[-1]] <= height:
                stop[open_gaps.pop()] = i + 1
            if open_gaps:
                start[i] = open_gaps[-1] + 1
            open_gaps.append(i)
        return list(zip(start, range(1, len(gap) + 1), stop, strict=True))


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


def may_take(mine: Outline, places: Any, theirs: Outline, epsilon: float) -> Bools:
    """Return, for each essential leaf at `places`, the leaves that are worth pairing it with.

    They are the eldest leaves under the points ε above it, unless those are born too early.
    """
    birth = mine.birth[places, None]
    return (np.abs(theirs.birth - birth) <= epsilon) & (theirs.death - birth > epsilon)


def needed(mine: Outline, theirs: Outline, epsilon: float) -> Bools:
    """Return which leaves of `mine` are essential, or are worth pairing with an essential leaf."""
    births = np.unique(theirs.birth[theirs.essential(epsilon)])
    # An inessential leaf must be alive ε above some birth, and the lowest in reach decides.
    lowest = len(births) - count_within(-births[::-1], -mine.birth, epsilon)
    birth = np.append(births, SKY)[lowest]
    return mine.essential(epsilon) | ((lowest < len(births)) & (mine.death - birth > epsilon))
