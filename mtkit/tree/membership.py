"""Which edge of a tree each item of its data enters on. An edge is named by its lower vertex."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints, follow, frozen
from .._loops import Loop, repays_compiling
from .._machine import blocks, in_threads
from .ancestry import Ancestry, Marks
from .domain import Domain

Int32s = NDArray[np.int32]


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

    def levels(self, items: Ints | slice = slice(None)) -> Floats:
        """Return the height of each item, or of some, by its own value; or NaN if it is masked."""
        assert self._domain is not None
        values = self._domain.flat().floats(items)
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
        return frozen(entry_edges(self.ancestry, self.home, self.levels))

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


def entry_edges(ancestry: Ancestry, home: Any, levels: Callable[[slice], Floats]) -> Int32s:
    """Return the vertex at the foot of the edge on which each item enters, or -1.

    `home` is any leaf of the component that an item enters, and `levels` gives the heights of some.
    """
    edges, parent = np.empty(len(home), np.int32), ancestry.parent.copy()
    parent[-1] = root = len(parent) - 1
    height = ancestry.height
    if repays_compiling(len(home)):
        skip = np.empty_like(parent)
        _skips.quickly(parent, np.zeros_like(parent), skip)
        arrays = parent, height[parent], skip, height[skip]

        def climb(part: slice) -> None:
            edges[part] = home[part]
            _climb.quickly(edges[part], levels(part), *arrays)

    else:
        jumps, above = [parent], height[parent]
        while (jumps[-1] < root).any():
            jumps.append(jumps[-1][jumps[-1]])

        def climb(part: slice) -> None:
            edges[part], level = home[part], levels(part)
            climbers = np.flatnonzero(above[home[part]] <= level)  # false for NaN, of masked items
            at, reach = edges[part][climbers].astype(np.int64), level[climbers]
            for jump in reversed(jumps):
                up = jump[at]
                at += (up - at) * (height[up] <= reach)
            edges[part][climbers] = at

    in_threads(climb, blocks(len(home)))
    return edges


@Loop
def _skips(parent: Any, depth: Any, skip: Any) -> None:
    """Give each vertex an ancestor to skip to, so that any climb takes logarithmically many steps.

    These are the skew-binary jump pointers of Myers (1983).
    """
    skip[len(parent) - 1] = len(parent) - 1
    for v in range(len(parent) - 2, -1, -1):
        up = parent[v]
        depth[v], far = depth[up] + 1, skip[up]
        skip[v] = skip[far] if depth[up] - depth[far] == depth[far] - depth[skip[far]] else up


@Loop
def _climb(at: Any, level: Any, parent: Any, above: Any, skip: Any, skipped_to: Any) -> None:
    """Move each vertex up as far as its level. A run of equal items climbs only once."""
    start, v, root = -1, -1, len(parent) - 1
    for i in range(len(at)):
        if i == 0 or at[i] != start or level[i] != level[i - 1]:
            start = v = at[i]
            while 0 <= v < root and above[v] <= level[i]:
                v = skip[v] if skipped_to[v] <= level[i] else parent[v]
        at[i] = v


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
