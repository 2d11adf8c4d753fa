"""Minimum spanning trees of complete graphs, in memory that is linear in the number of points."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints
from .spanning import Edges

# Given the row of the point that has just joined, how many points are still outside, and their
# distances to the tree, it returns the places that the point is nearer to, and its distances there.
Nearer = Callable[[int, Floats], tuple[Ints, Floats]]


def prim(ids: Ints, nearer: Nearer, *tables: NDArray[Any]) -> Edges:
    """Grow a minimum spanning tree by Prim's algorithm.

    The points outside the tree are kept at the front of `ids` and of each of `tables`, whose rows
    are swapped in place, so that `nearer` works on contiguous memory.
    """
    best, link = np.full(len(ids), np.inf), np.zeros(len(ids), np.int64)
    for last in range(len(ids) - 1, 0, -1):
        outside = best[:last]
        places, distances = nearer(last, outside)
        best[places], link[places] = distances, ids[last]
        i, j = int(outside.argmin()), last - 1
        for column in (best, link, ids):
            column[i], column[j] = column[j], column[i]
        for table in tables:
            table[i], table[j] = table[j], table[i].copy()
    return Edges(link[:-1], ids[:-1], best[:-1])


def improvements(distances: Floats, best: Floats) -> tuple[Ints, Floats]:
    """Return the places where some distances beat the best so far, and those distances."""
    places = (distances < best).nonzero()[0]
    return places, distances[places]


def euclidean_tree(points: Floats) -> Edges:
    """Return a Euclidean minimum spanning tree, for any number of dimensions.

    A float32 matrix-vector product, lowered by its worst rounding error, rules out nearly all
    pairs. Every distance that is used is then computed from the coordinates in float64.
    """
    from scipy.spatial.distance import cdist

    points = points.copy()
    count, dimension = points.shape
    centred = points - np.median(points, axis=0)
    scale = np.abs(centred).max() or 1.0
    rough = (centred / scale).astype(np.float32)
    slack = (dimension + 16) * 2.0**-22
    half_norm = np.einsum("ij,ij->i", rough, rough, dtype=float) * (1 - slack) / 2 - 1e-30
    # x can be nearer to y than best[y] only if x·y − half_norm[x] > bar[y].
    bar = np.full(count, -np.inf, np.float32)

    def nearer(last: int, best: Floats) -> tuple[Ints, Floats]:
        score = rough[:last] @ rough[last]
        score -= bar[:last]
        near = (score > np.float32(half_norm[last])).nonzero()[0]
        point = points[last : last + 1]
        if len(near) > last // 4:
            places, distances = improvements(cdist(point, points[:last])[0], best)
        else:
            among, distances = improvements(cdist(point, points[near])[0], best[near])
            places = near[among]
        bar[places] = half_norm[places] - (distances / scale) ** 2 * ((1 + slack) / 2)
        return places, distances

    return prim(np.arange(count), nearer, points, rough, half_norm, bar)
