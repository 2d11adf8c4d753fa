"""The time limit and the progress line that the solvers share."""

import math
import sys
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextvars import ContextVar
from threading import Event
from typing import Any, Self

from .._checks import flag, non_negative
from .._machine import in_background
from .progress import progress_bar

QUIET_SECONDS = 1.0
SLOW_SIZE = 100_000  # from here on, a step may take long enough for Ctrl-C to have to cut in

# In a thread that `wait_for` started: whether its caller has stopped waiting.
_abandoned: ContextVar[Event | None] = ContextVar("abandoned", default=None)


class OutOfTimeError(Exception):
    """Unwinds a solver when its time is up. It never reaches users."""


def shows(progress: bool) -> bool:
    """Return whether progress is wanted and has somewhere to go, which it lacks under pythonw."""
    return progress and sys.stderr is not None and not getattr(sys.stderr, "closed", False)


class Clock:
    """A context that enforces a time limit, and shows `status` once a run has taken a second."""

    def __init__(self, time_limit: float | None, progress: bool = False) -> None:
        self.started = time.perf_counter()
        self.limit = math.inf if time_limit is None else non_negative(time_limit, "time_limit")
        self.status: Any = ""  # anything whose str() is the line to show
        self._next_draw = QUIET_SECONDS if shows(flag(progress, "progress")) else math.inf
        self._line: Any = None
        self.whole: Clock | None = None
        self.longest_step = math.inf  # in seconds, of those that cannot be stopped

    @property
    def elapsed(self) -> float:
        """Seconds since the start."""
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        """Seconds until the limit."""
        return self.limit - self.elapsed

    def part(self, share: float) -> "Clock":
        """Return a clock for a share of the time that is left. It keeps this one's line moving."""
        part = Clock(max(share * self.remaining, 0.0))
        part.whole = self
        return part

    def tick(self) -> None:
        """Refresh the progress line if it is due, and raise `OutOfTimeError` past the limit."""
        if self.whole is not None:
            self.whole.tick()
        elapsed = time.perf_counter() - self.started
        abandoned = _abandoned.get()
        if elapsed >= self.limit or (abandoned is not None and abandoned.is_set()):
            raise OutOfTimeError
        if elapsed >= self._next_draw and abandoned is None:
            self._next_draw = elapsed + 0.2
            text = f"{self.status} after {elapsed:.1f} s"
            if self._line is None:
                self._line = progress_bar(desc=text, bar_format="{desc}")
            else:
                self._line.set_description_str(text)

    def run(self, work: Callable[[], Any], size: int) -> Any:
        """Run work on `size` items that cannot tick, in a thread if it may take long."""
        return self.wait_for(work) if size > SLOW_SIZE else work()

    def wait_for(self, work: Callable[[], Any], daemon: bool = True) -> Any:
        """Run work in a thread, which is abandoned at the limit or on Ctrl-C.

        Abandoned work ends at its next tick. Calls within it need no further thread, so a loop of
        many short waits runs faster inside one wait.
        """
        if daemon and _abandoned.get() is not None:
            return work()
        abandoned = Event()

        def run() -> Any:
            _abandoned.set(abandoned)
            return work()

        try:
            outcome = in_background(run, daemon)
            while not wait([outcome], timeout=0.02).done:
                self.tick()
            return outcome.result()
        finally:
            abandoned.set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        if self._line is not None:
            self._line.close()
        return kind is OutOfTimeError
