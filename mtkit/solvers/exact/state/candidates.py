"""The candidates of the essential leaves at one ε, as bit sets that are filled on first use.

A candidate of x is a leaf of the other tree that is born within ε of x, and is alive ε above it.
"""

from typing import NamedTuple

import numpy as np

from ...._arrays import Bools, Floats, Ints
from ...._loops import inlined, subroutine
from ...levels import more_than_below
from .bitset import as_flags, bit
from .leaf_order import LeafOrder, other_tree

MOST_WORDS = 2**24  # 128 MB. When they are used up, the rows are forgotten and filled anew.
SNAPSHOTS = 64

# The entries of `Candidates.counters`.
WORDS_USED, WORK = range(2)


class Sweep(NamedTuple):
    """The leaves that are born, or are alive, at any height. It does not depend on ε.

    Each birth and death is an event that flips the bit of a place. After every `stride` events,
    there is a snapshot of the bits of the leaves born, and then of those alive.
    """

    height: Floats
    event: Ints  # twice the place, plus 1 for a death
    stride: int
    snapshots: Ints

    @classmethod
    def of(cls, order: LeafOrder) -> "Sweep":
        """Return the sweep of a row of leaves."""
        height = np.column_stack([order.birth, order.death]).ravel()
        event, stride = np.argsort(height), max(order.size // SNAPSHOTS, 4)
        flips = np.zeros((len(event) // stride + 2, 2, (order.size >> 6) + 1), np.int64)
        cell = (np.arange(len(event)) // stride + 1) * flips[0].size
        cell += (event & 1) * flips.shape[2] + (event >> 7)
        np.add.at(flips.ravel(), cell, 1 << (event >> 1 & 63))
        flips[:, 1] ^= flips[:, 0]
        return cls(height[event], event, stride, np.bitwise_xor.accumulate(flips).ravel())


class Candidates(NamedTuple):
    """The pairs that may still be in a matching of cost at most ε. Arrays are indexed by place.

    Attributes
    ----------
    below : float
        ``level - base <= below`` says that the level is more than ε below the base.
    essential : ndarray
        The leaves that must be matched.
    base : ndarray
        Where each leaf's *row*, the set of its candidates, starts in `words`; -1 if it has none.
    relied_on : ndarray
        The leaves on whose need for a partner the removal of some pair rests.
    counters : ndarray
        The words that are used, and the work done, in units of about 0.3 µs of compiled code.
    """

    epsilon: float
    below: float
    essential: Bools
    base: Ints
    words: Ints
    relied_on: Bools
    counters: Ints

    @classmethod
    def of(cls, order: LeafOrder, epsilon: float, required: Ints | None = None) -> "Candidates":
        """Return them with no row filled yet. If some places are `required`, no others count."""
        essential, width = (order.death - order.birth) / 2 > epsilon, (order.size >> 6) + 1
        if required is not None:
            essential &= np.bincount(required, minlength=order.size) > 0
        words = np.empty(
            width + min(int(essential.sum()) * width, max(MOST_WORDS, width)), np.int64
        )
        base, relied_on = np.full(order.size, -1), np.zeros(order.size, bool)
        counters = np.array([width, 0])
        return cls(epsilon, more_than_below(epsilon), essential, base, words, relied_on, counters)

    def forget(self, order: LeafOrder) -> None:
        """Free the words of all rows, which brings back the pairs that were removed."""
        self.base[:], self.counters[WORDS_USED] = -1, (order.size >> 6) + 1

    def row_words(self, order: LeafOrder, x: int) -> tuple[Ints, int]:
        """Return a view of the words of a filled row, and the place of their first bit."""
        start, stop = other_tree(order, x)
        base = self.base[x]
        return self.words[base + (start >> 6) : base + ((stop - 1) >> 6) + 1], start & ~63

    def partners(self, order: LeafOrder, x: int) -> Ints:
        """Return the places in a filled row."""
        words, first = self.row_words(order, x)
        return first + np.flatnonzero(as_flags(words))

    def keep(self, order: LeafOrder, x: int, partners: Ints) -> None:
        """Replace a filled row with some of its places."""
        words, first = self.row_words(order, x)
        flags = np.zeros(64 * len(words), bool)
        flags[partners - first] = True
        words[:] = np.packbits(flags, bitorder="little").view("<i8")


@inlined
def is_candidate(order: LeafOrder, candidates: Candidates, x: int, y: int) -> bool:
    """Return whether x is essential, and y is a candidate of it before any removal."""
    birth, epsilon = order.birth[x], candidates.epsilon
    alive = order.death[y] - birth > epsilon
    return candidates.essential[x] & alive & (abs(order.birth[y] - birth) <= epsilon)


@inlined
def has_row(order: LeafOrder, sweep: Sweep, candidates: Candidates, x: int) -> bool:
    """Fill the row of an essential leaf if need be. Return False if there is no room for it."""
    return candidates.base[x] >= 0 or _fill_row(order, sweep, candidates, x)


@subroutine
def _fill_row(order: LeafOrder, sweep: Sweep, candidates: Candidates, x: int) -> bool:
    start, stop = other_tree(order, x)
    first, width = start >> 6, (order.size >> 6) + 1
    used, count = candidates.counters[WORDS_USED], ((stop - 1) >> 6) - first + 1
    if used + count > len(candidates.words):
        return False
    row = candidates.words[used:]

    events = _events_within(sweep.height, order.birth[x], candidates.epsilon)
    alive = sweep.snapshots[(2 * (events // sweep.stride) + 1) * width + first :]
    for i in range(count):
        row[i] = alive[i]
    for i in range(events - events % sweep.stride, events):
        y = sweep.event[i] >> 1
        if start <= y < stop:
            row[(y >> 6) - first] ^= bit(y)

    events = _events_within(sweep.height, order.birth[x], candidates.below)
    too_old = sweep.snapshots[2 * (events // sweep.stride) * width + first :]
    for i in range(count):
        row[i] &= ~too_old[i]
    for i in range(events - events % sweep.stride, events):
        y = sweep.event[i] >> 1
        if start <= y < stop:
            row[(y >> 6) - first] &= ~bit(y)

    row[0] &= -1 << (start & 63)
    if stop & 63:
        row[count - 1] &= ~(-1 << (stop & 63))
    candidates.base[x], candidates.counters[WORDS_USED] = used - first, used + count
    candidates.counters[WORK] += 1 + (width >> 5)
    return True


@subroutine
def _events_within(height: Floats, base: float, reach: float) -> int:
    low, high = 0, len(height)
    while low < high:
        half = (low + high) >> 1
        if height[half] - base <= reach:
            low = half + 1
        else:
            high = half
    return low


@inlined
def remove(candidates: Candidates, x: int, y: int) -> None:
    """Take y out of the row of x, if x has one."""
    if candidates.base[x] >= 0:
        candidates.words[candidates.base[x] + (y >> 6)] &= ~bit(y)
