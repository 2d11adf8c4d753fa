"""The Wasserstein distance between the persistence diagrams of two trees.

It is an assignment of branches, in which a pair saves what deleting both would cost, less what
moving one to the other does. Large ones are solved on a few candidates. The prices of that solution
then show which other pairs would help, and prove it best once there are none.
"""

import math
import numbers
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from ..errors import InputError
from ..tree import MergeTree, require_comparable
from .assignment import Assignment, cheapest_pairs
from .bottleneck import bottleneck
from .clock import Clock

MOST_DENSE_PAIRS = 250_000
CANDIDATES = 6  # that each point adds in a round
ROUNDING = 1e-13  # of the largest cost


def wasserstein(first: MergeTree, second: MergeTree, order: float) -> float:
    """Return the Wasserstein distance of some order."""
    require_comparable(first, second)
    if isinstance(order, bool) or not isinstance(order, numbers.Real) or not order >= 1:
        raise InputError(f"order must be a number from 1 to inf, not {order!r:.40}")
    # In units of the bottleneck distance, the powers that matter neither overflow nor vanish.
    unit = 1.0 if order == 1 else bottleneck(first, second)
    if order == math.inf or unit in (0, math.inf):
        return unit
    *_, (_, upper) = intervals(first, second, Clock(None), float(order), unit)
    return unit * upper ** (1 / order)


def sorted_bound(first: MergeTree, second: MergeTree) -> float:
    """Return a quick lower bound for order 1: a pair costs at least the gap in its persistences."""
    lengths = np.zeros((2, max(first.n_leaves, second.n_leaves)))
    for row, tree in zip(lengths, (first, second), strict=True):
        finite = np.sort(tree.persistence[tree.persistence < np.inf])[::-1]
        row[: len(finite)] = finite
    return math.fsum(np.abs(lengths[0] - lengths[1]))


class _Diagram(NamedTuple):
    """The branches that end, the longest first, and what it costs to delete each."""

    points: Floats
    alone: Floats


def intervals(
    first: MergeTree, second: MergeTree, clock: Clock, order: float = 1.0, unit: float = 1.0
) -> Iterator[tuple[float, float]]:
    """Yield ever narrower bounds on the distance in some unit, to the power of its order."""
    if first.n_components != second.n_components:
        yield math.inf, math.inf
        return
    diagrams, births = [], []
    # Deleting a long branch costs more than any good assignment, and how much more is no matter.
    most = math.inf if order == 1 else 4.0 * (first.n_leaves + second.n_leaves)
    for tree in (first, second):
        is_endless, points = np.isinf(tree.persistence), tree.diagram()
        births.append(np.sort(points[is_endless, 0]))
        ranked = np.argsort(-tree.persistence, kind="stable")[is_endless.sum() :]
        alone = 2 * _power(tree.persistence[ranked] / 2 / unit, order)
        diagrams.append(_Diagram(points[ranked], alone.clip(max=most)))
    endless = math.fsum(_power((births[0] - births[1]) / unit, order))
    for lower, upper in _Transport(diagrams[0], diagrams[1], order, unit).intervals(clock):
        yield endless + lower, endless + upper


def _power(values: Floats, order: float) -> Floats:
    with np.errstate(over="ignore", under="ignore"):
        return np.abs(values) ** order


class _Transport:
    """The assignment between two diagrams."""

    def __init__(self, rows: _Diagram, columns: _Diagram, order: float, unit: float) -> None:
        self.sides, self.order, self.unit = (rows, columns), order, unit
        self.shape = len(rows.alone), len(columns.alone)
        self.random = np.random.default_rng(0)

    def moving(self, i: Ints, j: Ints) -> Floats:
        """Return what it costs to move some rows to some columns."""
        steps = (self.sides[0].points[i] - self.sides[1].points[j]) / self.unit
        return _power(steps, self.order).sum(axis=-1)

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
        prices, found = self._guessed_prices(clock), None
        pairs = np.vstack([self._cheapest(side, prices[1 - side]) for side in (0, 1)])
        while True:
            clock.tick()
            solve = partial(cheapest_pairs, pairs, self.net(*pairs.T), self.shape, found)
            found = clock.run(solve, len(pairs))
            prices = found.row_prices, found.column_prices
            more = np.vstack([self._cheapest(side, prices[1 - side]) for side in (0, 1)])
            gain = prices[0][more[:, 0]] + prices[1][more[:, 1]] - self.net(*more.T)
            keys, is_gain = more @ [self.shape[1], 1], gain > slack
            is_new = ~np.isin(keys, pairs @ [self.shape[1], 1])
            shortfall = np.zeros(self.shape[0])
            np.maximum.at(shortfall, more[is_gain & is_new, 0], gain[is_gain & is_new])
            yield found, pairs, float(shortfall.sum())
            if not shortfall.any():
                return
            is_wanted = is_new & (is_gain | (shortfall[more[:, 0]] > 0))
            pairs = np.vstack(
                [pairs, more[is_wanted][np.unique(keys[is_wanted], return_index=True)[1]]]
            )

    def _guessed_prices(self, clock: Clock) -> tuple[Floats, Floats]:
        """Return prices for all the points, from the assignment between samples of them."""
        if min(self.shape) < 50:
            return -self.sides[0].alone / 2, -self.sides[1].alone / 2
        rows, columns = (_Diagram(*(part[2::4] for part in side)) for side in self.sides)
        *_, (found, _, _) = _Transport(rows, columns, self.order, self.unit).rounds(clock)
        prices = []
        for side, known in enumerate((found.column_prices, found.row_prices)):
            others = np.full(self.shape[1 - side], -np.inf)
            others[2::4] = known
            best = self._cheapest(side, others)
            prices.append(np.zeros(self.shape[side]))
            np.minimum.at(prices[-1], best[:, side], self.net(*best.T) - others[best[:, 1 - side]])
        return prices[0], prices[1]

    def _cheapest(self, side: int, prices: Floats) -> Ints:
        """Return pairs that include, for each point of a side, its cheapest at the others' prices.

        What a partner adds to the cost of the move is a third coordinate, so that the cheapest is
        the nearest. Images have many equal points: those count once, and a random one is added.
        """
        from scipy.spatial import KDTree

        mine, theirs = self.sides[side], self.sides[1 - side]
        known = np.flatnonzero(prices > -np.inf)
        known = known[np.lexsort((-prices[known], *theirs.points[known].T))]
        starts = np.flatnonzero(np.append(True, np.diff(theirs.points[known], axis=0).any(axis=1)))
        best, counts = known[starts], np.diff(starts, append=len(known))
        extra = -theirs.alone[best] - prices[best]
        lifted = np.c_[theirs.points[best] / self.unit, (extra - extra.min()) ** (1 / self.order)]
        asking = np.c_[mine.points / self.unit, np.zeros(len(mine.points))]
        ranks = range(1, min(CANDIDATES, len(best)) + 1)
        group = KDTree(lifted).query(asking, ranks, p=self.order, workers=-1)[1]
        stand_ins = known[starts[group] + self.random.integers(counts[group])]
        asker = np.broadcast_to(np.arange(len(asking))[:, None], group.shape)
        is_other = stand_ins != best[group]
        pairs = np.c_[
            np.append(asker, asker[is_other]), np.append(best[group], stand_ins[is_other])
        ]
        return pairs[:, ::-1] if side else pairs
