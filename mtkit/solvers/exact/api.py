"""The public functions `distance` and `within`."""

import warnings
from functools import partial

from ..._checks import non_negative
from ...coupling import Coupling
from ...errors import InexactWarning
from ...tree import MergeTree, require_comparable
from ..clock import Clock
from ..result import Result, interval_text
from .search import solve


def distance(
    first: MergeTree,
    second: MergeTree,
    time_limit: float | None = 10.0,
    *,
    tolerance: float = 0.0,
    progress: bool = True,
) -> Result:
    """Return the interleaving distance between two merge trees, or a proven interval around it.

    Parameters
    ----------
    first, second : MergeTree
        Both sublevel trees, or both superlevel trees.
    time_limit : float or None, default 10.0
        Seconds after which to return the interval proven so far. None runs to the end.
    tolerance : float, default 0.0
        Stop once ``upper <= (1 + tolerance) * lower``.
    progress : bool, default True
        Whether a run of more than a second shows its interval on standard error.

    Returns
    -------
    Result
        With a coupling that costs at most its upper end. Forests with different numbers of
        components are at distance inf.

    Warns
    -----
    InexactWarning
        If the result is an interval.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4])
    >>> G = MergeTree([2, 2, -1], [0, 2, 5])
    >>> result = distance(T, G)
    >>> result.upper, result.exact
    (1.0, True)
    """
    require_comparable(first, second)
    tolerance = non_negative(tolerance, "tolerance")
    with Clock(time_limit, progress) as clock:
        lower, upper, matching, obstruction = solve(first, second, clock, tolerance)
    if lower < upper:
        on_purpose = upper <= (1 + tolerance) * lower
        remedy = "pass tolerance=0" if on_purpose else "raise time_limit, or prune the trees,"
        message = f"the distance is only known to lie in {interval_text(lower, upper)}"
        warnings.warn(f"{message}; {remedy} to narrow it", InexactWarning, stacklevel=2)
    coupling = partial(Coupling._from_matching, first, second, matching, upper)
    return Result(
        first, second, lower, upper, coupling, "exact", clock.elapsed, _obstruction=obstruction
    )


def within(
    first: MergeTree,
    second: MergeTree,
    epsilon: float,
    time_limit: float | None = 10.0,
    *,
    progress: bool = True,
) -> bool | None:
    """Return whether the interleaving distance is at most ε.

    This is faster than `distance`, unless ε is very close to the distance.

    Parameters
    ----------
    first, second : MergeTree
        Both sublevel trees, or both superlevel trees.
    epsilon : float
        The threshold.
    time_limit : float or None, default 10.0
        Seconds after which to give up. None runs to the end.
    progress : bool, default True
        Whether a run of more than a second shows its progress on standard error.

    Returns
    -------
    bool or None
        A proven answer, or None if time ran out. Test for that with ``is None``.

    Warns
    -----
    InexactWarning
        If time ran out.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4])
    >>> G = MergeTree([2, 2, -1], [0, 2, 5])
    >>> within(T, G, 1.0), within(T, G, 0.99)
    (True, False)
    """
    require_comparable(first, second)
    epsilon = non_negative(epsilon, "epsilon")
    with Clock(time_limit, progress) as clock:
        lower, upper, *_ = solve(first, second, clock, threshold=epsilon)
    if upper <= epsilon or lower > epsilon:
        return upper <= epsilon
    warnings.warn(
        f"could not decide in time whether the distance is at most {epsilon:.6g}: it lies in "
        f"{interval_text(lower, upper)}; raise time_limit",
        InexactWarning,
        stacklevel=2,
    )
    return None
