"""The components of a filtration at one level, and their colours: arrays only."""

import numpy as np

from ..._arrays import Ints, follow
from ...tree import MergeTree
from ...tree.branches import most_persistent

_LONG_BRANCHES = 1000


def survivors(tree: MergeTree, height: float) -> Ints:
    """Return, for each leaf, the eldest leaf of its component at a height; -1 before its birth."""
    is_top = np.append(tree.height[tree.parent[:-1]] > height, True)
    tops = tree.ancestry.next_marked(is_top)[: tree.n_leaves]
    return np.where(tree.height[: tree.n_leaves] <= height, tree.eldest[tops], -1)


def first_joined(tree: MergeTree, leaves: Ints) -> Ints:
    """Return, for each leaf of a tree and then for -1, the first of some leaves that it joins.

    That is an index into `leaves`, or -1 if its branch joins none of theirs.
    """
    pointer = np.where(tree.persistence < np.inf, tree.eldest[tree.death], np.arange(tree.n_leaves))
    pointer[leaves] = leaves
    index = np.full(tree.n_leaves, -1)
    index[leaves] = np.arange(len(leaves))
    return np.append(index[follow(pointer)], -1)


def branch_colours(tree: MergeTree, count: int) -> Ints:
    """Return one of `count` colours for each leaf.

    The most persistent branches get a colour each, and no long one gets that of the one it joins.
    """
    order = most_persistent(tree, tree.n_leaves)
    colour = np.empty(tree.n_leaves, np.int64)
    colour[order] = np.arange(tree.n_leaves) % count
    for leaf in order[count:_LONG_BRANCHES].tolist():
        colour[leaf] = (
            colour[leaf] + (colour[tree.eldest[tree.death[leaf]]] == colour[leaf])
        ) % count
    return colour
