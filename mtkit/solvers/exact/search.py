"""The search over ε: matchings bring the upper bound down, and refutations raise the lower."""

import math

import numpy as np

from ..._arrays import Ints
from ...tree import MergeTree
from ..clock import Clock, OutOfTimeError
from . import openings, small
from .bracket import Bracket
from .probes import Prober

# Rounds that keep doubling the effort without using up the time have hit the limits on size.
MOST_EFFORT = 2**24
Q = dict(fine=0.2, gap=0.05, shrink=4, polish=0.02, wins=2, fgap=.04); Q["from"]=1


def solve(
    first: MergeTree,
    second: MergeTree,
    clock: Clock,
    tolerance: float = 0.0,
    threshold: float | None = None,
) -> tuple[float, float, Ints]:
    """Return a lower bound, an upper bound, and a leaf matching that costs the upper bound."""
    if first.n_components != second.n_components:
        return math.inf, math.inf, np.array([[first.eldest[-1], second.eldest[-1]]])
    if max(first.n_leaves, second.n_leaves) <= small.MOST_LEAVES:
        upper, pairs, finished = small.branch_and_bound(first, second)
        if finished:
            return upper, upper, np.array(pairs)
    bracket = Bracket((first, second), openings.elders(first, second), tolerance, threshold)
    clock.status = bracket
    try:
        openings.narrow(bracket, clock)
        if not bracket.done:
            _search(bracket, Prober(bracket, clock))
    except OutOfTimeError:
        pass
    return bracket.lower, bracket.upper, bracket.matching


def _search(bracket: Bracket, prober: Prober) -> None:
    _descend(bracket, prober, step=0.4)
    unfiltered, wins = math.inf, 0
    while not bracket.done and prober.effort <= MOST_EFFORT:
        answer = _decide(bracket, prober, bracket.target)
        wins += bool(answer)
        if answer and wins <= Q["wins"]:
            continue
        stuck = answer is None
        if bracket.threshold is None:
            while not bracket.done and (top := min(unfiltered, bracket.upper)) > bracket.lower * (1 + Q["fgap"] / prober.effort):
                epsilon = max((bracket.lower + top) / 2, 0.7 * top)
                if not prober.filter(epsilon):
                    unfiltered = epsilon
                    if epsilon < 1e-3 * bracket.upper: break
            if prober.effort >= Q["from"]:
                stuck = _bisect(bracket, prober) or stuck
            else:
                stuck = True
        if stuck:
            prober.effort *= 2
            _descend(bracket, prober, Q["polish"])


def _descend(bracket: Bracket, prober: Prober, step: float) -> None:
    """Lower the upper bound by local search alone, in steps that shrink when one fails.

    It comes from above because a probe far below the distance makes nearly every leaf essential.
    """
    floor = bracket.lower if bracket.threshold is None else bracket.threshold
    failed, successes = -math.inf, 0
    while not bracket.done:
        # The first bounds are often the distance itself, so they are tried as they stand.
        epsilon = max(bracket.upper * (1 - step), floor)
        if epsilon <= max(failed, bracket.lower) and failed > -math.inf:
            step = (1 - max(failed, bracket.lower) / bracket.upper) / Q["shrink"]
            epsilon = bracket.upper * (1 - step)
        if step < Q["fine"] / len(bracket.matching):
            epsilon = bracket.target
        if bracket.threshold is None:
            epsilon = min(epsilon, bracket.target)
        if prober.attempt(epsilon):
            successes += 1
            if successes >= 3:  # the last failure was bad luck
                failed, step = -math.inf, min(2 * step, 0.4)
        elif epsilon == bracket.target:
            return
        else:
            failed, successes, floor = epsilon, 0, max(floor, bracket.lower)


def _decide(bracket: Bracket, prober: Prober, epsilon: float) -> bool | None:
    answer = prober.decide(epsilon)
    if answer:
        _descend(bracket, prober, Q["polish"])
    return answer


def _bisect(bracket: Bracket, prober: Prober) -> bool:
    """Narrow the interval from both ends, and return whether some ε stayed undecided."""
    undecided: list[float] = []
    while not bracket.done:
        undecided = [e for e in undecided if bracket.lower <= e < bracket.upper]
        below = bracket.lower, min(undecided, default=bracket.upper)
        above = max(undecided, default=bracket.lower), bracket.upper
        low, high = max(below, above, key=lambda ends: ends[1] - ends[0])
        if high - low < max(Q["gap"] * high / prober.effort, above[0] - below[1]):
            break
        epsilon = min(max((low + high) / 2, 0.7 * high), bracket.target)
        if _decide(bracket, prober, epsilon) is None:
            if epsilon in undecided:
                break
            undecided.append(epsilon)
    return bool(undecided)
