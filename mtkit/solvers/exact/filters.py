"""Necessary conditions that remove candidate pairs, and refute ε when too few are left.

Each asks, for a pair (a, b), whether the essential leaves around a have room around b. Leaves
that share an ancestor share that part of the work, so a pass handles each merge once.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Bools, Ints
from ..clock import Clock
from ..covering import covers_rows
from .arena import Question, Shorts

Words = NDArray[np.uint64]

LEAST_GAIN = 0.03  # of the pairs, for one round to earn another

# Counts of 16 bits travel four to a word. The top bit of each stays set while it is not negative.
LANES = 8
_GUARDS = np.uint64(0x8000_8000_8000_8000)
_SIBLING_GUARDS = np.array([[[0, 1, 0, 1]], [[1, 0, 1, 0]]], np.uint16).view(np.uint64) << 15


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


def narrow(question: Question, clock: Clock) -> bool:
    """Filter for as long as it pays, and return False if that refutes ε."""
    while coverable(question, clock):
        before = np.count_nonzero(question.allowed)
        for keep_fitting in (by_counting, by_support):
            for s in (0, 1):
                if question.essential[s].sum() > 1:
                    keep_fitting(question, s, clock)
                if not question.seen_from(s)[question.essential[s]].any(axis=1).all():
                    return False
        if np.count_nonzero(question.allowed) >= (1 - LEAST_GAIN) * before:
            return coverable(question, clock)
    return False


def by_counting(question: Question, s: int, clock: Clock) -> None:
    """Keep (a, b) if the leaves that meet a at each level can have distinct partners around b.

    The levels are taken from the top down, each filling the outermost room that it may use. That
    is done for several sets of leaves at once, one in each lane.
    """
    mine, theirs, allowed = question.sides[s], question.sides[1 - s], question.seen_from(s)
    members, floor = _lanes(question, s)
    demand = _running(members)
    supply = _words(_running(_seats(question, s, members, floor))).copy()

    def seats_in_balls(which: Ints) -> Words:
        ends = supply.take(theirs.ball[which], axis=1)
        return ends[..., 1] - ends[..., 0]

    unlimited = np.full((2, theirs.size), ~np.uint64(0))
    pending = {mine.batches[0].node[0]: (unlimited, np.ones(theirs.size, bool))}
    for batch in mine.batches:
        clock.tick()
        rooms, fitting = zip(*map(pending.pop, batch.node.tolist()), strict=True)
        room = seats_in_balls(question.outer[s][batch.level]) | _GUARDS
        counts = room.view(np.uint16)
        np.minimum(counts, np.stack(rooms, axis=1).view(np.uint16), out=counts)
        siblings = (demand[batch.stop] - demand[batch.start])[::-1] * (
            floor <= batch.level[:, None]
        )
        left = room[:, None] - _words(siblings)[..., None]
        spare = left - seats_in_balls(question.inner[s][batch.level])[:, None]
        fits = (spare[0] & spare[1] & _GUARDS == _GUARDS) & fitting
        is_leaf = batch.child < mine.size
        allowed[batch.child[is_leaf]] &= fits[is_leaf]
        for side, i in np.argwhere(~is_leaf).tolist():
            pending[batch.child[side, i]] = left[:, side, i], fits[side, i]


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


def _words(counts: Shorts) -> Words:
    """Pack the lanes of the last axis into two words, which become the first axis."""
    return np.moveaxis(counts.view(np.uint64), -1, 0)


def by_support(question: Question, s: int, clock: Clock) -> None:
    """Keep (a, b) if each subtree that joins a's path has candidates at the right height from b.

    A subtree needs one for its most constrained leaf, and as many as it has essential leaves.
    """
    mine, theirs, allowed = question.sides[s], question.sides[1 - s], question.seen_from(s)
    essential = question.essential[s]
    before = np.append(0, essential.cumsum())
    # For each subtree: the candidates of its most constrained leaf, and of any essential leaf.
    tightest, union, fits = np.zeros((3, 2 * mine.size, theirs.size), bool)
    tightest[: mine.size] = union[: mine.size] = allowed & essential[:, None]
    for batch in reversed(mine.batches):
        clock.tick()
        tight, wide = tightest[batch.child], union[batch.child]
        need = before[batch.stop] - before[batch.start]
        # All four counts travel in one word; none of them is ever negative over a ring.
        flags = np.zeros((len(batch.node), theirs.size + 1, 4), np.int16)
        for lane, marked in enumerate((*tight, *wide)):
            flags[:, 1:, lane] = marked
        running = flags.view(np.uint64)[..., 0].cumsum(axis=1)
        rows = np.arange(0, running.size, theirs.size + 1)[:, None, None]
        outer, inner = (
            theirs.ball[ends[s][batch.level]] for ends in (question.outer, question.inner)
        )
        ends = running.take(outer + rows) - running.take(inner + rows)
        enough = _words(np.vstack([need > 0, need]).T.astype(np.int16, order="C")).T
        spare = ((ends[..., 1] - ends[..., 0]) | _GUARDS) - enough
        fits[batch.child] = room = spare & _SIBLING_GUARDS == _SIBLING_GUARDS
        tight &= room
        choices = np.where(
            need > 0, tight.view(np.uint8).sum(axis=2, dtype=np.int16), theirs.size + 1
        )
        tightest[batch.node] = tight[choices.argmin(axis=0), np.arange(len(batch.node))]
        union[batch.node] = np.bitwise_or(*(wide & room))
    for batch in mine.batches[1:]:
        fits[batch.child] &= fits[batch.node]
    allowed &= fits[: mine.size]
