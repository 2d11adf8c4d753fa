"""Exchanges of partners that bring in likelier pairs, and never raise a matching's cost."""

from ...._arrays import Bools, Ints
from ...._loops import subroutine
from ...timed_loop import TimedLoop
from ..state.bitset import first_in, last_in
from ..state.candidates import Candidates, Sweep, has_row
from ..state.leaf_order import LeafOrder, other_tree
from ..state.partial_matching import PartialMatching, fits, set_partner
from ..tuning import EXCHANGE_SCAN


@TimedLoop
def exchange(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    matching: PartialMatching,
    settled: Bools,
    pairs: Ints,
) -> None:
    """Make each pair of a flat list of places, if the partners that it displaces find others.

    A pair that is made, or found, is `settled`, and later ones leave it alone.
    """
    partner, essential = matching.partner, candidates.essential
    for i in range(len(pairs) >> 1):
        x, y = pairs[2 * i], pairs[2 * i + 1]
        if settled[x] or settled[y]:
            continue
        old_y, old_x = partner[x], partner[y]
        if old_y != y:
            _part(matching, x)
            _part(matching, y)
            done = _join(order, matching, candidates.epsilon, x, y)
            if done and old_x >= 0 and old_y >= 0 and (essential[old_x] or essential[old_y]):
                _join(order, matching, candidates.epsilon, old_x, old_y)
            done = done and _rehouse(order, sweep, candidates, matching, old_x, y)
            if not (done and _rehouse(order, sweep, candidates, matching, old_y, x)):
                for z in (x, old_x, old_y):
                    _part(matching, z)
                _join(order, matching, candidates.epsilon, x, old_y)
                _join(order, matching, candidates.epsilon, old_x, y)
                continue
        settled[x] = settled[y] = True


@subroutine
def _part(matching: PartialMatching, x: int) -> None:
    if x >= 0 and matching.partner[x] >= 0:
        set_partner(matching, matching.partner[x], -1)
        set_partner(matching, x, -1)


@subroutine
def _join(order: LeafOrder, matching: PartialMatching, epsilon: float, x: int, y: int) -> bool:
    """Pair two places if both are free and the pair fits, and return whether it was done."""
    if x < 0 or y < 0 or matching.partner[y] >= 0 or abs(order.birth[x] - order.birth[y]) > epsilon:
        return False
    if not fits(order, matching, epsilon, x, y):
        return False
    set_partner(matching, x, y)
    set_partner(matching, y, x)
    return True


@subroutine
def _rehouse(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    matching: PartialMatching,
    x: int,
    lost: int,
) -> bool:
    """Return whether x can do without the partner that it lost, or has found a free one nearby."""
    if x < 0 or not candidates.essential[x] or matching.partner[x] >= 0:
        return True
    if not has_row(order, sweep, candidates, x):
        return False
    start, stop = other_tree(order, x)
    left = right = lost
    for _ in range(EXCHANGE_SCAN):
        right = first_in(candidates.words, candidates.base[x], right + 1, stop)
        if right < stop and _join(order, matching, candidates.epsilon, x, right):
            return True
        left = last_in(candidates.words[candidates.base[x] :], start, left) if left > start else -1
        if left >= start and _join(order, matching, candidates.epsilon, x, left):
            return True
    return False
