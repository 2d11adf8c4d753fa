"""The depth-first index of a tree, which answers ancestor queries for whole arrays at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools, Floats, Ints, RangeMax, follow, frozen, rise
from .._loops import Loop


@Loop
def _walk(
    parent: Sequence[int], height: Sequence[float], eldest: Any, count: Any, start: Any
) -> None:
    root = len(parent) - 1
    for v in range(root):
        up = parent[v]
        start[v] = count[up]
        count[up] += count[v]
        mine, best = eldest[v], eldest[up]
        if (
            best < 0
            or height[mine] < height[best]
            or (height[mine] == height[best] and mine < best)
        ):
            eldest[up] = mine
    for v in range(root - 1, -1, -1):
        start[v] += start[parent[v]]


class Ancestry:
    """Where each subtree lies among the leaves in depth-first order. Arguments are not checked.

    Parents have larger ids than their children. So the common ancestor of a run of leaves is the
    largest id among the common ancestors of its neighbours, and every query is a range maximum.

    Attributes
    ----------
    leaves : ndarray
        The leaves in depth-first order.
    start, stop : ndarray
        ``leaves[start[v]:stop[v]]`` are the leaves at or below v.
    between : ndarray
        ``between[i]`` is the lowest common ancestor of ``leaves[i]`` and ``leaves[i + 1]``.
    eldest : ndarray
        The first leaf at or below each vertex, by height and then by id.
    death : ndarray
        The vertex at which each leaf's branch ends; -1 for the eldest leaf of all.
    """

    def __init__(self, parent: Ints, height: Floats, n_leaves: int) -> None:
        self.parent, self.height = parent, height
        size = len(parent)
        eldest, count, start = np.full(size, -1), np.zeros(size, np.int64), np.zeros(size, np.int64)
        eldest[:n_leaves], count[:n_leaves] = np.arange(n_leaves), 1
        _walk(parent, height, eldest, count, start)
        self.eldest, self.start, self.stop = frozen(eldest), frozen(start), frozen(start + count)

        leaves, between = np.empty(n_leaves, np.int64), np.empty(n_leaves - 1, np.int64)
        leaves[start[:n_leaves]] = np.arange(n_leaves)
        up = parent[:-1]
        later = np.flatnonzero(start[:-1] != start[up])
        between[start[later] - 1] = up[later]
        death = np.full(n_leaves, -1)
        younger = np.flatnonzero(eldest[:-1] != eldest[up])
        death[eldest[younger]] = up[younger]
        self.leaves, self.between, self.death = frozen(leaves), frozen(between), frozen(death)

    @cached_property
    def death_height(self) -> Floats:
        """For each leaf, the height at which its branch ends; inf for the eldest of a component."""
        return frozen(np.where(self.death < 0, np.inf, self.height[self.death]))

    @cached_property
    def branch_top(self) -> Ints:
        """For each leaf, the highest vertex of its branch that is below infinity."""
        top = np.zeros(len(self.leaves), np.int64)
        finite = np.flatnonzero(self.height < np.inf)
        np.maximum.at(top, self.eldest[finite], finite)
        return frozen(top)

    @cached_property
    def by_parent(self) -> tuple[Ints, Ints]:
        """`order` and `fence`, such that ``order[fence[v]:fence[v + 1]]`` are the children of v."""
        order = frozen(np.argsort(self.parent[:-1], kind="stable"))
        return order, np.searchsorted(self.parent[order], np.arange(len(self.parent) + 1))

    @cached_property
    def preorder(self) -> tuple[Ints, Ints]:
        """The place of each vertex in depth-first order, and the place after its whole subtree."""
        size = len(self.parent)
        place = np.empty(size, np.int64)
        place[np.argsort(self.start * size + np.arange(size)[::-1])] = np.arange(size)
        return place, _running(self.start, len(self.leaves))[self.stop]

    def holds_any(self, leaves: Ints) -> Bools:
        """Return for each vertex whether one of some leaves lies at or below it."""
        before = _running(self.start[leaves], len(self.leaves))
        return before[self.stop] > before[self.start]

    @cached_property
    def _joins(self) -> RangeMax:
        return RangeMax(self.between)

    def lca(self, u: Ints, v: Ints) -> Ints:
        """Return the lowest common ancestors of vertices, pair by pair."""
        i, j = self.start[u], self.start[v]
        return np.maximum(np.maximum(u, v), self._joins(np.minimum(i, j), np.maximum(i, j)))

    def meeting(self, u: Ints, v: Ints) -> Floats:
        """Return the heights of the lowest common ancestors, pair by pair."""
        return self.height[self.lca(u, v)]

    def is_below(self, v: Ints, top: Ints) -> Bools:
        """Return whether each v is its `top` or lies under it."""
        return (self.start[top] <= self.start[v]) & (self.stop[v] <= self.stop[top])

    def climb(self, v: Ints, base: Floats | float, reach: float) -> Ints:
        """Return the highest ancestor of each v with ``height - base <= reach``, or else v."""

        def reaches(join: NDArray[np.int32]) -> Bools:
            return (join >= 0) & (rise(self.height.take(join), base) <= reach)

        left = right = self.start[v]
        for k, joins in reversed(list(enumerate(self._joins.table))):
            step = 1 << k
            right = right + step * reaches(joins.take(right))
            left = left - step * reaches(joins.take(np.maximum(left - step, -1)))
        return np.maximum(v, self._joins(left, right))

    def next_marked(self, marked: Bools) -> Ints:
        """Return the first marked vertex at or above each vertex, or -1."""
        vertices = np.arange(len(marked))
        pointer = np.where(marked, vertices, self.parent)
        pointer[-1] = vertices[-1]
        end = follow(pointer)
        return np.where(marked[end], end, -1)

    def joins(self, places: Ints) -> Ints:
        """Return the common ancestors of neighbours among leaves at increasing `places`."""
        if len(places) < 2:
            return np.empty(0, np.int64)
        return np.maximum.reduceat(self.between[: places[-1]], places[:-1])

    def span(self, leaves: Ints) -> tuple[Ints, Ints]:
        """Return the vertices of the tree that some leaves span, and its parent array."""
        places = np.sort(self.start[leaves])
        joins = self.joins(places)
        vertices = np.sort(np.concatenate([leaves, joins]))
        vertices = vertices[np.diff(vertices, prepend=-1) > 0]
        fence = np.concatenate([[len(self.parent)], joins, [len(self.parent)]])
        left, right = fence[_ranks(places, np.array([self.start[vertices], self.stop[vertices]]))]
        parent = _ranks(vertices, np.minimum(left, right))
        parent[-1] = -1
        return vertices, parent


def _running(values: Ints, size: int) -> Ints:
    """Return how many of some whole numbers are below each number from 0 to `size`."""
    return np.concatenate([[0], np.cumsum(np.bincount(values, minlength=size))])


def _ranks(increasing: Ints, queries: Ints) -> Ints:
    """Return what `searchsorted` would. For many queries, counting is far quicker."""
    size = int(queries.max(initial=0))
    if queries.size < 1000 + size // 16:
        return increasing.searchsorted(queries)
    return _running(increasing, size)[queries]


class Marks:
    """Some vertices of a tree in preorder, so that those at or below any vertex are a range."""

    def __init__(self, ancestry: Ancestry, vertices: Ints) -> None:
        place, after = ancestry.preorder
        self.order = np.argsort(place[vertices])
        before = _running(place[vertices], len(place))
        self.start, self.stop = before[place], before[after]

    def total(self, weights: Ints) -> Ints:
        """Return, for every vertex, the sum of the weights of the marks at or below it."""
        running = np.concatenate([[0], np.cumsum(weights[self.order])])
        return running[self.stop] - running[self.start]

    def least(self, values: Floats | Ints) -> Ints:
        """Return, for every vertex, which mark at or below it has the least value, or -1."""
        ranking = np.argsort(values, kind="stable")[::-1]
        rank = np.empty_like(ranking)
        rank[ranking] = np.arange(len(ranking))
        best = RangeMax(rank[self.order])(self.start, self.stop)
        return np.where(best >= 0, ranking[best], -1)
