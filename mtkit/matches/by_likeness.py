"""Partners that sit alike in their trees, wherever they lie in the data."""

import math

import numpy as np

from .._arrays import FINITE_TOP, Bools, Floats, Ints, stable_order
from .._machine import in_threads
from ..coupling.matching import longer
from ..solvers.exact import TRAITS, traits
from ..tree import MergeTree, Trees
from ..tree.branches import born_together, most_persistent
from .proposals import nearest, principal

NEIGHBOURS = 4
SEARCHED_DIMENSIONS = 5
# The longest branches of each tree are assigned all at once, in rounds.
LONG_BRANCHES, LONG_NEIGHBOURS, ROUNDS = 1200, 24, 3
RANKED_BRANCHES = 200
MANY_PAIRS = 20  # from which their median difference is a shift, and no accident
CACHED_PAIRS = 1000  # whose descriptions fit in the processor's cache
WITNESSES = 3  # pairs on each side of a leaf, in depth-first order
# Weights beside a difference in birth. Death counts little: it jumps when two elders swap.
DEATH, FIRST_MERGE, SIZE, AGREEMENT = 0.2, 0.4, 3.0, 3.0
# In units of the scale: the heights above a birth at which sizes are taken, and a hopeless score.
SIZE_LEVELS, HOPELESS = (0, 0.5, 1, 2, 3, 4, 8), 10


