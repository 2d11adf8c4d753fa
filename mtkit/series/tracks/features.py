"""The features of all the frames, as one list."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ...tree import MergeTree
from ...tree.branches import most_persistent
from ...tree.cores import Cores, is_blank
from ...tree.positions import separation
from .space import Space

# The centroid of a core with a shoulder jumps as that comes and goes. So where it lies this many
# cells from a single extreme, that is the steadier place.
LOPSIDED = 1.0


class Features(NamedTuple):
    """A row for each feature: frame by frame, and within a frame by falling persistence."""

    fence: Ints  # where the rows of each frame start, and where the last end
    leaf: Ints
    tick: Ints  # its time, in usual steps
    height: Floats
    length: Floats  # the logarithm of its persistence, or of a cluster's size
    position: Floats  # mostly its centroid, like a row of `tree.position`
    centre: Floats  # that as a point of the space
    extreme: Floats  # the point of its leaf

    def of(self, frame: int) -> Ints:
        """Return the rows of a frame."""
        return np.arange(self.fence[frame], self.fence[frame + 1])


def features_of(
    trees: tuple[MergeTree, ...], cores: list[Cores], space: Space, ticks: Ints
) -> Features:
    """Return the leaves of some trees as features, but for that of a blank frame."""
    parts = []
    for tree, own, tick in zip(trees, cores, ticks, strict=True):
        leaves = most_persistent(tree, tree.n_leaves)[: 0 if is_blank(tree) else None]
        extreme = np.asarray(tree.position, float)[leaves]
        middle = steady_places(tree, leaves, centres(tree, own)[leaves])
        length = np.log(_prominence(tree)[leaves])
        places = middle, space.points(tree, middle), space.points(tree, extreme)
        parts.append((leaves, np.full(len(leaves), tick), tree.height[leaves], length, *places))
    fence = np.cumsum([0, *(len(part[0]) for part in parts)])
    return Features(fence, *map(np.concatenate, zip(*parts, strict=True)))


def steady_places(tree: MergeTree, leaves: Ints, centroids: Floats) -> Floats:
    """Return the centroids of some leaves, or their extremes where those are the steadier."""
    extreme = np.asarray(tree.position, float)[leaves]
    centroids = np.where(np.isnan(centroids), extreme, centroids)
    if tree.shape is None:
        return centroids
    is_steady = separation(tree, extreme, centroids) <= LOPSIDED
    if tree.domain is not None:  # on a plateau, the extreme is only the first of many cells
        cells = np.rint(centroids).astype(np.int64) % tree.shape
        is_steady |= tree.domain.floats(tuple(cells.T)) == tree.values[leaves]
    return np.where(is_steady[:, None], centroids, extreme)


def _prominence(tree: MergeTree) -> Floats:
    """Return finite persistences or, in a cloud, where those go by the points' order, sizes."""
    if tree.description.kind == "points" and tree.membership.has_counts:
        return tree.membership.counts[: tree.n_leaves].clip(1).astype(float)
    finite = tree.persistence[tree.persistence < np.inf]
    return tree.persistence.clip(max=finite.max() if len(finite) else 1.0)


def centres(tree: MergeTree, cores: Cores) -> Floats:
    """Return the centroid of each leaf or, where that is unknown, its own position."""
    own = np.asarray(tree.position, float)[: tree.n_leaves]
    return (
        own
        if cores.centroids is None
        else np.where(np.isnan(cores.centroids), own, cores.centroids)
    )
