"""Which features of different frames are the same.

Each step is an assignment: of the features of a frame to the tracks that reach it. A link costs
minus the log of how likely it is, judged by what the most persistent features do: how far they
move and change, and how well they keep their course. Ending a track has a price, so that no chain
of unlikely links is made only to link one feature more.
"""

import math
from collections.abc import Callable

import numpy as np

from ..._arrays import Floats, Ints
from ...coupling.matching import first_come
from ...matches.by_position import MOST_DIMENSIONS
from ...matches.proposals import distinct
from ...solvers.assignment import cheapest_pairs
from .features import Features
from .space import Space

# These were tuned on the hills and the spots of benchmarks/tracks.py, with other seeds.
SAMPLE_SIZE = 200  # the longest linked branches, which show what is usual
FEW_PAIRS = 5  # with so few, what looks usual counts for half
# Errors are weighed as by Student's t with heavy tails, so that one jump does not end a track. But
# where enough steps show that there are no jumps, a crowd gets two short links and not a long one.
HEAVY_TAILS, LIGHT_TAILS = 2.0, 30.0  # degrees of freedom
ENOUGH_STEPS, NO_JUMPS = 20, 2.5  # the latter bounds the 90th percentile over the median
GRID_BLUR = 0.3  # cells; a centroid shifts when a neighbour comes near
LENGTH_WEIGHT = 0.3  # persistence counts little: it jumps when two elders swap
SHARPEST_TURN = 8.0  # the most that a change of direction counts against a link
PRICE = 12.0  # of ending a track, above the cost of a usual link
GAP_PRICE = 2.0  # of coming back after a gap