class Likeness:
    """Descriptions of all the leaves of two trees that are about ε apart.

    A leaf is described by the solver's traits, by the height of its first merge, and, where the
    data are at hand, by how its component grows in size.
    """

    def __init__(self, trees: Trees, epsilon: float) -> None:
        heights = np.concatenate([tree.height[tree.height < np.inf] for tree in trees])
        self.trees, top = trees, heights.max()
        self._long = [most_persistent(tree, LONG_BRANCHES) for tree in trees]
        shift = self._clear_shift()
        # What a shift leaves of ε is the size of the noise.
        self.scale = max(epsilon - abs(shift), epsilon / 20)
        if not 0 < self.scale < math.inf:
            self.scale = float(np.ptp(heights)) / 100 or 1.0
        whole, unit = traits(trees, [tree.ancestry.leaves for tree in trees], self.scale / 2)
        self._rows, self._random = [], np.random.default_rng(0)
        parts = np.split(whole.reshape(-1, TRAITS), [trees[0].n_leaves])
        for tree, part in zip(trees, parts, strict=True):
            rows = part[tree.ancestry.start[: tree.n_leaves]] * unit
            rows[:, 1] *= 0 if all(map(born_together, trees)) else DEATH
            merge = tree.height[tree.parent[: tree.n_leaves]].clip(max=top) - heights.min()
            self._rows.append(np.column_stack([rows, FIRST_MERGE * merge]) / self.scale)
        self.shift = 0.0  # by which the second tree lies higher
        if shift:
            self._remove_shift(self._by_rank(self._rows))
        if all(tree.membership.has_counts for tree in trees):
            sizes = in_threads(self._size_growth, trees)
            least = 3 / min(one.max() for one in sizes)
            shares = [np.log(one / one.max() + least) * SIZE / len(SIZE_LEVELS) for one in sizes]
            self._rows = [np.hstack(both) for both in zip(self._rows, shares, strict=True)]

    def long_proposals(self) -> Ints:
        """Return pairs of long branches, ranked also by how they agree with the pairs around."""
        points = [self._rows[s][self._long[s]] for s in (0, 1)]
        pairs = nearest(self._long, points, LONG_NEIGHBOURS, p=1, eps=1.0)
        score = self._difference(pairs)
        for _ in range(ROUNDS):
            chosen = pairs[_assigned(pairs, score)]
            if not len(chosen):
                break
            length = longer(self.trees, chosen)
            chosen = chosen[length >= min(self.scale, np.median(length))]
            if len(chosen) >= MANY_PAIRS:
                self._remove_shift(self._rows[1][chosen[:, 1]] - self._rows[0][chosen[:, 0]])
            disagreement = sum(self._disagreement(pairs, chosen, s) for s in (0, 1))
            score = self._difference(pairs) + AGREEMENT * disagreement
        return pairs[np.lexsort((score, ~_assigned(pairs, score)))]

    def proposals(self, leaves: list[Ints]) -> Ints:
        """Return pairs among some leaves of each tree, the most alike first."""
        points = principal([self._rows[s][leaves[s]] for s in (0, 1)], SEARCHED_DIMENSIONS)
        # Noise parts the leaves that are described alike, which would all ask for the same few.
        points = [p + self._random.normal(0, 0.01, p.shape) for p in points]
        pairs = nearest(leaves, points, NEIGHBOURS, eps=2.0)
        return pairs.take(stable_order(self._difference(pairs)), axis=0)

    def sensible(self, pairs: Ints) -> Ints:
        """Return the pairs that move a branch little, or less than deleting it would."""
        bars = [tree.diagram().clip(max=FINITE_TOP) for tree in self.trees]
        first, second = (bars[s].take(pairs[:, s], axis=0) for s in (0, 1))
        moved = np.maximum(*np.abs(second - first - self.shift).T)
        return pairs[moved < np.maximum(longer(self.trees, pairs), self.scale) / 2]

    def _clear_shift(self) -> float:
        """Return a rise of all the second tree's births, if it is far larger than their scatter."""
        low, middle, high = np.percentile(
            self._by_rank([t.height for t in self.trees]), [25, 50, 75]
        )
        return float(middle) if abs(middle) > 3 * (high - low) else 0.0

    def _by_rank(self, values: list[Floats]) -> Floats:
        """Return the differences between the sorted values of the longest branches."""
        count = min(RANKED_BRANCHES, *map(len, self._long))
        first, second = (np.sort(values[s][self._long[s][:count]], axis=0) for s in (0, 1))
        return second - first

    def _remove_shift(self, differences: Floats) -> None:
        shift = np.median(differences, axis=0)
        self._rows[1] -= shift
        self.shift += float(shift[0]) * self.scale

    def _size_growth(self, tree: MergeTree) -> Floats:
        """Return the number of items up to the top of the edges at some heights above each leaf."""
        ancestry, leaves = tree.ancestry, np.arange(tree.n_leaves)
        edges = [ancestry.climb(leaves, tree.height[leaves], k * self.scale) for k in SIZE_LEVELS]
        return tree.membership.sizes_below[np.column_stack(edges)] / 1.0

    def _difference(self, pairs: Ints) -> Floats:
        first, second = self._rows
        blocks = np.array_split(pairs, 1 + len(pairs) // CACHED_PAIRS)
        gaps = (
            first.take(a, axis=0) - second.take(b, axis=0) for a, b in map(np.transpose, blocks)
        )
        return np.concatenate([np.abs(gap).sum(axis=1) for gap in gaps])

    def _disagreement(self, pairs: Ints, chosen: Ints, s: int) -> Floats:
        """Return how differently each pair meets the chosen pairs that are beside it in tree s."""
        mine, theirs = self.trees[s].ancestry, self.trees[1 - s].ancestry
        chosen = chosen[np.argsort(mine.start[chosen[:, s]])]
        places, x, y = mine.start[chosen[:, s]], pairs[:, s], pairs[:, 1 - s]
        before, after = places.searchsorted(mine.start[x]), places.searchsorted(mine.stop[x])
        total, shift = np.zeros(len(pairs)), -self.shift if s else self.shift
        for at in (at for k in range(WITNESSES) for at in (before - 1 - k, after + k)):
            witness = chosen[at % len(chosen)]
            here = mine.meeting(x, witness[:, s]).clip(max=FINITE_TOP)
            there = theirs.meeting(y, witness[:, 1 - s]).clip(max=FINITE_TOP)
            total += np.abs(there - here - shift).clip(max=self.scale)
        return total / (2 * WITNESSES * self.scale)


def _assigned(pairs: Ints, score: Floats) -> Bools:
    """Return which pairs are in the one-to-one choice with the least total score."""
    from scipy.optimize import linear_sum_assignment

    rows, columns = (np.unique(leaves, return_inverse=True)[1] for leaves in pairs.T)
    gain = np.zeros((rows.max() + 1, columns.max() + 1))
    gain[rows, columns] = (HOPELESS - score).clip(0)
    taken = np.zeros(gain.shape, bool)
    taken[linear_sum_assignment(gain, maximize=True)] = True
    return taken[rows, columns]
