"""Narrowing the total distance between two trees, from both ends."""

import contextlib
import math

import numpy as np

from ..._arrays import Ints
from ...coupling.matching import elders
from ...pruning import Pruning
from ...tree import Trees
from ...tree.branches import most_persistent
from .. import wasserstein
from ..clock import Clock, OutOfTimeError
from ..result import interval_text
from .amounts import total_cost
from .annealing import Annealing
from .common import common_of
from .enumeration import best_matching
from .extension import by_position, extended

MOST_ANNEALED = 300  # leaves; a step takes time in proportion, so the others are added afterwards
ALWAYS_ENUMERATED = 64  # pairs of leaves
MOST_ENUMERATED, ENUMERATED_NODES = 200, 50_000  # up to so many pairs, so many nodes are tried
ROUNDING = 1e-12  # two ends that are sums of the same heights in another order differ by less


class Search:
    """The interval so far, with a matching that costs its upper end."""

    def __init__(self, trees: Trees, clock: Clock) -> None:
        self.trees, self.clock = trees, clock
        self.lower, self.upper = 0.0, math.inf
        self.pairs = np.empty((0, 2), np.int64)
        clock.status = self

    def __str__(self) -> str:
        return f"total distance in {interval_text(self.lower, self.upper)}"

    def run(self) -> None:
        """Search until the ends meet, it no longer improves, or the time is up."""
        first, second = self.trees
        if first.n_components != second.n_components:
            self.lower = math.inf
            return
        self._offer(elders(first, second))
        self._raise(wasserstein.sorted_bound(first, second))
        with contextlib.suppress(OutOfTimeError):
            if max(first.n_leaves, second.n_leaves) <= MOST_ANNEALED:
                self._on_small_trees()
            else:
                self._on_large_trees()

    def _offer(self, pairs: Ints) -> None:
        if (cost := total_cost(self.trees, pairs)) < self.upper:
            self.upper, self.pairs = cost, pairs[np.argsort(pairs[:, 0])]
            self._raise(self.lower)

    def _raise(self, lower: float) -> None:
        self.lower = self.upper if lower >= (1 - ROUNDING) * self.upper else max(self.lower, lower)

    def _by_diagrams(self, share: float) -> None:
        with self.clock.part(share) as clock:
            for lower, _ in wasserstein.intervals(*self.trees, clock):
                self._raise(lower)
        self.clock.tick()

    def _on_small_trees(self) -> None:
        first, second = self.trees
        self._by_diagrams(1.0)
        if self.lower == self.upper:
            return
        self._offer(by_position(self.trees))
        common, count = common_of(self.trees), first.n_leaves * second.n_leaves
        if self.lower < self.upper and count > ALWAYS_ENUMERATED / 4:
            search = Annealing(self.trees, common, self.pairs, self.clock)
            try:
                search.run(self.lower)
            finally:
                self._offer(search.pairs)
        if self.lower < self.upper and count <= MOST_ENUMERATED:
            nodes = math.inf if count <= ALWAYS_ENUMERATED else ENUMERATED_NODES
            ranked = most_persistent(first, first.n_leaves)
            if (best := best_matching(common, ranked, self.pairs, nodes, self.clock)) is not None:
                self._offer(best)
                self._raise(self.upper)

    def _on_large_trees(self) -> None:
        first, second = self.trees
        self.clock.tick()
        if total_cost(self.trees, induced := by_position(self.trees)) < math.inf:
            self._extend(induced)
        if self.lower == self.upper:
            return
        self._extend(elders(first, second))
        self._by_diagrams(0.6)
        if self.lower == self.upper or first.n_components > MOST_ANNEALED:
            return
        ours, theirs = (Pruning(tree, leaves=MOST_ANNEALED) for tree in self.trees)
        inner = Search((ours.pruned, theirs.pruned), self.clock.part(0.6))
        inner.run()
        a, b = inner.pairs.T
        self._extend(np.column_stack([ours.vertices[a], theirs.vertices[b]]))

    def _extend(self, pairs: Ints) -> None:
        rounds = extended(self.trees, pairs)
        try:
            for pairs in rounds:  # noqa: B007
                self.clock.tick()
        finally:
            self._offer(pairs)
