"""Minimum spanning forests of lists of edges."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Floats, Ints, follow
from .._loops import Loop


class Edges(NamedTuple):
    """Edges between items, and the heights at which they enter."""

    tail: Ints
    head: Ints
    height: Floats

    def take(self, which: Any) -> "Edges":
        """Return the edges that an index or a mask picks."""
        return Edges(self.tail[which], self.head[which], self.height[which])


def concatenate(parts: Iterable[Edges]) -> Edges:
    """Return the edges of all the parts, of which there may be none."""
    nothing = Edges(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
    return Edges(*(np.concatenate(column) for column in zip(nothing, *parts, strict=True)))


def _least_edges(group: Ints, other: Ints, height: Floats, count: int) -> Ints:
    """Return, for each of `count` groups, the first of its lowest edges, or ``len(height)``."""
    lowest, chosen = np.full(count, np.inf), np.full(count, len(height))
    for end in (group, other):
        np.minimum.at(lowest, end, height)
    for end in (group, other):
        tied = np.flatnonzero(height == lowest[end])
        np.minimum.at(chosen, end[tied], tied)
    return chosen


def between_groups(edges: Edges, group: Ints, count: int, compiled: bool) -> tuple[Edges, Ints]:
    """Return the edges that join two of `count` groups, and the `_least_edges` among those.

    The given edges may be overwritten.
    """
    if compiled:
        least = np.full(count, -1)
        size = _keep_between.quickly(*edges, group, least, np.full(count, np.inf))
        return edges.take(slice(size)), np.where(least < 0, size, least)
    tail, head = group[edges.tail], group[edges.head]
    edges = edges.take(apart := np.flatnonzero(tail != head))
    return edges, _least_edges(tail[apart], head[apart], edges.height, count)


@Loop
def _keep_between(tail: Any, head: Any, height: Any, group: Any, least: Any, lowest: Any) -> int:
    kept = 0
    for e in range(len(tail)):
        a, b = group[tail[e]], group[head[e]]
        if a != b:
            tail[kept], head[kept], height[kept] = tail[e], head[e], height[e]
            if height[e] < lowest[a]:
                least[a], lowest[a] = kept, height[e]
            if height[e] < lowest[b]:
                least[b], lowest[b] = kept, height[e]
            kept += 1
    return kept


def contract(choosers: Ints, targets: Ints, count: int) -> tuple[Ints, Ints]:
    """Join groups to their targets. Return the new group of each, and the choices that counted.

    Choices that close a cycle do not count: of two groups that choose each other, one does.
    """
    groups = np.arange(count)
    pointer = groups.copy()
    pointer[choosers] = targets
    mutual = np.flatnonzero((pointer[pointer] == groups) & (groups < pointer))
    pointer[mutual] = mutual
    is_root = pointer == groups
    return (np.cumsum(is_root) - 1)[follow(pointer)], np.flatnonzero(~is_root[choosers])


def spanning_forest(edges: Edges, count: int, compiled: bool = False) -> Ints:
    """Return, in order, the edges of the minimum spanning forest that prefers earlier edges.

    Borůvka's rounds need no sorting, and each is a few passes over whole arrays.
    """
    used = np.zeros(size := len(edges.height), bool)
    if compiled:
        narrow = np.int32 if max(size, count) < 2**31 else np.int64
        ends, ids = (end.astype(narrow) for end in edges[:2]), np.arange(size, dtype=narrow)
        _boruvka.quickly(*ends, np.array(edges.height), ids, used, *np.empty((3, count), narrow))
        return np.flatnonzero(used)
    ids = np.arange(size)
    while True:
        apart = np.flatnonzero(edges.tail != edges.head)
        if not apart.size:
            return np.flatnonzero(used)
        if len(apart) < len(ids):
            ids, edges = ids[apart], edges.take(apart)
        least = _least_edges(*edges, count)
        choosers = np.flatnonzero(least < len(ids))
        chosen = least[choosers]
        used[ids[chosen]] = True
        group, _ = contract(choosers, edges.tail[chosen] + edges.head[chosen] - choosers, count)
        edges, count = Edges(group[edges.tail], group[edges.head], edges.height), group.max() + 1


@Loop
def _boruvka(
    tail: Any, head: Any, height: Any, ids: Any, used: Any, least: Any, top: Any, number: Any
) -> None:
    """Do the rounds of `spanning_forest` in place.

    The first `size` edges are those left, in their order, between `count` groups.
    """
    size, count = len(tail), len(least)
    while size:
        for g in range(count):
            least[g] = -1
        for e in range(size):
            a, b = tail[e], head[e]
            if a != b:
                if least[a] < 0 or height[e] < height[least[a]]:
                    least[a] = e
                if least[b] < 0 or height[e] < height[least[b]]:
                    least[b] = e
        roots = 0
        for g in range(count):
            e, top[g], number[g] = least[g], g, -1
            if e >= 0:
                used[ids[e]] = True
                other = tail[e] + head[e] - g
                if least[other] == e and g < other:  # each new group has one such pair
                    number[g] = roots
                    roots += 1
                else:
                    top[g] = other
        for g in range(count):
            root = g
            while top[root] != root:
                top[root] = top[top[root]]
                root = top[root]
            number[g] = number[root]
        kept = 0
        for e in range(size):
            a, b = number[tail[e]], number[head[e]]
            tail[kept], head[kept], height[kept], ids[kept] = a, b, height[e], ids[e]
            kept += a != b
        size, count = kept, roots
