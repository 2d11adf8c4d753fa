"""A progress bar that costs a short job nothing."""

import time
from typing import Any, Self

from ..solvers.clock import QUIET_SECONDS, shows
from ..solvers.progress import progress_bar


class Bar:
    """A context that counts finished items, and shows the count once a second has passed."""

    def __init__(self, total: int, done: int, unit: str, shown: bool) -> None:
        self.total, self.done, self.unit, self.shown = total, done, unit, shows(shown)
        self._started = time.perf_counter()
        self._bar: Any = None

    def advance(self, count: int) -> None:
        """Count some more items."""
        self.done += count
        if self._bar is not None:
            self._bar.update(count)
        elif self.shown and time.perf_counter() - self._started >= QUIET_SECONDS:
            self._bar = progress_bar(total=self.total, initial=self.done, unit=self.unit)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
