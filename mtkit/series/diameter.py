"""The diameter of a collection, its largest distance, from as few pairs as will do."""

from collections.abc import Sequence

import numpy as np

from .._arrays import Floats
from ..solvers.bottleneck.lower import sorted_bound
from ..solvers.clock import Clock
from ..tree import MergeTree
from .budget import Solver


class Diameter:
    """A proven lower bound on the diameter, which its methods raise until their clock runs out.

    Attributes
    ----------
    lower : float
    pair : tuple of int
        Two trees that are at least `lower` apart.
    known : bool
        Whether `lower` is proven to be the diameter.
    """

    def __init__(self, trees: Sequence[MergeTree], solver: Solver) -> None:
        self.trees, self._solver = trees, solver
        self.lower, self.pair, self.known = 0.0, (0, 0), False
        self._settled: set[tuple[int, int]] = set()

    def guess(self, clock: Clock) -> None:
        """Go from a tree to the farthest from it while that helps, first by a cheap bound."""
        for bound in (self._bound_cheaply, self._bound):
            visited: set[int] = set()
            while ends := [k for k in self.pair if k not in visited]:
                visited.add(ends[0])
                bound(*self.pair)
                for other in range(len(self.trees)):
                    clock.tick()
                    bound(ends[0], other)

    def complete(self, distances: Floats, clock: Clock) -> None:
        """Try each pair that may be further apart, given the trees' distances from one centre."""
        order, known = np.argsort(-distances, kind="stable").tolist(), True
        for rank, i in enumerate(order):
            for j in order[:rank]:
                if distances[i] + distances[j] <= self.lower:
                    break
                clock.tick()
                known &= self._bound(i, j)
        self.known = known

    def _bound_cheaply(self, i: int, j: int) -> bool:
        self._note(i, j, sorted_bound(self.trees[i], self.trees[j]))
        return False

    def _bound(self, i: int, j: int) -> bool:
        """Raise `lower` to the distance of a pair, and return whether that was done in time."""
        key = min(i, j), max(i, j)
        if i == j or key in self._settled:
            return True
        first, second = self.trees[i], self.trees[j]
        found = self._solver(first, second, threshold=self.lower)
        if found.lower > self.lower and found.lower < found.upper:
            self._note(i, j, found.lower)
            found = self._solver(first, second, start=found.matching)
        self._note(i, j, found.lower)
        if found.upper <= self.lower:
            self._settled.add(key)
        return key in self._settled

    def _note(self, i: int, j: int, bound: float) -> None:
        if bound > self.lower:
            self.lower, self.pair = bound, (min(i, j), max(i, j))
