"""Necessary conditions that remove candidate pairs, and refute ε when too few are left.

Each asks, for a pair (a, b), whether the essential leaves around a have room around b. Leaves
that share an ancestor share that part of the work, so a pass takes one step for each merge.
"""

from typing import Any

import numpy as np

from ..._arrays import Bools, Ints
from ..clock import Clock
from ..covering import covers_rows
from .arena import Question, Shorts

LANES = 8  # one 64-bit word of flags


def coverable(question: Question, clock: Clock) -> bool:
    """Return whether each tree's essential leaves can have distinct partners."""
    for s in (0, 1):
        rows = question.seen_from(s)[question.essential[s]]
        choices = np.count_nonzero(rows, axis=1)
        order = np.argsort(choices)
        # A row with more choices than there are rows before it can always be served after them.
        tight = np.flatnonzero(choices[order] <= np.arange(len(rows)))
        if tight.size and not covers_rows(rows[order[: tight[-1] + 1]], clock.tick):
            return False
    return True


def narrow(question: Question, clock: Clock, least_gain: float = 0.01) -> bool:
    """Filter while a round removes `least_gain` of the pairs. Return False if that refutes ε."""
    while coverable(question, clock):
        before = np.count_nonzero(question.allowed)
        for keep_fitting in (by_counting, by_support):
            for s in (0, 1):
                if question.essential[s].sum() > 1:
                    keep_fitting(question, s, clock)
                if not question.seen_from(s).any(axis=1)[question.essential[s]].all():
                    return False
        if np.count_nonzero(question.allowed) >= (1 - least_gain) * before:
            return coverable(question, clock)
    return False


def by_counting(question: Question, s: int, clock: Clock) -> None:
    """Keep (a, b) if the leaves that meet a at each level can have distinct partners around b.

    The levels are taken from the top down, each filling the outermost room that it may use. That
    is done for several sets of leaves at once, one in each lane.
    """
    mine, theirs, allowed = question.sides[s], question.sides[1 - s], question.seen_from(s)
    members, floor = _lanes(question, s)
    demand, supply = _running(members), _running(_seats(question, s, members, floor))
    inner, outer, levels = question.inner[s].tolist(), question.outer[s].tolist(), mine.gap.tolist()

    def seats_in_balls(k: int) -> Shorts:
        ends = supply.take(theirs.ball[k].T, axis=0)
        return ends[1] - ends[0]

    room = np.broadcast_to(supply[-1], (theirs.size, len(floor)))
    pending = {0: (room, np.zeros(room.shape, bool))}
    for start, middle, stop in mine.splits:
        clock.tick()
        room, failed = pending.pop(start)
        level = levels[middle - 1]
        room = np.minimum(room, seats_in_balls(outer[level]))
        too_near, counted = seats_in_balls(inner[level]), floor <= level
        for first, last, near, far in ((start, middle, middle, stop), (middle, stop, start, middle)):
            left = room - (demand[far] - demand[near]) * counted
            failing = failed | (left < too_near)
            if last - first > 1:
                pending[first] = left, failing
            else:
                allowed[first] &= failing.view(np.uint64)[:, 0] == 0


def _lanes(question: Question, s: int) -> tuple[Bools, Ints]:
    """Return sets of essential leaves, and for each a level below which no two of them meet."""
    side, essential = question.sides[s], question.essential[s]
    birth, death = side.outline.birth, side.outline.death
    births, deaths = np.sort(birth[essential]), np.sort(death[essential])[::-1]
    by_birth = 0 if births[0] == births[-1] else LANES - 2

    def thinned(values: Any, count: int) -> Any:
        """Return the values that end prefixes of geometrically falling length."""
        return values[np.geomspace(len(values), 2, count).round().astype(int) - 1]

    latest = np.append(thinned(births, by_birth + 1)[1:], [births[-1]] * (LANES - by_birth))
    earliest = np.append([deaths[-1]] * by_birth, thinned(deaths, LANES - by_birth + 1)[:-1])
    floor = np.searchsorted(side.levels, earliest).clip(max=len(side.levels) - 1)
    born, alive = birth[:, None] <= latest, death[:, None] >= side.levels[floor]
    return essential[:, None] & born & alive, floor


def _seats(question: Question, s: int, members: Bools, floor: Ints) -> Bools:
    """Mark, for each lane, one place in every component that can hold one of its partners."""
    theirs, allowed = question.sides[1 - s], question.seen_from(s)
    seats = np.zeros((theirs.size, len(floor)), bool)
    for lane, level in enumerate(floor):
        component = theirs.ball[question.inner[s][level], :, 0]
        seats[component[allowed[members[:, lane]].any(axis=0)], lane] = True
    return seats


def _running(flags: Bools) -> Shorts:
    """Return the number of flags before each row."""
    counts = np.zeros((len(flags) + 1, flags.shape[1]), np.int16)
    np.cumsum(flags, axis=0, out=counts[1:])
    return counts


def by_support(question: Question, s: int, clock: Clock) -> None:
    """Keep (a, b) if each subtree that joins a's path has candidates at the right height from b.

    A subtree needs one for its most constrained leaf, and as many as it has essential leaves.
    """
    mine, theirs, allowed = question.sides[s], question.sides[1 - s], question.seen_from(s)
    inner, outer, levels = question.inner[s].tolist(), question.outer[s].tolist(), mine.gap.tolist()
    # For the subtree that starts at each place: the candidates of its most constrained leaf, those
    # of any essential leaf, and how many essential leaves it has.
    subtrees = {x: (allowed[x], allowed[x], 1) for x in np.flatnonzero(question.essential[s]).tolist()}
    running = np.zeros((theirs.size + 1, 2), np.int16)
    # Both counts travel in one word; neither half of a difference over a ring is ever negative.
    packed = running.view(np.int32).ravel()
    masks: dict[tuple[int, int], Bools] = {}
    for start, middle, stop in reversed(mine.splits):
        clock.tick()
        children = subtrees.pop(start, None), subtrees.pop(middle, None)
        level = levels[middle - 1]
        for child, sibling in zip(children, ((middle, stop), (start, middle)), strict=True):
            if child:
                np.cumsum(child[0], out=running[1:, 0])
                np.cumsum(child[1], out=running[1:, 1])
                ends = packed.take(theirs.ball[outer[level]]) - packed.take(theirs.ball[inner[level]])
                ring = (ends[:, 1] - ends[:, 0]).view(np.int16)
                masks[sibling] = (ring[::2] > 0) & (ring[1::2] >= child[2])
        left, right = children
        if left and right:
            fits = masks[start, middle], masks[middle, stop]
            tightest = min(left[0] & fits[0], right[0] & fits[1], key=np.count_nonzero)
            subtrees[start] = tightest, (left[1] & fits[0]) | (right[1] & fits[1]), left[2] + right[2]
        elif only := left or right:
            subtrees[start] = only
    pending = {0: np.ones(theirs.size, bool)}
    for start, middle, stop in mine.splits:
        above = pending.pop(start)
        for first, last in ((start, middle), (middle, stop)):
            fitting = above & masks[first, last] if (first, last) in masks else above
            if last - first > 1:
                pending[first] = fitting
            else:
                allowed[first] &= fitting
