"""The unit of work: some entries of a matrix, solved one after another in one process."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from .._checks import non_negative, one_of, positive_integer
from ..coupling import Coupling
from ..errors import InputError
from ..solvers.bounds import solve_bounds
from ..solvers.clock import Clock
from ..solvers.exact import solve
from ..solvers.result import Result
from ..tree import MergeTree

# The coupling of an entry that took this long is kept. Quicker ones are found again on request.
SLOW_SECONDS = 0.5

TreesByIndex = Sequence[MergeTree] | Mapping[int, MergeTree]


@dataclass(frozen=True)
class Settings:
    """The options that decide the value of an entry."""

    method: str
    time_limit: float
    tolerance: float
    max_leaves: int | None

    @classmethod
    def checked(
        cls, method: str, time_limit: float | None, tolerance: float, max_leaves: int | None
    ) -> "Settings":
        """Return users' options in one spelling, without those that the method ignores."""
        one_of(method, "method", ("exact", "bounds"))
        limit = math.inf if time_limit is None else non_negative(time_limit, "time_limit")
        tolerance = non_negative(tolerance, "tolerance")
        leaves = None if max_leaves is None else positive_integer(max_leaves, "max_leaves")
        if method == "bounds" and tolerance:
            raise InputError("tolerance applies only to the method 'exact'; leave it out")
        return cls(method, limit, tolerance, leaves if method == "bounds" else None)

    def solve(self, first: MergeTree, second: MergeTree, time_limit: float) -> Result:
        """Compare two trees, with no warning and no progress line."""
        clock = Clock(time_limit)
        if self.method == "bounds":
            return solve_bounds(first, second, self.max_leaves, clock)[0]
        lower, upper, matching, obstruction = solve(first, second, clock, self.tolerance)

        def coupling() -> Coupling:
            return Coupling._from_matching(first, second, matching, upper)

        return Result(
            first, second, lower, upper, coupling, "exact", clock.elapsed, _obstruction=obstruction
        )


class Chunk(NamedTuple):
    """Solved entries, with the couplings of the slow ones by their position in `entries`."""

    entries: Ints  # (k, 2): rows and columns
    lower: Floats
    upper: Floats
    couplings: dict[int, Ints]
    seconds: float


def solve_chunk(
    rows: TreesByIndex,
    columns: TreesByIndex,
    entries: Ints,
    settings: Settings,
    seconds: float,
    patience: float = math.inf,
) -> tuple[Chunk, Ints]:
    """Solve entries until `seconds` have passed, and return them and those that are left.

    An entry that needs more than `patience` seconds, but may have more, is left too.
    """
    started = time.perf_counter()
    limit = min(settings.time_limit, patience)
    lower: list[float] = []
    upper: list[float] = []
    couplings = {}
    for i, j in entries.tolist():
        result = settings.solve(rows[i], columns[j], limit)
        if result.seconds >= min(SLOW_SECONDS, limit / 2):
            if limit < settings.time_limit and not result.exact:
                break
            couplings[len(lower)] = result.coupling.pairs
        lower.append(result.lower)
        upper.append(result.upper)
        if time.perf_counter() - started >= seconds:
            break
    done, spent = len(lower), time.perf_counter() - started
    return Chunk(entries[:done], np.array(lower), np.array(upper), couplings, spent), entries[done:]
