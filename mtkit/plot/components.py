"""The components of a filtration at one level, and their colours: arrays only."""

import numpy as np

from .._arrays import Ints
from ..tree import MergeTree
from .layout import Layout


def survivors(tree: MergeTree, height: float) -> Ints:
    """Return, for each leaf, the eldest leaf of its component at a height; -1 before its birth."""
    is_top = np.append(tree.height[tree.parent[:-1]] > height, True)
    tops = tree._ancestry.next_marked(is_top)[: tree.n_leaves]
    return np.where(tree.height[: tree.n_leaves] <= height, tree.eldest[tops], -1)


def branch_colours(layout: Layout, count: int) -> Ints:
    """Return one of `count` colours for each leaf of the tree, or `count` if it is not shown.

    The most persistent branches get a colour each, and no branch gets that of the one it joins.
    """
    tree, leaves = layout.tree, layout.vertices[: layout.n_leaves]
    colour = np.full(tree.n_leaves, count)
    order = leaves[np.lexsort((tree.height[leaves], -tree.persistence[leaves]))]
    for rank, leaf in enumerate(order.tolist()):
        clashes = colour[tree.eldest[tree.death[leaf]]] == rank % count
        colour[leaf] = (rank + clashes) % count
    return colour
