"""The exact distance between two trees, and the question whether it is at most ε."""

import contextlib
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._arrays import Ints
from ..._checks import non_negative
from ..._remedies import advice
from ...coupling.coupling import coupling_of
from ...coupling.matching import elders
from ...errors import warn_of_interval
from ...tree import MergeTree, require_comparable
from ..clock import Clock, OutOfTimeError
from ..result import Result, interval_text
from .search import Search
from .second_core import SecondCore
from .start import initial_bounds, small
from .state.bracket import Bracket


class Solution(NamedTuple):
    """A proven interval, with what proves each end.

    Attributes
    ----------
    lower, upper : float
    matching : ndarray
        A leaf matching that costs `upper`.
    obstruction : pair of ndarray, or None
        As in `Bracket`.
    """

    lower: float
    upper: float
    matching: Ints
    obstruction: tuple[Ints, Ints] | None = None


def distance(
    first: MergeTree,
    second: MergeTree,
    time_limit: float | None = 10.0,
    tolerance: float = 0.0,
    progress: bool = True,
) -> Result:
    """Return the interleaving distance between two merge trees, or a proven interval around it."""
    require_comparable(first, second)
    tolerance = non_negative(tolerance, "tolerance")
    with Clock(time_limit, progress) as clock:
        result = solve_exact(first, second, clock, tolerance)
    if not result.exact:
        on_purpose = result.upper <= (1 + tolerance) * result.lower
        warn_of_interval(
            f"the distance is only known to lie in {interval_text(result.lower, result.upper)}; "
            + (
                advice("pass `tolerance=0`")
                if on_purpose
                else advice("raise `time_limit=...`, or prune the trees,")
            )
            + " to narrow it"
        )
    return result


def solve_exact(
    first: MergeTree,
    second: MergeTree,
    clock: Clock,
    tolerance: float = 0.0,
    start: Ints | None = None,
) -> Result:
    """Return what `distance` does, with no checks and no warning, perhaps from a leaf matching."""
    lower, upper, matching, obstruction = solve(first, second, clock, tolerance, start=start)
    coupling = partial(coupling_of, first, second, matching, upper)
    return Result(
        first, second, lower, upper, coupling, "exact", clock.elapsed, _obstruction=obstruction
    )


def within(
    first: MergeTree, second: MergeTree, epsilon: float, time_limit: float | None, progress: bool
) -> bool | None:
    """Return whether the interleaving distance is at most ε."""
    require_comparable(first, second)
    epsilon = non_negative(epsilon, "epsilon")
    with Clock(time_limit, progress) as clock:
        lower, upper, *_ = solve(first, second, clock, threshold=epsilon)
    if upper <= epsilon or lower > epsilon:
        return upper <= epsilon
    warn_of_interval(
        f"could not decide in time whether the distance is at most {epsilon:.6g}: it lies "
        f"in {interval_text(lower, upper)}; " + advice("raise `time_limit=...`")
    )
    return None


def solve(
    first: MergeTree,
    second: MergeTree,
    clock: Clock,
    tolerance: float = 0.0,
    threshold: float | None = None,
    start: Ints | None = None,
) -> Solution:
    """Narrow the interval around the distance until a `Bracket` is done, or the time is up.

    `start` is a leaf matching, of at least one pair, from which the search may go on.
    """
    if first.n_components != second.n_components:
        return Solution(math.inf, math.inf, np.array([[first.eldest[-1], second.eldest[-1]]]))
    if max(first.n_leaves, second.n_leaves) <= small.MOST_LEAVES:
        upper, pairs, finished = small.branch_and_bound(first, second)
        if finished:
            return Solution(upper, upper, np.array(pairs))
    bracket = Bracket((first, second), elders(first, second), tolerance, threshold)
    clock.status = bracket
    with contextlib.suppress(OutOfTimeError):
        if start is not None:
            bracket.offer(start, clock)
        initial_bounds.narrow(bracket, clock)
        if bracket.lower < bracket.upper:
            clock.tick()
            with SecondCore(bracket, clock) as second_core:
                Search(bracket, clock, second_core.exchange).run()
    return Solution(bracket.lower, bracket.upper, bracket.matching, bracket.obstruction)
