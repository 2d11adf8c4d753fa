"""The merge tree of a filtered graph, which every builder reduces its data to."""

from typing import Any

import numpy as np

from .._arrays import Floats, Ints, follow, stable_order
from .._loops import Loop, repays_compiling
from ..errors import InputError, InputTypeError
from ..tree import MergeTree
from ..tree.description import Description
from ..tree.domain import Domain, private
from .spanning import Edges, spanning_forest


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


@Loop
def _kruskal(tail: Any, head: Any, link: Any, top: Any, parent: Any, joined: Any) -> int:
    """Make a vertex for each edge that joins two components, and list those edges in `joined`.

    `link` leads to one leaf of each component. There it is minus the size, and `top` is its vertex.
    """
    count = 0
    for edge in range(len(tail)):
        a, b = tail[edge], head[edge]
        while link[a] >= 0:
            a = link[a]
        while link[b] >= 0:
            b = link[b]
        if a != b:
            parent[top[a]] = parent[top[b]] = len(top) + count
            if link[a] > link[b]:
                a, b = b, a
            link[a] += link[b]
            link[b], top[a], joined[count] = a, len(top) + count, edge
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
    forest = edges.take(useful_edges(edges, home, len(minima), repays_compiling(len(edges.tail))))
    names = labels and [labels[item] for item in minima.tolist()]
    options |= {"_description": description, "_domain": domain}
    return basin_tree(height, minima, home, forest, ids, names, **options)


def useful_edges(edges: Edges, home: Any, count: int, compiled: bool) -> Ints | slice:
    """Return, in order, some edges that hold the minimum spanning forest of `count` basins."""
    if len(edges.height) <= max(count, 2000):
        return slice(None)
    tail, head = (home[end].astype(np.int64, copy=False) for end in (edges.tail, edges.head))
    return spanning_forest(Edges(tail, head, edges.height), count, compiled)


def basin_tree(
    height: Any,
    minima: Ints,
    home: Any,
    edges: Edges,
    ids: Ints | None = None,
    names: list[Any] | None = None,
    **options: Any,
) -> MergeTree:
    """Return `graph_tree`, given the foot of each basin, and the number of each item's basin.

    `height` need only take an array of items for an index. Of equal edges, the earlier joins first.
    """
    count, order = len(minima), stable_order(edges.height)
    tail, head = (home[end].astype(np.int64, copy=False)[order] for end in edges[:2])
    parent, joined = np.full(2 * count, -1), np.empty(count, np.int64)
    link, top = np.full(count, -1, np.int32), np.arange(count, dtype=np.int32)
    n_merges = _kruskal(tail, head, link, top, parent, joined)
    merges = order[joined[:n_merges]]
    # In the order of the edges, their ends are near each other in memory.
    saddles = np.where(height[edges.tail] > height[edges.head], edges.tail, edges.head)
    source = np.concatenate([minima, saddles[merges]])
    return MergeTree(
        parent[: count + n_merges],
        np.concatenate([height[minima], edges.height[merges]]),
        names and names + [None] * n_merges,
        source=source if ids is None else ids[source],
        _home=home if ids is None else by_id(home, ids, -1),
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
