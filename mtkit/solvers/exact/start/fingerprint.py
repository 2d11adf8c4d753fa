"""Hashes of subtrees that do not depend on the numbering, to tell equal trees from others."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Ints
from ....tree import MergeTree
from ....tree.ancestry import Ancestry

Hashes = NDArray[np.uint64]


def of(tree: MergeTree) -> Hashes:
    """Return a hash for each vertex. Equal trees have equal hashes at their roots."""
    ancestry = tree.ancestry
    hashes = _scrambled(tree.height.view(np.uint64))
    for _ in range(3):
        edges = _scrambled(hashes + 3 * hashes[np.append(tree.parent[:-1], tree.root)])
        # Leaves and the merges between them alternate, so a subtree is one run of this row.
        row = np.zeros(2 * tree.n_leaves, np.uint64)
        row[1::2], row[2::2] = edges[ancestry.leaves], edges[ancestry.between]
        running = row.cumsum()
        hashes = _scrambled(running[2 * ancestry.stop - 1] - running[2 * ancestry.start])
    return hashes


def leaf_order(tree: MergeTree, hashes: Hashes) -> Ints:
    """Return the leaves in the depth-first order that takes siblings by height and by hash."""
    old = np.lexsort((hashes, tree.height, np.arange(tree.n_vertices) >= tree.n_leaves))
    new = np.full(tree.n_vertices + 1, -1)
    new[old] = np.arange(tree.n_vertices)
    return old[Ancestry(new[tree.parent[old]], tree.height[old], tree.n_leaves).leaves]


def _scrambled(words: NDArray[Any]) -> Hashes:
    for _ in range(2):
        words = (words ^ (words >> 32)) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(1)
    return words ^ (words >> 29)
