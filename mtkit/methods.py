"""The one table of the methods that compare two trees, which every front end reads."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Floats, Ints
from ._checks import non_negative, one_of, positive_integer
from ._files.strict_json import damaged
from ._remedies import advice, joined, option
from .coupling import Coupling
from .differences import TotalResult, solve_total
from .errors import InputError, warn_of_interval
from .solvers import wasserstein
from .solvers.bottleneck import bottleneck
from .solvers.bounds import bounds, solve_bounds
from .solvers.clock import Clock
from .solvers.exact import distance, small_distances, solve_exact
from .solvers.labelled import labelled_distance
from .solvers.result import Interval, Result, interval_text
from .solvers.total.amounts import total_cost
from .solvers.total.search import ROUNDING
from .tree import MergeTree, require_comparable

INTERLEAVING = "interleaving"


class Method(NamedTuple):
    """A way to compare two trees. Both of its functions take its `options` by name."""

    distance: str  # which one it measures
    label: str  # in a menu or a help text
    solve: Callable[..., Any]  # (first, second, clock=); silent, for the entries of a matrix
    # (first, second, time_limit=, progress=), if it has checks and warnings of its own
    compare: Callable[..., Result] | None = None
    options: tuple[str, ...] = ()  # the fields of `Settings` that it reads, beside the time limit
    below: str | None = "bottleneck"  # a quicker method that is never above it
    why_open: str = ""  # what an interval means, where more time may not close it
    # (trees, entries); the distances that can be proven all at once, and NaN for the others
    solve_many: Callable[..., Floats] | None = None


def _bounds_alone(first: MergeTree, second: MergeTree, **options: Any) -> Result:
    return solve_bounds(first, second, **options)[0]


def _bottleneck(first: MergeTree, second: MergeTree, clock: Clock) -> Interval:
    value = bottleneck(first, second)
    return Interval(first, second, value, value, "bottleneck", clock.elapsed)


def _wasserstein(first: MergeTree, second: MergeTree, clock: Clock) -> Interval:
    *_, ends = wasserstein.intervals(first, second, Clock(None))
    return Interval(first, second, *ends, "wasserstein", clock.elapsed)


def _labelled(first: MergeTree, second: MergeTree, clock: Clock) -> Interval:
    """Compare by names. Without them, labels are guessed, and the best ones may give less."""
    is_named = first.labels and second.labels
    upper = labelled_distance(first, second, "names" if is_named else None, None)
    lower = upper if is_named else min(bottleneck(first, second), upper)
    return Interval(first, second, lower, upper, "labelled", clock.elapsed)


METHODS = {
    "exact": Method(
        INTERLEAVING, "exact", solve_exact, distance, ("tolerance",), solve_many=small_distances
    ),
    "bounds": Method(INTERLEAVING, "the paper's bounds", _bounds_alone, bounds, ("max_leaves",)),
    "bottleneck": Method("bottleneck", "the bottleneck distance", _bottleneck, below=None),
    "wasserstein": Method("Wasserstein", "the Wasserstein distance", _wasserstein, below=None),
    "total": Method(
        "total",
        "the total distance",
        solve_total,
        below="wasserstein",
        why_open="an upper end is the best matching found, and only small trees can be proven",
    ),
    "labelled": Method(
        "labelled",
        "the labelled distance",
        _labelled,
        why_open="an upper end comes from guessed labels, since the leaves have no names",
    ),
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

    @property
    def distance(self) -> str:
        """Which distance the method measures."""
        return METHODS[self.method].distance

    def compare(self, first: MergeTree, second: MergeTree, progress: bool = True) -> Any:
        """Compare two trees as the method's own public function does."""
        method, timing = METHODS[self.method], {"time_limit": self.time_limit, "progress": progress}
        if method.compare is not None:
            return method.compare(first, second, **timing, **self._options())
        require_comparable(first, second)
        with Clock(self.time_limit, progress) as clock:
            found = method.solve(first, second, clock=clock)
        if not found.exact:
            ends = interval_text(found.lower, found.upper)
            warn_of_interval(
                f"{method.label} is only known to lie in {ends}; "
                + method.why_open
                + (
                    advice("; time ran out, so raise `time_limit=...`")
                    if clock.remaining <= 0
                    else ""
                )
            )
        return found

    def solve(self, first: MergeTree, second: MergeTree, time_limit: float) -> Any:
        """Compare two trees, with no warning and no progress line."""
        return METHODS[self.method].solve(first, second, clock=Clock(time_limit), **self._options())

    def restored(
        self, first: MergeTree, second: MergeTree, lower: float, upper: float, pairs: Ints | None
    ) -> Any:
        """Return a result from its ends and its certificate, which may cost at most `upper`."""
        found: Interval = Interval(first, second, lower, upper, self.method, 0.0)
        cost = 0.0
        if self.distance == INTERLEAVING and pairs is not None:
            coupling = Coupling(first, second, pairs)
            found, cost = (
                Result(first, second, lower, upper, coupling, self.method, 0.0),
                coupling.cost,
            )
        elif self.method == "total" and pairs is not None:
            for leaves, tree in zip(pairs.T, (first, second), strict=True):
                if len(np.unique(leaves[(leaves >= 0) & (leaves < tree.n_leaves)])) < len(leaves):
                    raise damaged("pairs", "one-to-one pairs of leaves")
            found = TotalResult((first, second), lower, upper, pairs, 0.0)
            cost = (1 - ROUNDING) * total_cost((first, second), pairs)
        if cost > upper:
            raise damaged("upper", f"at least the cost of the coupling, {cost!r}")
        return found

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in METHODS[self.method].options}


def require_option(method: str, name: str) -> None:
    """Refuse an option that a method would ignore."""
    if name not in METHODS[method].options:
        takers = (option("method", key) for key, one in METHODS.items() if name in one.options)
        raise InputError(
            option(name) + " applies only to " + joined(" and ", takers) + "; leave it out"
        )
