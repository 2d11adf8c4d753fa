"""The centre of trees whose leaves have the same names, which needs no search."""

from collections import Counter

import numpy as np

from .._remedies import advice
from ..errors import InputError
from ..pairwise.collection import Collection
from ..solvers.clock import Clock
from ..tree import MergeTree
from . import alignment
from .candidate import Draft


def why_not_named(collection: Collection) -> str | None:
    """Return why names do not pair the leaves of all the trees, or None if they do."""
    wanted = set(_names(collection.trees[0]))
    for tree, name in zip(*collection, strict=True):
        counts = Counter(_names(tree))
        if None in counts:
            return f"tree {name!r} has {'a leaf with no name' if tree.labels else 'no labels'}"
        if len(counts) < tree.n_leaves:
            return f"tree {name!r} has several leaves named {counts.most_common(1)[0][0]!r:.40}"
        if odd := wanted.symmetric_difference(counts):
            pair = f"{collection.names[0]!r} and {name!r}"
            return f"only one of the trees {pair} has a leaf named {min(map(str, odd))!r:.40}"
    return None


def named_centre(collection: Collection, clock: Clock) -> tuple[Draft, float]:
    """Return the midpoints of the heights at which names meet, and the labelled diameter."""
    if cause := why_not_named(collection):
        raise InputError(
            advice("`labels='names'` needs the same names on the leaves of all the trees, but ")
            + f"{cause}; name them alike, or leave it out"
        )
    names, labellings = _names(collection.trees[0]), []
    for tree in collection.trees:
        leaf = {name: k for k, name in enumerate(_names(tree))}
        labellings.append(alignment.leaves_of(tree, np.array([leaf[name] for name in names])))
    middle, diameter = alignment.midpoint(labellings, clock)
    # Rounding may have left two names on one leaf.
    leaves, kept = np.unique(middle.vertex, return_index=True)
    tree = middle.tree.renamed([names[k] for k in kept.tolist()], middle.tree.unit)
    return Draft(
        tree, [np.column_stack([leaves, one.vertex[kept]]) for one in labellings]
    ), diameter


def _names(tree: MergeTree) -> tuple[str | None, ...]:
    return tree.labels[: tree.n_leaves] if tree.labels else (None,)
