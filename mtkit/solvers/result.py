"""The result that every solver returns."""

import importlib
from collections.abc import Callable
from functools import cached_property
from typing import Any

from .._arrays import Ints
from .._display import Pictured
from .._remedies import option
from ..coupling import Coupling
from ..tree import MergeTree


class Interval:
    """A proven interval around a distance between two trees. ``float(interval)`` is `upper`.

    Attributes
    ----------
    first, second : MergeTree
        The trees that were compared.
    lower, upper : float
        ``lower <= distance <= upper``.
    method : str
        Which distance it is, as `pairwise` names it.
    seconds : float
        How long the call took.
    """

    # For mtkit's own layers, and no part of the promise to users.
    input_names: tuple[str, str] | None = None  # what the user typed, for pictures to repeat

    def __init__(
        self,
        first: MergeTree,
        second: MergeTree,
        lower: float,
        upper: float,
        method: str,
        seconds: float,
    ) -> None:
        self.first, self.second = first, second
        self.lower, self.upper = float(lower), float(upper)
        self.method, self.seconds = method, seconds

    @property
    def exact(self) -> bool:
        """Whether the two ends meet, which proves that `upper` is the distance."""
        return self.lower == self.upper

    def certificate(self) -> Ints | None:
        """Return the pairs of vertices that show the upper end, if the method has any.

        :meta private:
        """
        return None

    def __float__(self) -> float:
        return self.upper

    def __format__(self, spec: str) -> str:
        return format(self.upper, spec) if spec else str(self)

    def __repr__(self) -> str:
        if self.exact:
            value = f"distance {self.upper:.6g}, exact"
        else:
            value = f"distance in {interval_text(self.lower, self.upper)}, not exact"
        remark = caveat(self.first, self.second, self.method)
        why = f"; {remark}" if remark else ""
        return (
            f"<{type(self).__name__}: {value} (method {self.method!r}, {self.seconds:.3g} s){why}>"
        )


class Result(Interval, Pictured):
    """A proven interval around the interleaving distance, with a coupling as its certificate.

    ``float(result)`` is `upper`. Results come from `distance` and `bounds`.

    Attributes
    ----------
    first, second : MergeTree
        The trees that were compared.
    lower, upper : float
        ``lower <= distance <= upper``.
    method : str
        "exact" from `distance`, or "bounds" from `bounds`.
    seconds : float
        How long the call took.
    """

    # These two are for mtkit's own layers, and no part of the promise to users.
    known_match: Any = None  # what `match` returned, so that all tables and pictures agree
    # The leaves that the lower end rests on. None stands for all that are essential below it.
    obstruction: tuple[Ints, Ints] | None = None

    def __init__(
        self,
        first: MergeTree,
        second: MergeTree,
        lower: float,
        upper: float,
        coupling: Coupling | Callable[[], Coupling],
        method: str,
        seconds: float,
        *,
        _obstruction: tuple[Ints, Ints] | None = None,
    ) -> None:
        super().__init__(first, second, lower, upper, method, seconds)
        self._coupling = coupling
        self.obstruction = _obstruction

    def certificate(self) -> Ints:
        """Return the pairs of the coupling.

        :meta private:
        """
        return self.coupling.pairs

    @property
    def coupling(self) -> Coupling:
        """A coupling that costs at most `upper`. It is put together when first asked for."""
        if not isinstance(self._coupling, Coupling):
            self._coupling = self._coupling()
        return self._coupling

    @cached_property
    def reason(self) -> Any:
        """The `Reason` why the distance is no less than `lower`.

        It is worked out when first asked for, in up to a second or two.
        """
        # Looked up now, since reasons are made by the solvers, which make results.
        return importlib.import_module("mtkit.reasons").reason_for(self)

    def __reduce__(self) -> tuple[Any, ...]:
        interval = (self.first, self.second, self.lower, self.upper)
        arguments = (*interval, self.coupling, self.method, self.seconds)
        return type(self), arguments, {"_obstruction": self.obstruction}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.obstruction = state["_obstruction"]


def caveat(first: MergeTree, second: MergeTree, method: str = "") -> str | None:
    """Return what a reader of the distance between two trees might wrongly assume, if anything."""
    return why_infinite(first, second) or (
        None if method == "labelled" else _ignored_names(first, second)
    )


def _ignored_names(first: MergeTree, second: MergeTree) -> str | None:
    ours, theirs = ({*(tree.labels or ())[: tree.n_leaves]} - {None} for tree in (first, second))
    if len(ours & theirs) < max(2, min(len(ours), len(theirs)) / 2):
        return None
    remedy = option("labels", "names", python="match(T, G, labels='names')")
    return "it ignores the names that the leaves share; to pair those, use " + remedy


def why_infinite(first: MergeTree, second: MergeTree) -> str | None:
    """Return why the distance between two trees is inf, or None if it is finite."""
    if first.n_components == second.n_components:
        return None
    return (
        f"the numbers of components differ ({first.n_components:,} and {second.n_components:,}), "
        "which a gap in a mask, a graph or the distances can cause"
    )


def interval_text(lower: float, upper: float) -> str:
    """Write an interval with six digits, or as many more as tell its ends apart."""
    digits = next((d for d in range(6, 17) if f"{lower:.{d}g}" != f"{upper:.{d}g}"), 17)
    digits = 6 if lower == upper else digits
    return f"[{lower:.{digits}g}, {upper:.{digits}g}]"
