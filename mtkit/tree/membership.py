"""Which edge of a tree each item of its data enters on. An edge is named by its lower vertex."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints, follow, frozen
from .ancestry import Ancestry, Marks
from .domain import Domain

Int32s = NDArray[np.int32]
_BLOCK = 16_384  # items, so that their arrays stay in the cache


class Cut(NamedTuple):
    """How a pruned tree or a subtree lies in the whole tree of its data."""

    whole: "Membership"
    vertices: Ints  # for each vertex of the part, its id in the whole
    ceiling: float  # what joins the part at this height or above is not in it
    floor: float = math.inf  # nor is any item that enters at this height or above

    def edges(self) -> Int32s:
        """Return `edges_in_part` for this part."""
        return edges_in_part(self.whole.ancestry, self.vertices, self.ceiling)


class Membership:
    """Where the items of some data lie on its tree, worked out when it is first asked for.

    Attributes
    ----------
    home : ndarray or None
        For each item, a leaf of the component that it enters, or -1. None for a part of a tree.
        It lets the solver start from the matching that positions induce.
    """

    def __init__(
        self,
        ancestry: Ancestry,
        domain: Domain | None,
        superlevel: bool,
        home: Int32s | None,
        counts: Ints | None,
        cut: Cut | None,
    ) -> None:
        self.ancestry, self.home = ancestry, home
        self._domain, self._superlevel = domain, superlevel
        self._saved_counts, self._cut = counts, cut

    @property
    def edges(self) -> Int32s:
        """For each item, the first edge that it joins, or -1. The tree must hold its data."""
        if self._cut is None:
            return self._own_edges
        edges = self._cut.edges()[self._cut.whole.edges]
        if self._cut.floor < math.inf:
            edges[np.maximum(self.levels(), self.ancestry.height[edges]) >= self._cut.floor] = -1
        return edges

    def levels(self) -> Floats:
        """Return the height of each item by its own value, or NaN if it is masked."""
        assert self._domain is not None
        values = self._domain.floats().ravel()
        return np.negative(values, out=values) if self._superlevel else values

    @cached_property
    def entry_heights(self) -> Floats:
        """For each item, the height from which it is on a branch, or NaN if it never is.

        That is above its level if its own branch was pruned, or if its leaf starts later.
        """
        levels = self.levels()
        return frozen(
            levels if self._cut is None else self.entry_of(slice(None), self.edges, levels)
        )

    def entry_of(self, items: Ints | slice, edges: Any, levels: Floats) -> Floats:
        """Return the `entry_heights` of some items, given their `edges` and `levels`."""
        if self._cut is None:
            return levels
        whole = self._cut.whole
        joins = whole.ancestry.height[_joins_part(whole.ancestry, self._cut.vertices)]
        heights = np.maximum(levels, joins[whole.edges[items]])
        return np.maximum(heights, np.append(self.ancestry.height, np.nan)[edges])

    @cached_property
    def _own_edges(self) -> Int32s:
        assert self.home is not None
        return frozen(entry_edges(self.ancestry, self.home, self.levels()))

    @property
    def is_pruned(self) -> bool:
        """Whether the tree is known to lack some of the whole tree of its data."""
        cut = self._cut
        return cut is not None and (
            len(cut.vertices) < len(cut.whole.ancestry.parent) or cut.floor < math.inf
        )

    @property
    def has_counts(self) -> bool:
        """Whether it is known how many items enter on each edge."""
        return not (self._domain is None and self._saved_counts is None and self._cut is None)

    @cached_property
    def counts(self) -> Ints:
        """For each edge, the number of items that enter on it."""
        if self._saved_counts is not None:
            return self._saved_counts
        if self._cut is None or self._cut.floor < math.inf:
            edges, weights = self.edges, None
        else:
            edges, weights = self._cut.edges()[:-1], self._cut.whole.counts
        counts = np.bincount(edges + 1, weights, len(self.ancestry.parent) + 1)[1:]
        return frozen(counts.astype(np.int64))

    @cached_property
    def sizes_below(self) -> Ints:
        """For each vertex, the number of items in its component just before the next merge."""
        return frozen(Marks(self.ancestry, np.arange(len(self.counts))).total(self.counts))

    @cached_property
    def branch_sizes(self) -> Ints | None:
        """For each leaf, the number of items in its component just before its branch ends."""
        return frozen(self.sizes_below[self.ancestry.branch_top]) if self.has_counts else None

    def cut(self, vertices: Ints, ceiling: float = math.inf, floor: float = math.inf) -> Cut | None:
        """Return how the part with some of the vertices lies in the whole, if that can be known."""
        if not self.has_counts or (floor < math.inf and self._domain is None):
            return None
        own = self._cut or Cut(self, np.arange(len(self.ancestry.parent)), math.inf)
        floor = min(floor, own.floor)
        return Cut(own.whole, own.vertices[vertices], min(ceiling, own.ceiling, floor), floor)


def entry_edges(ancestry: Ancestry, home: Any, level: Floats) -> Int32s:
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


def _joins_part(ancestry: Ancestry, vertices: Ints) -> Ints:
    """Return, for each vertex of the whole, the first at or above it that lies on the part."""
    return ancestry.next_marked(ancestry.holds_any(vertices[vertices < len(ancestry.leaves)]))


def edges_in_part(ancestry: Ancestry, vertices: Ints, ceiling: float = math.inf) -> Int32s:
    """Return, for each edge of the whole, the first edge of the part that it leads to, or -1.

    One more entry, -1, serves the items that the whole leaves out.
    """
    size = len(ancestry.parent)
    joins = _joins_part(ancestry, vertices)
    on_part = joins == np.arange(size)
    number = np.full(size, -1)
    number[vertices] = np.arange(len(vertices))
    # A vertex where only removed branches join lies inside an edge of the part, above its foot.
    down = np.arange(size)
    inside = np.flatnonzero(on_part[:-1] & (number[ancestry.parent[:-1]] < 0))
    down[ancestry.parent[inside]] = inside
    edges = np.where(ancestry.height[joins] < ceiling, number[follow(down)[joins]], -1)
    return np.append(edges, -1).astype(np.int32)
