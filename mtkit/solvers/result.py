"""The result that every solver returns."""

import importlib
from collections.abc import Callable
from functools import cached_property
from typing import Any

from .._arrays import Ints
from .._display import Pictured
from ..coupling import Coupling
from ..tree import MergeTree


class Result(Pictured):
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

    # What pictures call the two trees by default. The magic knows what the user typed.
    _names: tuple[str, str] | None = None
    # What `match` returned, so that a table and the pictures all show the same pairs.
    _match: Any = None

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
        self.first, self.second = first, second
        self.lower, self.upper = float(lower), float(upper)
        self.method, self.seconds = method, seconds
        self._coupling = coupling
        # The leaves that the lower end rests on. None stands for all that are essential below it.
        self._obstruction = _obstruction

    @property
    def exact(self) -> bool:
        """Whether the two ends meet, which proves that `upper` is the distance."""
        return self.lower == self.upper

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

    def __float__(self) -> float:
        return self.upper

    def __format__(self, spec: str) -> str:
        return format(self.upper, spec) if spec else str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        interval = (self.first, self.second, self.lower, self.upper)
        arguments = (*interval, self.coupling, self.method, self.seconds)
        return type(self), arguments, {"_obstruction": self._obstruction}

    def __repr__(self) -> str:
        if self.exact:
            value = f"distance {self.upper:.6g}, exact"
        else:
            value = f"distance in {interval_text(self.lower, self.upper)}, not exact"
        why = f"; {cause}" if (cause := why_infinite(self.first, self.second)) else ""
        return f"<Result: {value} (method {self.method!r}, {self.seconds:.3g} s){why}>"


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
