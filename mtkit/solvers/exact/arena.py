"""Dense tables of the leaves that can take part in a matching, and one question asked of them."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import SKY, Bools, Floats, Ints
from .outline import Outline, count_within, may_take

Shorts = NDArray[np.int16]


class Batch(NamedTuple):
    """Merges of two parts, none below another. A leaf's id is its place; merges come after."""

    node: Ints
    level: Shorts
    child: Ints  # these three have a row for the left parts and one for the right parts
    start: Ints
    stop: Ints


class Side:
    """One tree's leaves, with meeting heights replaced by their ranks. Nothing depends on ε.

    Attributes
    ----------
    levels : ndarray
        The distinct meeting heights, increasing.
    rank : ndarray of shape (size, size)
        The level at which two places meet; ``len(levels)`` on the diagonal.
    ball : ndarray of shape (len(levels) + 1, size, 2)
        ``ball[k, b]`` are the start and stop of the places joined to b by the k lowest levels.
    """

    def __init__(self, outline: Outline) -> None:
        self.outline, self.size = outline, len(outline.leaf)
        self.levels, gap = np.unique(outline.gap, return_inverse=True)
        self.gap = gap.astype(np.int16)
        places = np.arange(self.size, dtype=np.int16)

        rank = np.where(places[:, None] > places, np.append(np.int16(0), self.gap)[:, None], 0)
        np.maximum.accumulate(rank, axis=0, out=rank)
        self.rank: Shorts = rank + rank.T
        np.fill_diagonal(self.rank, len(self.levels))

        wall = self.gap[:, None] >= np.arange(len(self.levels) + 1, dtype=np.int16)
        ball = np.empty((self.size, len(self.levels) + 1, 2), np.int16)
        ball[0, :, 0], ball[-1, :, 1] = 0, self.size
        ball[1:, :, 0] = np.maximum.accumulate(wall * places[1:, None], axis=0)
        after = np.maximum.accumulate((wall * (self.size - places[1:, None]))[::-1], axis=0)
        ball[:-1, :, 1] = self.size - after[::-1]
        whole = np.ascontiguousarray(ball.view(np.int32)[:, :, 0].T)
        self.ball: Shorts = whole[:, :, None].view(np.int16)

    @cached_property
    def batches(self) -> list[Batch]:
        """The merges, each after the one above it, in groups small enough to stay in the cache."""
        middle_of = {(start, stop): middle for start, middle, stop in self.outline.splits()}
        width, groups, waiting = max(1, 2**15 // self.size), [], [(0, self.size)] * (self.size > 1)
        while waiting:
            groups.append(
                [(start, middle_of[start, stop], stop) for start, stop in waiting[-width:]]
            )
            del waiting[-width:]
            waiting += [
                ends for merge in groups[-1] for ends in pairwise(merge) if ends in middle_of
            ]

        def node(ends: tuple[int, int]) -> int:
            return self.size + middle_of[ends] if ends in middle_of else ends[0]

        batches = []
        for group in groups:
            ends = np.array(group).T
            child = np.array([[node(part) for part in pairwise(merge)] for merge in group]).T
            batches.append(
                Batch(self.size + ends[1], self.gap[ends[1] - 1], child, ends[:2], ends[1:])
            )
        return batches


class Arena:
    """The two sides, how alike their leaves are, and what earlier probes learnt about them.

    Attributes
    ----------
    promising : ndarray or True
        The pairs that the filters last spared. That was at another ε, so it proves nothing.
    weight : ndarray
        The weights that the last local search gave to the leaves of both sides.
    """

    def __init__(self, outlines: tuple[Outline, Outline]) -> None:
        self.outlines = outlines
        self.sides = Side(outlines[0]), Side(outlines[1])
        self.promising: Bools | bool = True
        self.weight = np.ones(self.sides[0].size + self.sides[1].size)
        heights = np.concatenate([h for o in outlines for h in (o.birth, o.gap[o.gap < SKY])])
        low, high = heights.min(), heights.max()
        self.span = float(high - low) or 1.0
        # A leaf is described by its birth, its death, and the heights at which its component
        # reaches 2, 3, 4, 6, ... leaves.
        smaller = min(side.size for side in self.sides)
        neighbours = (
            np.unique(((smaller - 1) ** np.linspace(0, 1, 16)).astype(int))[: smaller - 1] - 1
        )
        self._traits = []
        for side in self.sides:
            growth = side.levels[np.sort(side.rank, axis=1)[:, neighbours.clip(0)]]
            traits = np.column_stack([side.outline.birth, side.outline.death, growth])
            traits = (traits.clip(max=high) - low) / self.span
            traits[:, 2:] /= np.sqrt(max(len(neighbours), 1))
            self._traits.append(traits)
        self._norms = [(traits**2).sum(axis=1) for traits in self._traits]

    def unlikeness(self, s: int, x: int | slice) -> Floats:
        """Return how unlike leaf x of side s each leaf of the other side is, per `span`."""
        squares = self._norms[1 - s] - 2 * self._traits[s][x] @ self._traits[1 - s].T
        return np.sqrt(np.abs(squares + self._norms[s][x, None]))

    def leaves(self, pairs: Ints) -> Ints:
        """Return the leaves at some pairs of places."""
        return np.column_stack([self.outlines[s].leaf[pairs[:, s]] for s in (0, 1)])

    def places(self, matching: Ints) -> Ints:
        """Return the pairs of places of those pairs of leaves that are in the arena."""
        found = []
        for outline, leaves in zip(self.outlines, matching.T, strict=True):
            order = np.argsort(outline.leaf)
            place = order[
                np.searchsorted(outline.leaf, leaves, sorter=order).clip(max=len(order) - 1)
            ]
            found.append(np.where(outline.leaf[place] == leaves, place, -1))
        return np.column_stack(found)[(found[0] >= 0) & (found[1] >= 0)]


class Question:
    """Is there a matching that costs at most ε? Index 0 is the first tree, and 1 the second.

    Attributes
    ----------
    complete : bool
        Whether the arena has every candidate. If not, finding no matching proves nothing.
    essential : two arrays of bool
        The leaves that must be matched.
    allowed : ndarray of shape (size of side 0, size of side 1)
        The pairs that are still candidates.
    inner, outer : two arrays of int
        If two leaves of side s meet at level r, the partner of one lies inside the ball
        ``outer[s][r]`` around the other's partner, and outside the ball ``inner[s][r]``.
    """

    def __init__(self, arena: Arena, epsilon: float, complete: bool) -> None:
        self.arena, self.epsilon, self.complete = arena, epsilon, complete
        self.scale = max(epsilon / arena.span, 1e-9)
        sides = self.sides = arena.sides
        one, two = arena.outlines
        self.essential = one.essential(epsilon), two.essential(epsilon)
        self.allowed: Bools = np.zeros((sides[0].size, sides[1].size), bool)
        self.allowed[self.essential[0]] = may_take(one, self.essential[0], two, epsilon)
        self.allowed[:, self.essential[1]] |= may_take(two, self.essential[1], one, epsilon).T
        self.outer, self.inner = [], []
        for mine, theirs in (sides, sides[::-1]):
            self.outer.append(count_within(theirs.levels, mine.levels, epsilon))
            not_below = count_within(-theirs.levels[::-1], -mine.levels, epsilon)
            self.inner.append(len(theirs.levels) - not_below)

    def seen_from(self, s: int) -> Bools:
        """Return `allowed` with the leaves of side s as its rows."""
        return self.allowed.T if s else self.allowed
