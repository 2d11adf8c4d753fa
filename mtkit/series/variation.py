"""How each branch of a centre varies among the trees."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints, rise
from ..coupling.matching import first_come
from ..matches.proposals import nearest
from ..solvers.labelling import Labelling
from ..tree import MergeTree
from . import alignment

NEIGHBOURS = 8


class Variation(NamedTuple):
    """For each leaf of a centre, what the trees have in the place of its branch.

    Attributes
    ----------
    present : ndarray
        How many trees have a partner for the leaf.
    birth, death : ndarray of shape (2, n_leaves)
        The least and the largest height at which the partners are born, and at which they meet what
        stands for the branch that this one joins. NaN where there is no partner.
    deviation : ndarray
        The most by which either height differs from the centre's. A tree with no partner for the
        leaf counts with half the length of the branch.
    """

    present: Ints
    birth: Floats
    death: Floats
    deviation: Floats


def variation(
    centre: MergeTree, trees: Sequence[MergeTree], matchings: Sequence[Ints]
) -> Variation:
    """Return the ranges of the branches that some leaf matchings pair with the centre's."""
    size, own = centre.n_leaves, centre.diagram().T
    low, high = np.full((2, 2, size), np.nan)
    count = np.zeros(size, np.int64)
    for tree, matching in zip(trees, matchings, strict=True):
        points = alignment.counterparts(centre, tree, matching)
        leaves, partners = np.vstack([matching, _further_pairs(centre, points, matching)]).T
        ends = _ends(centre, points, leaves, partners)
        low[:, leaves], high[:, leaves] = (
            np.fmin(low[:, leaves], ends),
            np.fmax(high[:, leaves], ends),
        )
        count[leaves] += 1
    missing = np.where(count < len(trees), centre.persistence / 2, 0.0)
    deviation = np.fmax.reduce([*rise(high, own), *rise(own, low), missing])
    return Variation(count, np.array([low[0], high[0]]), np.array([low[1], high[1]]), deviation)


def _ends(centre: MergeTree, points: Labelling, leaves: Ints, partners: Ints) -> Floats:
    """Return where partners are born, and where they meet the points of the leaves' elders."""
    elder, birth = centre.eldest[centre.death[leaves]], points.tree.height[partners]
    meeting = points.tree.ancestry.meeting(partners, points.vertex[elder])
    death = np.maximum(meeting, points.height[elder])
    return np.array([birth, np.where(centre.persistence[leaves] < np.inf, death, np.inf)])


def _further_pairs(centre: MergeTree, points: Labelling, matching: Ints) -> Ints:
    """Pair the branches that a matching could do without, where that moves them less than deleting.

    Otherwise a short branch that all the trees have would seem to be missing from most.
    """
    trees = centre, points.tree
    free = [np.setdiff1d(np.arange(t.n_leaves), x) for t, x in zip(trees, matching.T, strict=True)]
    pairs = nearest(free, [t.diagram()[x] for t, x in zip(trees, free, strict=True)], NEIGHBOURS)
    leaves, partners = pairs.T
    error = np.abs(_ends(centre, points, leaves, partners) - centre.diagram()[leaves].T).max(axis=0)
    order = np.argsort(error, kind="stable")
    return first_come(pairs[order[(error <= centre.persistence[leaves] / 2)[order]]])
