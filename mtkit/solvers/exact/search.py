"""The search over ε: matchings bring the upper bound down, and refutations raise the lower."""

import math

import numpy as np

from ..._arrays import Ints
from ...coupling.matching import elders
from ...tree import MergeTree
from ..clock import Clock, OutOfTimeError
from . import openings, small
from .bracket import Bracket
from .probes import Prober

# Steps and gaps are relative to the upper bound.
FIRST_STEP = 0.4
LATER_STEP = 0.04
WIDE_GAP = 0.05  # at the first effort, a narrower gap is left to probes at its top
# Rounds that keep doubling the effort without using up the time have hit the limits on size.
MOST_EFFORT = 2**24


def solve(
    first: MergeTree,
    second: MergeTree,
    clock: Clock,
    tolerance: float = 0.0,
    threshold: float | None = None,
) -> tuple[float, float, Ints]:
    """Return a lower bound, an upper bound, and a leaf matching that costs the upper bound."""
    if first.n_components != second.n_components:
        return math.inf, math.inf, np.array([[first.eldest[-1], second.eldest[-1]]])
    if max(first.n_leaves, second.n_leaves) <= small.MOST_LEAVES:
        upper, pairs, finished = small.branch_and_bound(first, second)
        if finished:
            return upper, upper, np.array(pairs)
    bracket = Bracket((first, second), elders(first, second), tolerance, threshold)
    clock.status = bracket
    try:
        openings.narrow(bracket, clock)
        if not bracket.done:
            _Search(bracket, clock).run()
    except OutOfTimeError:
        pass
    return bracket.lower, bracket.upper, bracket.matching


class _Search:
    """Decides which ε to probe next, and how hard."""

    def __init__(self, bracket: Bracket, clock: Clock) -> None:
        self.bracket, self.clock, self.prober = bracket, clock, Prober(bracket, clock)
        self.unfiltered = math.inf  # the least ε that the filters alone did not refute

    def run(self) -> None:
        bracket, improvements = self.bracket, 0
        self._descend(FIRST_STEP)
        while not bracket.done and self.prober.effort <= MOST_EFFORT:
            answer = self._decide(bracket.target)
            improvements += bool(answer)
            if answer and improvements <= 2:
                continue
            stuck = answer is None
            if bracket.threshold is None:
                if stuck:
                    self._filter_from_below()
                stuck = self._bisect() or stuck
            if stuck:
                self.prober.effort *= 2
                self._descend(LATER_STEP)

    def _descend(self, step: float) -> None:
        """Lower the upper bound by local search alone, in steps that shrink when one fails.

        Coming from above matters: far below the distance, nearly every leaf is essential.
        """
        bracket, failed, successes = self.bracket, -math.inf, 0
        while not bracket.done:
            if bracket.threshold is None and self.clock.elapsed > self.clock.limit / 3:
                self._filter_from_below()  # or the time might all go to the upper end
                if bracket.done:
                    return
            # The opening lower bound is often the distance itself, so it is tried as it stands.
            floor = bracket.lower if bracket.threshold is None else bracket.threshold
            epsilon = max(bracket.upper * (1 - step), floor)
            if failed > -math.inf and epsilon <= max(failed, floor):
                step = (1 - max(failed, floor) / bracket.upper) / 4
                epsilon = bracket.upper * (1 - step)
            # The costs of k pairs are about 1/k apart, so a finer step would gain nothing.
            if step < 0.2 / len(bracket.matching):
                epsilon = bracket.target
            if bracket.threshold is None:
                epsilon = min(epsilon, bracket.target)
            if self.prober.attempt(epsilon):
                successes += 1
                if successes >= 3:  # the last failure was bad luck
                    failed, step = -math.inf, min(2 * step, FIRST_STEP)
            elif epsilon == bracket.target:
                return
            else:
                failed, successes = epsilon, 0

    def _decide(self, epsilon: float) -> bool | None:
        answer = self.prober.decide(epsilon)
        if answer:
            self._descend(LATER_STEP)
        return answer

    def _filter_from_below(self) -> None:
        """Raise the lower bound about as far as the filters alone can."""
        bracket = self.bracket
        while not bracket.done:
            high = min(self.unfiltered, bracket.upper)
            if high - bracket.lower < WIDE_GAP * bracket.upper / self.prober.effort:
                return
            epsilon = self._between(bracket.lower, high)
            if not self.prober.filter(epsilon):
                if epsilon >= high:
                    return
                self.unfiltered = epsilon

    def _bisect(self) -> bool:
        """Narrow the interval from both ends, and return whether some ε stayed undecided."""
        bracket, undecided = self.bracket, list[float]()
        while not bracket.done:
            undecided = [e for e in undecided if bracket.lower <= e < bracket.upper]
            below = bracket.lower, min(undecided, default=bracket.upper)
            above = max(undecided, default=bracket.lower), bracket.upper
            low, high = max(below, above, key=lambda ends: ends[1] - ends[0])
            epsilon = self._between(low, high)
            worthwhile = max(WIDE_GAP * bracket.upper / self.prober.effort, above[0] - below[1])
            if high - low < worthwhile or epsilon in undecided:
                break
            if self._decide(epsilon) is None:
                undecided.append(epsilon)
        return bool(undecided)

    def _between(self, low: float, high: float) -> float:
        return min(max((low + high) / 2, 0.7 * high), self.bracket.target)
