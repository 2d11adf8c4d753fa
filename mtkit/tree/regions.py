"""Which edge of a tree each item of its data enters on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints, follow
from .ancestry import Ancestry, Marks

Int32s = NDArray[np.int32]

_BLOCK = 16_384  # items, so that their arrays stay in the cache


class Cut(NamedTuple):
    """How a pruned tree or a subtree lies in the whole tree of its data."""

    whole: Any  # a MergeTree
    vertices: Ints  # for each vertex of the part, its id in the whole
    ceiling: float  # what joins the part at this height or above is not in it


def entry_edges(ancestry: Ancestry, home: Ints, level: Floats) -> Int32s:
    """Return the vertex at the foot of the edge on which each item enters, or -1.

    `home` is any leaf of the component that the item enters, and `level` its height. Items climb
    by jumps that halve, which for this many of them is several times quicker than `Ancestry.climb`.
    """
    height, root = ancestry.height, len(ancestry.parent) - 1
    jumps = [np.append(ancestry.parent[:-1], root)]
    while (jumps[-1] < root).any():
        jumps.append(jumps[-1][jumps[-1]])
    edges = home.astype(np.int32)
    climbers = np.flatnonzero(height[jumps[0]][home] <= level)  # false for NaN, of masked items
    for start in range(0, len(climbers), _BLOCK):
        some = climbers[start : start + _BLOCK]
        at, reach = home[some].astype(np.int64), level[some]
        for jump in reversed(jumps):
            up = jump[at]
            at += (up - at) * (height[up] <= reach)
        edges[some] = at
    return edges


def joins_part(cut: Cut) -> Ints:
    """Return, for each vertex of the whole, the first at or above it that lies on the part."""
    ancestry: Ancestry = cut.whole._ancestry
    places = np.sort(ancestry.start[cut.vertices[cut.vertices < len(ancestry.leaves)]])
    on_part = np.searchsorted(places, ancestry.stop) > np.searchsorted(places, ancestry.start)
    return ancestry.next_marked(on_part)


def edges_in_part(cut: Cut) -> Int32s:
    """Return, for each edge of the whole, the first edge of the part that it leads to, or -1.

    One more entry, -1, serves the items that the whole leaves out.
    """
    ancestry: Ancestry = cut.whole._ancestry
    size = len(ancestry.parent)
    joins = joins_part(cut)
    on_part = joins == np.arange(size)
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
