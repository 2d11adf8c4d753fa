"""Minimum spanning trees of points in few dimensions, by Borůvka's rounds over k-d trees."""

from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from .graph import skeleton
from .spanning import Edges, concatenate, contract, least_edges

NEIGHBOURS = 10
# Searches between clusters can be slow, and rings are worst. In the plane there is a sure way.
TRIANGULATE_ABOVE = 3000


def neighbour_tree(points: Floats, p: float) -> Edges:
    """Return a minimum spanning tree under the p-norm.

    A component's shortest listed edge is its shortest of all unless one of its points has a list
    of neighbours that ends nearer than that. Only such components need a search.
    """
    order = np.lexsort(points.T)
    repeated = np.flatnonzero((points[order[1:]] == points[order[:-1]]).all(axis=1)) + 1
    first = np.delete(order, repeated)
    # Points that are close in space are then close in memory.
    first = first[_kd_tree(points[first]).indices]
    tail, head, length = _distinct_tree(points[first], p)
    repeats = Edges(order[repeated - 1], order[repeated], np.zeros(len(repeated)))
    return concatenate([repeats, Edges(first[tail], first[head], length)])


def _kd_tree(points: Floats) -> Any:
    from scipy.spatial import cKDTree

    return cKDTree(points, balanced_tree=False)


def _distinct_tree(points: Floats, p: float) -> Edges:
    count = len(points)
    k = min(NEIGHBOURS + 1, count)
    lengths, near = _kd_tree(points).query(points, list(range(1, k + 1)), p=p)
    # Every edge from a point to another component is listed, or at least this long.
    reach = lengths[:, -1].copy()
    listed = Edges(np.repeat(np.arange(count), k), near.ravel(), lengths.ravel())
    group, found, search = np.arange(count), [], False
    while count > 1:
        listed = listed.take(np.flatnonzero(group[listed.tail] != group[listed.head]))
        least = least_edges(group[listed.tail], group[listed.head], listed.height, count)
        shortest = np.append(listed.height, np.inf)[least]
        doubtful = reach < shortest[group]
        settled = np.bincount(group[doubtful], minlength=count) == 0
        if not search and settled.sum() * 8 < count:
            search = True
            # The largest component can wait: the others will find it.
            asked = np.flatnonzero(doubtful & (group != np.bincount(group).argmax()))
            planar = len(asked) > TRIANGULATE_ABOVE and p == points.shape[1] == 2
            if planar and (triangulation := _delaunay_edges(points)):
                listed, reach[:] = triangulation, np.inf
            else:
                exits = _nearest_outside(points, p, group, asked, shortest[group[asked]])
                reach[asked] = exits.height
                listed = concatenate([listed, exits.take(exits.head >= 0)])
            continue
        choosers = np.flatnonzero(settled)
        chosen = listed.take(least[choosers])
        targets = group[chosen.tail] + group[chosen.head] - choosers
        merged, counted = contract(choosers, targets, count)
        found.append(chosen.take(counted))
        group, count, search = merged[group], count - len(counted), False
    return concatenate(found)


def _nearest_outside(points: Floats, p: float, group: Ints, asked: Ints, limit: Floats) -> Edges:
    """Return the edge from each asked point to the nearest in another group, if below `limit`.

    Otherwise the head is -1 and the height is the limit. Two groups differ in some bit of their
    numbers, so two k-d trees for each bit are enough.
    """
    nearest, length = np.full(len(asked), -1), limit.copy()
    for bit in range(int(group.max()).bit_length()):
        side = (group >> bit) & 1
        for mine in (0, 1):
            askers = np.flatnonzero(side[asked] == mine)
            if not askers.size:
                continue
            others = np.flatnonzero(side != mine)
            distance, index = _kd_tree(points[others]).query(
                points[asked[askers]], p=p, distance_upper_bound=length[askers].max()
            )
            better = distance < length[askers]
            length[askers[better]] = distance[better]
            nearest[askers[better]] = others[index[better]]
    return Edges(asked, nearest, length)


def _delaunay_edges(points: Floats) -> Edges | None:
    """Return edges that include every Euclidean minimum spanning tree of some distinct points.

    Without GUDHI, return None: the search with k-d trees finds the same tree more slowly.
    """
    try:
        import gudhi
    except (ImportError, OSError):
        return None

    # Unlike Qhull's, GUDHI's triangulation is exact on collinear, cocircular and close points.
    st = gudhi.DelaunayComplex(points=points, precision="fast").create_simplex_tree()
    tail, head = skeleton(st)[2].T
    return Edges(tail, head, np.sqrt(np.square(points[tail] - points[head]).sum(axis=1)))
