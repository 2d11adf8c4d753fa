"""The cheapest assignment between two diagrams.

A pair of branches saves what deleting both would cost, less what moving one to the other does.
Large ones are solved on a few candidates. The prices of that solution then show which other pairs
would help, and prove it best once there are none.
"""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..assignment import Assignment, cheapest_pairs
from ..clock import Clock
from .partners import ByQuadrant, ByTree

MOST_DENSE_PAIRS = 250_000
ROUNDING = 1e-13  # of the largest cost


class Diagram(NamedTuple):
    """The branches that end, the longest first, and what it costs to delete each."""

    points: Floats
    alone: Floats


def power(values: Floats, order: float) -> Floats:
    """Return the absolute values to some power."""
    with np.errstate(over="ignore", under="ignore"):
        return np.abs(values) ** order


class Transport:
    """The assignment between two diagrams."""

    def __init__(self, rows: Diagram, columns: Diagram, order: float, unit: float) -> None:
        self.sides, self.order, self.unit = (rows, columns), order, unit
        self.shape = len(rows.alone), len(columns.alone)
        self.random = np.random.default_rng(0)

    def moving(self, i: Ints, j: Ints) -> Floats:
        """Return what it costs to move some rows to some columns."""
        steps = (self.sides[0].points[i] - self.sides[1].points[j]) / self.unit
        return power(steps, self.order).sum(axis=-1)

    def net(self, i: Ints, j: Ints) -> Floats:
        """Return that, less what deleting both would cost."""
        return self.moving(i, j) - self.sides[0].alone[i] - self.sides[1].alone[j]

    def cost(self, i: Ints, j: Ints) -> float:
        """Return the cost of some disjoint pairs, as a sum in which nothing cancels."""
        deleted = (np.delete(side.alone, k) for side, k in zip(self.sides, (i, j), strict=True))
        return math.fsum(np.concatenate([self.moving(i, j), *deleted]))

    def intervals(self, clock: Clock) -> Iterator[tuple[float, float]]:
        """Yield bounds on the least cost, of which the last meet."""
        if math.prod(self.shape) <= MOST_DENSE_PAIRS:
            from scipy.optimize import linear_sum_assignment

            net = self.net(np.arange(self.shape[0])[:, None], np.arange(self.shape[1])).clip(max=0)
            i, j = linear_sum_assignment(net)
            yield (cost := self.cost(i[net[i, j] < 0], j[net[i, j] < 0])), cost
            return
        lower = 0.0
        for found, pairs, shortfall in self.rounds(clock):
            upper = self.cost(*pairs[found.chosen].T)
            # Lowering each row's price by what it falls short makes the prices a proof.
            lower = min(max(lower, upper - shortfall), upper)
            yield lower, upper

    def rounds(self, clock: Clock) -> Iterator[tuple[Assignment, Ints, float]]:
        """Yield assignments among ever more candidates, and by how much any could be bettered."""
        slack = ROUNDING * max(side.alone.max() for side in self.sides)
        prices = self._guessed_prices(clock)
        found = Assignment(np.empty(0, np.int64), np.full(self.shape[0], np.inf), prices[1])
        # The nearest partners, and the cheapest at those prices.
        guesses = prices, [-side.alone for side in self.sides]
        pairs = np.vstack([self._cheapest(s, one[1 - s]) for s in (0, 1) for one in guesses])
        while True:
            clock.tick()
            solve = partial(cheapest_pairs, pairs, self.net(*pairs.T), self.shape, found)
            found = clock.run(solve, len(pairs))
            prices = found.row_prices, found.column_prices
            more = np.vstack([self._cheapest(side, prices[1 - side]) for side in (0, 1)])
            gain = prices[0][more[:, 0]] + prices[1][more[:, 1]] - self.net(*more.T)
            more, gain = more[gain > slack], gain[gain > slack]
            keys, first = np.unique(more @ [self.shape[1], 1], return_index=True)
            known = np.sort(pairs @ [self.shape[1], 1])
            # Only new pairs count, or rounding could make this loop for ever.
            first = first[known[known.searchsorted(keys) % len(known)] != keys]
            shortfall = np.zeros(self.shape[0])
            np.maximum.at(shortfall, more[first, 0], gain[first])
            yield found, pairs, float(shortfall.sum())
            if not len(first):
                return
            pairs = np.vstack([pairs, more[first]])

    def _guessed_prices(self, clock: Clock) -> tuple[Floats, Floats]:
        """Return prices for all the points, from the assignment between samples of them."""
        if min(self.shape) < 50:
            return -self.sides[0].alone / 2, -self.sides[1].alone / 2
        rows, columns = (Diagram(*(part[2::4].copy() for part in side)) for side in self.sides)
        *_, (found, _, _) = Transport(rows, columns, self.order, self.unit).rounds(clock)
        prices = []
        for side, known in enumerate((found.column_prices, found.row_prices)):
            others = np.full(self.shape[1 - side], -np.inf)
            others[2::4] = known
            best = self._cheapest(side, others)
            prices.append(np.zeros(self.shape[side]))
            np.minimum.at(prices[-1], best[:, side], self.net(*best.T) - others[best[:, 1 - side]])
        return prices[0], prices[1]

    @cached_property
    def _groups(self) -> list[tuple[Floats, Ints]]:
        """For each side, its distinct points and which each branch is. Images have many alike."""
        found = (
            np.unique(side.points.view(complex).ravel(), return_inverse=True) for side in self.sides
        )
        return [(points.view(float).reshape(-1, 2) / self.unit, index) for points, index in found]

    @cached_property
    def _searches(self) -> list[ByQuadrant | ByTree]:
        kind, (rows, columns) = ByQuadrant if self.order == 1 else ByTree, self._groups
        return [kind(rows[0], columns[0], self.order), kind(columns[0], rows[0], self.order)]

    def _cheapest(self, side: int, prices: Floats) -> Ints:
        """Return pairs that include, for each point of a side, its cheapest at the others' prices.

        Of equal points the cheapest is taken, and a random one too, or all would ask for the same.
        """
        ours, theirs = self._groups[side][1], self._groups[1 - side][1]
        members, counts = np.lexsort((-prices, theirs)), np.bincount(theirs)
        starts = np.cumsum(counts) - counts
        extra = -(self.sides[1 - side].alone + prices)[members[starts]]
        found = self._searches[side].cheapest(extra)[ours]
        asker, group = np.nonzero(found >= 0)[0], found[found >= 0]
        again = np.flatnonzero(counts[group] > 1)
        at = np.append(
            starts[group], starts[group[again]] + self.random.integers(counts[group[again]])
        )
        pairs = np.column_stack([np.append(asker, asker[again]), members[at]])
        return pairs[:, ::-1] if side else pairs