class Linker:
    """The links between features.

    Attributes
    ----------
    before, after : ndarray
        For each feature, the one before it and the one after it in its track, or -1.
    """

    def __init__(
        self, features: Features, space: Space, near: float, memory: int, cell: float
    ) -> None:
        self.features, self.space, self.near, self.memory = features, space, near, memory
        self._blur = GRID_BLUR * cell
        self.before, self.after = np.full((2, len(features.leaf)), -1)
        self._neighbours: dict[int, Ints] = {}
        self._keep_course = False  # whether the features did, in the step that was last chosen

    def run(self, tick: Callable[[], None]) -> None:
        """Link all the frames, and call `tick` after each."""
        for frame in range(1, len(self.features.fence) - 1):
            self._choose(frame)
            if self._keep_course:
                # Now that it is known how features go on, the step before can be chosen better.
                self._choose(frame - 1)
                self._choose(frame)
            self._neighbours.pop(frame - 1, None)
            tick()

    def velocities(self, rows: Ints, links: Ints) -> Floats:
        """Return the moves in a usual step, along `before` or `after`; NaN if there is no link."""
        return np.where(links[rows, None] < 0, np.nan, self._velocities(rows, links[rows]))

    def _velocities(self, a: Ints, b: Ints) -> Floats:
        centre, tick = self.features.centre, self.features.tick
        elapsed = tick[b] - tick[a]
        return self.space.moves(centre[a], centre[b]) / np.where(elapsed, elapsed, 1)[:, None]

    def _choose(self, frame: int) -> None:
        """Choose the links into a frame. It may take features from links into the next."""
        rows, self._keep_course = self.features.of(frame), False
        linked = rows[self.before[rows] >= 0]
        known = np.column_stack([self.before[linked], linked])
        self.after[known[:, 0]] = self.before[linked] = -1
        if not len(pairs := self._candidates(frame)):
            return
        if not len(known):
            known = first_come(pairs[np.argsort(self._guess(pairs), kind="stable")])
        width = len(self.before)
        chosen = np.flatnonzero(np.isin(pairs @ [width, 1], known @ [width, 1]))
        cost = self._costs(pairs, chosen if len(chosen) else np.arange(len(pairs)))
        a, b = _assigned(pairs, cost).T
        self.before[self.after[a][self.after[a] >= 0]] = -1
        self.after[a], self.before[b] = b, a

    def _guess(self, pairs: Ints) -> Floats:
        """Return a first ranking, by distance and by value, from which to learn what is usual."""
        features, (a, b) = self.features, pairs.T
        apart = self.space.lengths(features.centre[a], features.centre[b])
        rise = np.abs(features.height[b] - features.height[a])
        return np.hypot(apart / (apart.max() or 1), rise / (rise.max() or 1))

    def _candidates(self, frame: int) -> Ints:
        """Return the pairs of a feature whose track may go on, and a near one in a frame."""
        features, rows = self.features, self.features.of(frame)
        if not len(rows):
            return np.empty((0, 2), np.int64)
        now = features.tick[rows[0]]
        first, last = features.tick.searchsorted([now - 1 - self.memory, now - 1])
        if frame not in self._neighbours:
            self._neighbours[frame] = self._near_pairs(np.arange(last, rows[0]), rows)
        lost = np.arange(first, last)
        lost = lost[(self.after[lost] < 0) | (self.after[lost] > rows[-1])]
        if not len(lost):
            return self._neighbours[frame]
        lost = lost[np.argsort(-features.length[lost], kind="stable")]
        course = np.nan_to_num(self.velocities(lost, self.before))
        expected = features.centre[lost] + course * (now - features.tick[lost])[:, None]
        a, b = self.space.pairs(expected, features.centre[rows], self.near).T
        parts = self._near_pairs(lost, rows), np.column_stack([lost[a], rows[b]])
        return distinct(np.vstack([self._neighbours[frame], *parts]))

    def _near_pairs(self, earlier: Ints, later: Ints) -> Ints:
        """Return the pairs whose centroids, or whose extremes, are near."""
        centre, extreme = self.features.centre, self.features.extreme
        offsets = [self.space.lengths(centre[rows], extreme[rows]) for rows in (earlier, later)]
        wider = self.near + sum(offset.max(initial=0) for offset in offsets)
        a, b = self.space.pairs(centre[earlier], centre[later], wider).T
        a, b = earlier[a], later[b]
        apart = np.minimum(*(self.space.lengths(at[a], at[b]) for at in (centre, extreme)))
        return np.column_stack([a, b])[apart <= self.near * (1 + 1e-9)]

    def _costs(self, pairs: Ints, chosen: Ints) -> Floats:
        """Return the cost of each pair, less that of a usual one among some that are chosen."""
        features, (a, b) = self.features, pairs.T
        shorter = np.minimum(features.length[a], features.length[b])
        sample = chosen[np.argsort(-shorter[chosen], kind="stable")[:SAMPLE_SIZE]]
        moves, elapsed = self._velocities(a, b), features.tick[b] - features.tick[a]
        usual, long = np.percentile(np.hypot.reduce(np.abs(moves[sample]), axis=1), [50, 90])
        is_even = len(sample) >= ENOUGH_STEPS and long <= NO_JUMPS * usual
        tails = LIGHT_TAILS if is_even else HEAVY_TAILS
        # A random walk strays by the root of the time.
        cost = by_distance = _surprise(moves, sample, self._blur, tails, np.sqrt(elapsed))
        for course in (self.velocities(a, self.before), self.velocities(b, self.after)):
            turns = moves - course
            if len(seen := sample[~np.isnan(turns[sample, 0])]):
                extra = _surprise(turns, seen, self._blur, HEAVY_TAILS) - by_distance
                if extra[seen].mean() < 0:  # which fails where features move at random
                    self._keep_course = True
                    cost = cost + np.nan_to_num(extra).clip(max=SHARPEST_TURN)
        for values, blur, weight in (
            (features.height, 0, 1),
            (features.length, 0.05, LENGTH_WEIGHT),
        ):
            change = (values[b] - values[a])[:, None]
            cost = cost + weight * _surprise(change, sample, blur, HEAVY_TAILS)
        cost = cost + GAP_PRICE * (elapsed > elapsed.min())
        return cost - np.median(cost[sample])


def _surprise(
    changes: Floats, sample: Ints, blur: float, freedom: float, stretch: Floats | float = 1.0
) -> Floats:
    """Return minus the log of how likely each row of changes is, judging by a sample of them."""
    usual = np.median(changes[sample], axis=0) * len(sample) / (len(sample) + FEW_PAIRS)
    error = stretch * np.hypot.reduce(np.abs(changes - usual), axis=1)
    largest = np.nanmax(error)
    if not largest:
        return error
    scale = max(float(np.median(error[sample])), blur, largest / 1000)
    dimension = min(changes.shape[1], MOST_DIMENSIONS)
    tail = np.log1p((error / scale) ** 2 / freedom)
    return dimension * math.log(scale) + (freedom + dimension) / 2 * tail


def _assigned(pairs: Ints, cost: Floats) -> Ints:
    """Return the disjoint pairs that save the most, where each saves the price less its cost.

    Pairs that save nothing are then linked too, the likeliest first, where both ends are free.
    """
    start = pairs.min(axis=0)
    own = pairs - start
    best = own[cheapest_pairs(own, cost - PRICE, tuple(own.max(axis=0) + 1)).chosen]
    is_free = ~np.isin(own[:, 0], best[:, 0]) & ~np.isin(own[:, 1], best[:, 1])
    rest = first_come(own[is_free][np.argsort(cost[is_free], kind="stable")])
    return np.vstack([best, rest]) + start
