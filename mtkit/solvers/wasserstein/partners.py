"""For each of some points in the plane, the cheapest of others that each have a surcharge."""

import itertools

import numpy as np

from ..._arrays import Floats, Ints

NEAREST = 6


class ByTree:
    """For any order. The surcharge is a third coordinate, so that the cheapest is the nearest."""

    def __init__(self, askers: Floats, others: Floats, order: float) -> None:
        self._askers, self._others, self._order = (
            np.c_[askers, np.zeros(len(askers))],
            others,
            order,
        )

    def cheapest(self, extra: Floats) -> Ints:
        """Return a row of others for each asker, which includes its cheapest; -1 fills it up."""
        from scipy.spatial import KDTree

        known = np.flatnonzero(extra < np.inf)
        lifted = np.c_[self._others[known], (extra[known] - extra.min()) ** (1 / self._order)]
        found = KDTree(lifted).query(self._askers, NEAREST, p=self._order, workers=-1)[1]
        return np.append(known, -1)[found]


class ByQuadrant:
    """For order 1, where a k-d tree drowns in ties. Within a quadrant, the cost is linear.

    The points are halved again and again from left to right, so that each asker and each other
    are parted at one level. There, a running minimum along the vertical finds the cheapest.
    """

    def __init__(self, askers: Floats, others: Floats, order: float) -> None:
        self._others, self._count = others, len(askers)
        points = np.vstack([others, askers])
        across, upward = np.argsort(np.argsort(points[:, 0])), np.argsort(points[:, 1])
        is_asker = upward >= len(others)
        # For each quadrant: the others in the order of the sweeps, a drop at the start of each
        # block, the askers, and the last other that each has passed.
        self._sweeps: list[tuple[Ints, Ints, Ints, Ints]] = []
        for side, way in itertools.product((0, 1), (1, -1)):
            parts = []
            for level in range(len(points).bit_length()):
                takes_part = (across[upward] >> level & 1 == side) != is_asker
                parts.append(upward[takes_part][::way])
                parts[-1] = parts[-1][np.argsort(across[parts[-1]] >> level + 1, kind="stable")]
            swept = np.concatenate(parts)
            levels = np.repeat(np.arange(len(parts)), list(map(len, parts)))
            block, asks = levels * len(points) + (across[swept] >> levels + 1), swept >= len(others)
            passed, blocks = np.cumsum(~asks)[asks] - 1, np.append(block[~asks], -1)
            has_one = blocks[passed] == block[asks]
            askers_here = swept[asks][has_one] - len(others)
            self._sweeps.append(
                (swept[~asks], blocks[:-1] * len(others), askers_here, passed[has_one])
            )

    def cheapest(self, extra: Floats) -> Ints:
        """Return for each asker the cheapest other in each quadrant, or -1."""
        found, count = [], len(extra)
        signs = itertools.product((1, -1), (1, -1))
        for sign, (others, drop, askers, passed) in zip(signs, self._sweeps, strict=True):
            ranking = np.argsort(extra - self._others @ sign)
            rank, best = np.empty(count, np.int64), np.full(self._count, count)
            rank[ranking] = np.arange(count)
            running = np.minimum.accumulate(rank[others] - drop)
            np.minimum.at(best, askers, running[passed] + drop[passed])
            found.append(np.append(np.where(extra[ranking] < np.inf, ranking, -1), -1)[best])
        return np.column_stack(found)
