"""Partners that lie near each other.

A pair is the likelier, the fewer leaves as persistent as its shorter branch would lie that near
by chance. So a tall peak looks further for another tall one than a ripple does for a ripple.
"""

import math

import numpy as np

from .._arrays import Floats, Ints
from ..solvers.exact.leaf_order import Trees
from ..tree.branches import most_persistent
from ..tree.positions import periods, separation
from .proposals import distinct, first_come, nearest

NEIGHBOURS = 4
TIER_RATIO = 4  # each tier has this many times fewer leaves, the most persistent
MOST_DIMENSIONS = 3  # clouds fill few of their dimensions
MOST_SEARCHED_DIMENSIONS = 8  # a k-d tree is slow in more, so principal axes stand in
FEW_COORDINATES = 200_000  # unless there are no more numbers than this
# Position fits if half of the long branches have a neighbour that chance would give a fifth of.
BY_CHANCE, FITTING_SHARE, SAMPLE_SIZE = 0.2, 0.5, 400


class Places:
    """Where the leaves of two trees lie in one space."""

    def __init__(self, trees: Trees) -> None:
        self.trees = trees
        self.points = [np.asarray(t.position, float)[: t.n_leaves] for t in trees]
        self._wrapping = max(trees, key=lambda tree: sum(tree._periodic))
        self._box = periods(self._wrapping) if self._wrapping._periodic else None
        everything = np.vstack(self.points)
        self._dimension = int(
            np.clip(np.count_nonzero(np.ptp(everything, axis=0)), 1, MOST_DIMENSIONS)
        )
        self._searched = self.points
        if everything.shape[1] > MOST_SEARCHED_DIMENSIONS and everything.size > FEW_COORDINATES:
            sample = everything[:: 1 + len(everything) // 1000]
            axes = np.linalg.svd(sample - sample.mean(axis=0), full_matrices=False)[2]
            self._searched, self._box = (
                [p @ axes[:MOST_SEARCHED_DIMENSIONS].T for p in self.points],
                None,
            )
        self._ranked = [most_persistent(tree, tree.n_leaves) for tree in trees]

    def separation(self, pairs: Ints) -> Floats:
        """Return how far apart the leaves of each pair lie."""
        return pair_separation(self.trees, pairs)

    def fit(self, essential: int) -> bool:
        """Return whether long branches stay about where they are, of which some are essential."""
        for count in {min(max(2 * essential, 2), SAMPLE_SIZE), SAMPLE_SIZE}:
            hits = []
            for s in (0, 1):
                mine, theirs = (self._searched[k][self._ranked[k][:count]] for k in (s, 1 - s))
                askers = mine[: (len(mine) + 1) // 2]
                spacing = self._gaps(mine, askers, 2)
                hits.append(
                    self._gaps(theirs, askers, 1) <= BY_CHANCE ** (1 / self._dimension) * spacing
                )
            if np.concatenate(hits).mean() > FITTING_SHARE:
                return True
        return False

    def proposals(self, near: float = math.inf) -> tuple[Ints, Floats]:
        """Return pairs within `near`, and for each how many would be as good by chance."""
        parts, count = [], max(map(len, self._ranked))
        reach = math.nextafter(near * (1 + 1e-9) + 1e-150, math.inf)  # SciPy's bound is strict
        while count:
            leaves = [ranked[:count] for ranked in self._ranked]
            points = [self._searched[s][leaves[s]] for s in (0, 1)]
            parts.append(nearest(leaves, points, NEIGHBOURS, reach, boxsize=self._box))
            count = count // TIER_RATIO if count > NEIGHBOURS else 0
        pairs = distinct(np.vstack(parts))
        apart = self.separation(pairs)
        pairs, apart = pairs[apart <= near], apart[apart <= near]
        lengths = np.sort(np.concatenate([tree.persistence for tree in self.trees]))
        shorter = np.minimum(*(t.persistence[x] for t, x in zip(self.trees, pairs.T, strict=True)))
        share = 1 - lengths.searchsorted(shorter) / len(lengths)
        spacing = self._spacing()
        # On a grid, even the same index is only the same place to within a cell.
        blur = 0.5 if self.trees[0].shape else 0.01 * spacing
        chance = share * ((apart + blur) / spacing) ** self._dimension
        order = np.lexsort((pairs[:, 0] != pairs[:, 1], chance))
        return pairs[order], chance[order]

    def _spacing(self) -> float:
        """Return the usual distance from a leaf to the next."""
        points = max(self._searched, key=len)
        gaps = self._gaps(points, points[:: 1 + len(points) // SAMPLE_SIZE], 2)
        gaps = gaps[(gaps > 0) & (gaps < math.inf)]
        return float(np.median(gaps)) if len(gaps) else 1.0

    def _gaps(self, points: Floats, askers: Floats, rank: int) -> Floats:
        from scipy.spatial import KDTree

        return KDTree(points, boxsize=self._box, balanced_tree=False).query(askers, [rank])[0][:, 0]


def pair_separation(trees: Trees, pairs: Ints) -> Floats:
    """Return how far apart the leaves of each pair lie, across any seam that either tree has."""
    ends = [np.asarray(tree.position)[leaves] for tree, leaves in zip(trees, pairs.T, strict=True)]
    return separation(max(trees, key=lambda tree: sum(tree._periodic)), *ends)


def nearest_pairs(trees: Trees, near: float) -> Ints:
    """Return the likeliest partners within `near` of each other, whatever they cost."""
    return first_come(trees, Places(trees).proposals(near)[0])
