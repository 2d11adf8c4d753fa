"""The search over ε: matchings bring the upper bound down, and refutations raise the lower."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ..._arrays import Floats
from ..bottleneck import raised_to_bottleneck
from ..clock import Clock
from .probes import Prober
from .state.bracket import Bracket
from .tuning import (
    BOTTLENECK_SECONDS_A_LEAF,
    LEAST_RELAXATION,
    LEAVES_A_STEP,
    MODERATE,
    MOST_FAILURES,
    NARROW,
    REBUILD_SHARES,
    RELAXATION,
    SCREENINGS,
    WIDE,
)


class Search:
    """Decides which ε to probe next. A *share* says how far down the interval an ε lies.

    `exchange` is called before each probe, and says whether another search has the lower end.
    """

    def __init__(
        self, bracket: Bracket, clock: Clock, exchange: Callable[[], bool], seed: int = 0
    ) -> None:
        self.bracket, self.clock, self.exchange = bracket, clock, exchange
        self.prober = Prober(bracket, clock, seed, exchange)
        self.step_down, self.step_up = 0.5, 0.15
        self.has_bottleneck = self.has_screened = False

    def run(self) -> None:
        """Work in rounds, whose budgets grow. Most pairs of trees need only the first lines."""
        bracket, rounds, stuck = self.bracket, 0, 0
        while not bracket.done:
            self._descend()
            rounds, upper = rounds + 1, bracket.upper
            undecided = self._probe(self.prober.decide, bracket.target) is None
            stuck += undecided
            # In a tight packing each refusal is slow, and only the last one is needed.
            if not undecided and (
                self.prober.is_small or (not self._is_wider(WIDE) and rounds <= 3)
            ):
                continue
            if self._is_wider(NARROW) or rounds % 4 == 0:
                self._rebuild()
                # While a wide interval's upper end does not move, the lower end gets the time.
                self._ascend(5 if bracket.upper == upper and self._is_wider(MODERATE) else 1)
            if stuck > 1 and not bracket.done:
                self._raise_to_bottleneck()
        if bracket.lower < bracket.upper and bracket.threshold is None:
            self._raise_to_bottleneck()

    def run_from_below(self) -> None:
        """Raise the lower end, while another search lowers the upper one."""
        self._raise_to_bottleneck()
        self._screen()
        while not self.bracket.done:
            before, lower = self.prober.work, self.bracket.lower
            self._ascend(5)
            # If the lower end of a wide interval is stuck, it is the upper end that is far off.
            if self.bracket.lower == lower and self._is_wider(WIDE):
                self._rebuild()
                self._descend()
            if self.prober.work == before or not self._is_wider(NARROW):
                self._probe(self.prober.decide, self.bracket.target)

    def _screen(self) -> None:
        """Raise the lower end of a wide interval by bisection, as far as quick tests do."""
        bracket, passed, self.has_screened = self.bracket, math.inf, True
        for _ in range(SCREENINGS):
            highest = min(passed, bracket.upper)
            if bracket.done or not math.inf > highest > NARROW * bracket.lower > 0:
                return
            epsilon = math.sqrt(bracket.lower) * math.sqrt(highest)
            passed = passed if self.prober.screen(epsilon) is False else epsilon

    def _descend(self) -> None:
        """Lower the upper end by local search alone, in steps that shrink when one fails."""
        bracket, failures, failed, step = self.bracket, 0, -math.inf, self.prober.improve
        while not bracket.done and failures < MOST_FAILURES:
            epsilon = max(self._at(self.step_down), self._lowest_in_one_step())
            # The costs of k pairs are about 1/k apart, so a finer step would gain nothing.
            finest = bracket.upper * (1 - 0.2 / len(bracket.matching))
            if epsilon == bracket.target or epsilon > finest:
                self.step_down = min(4 * self.step_down, 0.5)
                return
            if epsilon == failed:
                self.step_down /= 2
                continue
            answer, step = self._probe(step, epsilon), self.prober.improve
            if answer is None:
                failures, failed, self.step_down = failures + 1, epsilon, self.step_down / 4
                if failures == 1 and self.prober.came_close:
                    step = self.prober.finish
            elif answer:
                self.step_down = min(2 * self.step_down, 0.5)
            elif not self._is_wider(MODERATE):
                return

    def _rebuild(self) -> None:
        """Search from nothing, since a small ε leaves less room to misplace a cluster."""
        tried = -math.inf
        for share in REBUILD_SHARES:
            if self.bracket.done or (epsilon := self._at(share)) <= tried:
                continue
            answer, tried = self._probe(self.prober.rebuild, epsilon), epsilon
            if answer or (answer is None and self._relax(epsilon)):
                self.step_down = 0.25
                return

    def _relax(self, epsilon: float) -> bool:
        """Raise ε until a search that came close can be finished, and return whether it was."""
        bracket, prober = self.bracket, self.prober
        while prober.came_close and not bracket.done:
            # The share that is left uncovered falls about as the square of the ε that is lacking.
            epsilon *= 1 + max(RELAXATION * math.sqrt(prober.uncovered_share), LEAST_RELAXATION)
            if not 0 < epsilon < bracket.upper < math.inf:
                return False
            if (answer := self._probe(prober.finish, epsilon)) is not None:
                return answer
        return False

    def _ascend(self, effort: int) -> None:
        """Raise the lower end in growing steps, since it is the one that fails that takes long."""
        bracket, until = self.bracket, (1 + effort / 2) * self.prober.work
        decide = partial(self.prober.decide, effort=effort)
        while not bracket.done and bracket.threshold is None and self.prober.work < until:
            if self.exchange():
                return
            epsilon = self._at(1 - self.step_up)
            answer = epsilon >= bracket.target or self._probe(decide, epsilon)
            if answer is None:
                self.step_up = max(self.step_up / 2, 0.05)
                self._relax(epsilon)
            if answer is not False or not self._is_wider(NARROW):
                return
            self.step_up = min(1.4 * self.step_up, 0.5)

    def _probe(self, step: Callable[[float], bool | None], epsilon: float) -> bool | None:
        is_helped = self.exchange()
        if self.clock.elapsed > self.clock.limit / 3 and not (self.bracket.done or is_helped):
            self._raise_to_bottleneck()
            if not self.has_screened:
                self._screen()
        if self.bracket.done or epsilon >= self.bracket.upper:
            return True
        return step(max(epsilon, self.bracket.lower))

    def _raise_to_bottleneck(self) -> None:
        """Make sure of that bound. It is put off because refutations mostly do better, sooner."""
        bracket = self.bracket
        seconds = BOTTLENECK_SECONDS_A_LEAF * sum(tree.n_leaves for tree in bracket.trees)
        if not self.has_bottleneck and (bracket.done or self.clock.remaining > seconds):
            bracket.at_least(raised_to_bottleneck(*bracket.trees, bracket.lower, self.clock))
            self.has_bottleneck = True

    def _lowest_in_one_step(self) -> float:
        """Return an ε at which not too many more leaves are essential than at the upper end."""
        halves = self._half_lives
        count = max(LEAVES_A_STEP, 8 * (len(halves) - int(halves.searchsorted(self.bracket.upper))))
        return float(halves[-count - 1]) if count < len(halves) else 0.0

    @cached_property
    def _half_lives(self) -> Floats:
        return np.sort(np.concatenate([tree.persistence for tree in self.bracket.trees])) / 2

    def _is_wider(self, ratio: float) -> bool:
        return self.bracket.upper > ratio * self.bracket.lower

    def _at(self, share: float) -> float:
        """Return the ε at a share, on a logarithmic scale."""
        bracket = self.bracket
        # Far below the distance, nearly every leaf is essential.
        epsilon = bracket.upper * max(bracket.lower / bracket.upper, 1 / 16) ** share
        epsilon = math.nextafter(min(bracket.next_cost(epsilon), bracket.upper), 0)
        return max(epsilon, bracket.lower, bracket.threshold or 0.0)
