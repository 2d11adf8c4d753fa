"""Sharing one time limit among many calls of the solver."""

from collections.abc import Callable
from typing import Any

from ..solvers.clock import Clock
from ..solvers.exact import Solution, solve
from ..tree import MergeTree

LEAST_SECONDS = 0.05
LONGEST_RUN = 300.0  # stands in for no limit, so that one hard pair cannot hold up the search
CALLS_A_TREE = 6  # slow ones that the time limit should allow


class Part(Clock):
    """A clock that runs out after some seconds, or with the clock that it is part of."""

    def __init__(self, whole: Clock, seconds: float) -> None:
        super().__init__(max(whole.remaining, 0.0))
        self._whole = whole
        # `limit` stays that of the whole, since the solver asks it whether compiling would pay.
        self._own = Clock(max(seconds, 0.0))

    def tick(self) -> None:
        """Refresh the progress line of the whole, and raise `OutOfTimeError` past either limit."""
        self._whole.tick()
        self._own.tick()

    def wait_for(self, work: Callable[[], Any], daemon: bool = True) -> Any:
        """Wait as long as the whole may, since abandoned work would slow down the next part."""
        return self._whole.wait_for(work, daemon)


class Solver:
    """The exact solver, with a limit on each call that leaves time for a whole collection."""

    def __init__(self, clock: Clock, n_trees: int) -> None:
        self.clock = clock
        self.seconds = max(min(clock.limit, LONGEST_RUN) / (CALLS_A_TREE * n_trees), LEAST_SECONDS)

    def __call__(self, first: MergeTree, second: MergeTree, **options: Any) -> Solution:
        """Return what `solve` finds in the time of one call."""
        self.clock.tick()
        return solve(first, second, Part(self.clock, self.seconds), **options)
