"""The one table of the methods that compare two trees, which every front end reads."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._checks import non_negative, one_of, positive_integer
from .._remedies import joined, option
from ..errors import InputError
from ..tree import MergeTree
from .bounds import bounds, solve_bounds
from .clock import Clock
from .exact import distance, solve_exact
from .result import Result


class Method(NamedTuple):
    """A way to compare two trees. Both of its functions take its `options` by name."""

    label: str  # in a menu or a help text
    options: tuple[str, ...]  # the fields of `Settings` that it reads, beside the time limit
    compare: Callable[..., Result]  # (first, second, time_limit=, progress=); it checks and warns
    solve: Callable[..., Result]  # (first, second, clock=); silent, for the entries of a matrix


def _bounds_alone(first: MergeTree, second: MergeTree, **options: Any) -> Result:
    return solve_bounds(first, second, **options)[0]


METHODS = {
    "exact": Method("exact", ("tolerance",), distance, solve_exact),
    "bounds": Method("the paper's bounds", ("max_leaves",), bounds, _bounds_alone),
}
DEFAULT_METHOD, DEFAULT_MAX_LEAVES = "exact", 15


@dataclass(frozen=True)
class Settings:
    """A method, and the options that decide what it gives."""

    method: str
    time_limit: float
    tolerance: float
    max_leaves: int | None

    @classmethod
    def checked(
        cls,
        method: str,
        time_limit: float | None,
        tolerance: float = 0.0,
        max_leaves: int | None = DEFAULT_MAX_LEAVES,
    ) -> "Settings":
        """Return users' options in one spelling, without those that the method ignores."""
        one_of(method, "method", list(METHODS))
        limit = math.inf if time_limit is None else non_negative(time_limit, "time_limit")
        if tolerance := non_negative(tolerance, "tolerance"):
            require_option(method, "tolerance")
        leaves = None if max_leaves is None else positive_integer(max_leaves, "max_leaves")
        reads_leaves = "max_leaves" in METHODS[method].options
        return cls(method, limit, tolerance, leaves if reads_leaves else None)

    def compare(self, first: MergeTree, second: MergeTree, progress: bool = True) -> Result:
        """Compare two trees as the method's own public function does."""
        method, timing = METHODS[self.method], {"time_limit": self.time_limit, "progress": progress}
        return method.compare(first, second, **timing, **self._options())

    def solve(self, first: MergeTree, second: MergeTree, time_limit: float) -> Result:
        """Compare two trees, with no warning and no progress line."""
        return METHODS[self.method].solve(first, second, clock=Clock(time_limit), **self._options())

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in METHODS[self.method].options}


def require_option(method: str, name: str) -> None:
    """Refuse an option that a method would ignore."""
    if name not in METHODS[method].options:
        takers = (option("method", key) for key, one in METHODS.items() if name in one.options)
        raise InputError(
            option(name) + " applies only to " + joined(" and ", takers) + "; leave it out"
        )
