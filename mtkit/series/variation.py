"""How each branch of a centre varies among the trees."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints, rise
from ..tree import MergeTree
from . import alignment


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
    elder = centre.eldest[centre.death]
    low, high = np.full((2, 2, size), np.nan)
    count = np.zeros(size, np.int64)
    for tree, matching in zip(trees, matchings, strict=True):
        leaves, points = matching[:, 0], alignment.counterparts(centre, tree, matching)
        death = np.where(own[1, leaves] < np.inf, points.meeting(leaves, elder[leaves]), np.inf)
        ends = np.array([points.height[leaves], death])
        low[:, leaves], high[:, leaves] = (
            np.fmin(low[:, leaves], ends),
            np.fmax(high[:, leaves], ends),
        )
        count[leaves] += 1
    missing = np.where(count < len(trees), centre.persistence / 2, 0.0)
    deviation = np.fmax.reduce([*rise(high, own), *rise(own, low), missing])
    return Variation(count, np.array([low[0], high[0]]), np.array([low[1], high[1]]), deviation)
