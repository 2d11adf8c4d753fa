"""The search over ε: matchings bring the upper bound down, and refutations raise the lower."""

import contextlib
import copy
import math
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from ..._arrays import Floats, Ints
from ..._machine import in_background, threads
from ...coupling.matching import elders
from ...tree import MergeTree
from ..bottleneck import raised_to_bottleneck
from ..clock import Clock, OutOfTimeError
from . import initial_bounds, small
from .bracket import Bracket
from .decision import has_machine_code
from .packer import is_ready
from .probes import Prober

SECOND_AFTER_SECONDS, SHARE_AFTER_SECONDS, SECOND_MOST_LEAVES = 0.3, 2.0, 400_000
SCREENINGS = 8
MOST_FAILURES = 3  # in one descent
MANY_LEAVES = 12_000
BOTTLENECK_SECONDS_A_LEAF = 1e-5
REBUILD_SHARES = 0.5, 0.25, 0.1
RELAXATIONS = 0.15, 0.4, 0.7  # of the way from an ε that failed to the upper end
# Ratios of the upper end to the lower.
NARROW, MODERATE, WIDE = 1.03, 1.1, 1.3


class Solution(NamedTuple):
    """A proven interval, with what proves each end.

    Attributes
    ----------
    lower, upper : float
    matching : ndarray
        A leaf matching that costs `upper`.
    obstruction : pair of ndarray, or None
        As in `Bracket`.
    """

    lower: float
    upper: float
    matching: Ints
    obstruction: tuple[Ints, Ints] | None = None


def solve(
    first: MergeTree,
    second: MergeTree,
    clock: Clock,
    tolerance: float = 0.0,
    threshold: float | None = None,
    start: Ints | None = None,
) -> Solution:
    """Narrow the interval around the distance until a `Bracket` is done, or the time is up.

    `start` is a leaf matching, of at least one pair, from which the search may go on.
    """
    if first.n_components != second.n_components:
        return Solution(math.inf, math.inf, np.array([[first.eldest[-1], second.eldest[-1]]]))
    if max(first.n_leaves, second.n_leaves) <= small.MOST_LEAVES:
        upper, pairs, finished = small.branch_and_bound(first, second)
        if finished:
            return Solution(upper, upper, np.array(pairs))
    bracket = Bracket((first, second), elders(first, second), tolerance, threshold)
    clock.status = bracket
    with contextlib.suppress(OutOfTimeError):
        if start is not None:
            bracket.offer(start, clock)
        initial_bounds.narrow(bracket, clock)
        if bracket.lower < bracket.upper:
            clock.tick()
            with _Second(bracket, clock) as second_core:
                _Search(bracket, clock, second_core.exchange).run()
    return Solution(bracket.lower, bracket.upper, bracket.matching, bracket.obstruction)


class _Second:
    """A search from the lower end on another core, beside one that has run for a while.

    It has a bracket of its own. The first search takes from that only once the pair has proved
    hard, so that the matching and the reason of any other pair do not depend on timing.
    """

    def __init__(self, bracket: Bracket, clock: Clock) -> None:
        self._first, self._clock = bracket, clock
        self._own_clock = Clock(None)
        self._own: Bracket | None = None
        self._running: Future[None] | None = None

    def exchange(self) -> bool:
        """Start it, or take what it has found, if the time has come. Return whether that was taken."""
        clock = self._clock
        if self._own is None and clock.elapsed > SECOND_AFTER_SECONDS and self._has_room():
            self._own, self._own_clock = copy.copy(self._first), Clock(max(clock.remaining, 0))
            search = _Search(self._own, self._own_clock, self._follow, seed=1_000_003)
            is_ready(clock)  # a pair this slow is reason enough to compile the packing search
            self._running = in_background(search.run_from_below)
        if self._own is None or clock.elapsed < min(clock.limit / 3, SHARE_AFTER_SECONDS):
            return False
        self._first.absorb(self._own)
        return True

    def _follow(self) -> bool:
        assert self._own is not None
        self._own.absorb(self._first)
        return False

    def _has_room(self) -> bool:
        leaves = sum(tree.n_leaves for tree in self._first.trees)
        is_alone = threading.current_thread() is threading.main_thread() and threads() > 1
        return is_alone and leaves <= SECOND_MOST_LEAVES and has_machine_code()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._own_clock.limit = 0.0
        if self._own is not None and self._running is not None:
            with contextlib.suppress(OutOfTimeError):
                self._running.result()
            if kind is OutOfTimeError:
                self._first.absorb(self._own)


class _Search:
    """Decides which ε to probe next. A *share* says how far down the interval an ε lies."""

    def __init__(
        self, bracket: Bracket, clock: Clock, exchange: Callable[[], bool], seed: int = 0
    ) -> None:
        self.bracket, self.clock, self.prober = bracket, clock, Prober(bracket, clock, seed)
        self.exchange, self.is_helped = exchange, False
        self.step_down, self.step_up = 0.5, 0.15
        self.rebuild_scale = 1.0  # of the shares; it cycles while rebuilds fail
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
                if not self.is_helped:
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
            before = self.prober.work
            self._ascend(5)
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
            if self.bracket.done or (epsilon := self._at(self.rebuild_scale * share)) <= tried:
                continue
            answer, tried = self._probe(self.prober.rebuild, epsilon), epsilon
            if answer or (answer is None and self._relax(epsilon)):
                self.step_down = 0.25
                return
        self.rebuild_scale = self.rebuild_scale / 3 if self.rebuild_scale > 0.2 else 1.0

    def _relax(self, failed: float) -> bool:
        """Raise ε until a search that came close can be finished, and return whether it was."""
        bracket = self.bracket
        for fraction in RELAXATIONS:
            epsilon = failed + fraction * (bracket.upper - failed)
            if bracket.done or not self.prober.came_close or NARROW * epsilon >= bracket.upper:
                return False
            if (answer := self._probe(self.prober.finish, epsilon)) is not None:
                return answer
        return False

    def _ascend(self, effort: int) -> None:
        """Raise the lower end in growing steps, since it is the one that fails that takes long."""
        bracket, until = self.bracket, (1 + effort / 2) * self.prober.work
        decide = partial(self.prober.decide, effort=effort)
        while not bracket.done and bracket.threshold is None and self.prober.work < until:
            epsilon = self._at(1 - self.step_up)
            answer = epsilon >= bracket.target or self._probe(decide, epsilon)
            if answer is None:
                self.step_up = max(self.step_up / 2, 0.05)
                self._relax(epsilon)
            if answer is not False or not self._is_wider(NARROW):
                return
            self.step_up = min(1.4 * self.step_up, 0.5)

    def _probe(self, step: Callable[[float], bool | None], epsilon: float) -> bool | None:
        self.is_helped = self.exchange()
        if self.clock.elapsed > self.clock.limit / 3 and not (self.bracket.done or self.is_helped):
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
        count = max(MANY_LEAVES, 8 * (len(halves) - int(halves.searchsorted(self.bracket.upper))))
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
