"""A search from the lower end on another core, beside one that has run for a while."""

import contextlib
import copy
import threading
from concurrent.futures import Future
from typing import Self

from ..._machine import in_background, threads
from ..clock import Clock, OutOfTimeError
from .complete import packer
from .local.decision import has_machine_code
from .search import Search
from .state.bracket import Bracket
from .tuning import (
    SECOND_AFTER_SECONDS,
    SECOND_MOST_LEAVES,
    SECOND_STEP_SECONDS,
    SHARE_AFTER_SECONDS,
)

SEED = 1_000_003  # far from those that the first search counts through


class SecondCore:
    """A context in which the first search calls `exchange` between its probes.

    Each thread writes only to its own bracket. The first takes from the second's only once the pair
    has proved hard, so that the matching and the reason of any other pair do not depend on timing.
    """

    def __init__(self, bracket: Bracket, clock: Clock) -> None:
        self._first, self._clock = bracket, clock
        self._own_clock = Clock(None)
        self._own: Bracket | None = None
        self._running: Future[None] | None = None

    def exchange(self) -> bool:
        """Start the search, or take what it has found, when it is time. Return whether it took."""
        clock = self._clock
        if self._own is None and clock.elapsed > SECOND_AFTER_SECONDS and self._has_room():
            self._own, self._own_clock = copy.copy(self._first), Clock(max(clock.remaining, 0))
            self._own_clock.longest_step = SECOND_STEP_SECONDS
            search = Search(self._own, self._own_clock, self._follow, SEED)
            packer.is_ready(clock)  # a pair this slow is reason enough to compile that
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
        """Return whether a core is free. It is not in a worker, be that a process or a thread."""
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
