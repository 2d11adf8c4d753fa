"""Partners that lie near each other.

A pair is the likelier, the fewer leaves as persistent as its shorter branch would lie that near
by chance. So a tall peak looks further for another tall one than a ripple does for a ripple.
"""

import math

import numpy as np

from .._arrays import Floats, Ints
from ..solvers.exact.leaf_order import Trees
from ..tree import MergeTree
from ..tree.branches import most_persistent
from ..tree.positions import periods, separation
from .proposals import in_tiers, searchable, shorter

MOST_DIMENSIONS = 3  # clouds fill few of their dimensions
# Position fits if, among some number of the longest branches, most have a like one in the ball
# that takes up this share of the room around them.
SAMPLE_SIZES, ROOM_SHARE = (16, 64, 400), 0.2


class Places:
    """Where the leaves of two trees lie in one space."""

    def __init__(self, trees: Trees) -> None:
        self.trees = trees
        self._searched = [np.asarray(t.position, float)[: t.n_leaves] for t in trees]
        self._box = periods(_wrapping(trees)) if _wrapping(trees).description.periodic else None
        everything = np.vstack(self._searched)
        # A k-d tree squares distances, which must neither overflow nor vanish.
        self._unit = 1.0 if trees[0].shape else float(np.abs(everything).max()) or 1.0
        self._searched = [points / self._unit for points in self._searched]
        spanned = int(np.count_nonzero(np.ptp(everything, axis=0)))
        self._dimension = min(max(spanned, 1), MOST_DIMENSIONS)
        self._searched = searchable(self._searched, self._box)
        self._ranked = [most_persistent(tree, tree.n_leaves) for tree in trees]

    def separation(self, pairs: Ints) -> Floats:
        """Return how far apart the leaves of each pair lie."""
        return pair_separation(self.trees, pairs)

    def fit(self, epsilon: float, essential: int) -> bool:
        """Return whether long branches stay about where they are, and within ε of their height."""
        for count in (min(max(2 * essential, 2), SAMPLE_SIZES[0]), *SAMPLE_SIZES):
            hits = []
            for s in (0, 1):
                mine, theirs = self._ranked[s][:count], self._ranked[1 - s][:count]
                askers = mine[: (len(mine) + 1) // 2]
                room = self._nearest(s, mine, self._searched[s][askers], 2)[0]
                gap, found = self._nearest(1 - s, theirs, self._searched[s][askers], 1)
                moved = self.trees[1 - s].height[theirs[found]] - self.trees[s].height[askers]
                is_near = gap <= ROOM_SHARE ** (1 / self._dimension) * room
                hits.append(is_near & (np.abs(moved) <= epsilon))
            if np.concatenate(hits).mean() > 0.5:
                return True
        return False

    def overlap(self) -> bool:
        """Return whether most leaves of one tree lie among the other's, as in two samples."""
        for s in (0, 1):
            askers = self._sample(s)
            room = self._nearest(s, self._ranked[s], askers, 2)[0]
            gap = self._nearest(1 - s, self._ranked[1 - s], askers, 1)[0]
            if np.median(gap) <= 2 * np.median(room):
                return True
        return False

    def proposals(self, near: float = math.inf) -> tuple[Ints, Floats]:
        """Return pairs within `near`, and for each how many would be as good by chance."""
        pairs = in_tiers(self._ranked, self._searched, near / self._unit, self._box)
        apart = self.separation(pairs)
        pairs, apart = pairs[apart <= near], apart[apart <= near]
        lengths = np.sort(np.concatenate([tree.persistence for tree in self.trees]))
        share = 1 - lengths.searchsorted(shorter(self.trees, pairs)) / len(lengths)
        spacing = self._spacing()
        # On a grid, even the same index is only the same place to within a cell.
        blur = 0.5 if self.trees[0].shape else 0.01 * spacing
        chance = share * ((apart + blur) / spacing) ** self._dimension
        order = np.lexsort((pairs[:, 0] != pairs[:, 1], chance))
        return pairs[order], chance[order]

    def _spacing(self) -> float:
        """Return the usual distance from a leaf to the next."""
        s = int(len(self._ranked[1]) > len(self._ranked[0]))
        gaps = self._nearest(s, self._ranked[s], self._sample(s), 2)[0]
        gaps = gaps[(gaps > 0) & (gaps < math.inf)]
        return self._unit * (float(np.median(gaps)) if len(gaps) else 1.0)

    def _sample(self, s: int) -> Floats:
        return self._searched[s][:: 1 + len(self._searched[s]) // SAMPLE_SIZES[-1]]

    def _nearest(self, s: int, leaves: Ints, askers: Floats, rank: int) -> tuple[Floats, Ints]:
        """Return how far the leaf of some rank in nearness is from each point, and its index."""
        from scipy.spatial import KDTree

        index = KDTree(self._searched[s][leaves], boxsize=self._box, balanced_tree=False)
        gap, found = index.query(askers, [rank])
        return gap[:, 0], found[:, 0]


def _wrapping(trees: Trees) -> MergeTree:
    return max(trees, key=lambda tree: sum(tree.description.periodic))


def pair_separation(trees: Trees, pairs: Ints) -> Floats:
    """Return how far apart the leaves of each pair lie, across any seam that either tree has."""
    ends = [np.asarray(tree.position)[leaves] for tree, leaves in zip(trees, pairs.T, strict=True)]
    return separation(_wrapping(trees), *ends)
