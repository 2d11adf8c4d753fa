"""The branches of a tree, ranked by persistence."""

import numpy as np

from .._arrays import Ints
from .merge_tree import MergeTree


def born_together(tree: MergeTree) -> bool:
    """Return whether all leaves have one height, as in a dendrogram, so that any may be eldest."""
    return bool(np.ptp(tree.height[: tree.n_leaves]) == 0)


def most_persistent(tree: MergeTree, count: int) -> Ints:
    """Return up to `count` leaves by falling persistence, each after the branch that it joins."""
    persistence = tree.persistence
    leaves = np.arange(tree.n_leaves)
    if count < tree.n_leaves:
        leaves = np.flatnonzero(persistence >= np.partition(persistence, -count)[-count])
    return leaves[np.lexsort((tree.height[leaves], -persistence[leaves]))[:count]]
