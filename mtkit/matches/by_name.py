"""Pairing the leaves of two dendrograms of the same items, by their names."""

from collections import Counter
from typing import Any

import numpy as np

from .._arrays import Floats, Ints, rise
from .._checks import one_of
from .._remedies import advice
from ..errors import InputError, warn_of_input
from ..tree import MergeTree, Trees


def pairs_by_name(trees: Trees) -> Ints:
    """Return the pairs of leaves that have equal names."""
    ours, theirs = map(_leaves_by_name, trees, ("first", "second"))
    pairs = [(leaf, theirs[name]) for name, leaf in ours.items() if name in theirs]
    if not pairs:
        raise InputError(
            f"the trees share no name: the first has {next(iter(ours))!r:.40}, and the second "
            f"{next(iter(theirs))!r:.40}; spell the names alike, "
            + advice("or leave out `labels='names'`")
        )
    return np.array(pairs)


def _leaves_by_name(tree: MergeTree, which: str) -> dict[str, int]:
    names = (tree.labels or ())[: tree.n_leaves]
    counts = Counter(name for name in names if name is not None)
    if not counts:
        raise InputError(f"the {which} tree has no names; build it with labels=[...]")
    name, count = counts.most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} leaves of the {which} tree are named {name!r:.40}; rename them")
    home = tree.membership.home
    is_dendrogram = tree.unit in ("distance", "radius") and home is not None
    if is_dendrogram and (lost := np.count_nonzero(np.asarray(home) >= 0) - tree.n_leaves):
        warn_of_input(
            f"in the {which} tree, items at distance 0 share one leaf, under the first one's name; "
            f"the other names are not compared ({lost:,} in all)"
        )
    return {name: leaf for leaf, name in enumerate(names) if name is not None}


def rescaled(tree: MergeTree, scale: str) -> MergeTree:
    """Return a tree whose heights run from 0 to 1: in proportion, or by their ranks."""
    one_of(scale, "scale", ("height", "rank"))
    finite = tree.height < np.inf
    known: Any = tree.height[finite]
    known = np.unique(known, return_inverse=True)[1] if scale == "rank" else known - known.min()
    height = tree.height.copy()
    height[finite] = known / (known.max() or 1)
    # Leaves keep their ids, since no edge becomes flat but by rounding.
    unit = "rank" if scale == "rank" else "share of the height"
    return MergeTree(tree.parent, height, tree.labels, source=tree.source, unit=unit)


def disagreement(trees: Trees, pairs: Ints) -> Floats:
    """Return for each pair the mean of |T(a, a') − G(b, b')| over all the other pairs."""
    sides = []
    for tree, leaves in zip(trees, pairs.T, strict=True):
        places = tree.ancestry.start[leaves]
        gaps = tree.height[tree.ancestry.joins(np.sort(places))]
        sides.append((np.argsort(np.argsort(places)), gaps))

    def meetings(k: int, rank: Ints, gaps: Floats) -> Floats:
        """Two leaves meet at the highest gap between them in depth-first order."""
        left, right = (np.maximum.accumulate(x) for x in (gaps[: rank[k]][::-1], gaps[rank[k] :]))
        return np.concatenate([left[::-1], [0.0], right])[rank]

    rows = (rise(*(meetings(k, *side) for side in sides)) for k in range(len(pairs)))
    return np.array([np.abs(row).sum() for row in rows]) / max(len(pairs) - 1, 1)
