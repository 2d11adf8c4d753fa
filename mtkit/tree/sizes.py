"""How many items of the data lie under each vertex."""

import numpy as np

from .._arrays import Ints
from .ancestry import Marks
from .merge_tree import MergeTree


def items_below(tree: MergeTree) -> Ints:
    """Return the size of the component at the top of each edge, for a tree that has its data."""
    own = np.bincount(tree._entry_edges + 1, minlength=tree.n_vertices + 1)[1:]
    return Marks(tree._ancestry, np.arange(tree.n_vertices)).total(own)
