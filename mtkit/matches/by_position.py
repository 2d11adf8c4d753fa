"""Partners that lie near each other.

A pair is the likelier, the fewer leaves as persistent as its shorter branch would lie that near
by chance. So a tall peak looks further for another tall one than a ripple does for a ripple.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Bools, Floats, Ints, stable_order
from .._machine import blocks, in_threads
from ..tree import MergeTree, Trees
from ..tree.branches import most_persistent
from ..tree.positions import periods, separation
from .proposals import in_tiers, indexed, searchable

BY_CHANCE = 2.0  # a pair that chance would give more often is made only where it is needed
MOST_DIMENSIONS = 3  # clouds fill few of their dimensions
# Position fits if, among some number of the longest branches, most have a like one in the ball
# that takes up this share of the room around them.
SAMPLE_SIZES, ROOM_SHARE = (16, 64, 400), 0.2


class Places:
    """Where the leaves of two trees lie in one space."""

    def __init__(self, trees: Trees) -> None:
        self.trees = trees
        points = [np.asarray(t.position, float)[: t.n_leaves] for t in trees]
        self._box = periods(_wrapping(trees)) if _wrapping(trees).description.periodic else None
        ranges = [(c.min(), c.max()) for c in np.hstack([part.T for part in points])]
        # A k-d tree squares distances, which must neither overflow nor vanish.
        self._unit = 1.0 if trees[0].shape else float(np.abs(ranges).max()) or 1.0
        self._dimension = min(max(sum(low < high for low, high in ranges), 1), MOST_DIMENSIONS)
        self._searched = searchable([part / self._unit for part in points], self._box)
        self._ranked = [most_persistent(tree, tree.n_leaves) for tree in trees]
        self._indices = self._indexed(self._ranked)

    def separation(self, pairs: Ints) -> Floats:
        """Return how far apart the leaves of each pair lie."""
        return pair_separation(self.trees, pairs)

    def fit(self, epsilon: float, essential: int) -> bool:
        """Return whether long branches stay about where they are, and within ε of their height."""
        for count in (min(max(2 * essential, 2), SAMPLE_SIZES[0]), *SAMPLE_SIZES):
            hits, longest = [], [leaves[:count] for leaves in self._ranked]
            indices = self._indexed(longest)
            for s in (0, 1):
                mine, theirs = longest[s], longest[1 - s]
                askers = mine[: (len(mine) + 1) // 2]
                room = indices[s].query(self._searched[s][askers], [2])[0][:, 0]
                gap, found = indices[1 - s].query(self._searched[s][askers])
                moved = self.trees[1 - s].height[theirs[found]] - self.trees[s].height[askers]
                is_near = gap <= ROOM_SHARE ** (1 / self._dimension) * room
                hits.append(is_near & (np.abs(moved) <= epsilon))
            if np.concatenate(hits).mean() > 0.5:
                return True
        return False

    def overlap(self) -> bool:
        """Return whether most leaves of one tree lie among the other's, as in two samples."""
        for s in (0, 1):
            room, gap = self._usual_gaps(s), self._indices[1 - s].query(self._sample(s))[0]
            if np.median(gap) <= 2 * np.median(room):
                return True
        return False

    def proposals(self, near: float = math.inf) -> Ints:
        """Return pairs within `near`, the likeliest first."""
        pairs = in_tiers(self._ranked, self._searched, near / self._unit, self._box, self._indices)
        apart, chance = self._rated(pairs)
        return _by_chance(pairs, chance, apart <= near)

    def needed_and_likely(self, epsilon: float) -> tuple[Ints, Ints]:
        """Return the proposals for leaves that need a partner, and those unlikely to be chance."""
        first, second = (tree.persistence / 2 > epsilon for tree in self.trees)
        essential = max(int(first.sum()), int(second.sum()))
        search = self._ranked, self._searched, math.inf, self._box, self._indices
        pairs = in_tiers(*search, self._likely_reach, essential)
        chance = self._rated(pairs)[1]
        is_needed = first[pairs[:, 0]] | second[pairs[:, 1]]
        return _by_chance(pairs, chance, is_needed), _by_chance(pairs, chance, chance <= BY_CHANCE)

    def _likely_reach(self, rank: int) -> float:
        """Return the distance beyond which any pair with a leaf of this rank or later is chance."""
        sides = zip(self._shares_as_persistent, self._ranked, strict=True)
        share = min(shares[leaves[rank]] for shares, leaves in sides if rank < len(leaves))
        return float(self._spacing / self._unit * (BY_CHANCE / share) ** (1 / self._dimension))

    def _rated(self, pairs: Ints) -> tuple[Floats, Floats]:
        """Return how far apart pairs lie, and how many would be as good by chance."""
        spacing, (first, second) = self._spacing, self._shares_as_persistent
        # On a grid, even the same index is only the same place to within a cell.
        blur = 0.5 if self.trees[0].shape else 0.01 * spacing
        apart, chance = np.empty((2, len(pairs)))

        def rate(part: slice) -> None:
            apart[part] = self.separation(pairs[part])
            share = np.maximum(first[pairs[part, 0]], second[pairs[part, 1]])
            chance[part] = share * ((apart[part] + blur) / spacing) ** self._dimension

        in_threads(rate, blocks(len(pairs)))
        return apart, chance

    @cached_property
    def _shares_as_persistent(self) -> list[Floats]:
        """Return for each leaf the share of both trees' leaves that are at least as persistent."""
        rising = [self.trees[s].persistence[self._ranked[s][::-1]] for s in (0, 1)]
        lengths, shares = np.sort(np.concatenate(rising)), [np.empty(len(r)) for r in rising]
        for share, leaves, own in zip(shares, self._ranked, rising, strict=True):
            share[leaves[::-1]] = 1 - lengths.searchsorted(own) / len(lengths)
        return shares

    @cached_property
    def _spacing(self) -> float:
        """Return the usual distance from a leaf to the next."""
        gaps = self._usual_gaps(int(len(self._ranked[1]) > len(self._ranked[0])))
        gaps = gaps[(gaps > 0) & (gaps < math.inf)]
        return self._unit * (float(np.median(gaps)) if len(gaps) else 1.0)

    def _usual_gaps(self, s: int) -> Floats:
        return self._indices[s].query(self._sample(s), [2])[0][:, 0]

    def _sample(self, s: int) -> Floats:
        return self._searched[s][:: 1 + len(self._searched[s]) // SAMPLE_SIZES[-1]]

    def _indexed(self, leaves: list[Ints]) -> list[Any]:
        return indexed([self._searched[s].take(leaves[s], axis=0) for s in (0, 1)], self._box)


def _by_chance(pairs: Ints, chance: Floats, is_wanted: Bools) -> Ints:
    """Return some of the pairs by rising chance. In a tie, leaves with one number come first."""
    is_same = pairs[:, 0] == pairs[:, 1]
    rows = np.append(np.flatnonzero(is_wanted & is_same), np.flatnonzero(is_wanted & ~is_same))
    return pairs.take(rows[stable_order(chance[rows])], axis=0)


def _wrapping(trees: Trees) -> MergeTree:
    return max(trees, key=lambda tree: sum(tree.description.periodic))


def pair_separation(trees: Trees, pairs: Ints) -> Floats:
    """Return how far apart the leaves of each pair lie, across any seam that either tree has."""
    ends = [np.asarray(trees[s].position).take(pairs[:, s], axis=0) for s in (0, 1)]
    return separation(_wrapping(trees), *ends)
