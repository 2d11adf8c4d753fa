"""The merge tree of a filtered graph, which every builder reduces its data to."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Floats, Ints, follow
from .._loops import Loop
from ..errors import InputError, InputTypeError
from ..tree import MergeTree
from ..tree.description import Description
from ..tree.domain import Domain, private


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


def item_labels(labels: Any, count: int, items: str) -> list[Any] | None:
    """Return users' labels as a list with one entry for each item."""
    if labels is None:
        return None
    if isinstance(labels, str | bytes | dict | set) or not np.iterable(labels):
        raise InputTypeError(f"labels must be a list of names, not {labels!r:.40}")
    names = list(labels)
    if len(names) != count:
        raise InputError(f"there are {len(names)} labels; give one for each of the {count} {items}")
    return names


def kept_values(array: Any, floats: Floats) -> Any:
    """Return a copy of the values for a tree to keep: in their own type, if that is narrower."""
    return private(array if array.dtype.kind in "biuf" and array.itemsize < 8 else floats)


def least_edges(group: Ints, other: Ints, height: Floats, count: int) -> Ints:
    """Return, for each of `count` groups, the first of its lowest edges, or ``len(height)``."""
    lowest, chosen = np.full(count, np.inf), np.full(count, len(height))
    for end in (group, other):
        np.minimum.at(lowest, end, height)
    for end in (group, other):
        tied = np.flatnonzero(height == lowest[end])
        np.minimum.at(chosen, end[tied], tied)
    return chosen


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


def spanning_forest(edges: Edges, count: int) -> Ints:
    """Return, in order, the edges of the minimum spanning forest that prefers earlier edges.

    Borůvka's rounds need no sorting, and each is a few passes over whole arrays.
    """
    ids, used = np.arange(len(edges.height)), np.zeros(len(edges.height), bool)
    while True:
        apart = np.flatnonzero(edges.tail != edges.head)
        if not apart.size:
            return np.flatnonzero(used)
        if len(apart) < len(ids):
            ids, edges = ids[apart], edges.take(apart)
        least = least_edges(*edges, count)
        choosers = np.flatnonzero(least < len(ids))
        chosen = least[choosers]
        used[ids[chosen]] = True
        group, _ = contract(choosers, edges.tail[chosen] + edges.head[chosen] - choosers, count)
        edges, count = Edges(group[edges.tail], group[edges.head], edges.height), group.max() + 1


@Loop
def _kruskal(tail: Sequence[int], head: Sequence[int], top: Any, parent: Any, joined: Any) -> int:
    """Make a vertex for each edge that joins two components, and list those edges in `joined`."""
    count, leaves = 0, len(top) // 2
    for edge in range(len(tail)):
        a, b = tail[edge], head[edge]
        while top[a] != a:
            top[a] = top[top[a]]
            a = top[a]
        while top[b] != b:
            top[b] = top[top[b]]
            b = top[b]
        if a != b:
            top[a] = top[b] = parent[a] = parent[b] = leaves + count
            joined[count] = edge
            count += 1
    return count


def graph_tree(
    height: Floats,
    edges: Edges,
    description: Description | None = None,
    domain: Domain | None = None,
    *,
    basin: Ints | None = None,
    ids: Ints | None = None,
    labels: list[Any] | None = None,
    **options: Any,
) -> MergeTree:
    """Return the merge tree of a graph whose edges are finite and never below their ends.

    Parameters
    ----------
    height : ndarray
        The height at which each item enters.
    edges : Edges
        The edges. The source of a merge is the higher end of its edge.
    description, domain : optional
        The data for the tree to keep, with an item for each id if there are `ids`.
    basin : ndarray, optional
        For each item, a lower one that it is joined to as it enters and that is its own basin;
        or -1 to leave the item out. Edges inside a basin may be omitted. By default every item
        is its own basin.
    ids : ndarray, optional
        What to report as the source for each item, if not its index. Increasing.
    labels : list, optional
        A name for each item. Leaves keep theirs.
    **options
        Passed to `MergeTree`.
    """
    if basin is None:
        minima = home = np.arange(len(height))
    else:
        minima = np.flatnonzero(basin == np.arange(len(height)))
        number = np.full(len(height) + 1, -1)
        number[minima] = np.arange(len(minima))
        home = number[basin]
    count = len(minima)
    links = Edges(home[edges.tail], home[edges.head], edges.height)
    if len(links.height) > max(count, 2000):
        useful = spanning_forest(links, count)
        order = useful[np.argsort(links.height[useful], kind="stable")]
    else:
        order = np.argsort(links.height, kind="stable")

    parent, joined = np.full(2 * count, -1), np.empty(count, np.int64)
    n_merges = _kruskal(links.tail[order], links.head[order], np.arange(2 * count), parent, joined)
    merges = edges.take(order[joined[:n_merges]])
    saddles = np.where(height[merges.tail] > height[merges.head], merges.tail, merges.head)
    source = np.concatenate([minima, saddles])
    return MergeTree(
        parent[: count + n_merges],
        np.concatenate([height[minima], merges.height]),
        labels and [labels[item] for item in minima.tolist()] + [None] * n_merges,
        source=source if ids is None else ids[source],
        _home=home if ids is None else by_id(home, ids, -1),
        _description=description,
        _domain=domain,
        **options,
    )


def by_id(values: Any, ids: Ints, absent: Any) -> Any:
    """Index some values by increasing ids, unless the ids are too scattered to index an array."""
    if ids[0] < 0 or ids[-1] > 8 * len(ids) + 1000:
        return None
    spread = np.full(ids[-1] + 1, absent)
    spread[ids] = values
    return spread


def basins(height: Floats, edges: Edges) -> Ints:
    """Return where each item ends up by descending along edges that enter together with it."""
    down = np.arange(len(height))
    for upper, lower in ((edges.tail, edges.head), (edges.head, edges.tail)):
        steps = np.flatnonzero((edges.height == height[upper]) & (height[lower] < edges.height))
        down[upper[steps]] = lower[steps]
    return follow(down)
