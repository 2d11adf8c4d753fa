"""Smaller branches for the part of a layout that is zoomed in on: arrays only."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._arrays import Ints
from .layout import Layout, Window, lay_out, leaves_showing


def leaves_within(layout: Layout, window: Window, count: int) -> Ints:
    """Return the most persistent leaves of the tree whose branches reach into a window."""
    tree, x = layout.tree, layout.leaf_places
    low, high = sorted(-y if tree.superlevel else y for y in window.y)
    across = (min(window.x) <= x) & (x <= max(window.x))
    leaves = np.flatnonzero(
        across & (tree.height[: tree.n_leaves] <= high) & (tree.ancestry.death_height >= low)
    )
    return leaves[np.argsort(-tree.persistence[leaves], kind="stable")[:count]]


def refined(layout: Layout, vertices: Any, window: Window | None = None) -> Layout:
    """Return a layout that shows some more vertices, in which the leaves shown already stay put."""
    tree, vertices = layout.tree, np.asarray(vertices, np.int64)
    missing = vertices[~layout.has(vertices)]
    if not len(missing):
        return replace(layout, window=window, coarse=layout)
    leaves = np.union1d(layout.vertices[: layout.n_leaves], leaves_showing(tree, missing))
    finer = lay_out(tree, leaves)
    finer = finer.with_leaves_at(layout.leaf_places[leaves])
    return replace(finer, window=window, coarse=layout)
