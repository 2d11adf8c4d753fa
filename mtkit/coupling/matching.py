"""Leaf matchings: one-to-one (k, 2) arrays of leaves, their cost, and the couplings they span.

The least cost of a leaf matching is the interleaving distance; docs/algorithm.md has the proof.
"""

import numpy as np

from .._arrays import Floats, Ints, RangeMax, rise
from ..tree import MergeTree, Trees


def distortion(first: MergeTree, second: MergeTree, matching: Ints) -> float:
    """Return the largest difference between the heights at which two pairs meet in the trees."""
    a, b = matching.T
    worst = np.abs(first.height[a] - second.height[b]).max()
    for tree, mine, other, theirs in ((first, a, second, b), (second, b, first, a)):
        # Leaves meet as high as the neighbours between them do, so neighbours are enough.
        order = np.argsort(tree.ancestry.start[mine])
        here = tree.height[tree.ancestry.joins(tree.ancestry.start[mine[order]])]
        there = other.ancestry.meeting(theirs[order[:-1]], theirs[order[1:]])
        worst = rise(there, here).max(initial=worst)
    return float(worst)


def matching_cost(first: MergeTree, second: MergeTree, matching: Ints) -> float:
    """Return the distortion, or half the largest unmatched persistence if that is more."""
    unmatched = max(
        np.delete(tree.persistence, leaves).max(initial=0.0)
        for tree, leaves in zip((first, second), matching.T, strict=True)
    )
    return max(float(unmatched) / 2, distortion(first, second, matching))


def elders(first: MergeTree, second: MergeTree) -> Ints:
    """Return the matching of the eldest leaves of equally many components, in order of birth."""
    columns = []
    for tree in (first, second):
        leaves = np.flatnonzero(np.isinf(tree.persistence))
        columns.append(leaves[np.argsort(tree.height[leaves], kind="stable")])
    return np.column_stack(columns)


def coupling_pairs(first: MergeTree, second: MergeTree, matching: Ints, epsilon: float) -> Ints:
    """Return the pairs of a coupling that costs at most ε, given a matching that does."""
    a, b = matching.T
    longer = np.maximum(first.persistence[a], second.persistence[b])
    return with_common_ancestors(first, second, matching[(longer / 2 > epsilon) | np.isinf(longer)])


def with_common_ancestors(first: MergeTree, second: MergeTree, matching: Ints) -> Ints:
    """Add each pair of common ancestors whose matched leaves correspond exactly."""
    here, there = first.ancestry, second.ancestry
    a, b = matching[np.argsort(here.start[matching[:, 0]])].T
    places, partner_places = here.start[a], there.start[b]
    inner = np.unique(here.joins(places))
    start, stop = np.searchsorted(places, [here.start[inner], here.stop[inner]])
    partners = RangeMax(there.lca(b[:-1], b[1:]))(start, stop - 1)
    low, high = np.searchsorted(
        np.sort(partner_places), [there.start[partners], there.stop[partners]]
    )
    same_leaves = high - low == stop - start
    return np.vstack([matching, np.column_stack([inner, partners])[same_leaves]])


def first_come(proposals: Ints) -> Ints:
    """Return the pairs whose leaves are both still free when their turn comes."""
    first: set[int] = set()
    second: set[int] = set()
    chosen = []
    for i, (a, b) in enumerate(zip(*proposals.T.tolist(), strict=True)):
        if a not in first and b not in second:
            first.add(a)
            second.add(b)
            chosen.append(i)
    return proposals[chosen]


def longer(trees: Trees, pairs: Ints) -> Floats:
    """Return the larger persistence in each pair."""
    return np.maximum(trees[0].persistence[pairs[:, 0]], trees[1].persistence[pairs[:, 1]])
