"""Simple facts about the candidates of some leaves, which a sentence can state."""

import math

import numpy as np

from .._arrays import Floats
from ..solvers.covering import hall_violator
from ..tree import MergeTree


class StandIns:
    """The candidates of some leaves with given births, in the other tree's depth-first order."""

    def __init__(self, births: Floats, other: MergeTree, lower: float) -> None:
        self.epsilon = math.nextafter(lower, 0)
        leaves, born = other.ancestry.leaves, births[:, None]
        leaves = leaves[other.ancestry.death_height[leaves] - born.min() > self.epsilon]
        fits = np.abs(other.height[leaves] - born) <= self.epsilon
        fits &= other.ancestry.death_height[leaves] - born > self.epsilon
        self.all, self._fits = leaves[fits.any(axis=0)], fits[:, fits.any(axis=0)]
        self._gaps = other.height[other.ancestry.joins(other.ancestry.start[self.all])]

    def groups_before(self, height: float) -> int:
        """Return how many components they form once they are more than ε below a height."""
        return min(len(self.all), 1 + int(np.count_nonzero(height - self._gaps <= self.epsilon)))

    def gather_by(self, height: float) -> bool:
        """Return whether one component ε above a height has a distinct candidate for each leaf."""
        starts = np.append(0, 1 + np.flatnonzero(self._gaps - height > self.epsilon))
        serves_all = np.logical_or.reduceat(self._fits, starts, axis=1).all(axis=0)
        stops = np.append(starts[1:], len(self.all))
        for start, stop in zip(starts[serves_all], stops[serves_all], strict=True):
            rows = np.packbits(self._fits[:, start:stop], axis=1)
            if not hall_violator([int.from_bytes(row.tobytes()) for row in rows], lambda: None):
                return True
        return False
