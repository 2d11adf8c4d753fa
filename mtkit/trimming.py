"""Pruning by a floor and by size, and the data that a pruned tree stands for.

Unlike pruning by persistence, these can move a distance by any amount.
"""

import math
from typing import Any

import numpy as np

from ._arrays import Floats
from ._checks import finite_number, positive_integer, with_mask
from ._remedies import advice, option
from .build.describing import described
from .build.ordering import true_order
from .errors import InputError, warn_of_input
from .tree import MergeTree
from .tree.cores import floor_height


def trimmed(tree: MergeTree, min_size: int | None = None, floor: float | None = None) -> MergeTree:
    """Return a tree without what lies beyond a floor, and then without its small components."""
    if floor is not None:
        tree = _within_floor(tree, finite_number(floor, "floor"))
    if min_size is not None:
        tree = _with_size(tree, positive_integer(min_size, "min_size"))
    return tree


def _within_floor(tree: MergeTree, floor: float) -> MergeTree:
    height = min(-floor if tree.superlevel else floor, floor_height(tree))
    floor = -height if tree.superlevel else height
    leaves = np.flatnonzero(tree.height[: tree.n_leaves] < height)
    if not len(leaves):
        side = "above" if tree.superlevel else "below"
        return _featureless(
            tree, height, f"no value lies {side} " + option("floor", floor), floor=floor
        )
    return tree.reshaped(leaves, tree.height[leaves], height, floor=floor)


def _featureless(tree: MergeTree, height: float, cause: str, **facts: Any) -> MergeTree:
    warn_of_input(cause + ", so the tree is one leaf at the floor, with an empty core")
    return tree.reshaped(tree.eldest[-1:], np.array([height]), height, **facts)


def _with_size(tree: MergeTree, size: int) -> MergeTree:
    """Return the points of a tree under which at least `size` items lie."""
    if tree.domain is None:
        raise InputError(
            advice("`min_size=...` needs the data, which a tree that was loaded or made by hand ")
            + "does not hold; build the tree from the data again"
        )
    membership, floor = tree.membership, floor_height(tree)
    facts: dict[str, Any] = {"min_size": max(size, tree.description.min_size or 0)}
    is_large = (membership.sizes_below >= size) & (tree.height < floor)
    # A new leaf lies on each lowest edge that gathers enough items.
    is_lowest = is_large.copy()
    is_lowest[tree.parent[:-1][is_large[:-1]]] = False
    feet = np.flatnonzero(is_lowest)
    if not len(feet):
        cause = "no component has as many items as " + option("min_size", size)
        if floor == math.inf:
            raise InputError(cause + "; lower it")
        return _featureless(tree, floor, cause, **facts)
    # It starts at the foot of the edge, or with the item on the edge that makes up the number.
    edges = membership.edges
    items = np.flatnonzero(np.append(is_lowest, False)[edges])
    heights = membership.entry_heights[items]
    heights = np.append(heights[np.lexsort((heights, edges[items]))], np.nan)
    counts = membership.counts[feet]
    lacking = size - (membership.sizes_below[feet] - counts)
    at = np.cumsum(counts) - counts + lacking - 1
    births = np.where(lacking > 0, heights[at.clip(0)], tree.height[feet])
    order = np.argsort(tree.eldest[feet])
    return tree.reshaped(tree.eldest[feet][order], births[order], floor, **facts)


def flattened(tree: MergeTree) -> Floats:
    """Return the height of each item, raised so that what was pruned is flat. NaN if masked.

    The tree of these heights is the given one, but for the islands that were pruned away.
    """
    heights, levels = tree.membership.entry_heights, tree.membership.levels()
    left_out = np.isnan(heights) & ~np.isnan(levels)
    if not left_out.any():
        return heights
    return np.where(left_out, min(floor_height(tree), np.nanmax(levels)), heights)


def simplified(tree: MergeTree, data: Any) -> Any:
    """Return the `flattened` values in a copy of the array that the tree was built from, if any."""
    assert tree.domain is not None
    heights = flattened(tree).reshape(tree.domain.shape)
    values = 0.0 - heights if tree.superlevel else heights.copy()
    if data is None or np.shape(data) != values.shape:
        return values
    copy = np.array(with_mask(data, "data"), subok=True)
    changed = heights > tree.membership.levels().reshape(values.shape)
    changed |= heights == floor_height(tree)
    for k, (stored, used) in enumerate(
        zip(described(data).axes, tree.description.axes, strict=False)
    ):
        if (order := true_order(stored)) is not None and true_order(used) is None:
            back = np.argsort(order)
            values, changed = values.take(back, k), changed.take(back, k)
    if copy.dtype.kind in "biu":  # only the floor may be no whole number
        values = np.floor(values) if tree.superlevel else np.ceil(values)
    copy[changed] = values[changed]
    if hasattr(type(data), "dims"):
        return data.copy(data=copy)
    if hasattr(data, "iloc"):
        return type(data)(copy, *data.axes).astype(data.dtypes).__finalize__(data)
    return copy
