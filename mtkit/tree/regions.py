"""Which edge of a tree each item of its data enters on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints, follow
from .._loops import Loop
from .ancestry import Ancestry, Marks

Int32s = NDArray[np.int32]


class Cut(NamedTuple):
    """How a pruned tree or a subtree lies in the whole tree of its data."""

    whole: Any  # a MergeTree
    vertices: Ints  # for each vertex of the part, its id in the whole
    ceiling: float  # what joins the part at this height or above is not in it


@Loop
def _climb(level: Any, edge: Any, parent: Any, height: Any, jump: Any, depth: Any) -> None:
    """Move each item from its leaf up to the last vertex that is no higher than its level.

    The jump pointers are the skew-binary ones of Myers (1983), so a climb takes O(log n) steps.
    """
    root = len(parent) - 1
    jump[root] = root
    for v in range(root - 1, -1, -1):
        up = parent[v]
        far = jump[up]
        depth[v] = depth[up] + 1
        jump[v] = jump[far] if depth[up] - depth[far] == depth[far] - depth[jump[far]] else up
    for item in range(len(edge)):
        v = edge[item]
        while 0 <= v < root and height[parent[v]] <= level[item]:
            v = jump[v] if height[jump[v]] <= level[item] else parent[v]
        edge[item] = v


def entry_edges(ancestry: Ancestry, home: Ints, level: Floats) -> Int32s:
    """Return the vertex at the foot of the edge on which each item enters, or -1.

    `home` is any leaf of the component that the item enters, and `level` its height.
    """
    edge = home.astype(np.int64)
    jump, depth = np.zeros((2, len(ancestry.parent)), np.int64)
    _climb(level, edge, ancestry.parent, ancestry.height, jump, depth)
    return edge.astype(np.int32)


def edges_in_part(cut: Cut) -> Int32s:
    """Return, for each edge of the whole, the first edge of the part that it leads to, or -1.

    One more entry, -1, serves the items that the whole leaves out.
    """
    ancestry: Ancestry = cut.whole._ancestry
    size = len(ancestry.parent)
    kept = cut.vertices[cut.vertices < len(ancestry.leaves)]
    places = np.sort(ancestry.start[kept])
    on_part = np.searchsorted(places, ancestry.stop) > np.searchsorted(places, ancestry.start)
    joins = ancestry.next_marked(on_part)
    number = np.full(size, -1)
    number[cut.vertices] = np.arange(len(cut.vertices))
    # A vertex where only removed branches join lies inside an edge of the part, above its foot.
    down = np.arange(size)
    inside = np.flatnonzero(on_part[:-1] & (number[ancestry.parent[:-1]] < 0))
    down[ancestry.parent[inside]] = inside
    edges = np.where(ancestry.height[joins] < cut.ceiling, number[follow(down)[joins]], -1)
    return np.append(edges, -1).astype(np.int32)


def sizes_below(ancestry: Ancestry, edges: Int32s) -> Ints:
    """Return, for each vertex, how many items enter on its edge or below."""
    size = len(ancestry.parent)
    return Marks(ancestry, np.arange(size)).total(np.bincount(edges + 1, minlength=size + 1)[1:])


def last_vertices(ancestry: Ancestry) -> Ints:
    """Return, for each leaf, the highest vertex of its branch that is below infinity."""
    last = np.zeros(len(ancestry.leaves), np.int64)
    finite = np.flatnonzero(ancestry.height < np.inf)
    np.maximum.at(last, ancestry.eldest[finite], finite)
    return last
