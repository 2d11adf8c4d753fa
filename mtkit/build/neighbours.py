"""Minimum spanning trees of points in few dimensions, by Borůvka's rounds over k-d trees."""

from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from .._loops import repays_compiling
from .._machine import blocks, in_threads
from .graph import skeleton
from .spanning import Edges, between_groups, concatenate, contract

NEIGHBOURS = 10
FURTHER_NEIGHBOURS = 64  # are tried for a doubtful point before trees of the other groups are built
_POINTS_A_BLOCK = 8192
# Searches between clusters can be slow, and rings are worst. In the plane there is a sure way.
TRIANGULATE_ABOVE = 3000


def neighbour_tree(points: Floats, p: float) -> Edges:
    """Return a minimum spanning tree under the p-norm.

    A component's shortest listed edge is its shortest of all unless one of its points has a list
    of neighbours that ends nearer than that. Only such components need a search.
    """
    order = np.argsort(points[:, -1])
    repeated = np.flatnonzero(np.diff(points[order, -1]) == 0)
    if len(repeated):  # or else one coordinate was enough, and is much quicker to sort by
        tied = np.union1d(repeated, repeated + 1)
        order[tied] = np.sort(order[tied])
        order[tied] = order[tied][np.lexsort(points[order[tied]].T)]
    repeated = repeated[(points[order[repeated]] == points[order[repeated + 1]]).all(axis=1)] + 1
    first = np.delete(order, repeated)
    # Points that are close in space are then close in memory.
    first = first[_kd_tree(points.take(first, 0), leafsize=64, compact_nodes=False).indices]
    tail, head, length = _distinct_tree(points.take(first, 0), p)
    repeats = Edges(order[repeated - 1], order[repeated], np.zeros(len(repeated)))
    return concatenate([repeats, Edges(first[tail], first[head], length)])


def _kd_tree(points: Floats, **options: Any) -> Any:
    from scipy.spatial import cKDTree

    return cKDTree(points, balanced_tree=False, **options)


def _near_edges(tree: Any, p: float) -> tuple[Edges, Floats]:
    """Return the edges to each point's neighbours, and a length that all its other edges reach."""
    k, parts = min(NEIGHBOURS + 1, tree.n), blocks(tree.n, _POINTS_A_BLOCK)
    found = in_threads(lambda part: tree.query(tree.data[part], range(1, k + 1), p=p), parts)
    reach = np.concatenate([lengths[:, -1] for lengths, _ in found])

    def listed(block: int) -> Edges:
        (lengths, near), tail = found[block], np.arange(parts[block].start, parts[block].stop)
        # An edge that surely is in the list of an earlier point is not listed again.
        new = np.flatnonzero((near > tail[:, None]) | (lengths >= reach[near]))
        return Edges(tail[0] + new // k, near.take(new), lengths.take(new))

    return concatenate(in_threads(listed, range(len(parts)))), reach


def _distinct_tree(points: Floats, p: float) -> Edges:
    count, tree = len(points), _kd_tree(points)
    # Every edge from a point to another component is listed, or at least as long as its reach.
    listed, reach = _near_edges(tree, p)
    group, found, search = np.arange(count), [], False
    compiled = repays_compiling(len(listed.tail))
    while count > 1:
        listed, least = between_groups(listed, group, count, compiled)
        shortest, has_edge = np.full(count, np.inf), least < len(listed.height)
        shortest[has_edge] = listed.height[least[has_edge]]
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
                exits = _nearest_outside(tree, p, group, asked, shortest[group[asked]])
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


def _nearest_outside(tree: Any, p: float, group: Ints, asked: Ints, limit: Floats) -> Edges:
    """Return the edge from each asked point to the nearest in another group, if below `limit`.

    Otherwise the head is -1 and the height is the limit. Two groups differ in some bit of their
    numbers, so two k-d trees for each bit are enough.
    """
    points, nearest, length = tree.data, np.full(len(asked), -1), limit.copy()
    is_open = np.ones(len(asked), bool)
    if len(asked) * FURTHER_NEIGHBOURS < tree.n:
        lengths, near = tree.query(points[asked], FURTHER_NEIGHBOURS, p=p)
        outside = np.where(group[near] != group[asked, None], lengths, np.inf)
        least, second = np.sort(outside)[:, :2].T
        is_found = least < np.minimum(limit, np.minimum(second, lengths[:, -1]))  # with no tie
        nearest[is_found] = near[is_found, outside[is_found].argmin(axis=1)]
        length[is_found] = least[is_found]
        is_open = ~is_found & (np.minimum(least, lengths[:, -1]) < limit)
    for bit in range(int(group.max()).bit_length()):
        side = (group >> bit) & 1
        for mine in (0, 1):
            askers = np.flatnonzero(is_open & (side[asked] == mine))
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
