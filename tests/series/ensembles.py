"""Small random ensembles."""

import numpy as np

from mtkit import MergeTree
from tests.strategies import KINDS, random_tree, shuffled


def random_ensemble(rng, count, max_leaves=4):
    kind, components = KINDS[rng.integers(len(KINDS))], 1 + (rng.random() < 0.15)
    sizes = rng.integers(components, max_leaves + 1, count)
    return [random_tree(rng, size, kind, components) for size in sizes]


def named_ensemble(rng, count, leaves):
    """Trees whose leaves have the same names, each numbered in its own way."""
    kind, trees = KINDS[rng.integers(len(KINDS))], []
    for _ in range(count):
        tree = shuffled(random_tree(rng, leaves, kind), rng)
        trees.append(
            MergeTree(tree.parent, tree.height, [f"n{k}" for k in rng.permutation(leaves)])
        )
    return trees


def by_name(tree):
    return tree.meeting_heights(np.argsort(tree.labels[: tree.n_leaves]))
