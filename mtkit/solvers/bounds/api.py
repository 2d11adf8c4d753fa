"""The public functions `bounds` and `estimate`."""

import math
from fractions import Fraction

import numpy as np

from ..._arrays import Ints
from ..._checks import flag, positive_integer
from ..._remedies import advice, option
from ...coupling import Coupling
from ...coupling.matching import elders, with_common_ancestors
from ...errors import InputError, warn_of_interval
from ...pruning import Pruning
from ...tree import MergeTree, require_comparable
from ..bottleneck import bottleneck
from ..clock import Clock, OutOfTimeError
from ..result import Result, interval_text
from .program import solver_name
from .table import Table
from .terms import Variant

# A program has a variable for each pair of vertices, and its solver cannot be stopped at will.
MOST_LEAVES = 300


def bounds(
    first: MergeTree,
    second: MergeTree,
    max_leaves: int | None,
    time_limit: float | None,
    solver: str = "CBC",
    mip_only: bool = False,
    progress: bool = True,
) -> Result:
    """Return Pegoraro's lower and upper bounds on the interleaving distance."""
    with Clock(time_limit, progress) as clock:
        result, finished = solve_bounds(first, second, max_leaves, clock, solver, mip_only)
    if not finished:
        warn_of_interval(
            "time ran out before the paper's bounds were found, so the distance is only "
            f"known to lie in {interval_text(result.lower, result.upper)}; "
            + advice("raise `time_limit=...`, or lower `max_leaves=...`")
        )
    return result


def estimate(
    first: MergeTree,
    second: MergeTree,
    max_leaves: int | None,
    time_limit: float | None,
    solver: str,
    mip_only: bool,
    progress: bool,
) -> float:
    """Return the paper's third variant, which can be above the distance or below it."""
    clock = Clock(time_limit, progress)
    prunings, solver = _prunings(first, second, max_leaves), solver_name(solver)
    mip_only = flag(mip_only, "mip_only")
    if prunings is None:
        return math.inf
    with clock:
        search = _Search(prunings, "estimate", solver, clock, mip_only)
        search.run(0.0)
    if not search.finished:
        warn_of_interval(
            advice(
                "time ran out, so the estimate may be too high; raise `time_limit=...`, or "
                "lower `max_leaves=...`"
            )
        )
    value = search.high if search.high < math.inf else _eldest_coupling(first, second).cost
    return max(value, *(pruning.error_bound for pruning in prunings))


def solve_bounds(
    first: MergeTree,
    second: MergeTree,
    max_leaves: int | None,
    clock: Clock,
    solver: str = "CBC",
    mip_only: bool = False,
) -> tuple[Result, bool]:
    """Return what `bounds` does, without a warning, and whether it was done in time."""
    prunings, solver = _prunings(first, second, max_leaves), solver_name(solver)
    mip_only = flag(mip_only, "mip_only")
    if prunings is None:
        coupling = Coupling(first, second, [(first.eldest[-1], second.eldest[-1])])
        return Result(first, second, math.inf, math.inf, coupling, "bounds", clock.elapsed), True

    floor = bottleneck(prunings[0].pruned, prunings[1].pruned)
    above = _Search(prunings, "upper", solver, clock, mip_only)
    above.run(floor)
    below = _Search(prunings, "lower", solver, clock, mip_only)
    if above.finished:
        below.run(0.0, above.high)
    lower = unpruned_lower(below.low if below.finished else max(below.low, floor), prunings)
    upper = max(above.high, *(pruning.error_bound for pruning in prunings))

    def lifted() -> Coupling:
        columns = [p.vertices[side] for p, side in zip(prunings, above.pairs.T, strict=True)]
        return Coupling(first, second, np.column_stack(columns))

    if upper < math.inf:
        return Result(first, second, lower, upper, lifted, "bounds", clock.elapsed), below.finished
    coupling = _eldest_coupling(first, second)
    return Result(first, second, lower, coupling.cost, coupling, "bounds", clock.elapsed), False


class _Search:
    """The least t for which some pair has H ≤ t and W ≤ t. It lies between `low` and `high`."""

    def __init__(
        self,
        prunings: tuple[Pruning, Pruning],
        variant: Variant,
        solver: str,
        clock: Clock,
        mip_only: bool,
    ) -> None:
        self.table = Table(prunings[0].pruned, prunings[1].pruned, variant, solver, clock, mip_only)
        self.low, self.high, self.finished = 0.0, math.inf, False
        self.pairs: Ints = np.empty((0, 2), np.int64)

    def run(self, low: float, high: float = math.inf) -> None:
        """Bisect between limits that are known to hold, until done or out of time."""
        table = self.table
        values = np.append(table.values, math.inf)
        start, stop = np.searchsorted(values, [low, high]).tolist()
        self.low, self.high = float(values[start]), high
        table.clock.status = self
        # The two bounds often agree, and one refusal then ends the search.
        probe = stop - 1 if high < math.inf else (start + stop) // 2
        try:
            while start < stop:
                top = table.top_pair(float(values[probe]))
                if top is None:
                    start = probe + 1
                else:
                    stop, self.pairs = probe, np.array(table.coupling_pairs(top))
                self.low, self.high = float(values[start]), float(values[stop])
                probe = (start + stop) // 2
        except OutOfTimeError:
            return
        self.finished = True

    def __str__(self) -> str:
        name = self.table.variant + " bound" * (self.table.variant != "estimate")
        return f"{name} in {interval_text(self.low, self.high)}"


def _prunings(
    first: MergeTree, second: MergeTree, max_leaves: int | None
) -> tuple[Pruning, Pruning] | None:
    """Return the prunings of both trees, or None if they are at distance inf."""
    require_comparable(first, second)
    most = max(first.n_leaves, second.n_leaves)
    if max_leaves is not None:
        most = min(most, max(positive_integer(max_leaves, "max_leaves"), first.n_components))
    if first.n_components != second.n_components:
        return None
    if most > MOST_LEAVES:
        remedy = advice("lower `max_leaves=...`, or ") if first.n_components <= MOST_LEAVES else ""
        raise InputError(
            f"{most:,} leaves would remain, and the paper's programs are limited to {MOST_LEAVES}; "
            + remedy
            + "use "
            + option("method", "exact", python="mtkit.distance")
            + ", which has no such limit"
        )
    return Pruning(first, leaves=most), Pruning(second, leaves=most)


def unpruned_lower(lower: float, prunings: tuple[Pruning, Pruning]) -> float:
    """Return ``lower - (ε_T + ε_G) / 2``, with every rounding error counted against it."""
    removed = [pruning.largest_removed for pruning in prunings if pruning.largest_removed]
    if not removed:
        return lower
    # Each of the three is a rounded difference of heights, so its true value is within one float.
    loss = sum(Fraction(math.nextafter(epsilon, math.inf)) for epsilon in removed) / 2
    return max(float(Fraction(math.nextafter(lower, 0.0)) - loss), 0.0)


def _eldest_coupling(first: MergeTree, second: MergeTree) -> Coupling:
    """Return the coupling that pairs only the eldest leaves of the components, by birth."""
    return Coupling(first, second, with_common_ancestors(first, second, elders(first, second)))
