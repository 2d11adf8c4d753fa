"""Small random ensembles."""

import numpy as np

from mtkit import MergeTree, from_array, prune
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


def hills(*paths, shape=(40, 60), periodic=False, width=3.0):
    """Frames of hills. A path has a row, a column and a height for each frame."""
    rows, columns = np.indices(shape)
    frames = []
    for places in zip(*paths, strict=True):
        image = np.zeros(shape)
        for row, column, height in places:
            across = np.abs(columns - column)
            across = np.minimum(across % shape[1], -across % shape[1]) if periodic else across
            image += height * np.exp(-((rows - row) ** 2 + across**2) / (2 * width**2))
        tree = from_array(image, superlevel=True, periodic=[1] if periodic else False)
        frames.append(prune(tree, 0.1))
    return frames


def merging():
    """A low hill that runs into a high one, while a third fades away."""
    steps = range(6)
    return hills(
        [(10, 20, 3.0)] * 6,
        [(10, 40 - 4 * t, 2.0) for t in steps],
        [(32, 45, max(1 - 0.3 * t, 0)) for t in steps],
    )
