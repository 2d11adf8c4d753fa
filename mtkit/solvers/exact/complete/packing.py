"""A complete search for a matching, which sends whole clusters to components, and counts.

Its state is the set of pairs that are still *live*, as bits. A step removes the pairs that cannot
be in a matching of live pairs, and then splits the rest in two by where one cluster goes. Like
leaves in one cluster are thus never tried in every order, which is what stalls SAT.

Leaves are numbered by *place*: those of the first tree in depth-first order, then the second's.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...._loops import inlined, lowest_bit, poll, subroutine
from ..state.bitset import bit

# The entries of `Packing.counters`.
SIZE, PAIRS, DEPTH, WORK = range(4)
# How a search ends.
PAUSED, COVERED, REFUTED = range(3)


class Packing(NamedTuple):
    """The question, and the state of its search. The arrays may be longer than is used.

    A row of bits has a word for each 64 pairs.
    """

    counters: Any
    # By place. The gap before a place is where it meets the one before; inf at the start of a tree.
    birth: Any
    gap: Any
    required: Any
    # Pair p joins the places ends[2p] and ends[2p + 1], which are in the first and the second tree.
    ends: Any
    # Fixed by `prepare`.
    fence: Any  # pairs_of[fence[x]:fence[x + 1]] are the pairs of place x
    pairs_of: Any
    fits: Any  # row p has the pairs that can be in one matching with p, and p itself
    # Rows 2d and 2d + 1 are the live pairs at depth d: now, and when their consequences were drawn.
    # Every matching that has not been ruled out lies within the live pairs of some depth ≤ DEPTH.
    stack: Any
    # A pair for each required place, with distinct other ends; and for such an end, that pair. Both
    # are -1 if there is none. They are kept between steps, and mended where a pair has died.
    chosen: Any
    holder: Any
    weight: Any  # grows with the dead ends that a place had a part in
    relied_on: Any  # the required places on which the removal of some pair rests
    # Scratch space.
    listed: Any
    union: Any
    queue: Any
    marked: Any
    came_by: Any
    meeting: Any
    low: Any
    high: Any
    count: Any
    heft: Any

    @classmethod
    def room_for(cls, places: int, pairs: int) -> "Packing":
        """Return arrays for questions of up to some size."""
        words, size = (pairs >> 6) + 1, places + 1

        def whole(length: int = size) -> Any:
            return np.zeros(length, np.int64)

        return cls(
            **{name: np.zeros(size) for name in ("birth", "gap", "weight", "meeting", "heft")},
            **{name: np.zeros(size, bool) for name in ("required", "relied_on", "marked")},
            **{name: whole() for name in ("fence", "chosen", "holder", "queue", "came_by")},
            **{name: whole() for name in ("low", "high", "count")},
            **{name: whole(2 * pairs) for name in ("ends", "pairs_of", "listed")},
            counters=whole(4),
            fits=whole(pairs * words),
            stack=whole(2 * (pairs + 1) * words),
            union=whole(words),
        )


@inlined
def _words(s: Packing) -> int:
    return (s.counters[PAIRS] >> 6) + 1


@inlined
def _is_live(s: Packing, row: int, p: int) -> bool:
    return (s.stack[row + (p >> 6)] >> (p & 63)) & 1 != 0


@subroutine
def meet(birth: Any, gap: Any, x: int, meeting: Any) -> None:
    """Fill in where x meets each place of its tree."""
    meeting[x], height, z = birth[x], -math.inf, x
    while gap[z] < math.inf:
        height, z = max(height, gap[z]), z - 1
        meeting[z] = height
    height, z = -math.inf, x + 1
    while gap[z] < math.inf:
        meeting[z] = height = max(height, gap[z])
        z += 1


@subroutine
def prepare(s: Packing, epsilon: float) -> None:
    """Begin the search among the pairs. Each has a required end, and births within ε."""
    size, pairs, words = s.counters[SIZE], s.counters[PAIRS], _words(s)
    for x in range(size + 1):
        s.fence[x], s.chosen[x], s.holder[x], s.relied_on[x] = 0, -1, -1, False
    for i in range(2 * pairs):
        s.fence[s.ends[i]] += 1
    for x in range(size):
        s.fence[x + 1] += s.fence[x]
    for i in range(2 * pairs - 1, -1, -1):
        s.fence[s.ends[i]] -= 1
        s.pairs_of[s.fence[s.ends[i]]] = i >> 1
    for p in range(pairs):
        poll()
        a, b = s.ends[2 * p], s.ends[2 * p + 1]
        if p == 0 or a != s.ends[2 * p - 2]:
            meet(s.birth, s.gap, a, s.meeting)
        meet(s.birth, s.gap, b, s.meeting)
        for w in range(words):
            word = 0
            for q in range(64 * w, min(64 * w + 64, pairs)):
                x, y = s.ends[2 * q], s.ends[2 * q + 1]
                is_close = abs(s.meeting[x] - s.meeting[y]) <= epsilon
                word |= bit(q) * (is_close & ((x == a) == (y == b)))
            s.fits[p * words + w] = word
    for w in range(words):
        s.stack[w], s.stack[words + w] = -1 if w < words - 1 else ~(-1 << (pairs & 63)), 0
    s.counters[DEPTH] = 0
    s.counters[WORK] += 1 + (pairs * words >> 4)


@subroutine
def search(s: Packing, epsilon: float, until: int) -> int:
    """Go on until the work reaches `until`. If it has `COVERED` all, `chosen` is a matching."""
    words = _words(s)
    while s.counters[DEPTH] >= 0:
        poll()
        if s.counters[WORK] >= until:
            return PAUSED
        row = 2 * s.counters[DEPTH] * words
        live = _keep_supported(s, row)
        s.counters[WORK] += 1 + (s.counters[SIZE] + max(live, 0) >> 5)
        if live < 0 or not _choose_distinct(s, row):
            s.counters[DEPTH] -= 1
        elif not _keep_spare(s, row, live) and not _split(s, epsilon, row, live):
            return COVERED
    return REFUTED


@inlined
def _keep_supported(s: Packing, row: int) -> int:
    """Keep the pairs that fit some live pair of each required place.

    List them in `listed` and return their number, or -1 if a required place has none left.
    """
    words, size, waiting, first = _words(s), s.counters[SIZE], 0, 0
    for x in range(size):
        s.marked[x] = False
    while True:
        # Only a place that has lost a pair can support fewer than before.
        for w in range(words):
            changed = s.stack[row + w] ^ s.stack[row + words + w]
            s.stack[row + words + w] = s.stack[row + w]
            while changed:
                p = 64 * w + lowest_bit(changed)
                changed ^= bit(p)
                for i in range(2 * p, 2 * p + 2):
                    x = s.ends[i]
                    if s.required[x] and not s.marked[x]:
                        s.marked[x], s.queue[(first + waiting) % size] = True, x
                        waiting += 1
        if not waiting:
            break
        x, first, waiting, options = s.queue[first], (first + 1) % size, waiting - 1, 0
        s.marked[x] = False
        for w in range(words):
            s.union[w] = 0
        for i in range(s.fence[x], s.fence[x + 1]):
            p = s.pairs_of[i]
            if _is_live(s, row, p):
                options += 1
                fitting = s.fits[p * words :]
                for w in range(words):
                    s.union[w] |= fitting[w]
        s.counters[WORK] += options * words >> 8
        if not options:
            s.weight[x], s.relied_on[x] = s.weight[x] + 1, True
            return -1
        lost = left = 0
        for w in range(words):
            lost |= s.stack[row + w] & ~s.union[w]
            s.stack[row + w] &= s.union[w]
        s.relied_on[x] |= lost != 0
    live = 0
    for w in range(words):
        left = s.stack[row + w]
        while left:
            s.listed[live] = 64 * w + lowest_bit(left)
            left ^= bit(s.listed[live])
            live += 1
    return live


@inlined
def _other(s: Packing, p: int, x: int) -> int:
    return s.ends[2 * p] + s.ends[2 * p + 1] - x


@inlined
def _choose_distinct(s: Packing, row: int) -> bool:
    """Mend `chosen` by augmenting paths, and return whether that could be done."""
    size = s.counters[SIZE]
    for x in range(size):
        if s.chosen[x] >= 0 and not _is_live(s, row, s.chosen[x]):
            s.holder[_other(s, s.chosen[x], x)], s.chosen[x] = -1, -1
    for x in range(size):
        if not s.required[x] or s.chosen[x] >= 0:
            continue
        for y in range(size):
            s.came_by[y] = -1
        s.queue[0], length, done, free = x, 1, 0, -1
        while done < length and free < 0:
            z, done = s.queue[done], done + 1
            for i in range(s.fence[z], s.fence[z + 1]):
                p = s.pairs_of[i]
                y = _other(s, p, z)
                if s.came_by[y] < 0 and _is_live(s, row, p):
                    s.came_by[y] = p
                    if s.holder[y] < 0:
                        free = y
                        break
                    s.queue[length], length = _other(s, s.holder[y], y), length + 1
        if free < 0:  # the places in the queue have one partner too few between them
            for i in range(length):
                z = s.queue[i]
                s.weight[z], s.relied_on[z] = s.weight[z] + 1 / length, True
                if i:
                    s.weight[_other(s, s.chosen[z], z)] += 1 / length
            return False
        while free >= 0:
            p = s.holder[free] = s.came_by[free]
            z = _other(s, p, free)
            free, s.chosen[z] = -1 if z == x else _other(s, s.chosen[z], z), p
    return True


@inlined
def _keep_spare(s: Packing, row: int, live: int) -> bool:
    """Where k required places have just k partners, remove the other pairs of those partners.

    Return whether there were any. A partner is `marked` if some distinct choice leaves it free.
    """
    for y in range(s.counters[SIZE]):
        s.marked[y] = s.holder[y] < 0
    is_growing, has_removed = True, False
    while is_growing:
        is_growing = False
        for i in range(2 * live):
            end = 2 * s.listed[i >> 1] + (i & 1)
            x = s.ends[end]
            if s.required[x] and s.marked[s.ends[end ^ 1]]:
                own = _other(s, s.chosen[x], x)
                is_growing |= not s.marked[own]
                s.marked[own] = True
    for i in range(2 * live):
        p = s.listed[i >> 1]
        x, y = s.ends[2 * p + (i & 1)], s.ends[2 * p + 1 - (i & 1)]
        if not s.marked[y] and (not s.required[x] or s.marked[_other(s, s.chosen[x], x)]):
            s.stack[row + (p >> 6)] &= ~bit(p)
            has_removed = True
    for x in range(s.counters[SIZE] * has_removed):
        s.relied_on[x] |= s.required[x] and not s.marked[_other(s, s.chosen[x], x)]
    return has_removed


@inlined
def _split(s: Packing, epsilon: float, row: int, live: int) -> bool:
    """Go one deeper, with the partners of one cluster on one side of a gap. The other side waits.

    The partners of leaves that meet by some height meet by ε above it, so they do not straddle a
    higher gap. Nor does the partner of one leaf straddle any. Return False if none is straddled.
    """
    size, words = s.counters[SIZE], _words(s)
    for x in range(size):
        s.low[x], s.high[x], s.count[x], s.heft[x] = size, -1, 0, 0.0
    for i in range(2 * live):
        end = 2 * s.listed[i >> 1] + (i & 1)
        x, y = s.ends[end], s.ends[end ^ 1]
        s.low[x], s.high[x] = min(s.low[x], y), max(s.high[x], y)
        s.count[x], s.heft[x] = 1, s.weight[x]
    # The clusters to the left that are still open begin at the places in the queue, with falling
    # gaps. Each keeps its range of partners, and its sums, at its first place.
    best, start, stop, cut, open_clusters = 0.0, 0, 0, 0, 0
    for x in range(size):
        first, last, height = x, x + 1, -math.inf
        while True:
            is_leaf = height == -math.inf
            score = s.heft[first] * (1e-9 * s.required[x] if is_leaf else s.count[first] ** 2)
            if score > best and s.low[first] < s.high[first]:
                highest = s.high[first]
                for y in range(s.low[first] + 1, s.high[first]):
                    highest = y if s.gap[y] > s.gap[highest] else highest
                if s.gap[highest] - height > epsilon:
                    best, start, stop, cut = score, first, last, highest
            if s.gap[first] > s.gap[last] or s.gap[first] == math.inf:
                break
            open_clusters -= 1
            left, height = s.queue[open_clusters], s.gap[first]
            s.low[left], s.high[left] = (
                min(s.low[left], s.low[first]),
                max(s.high[left], s.high[first]),
            )
            s.count[left] += s.count[first]
            s.heft[left] += s.heft[first]
            first = left
        s.queue[open_clusters], open_clusters = first, open_clusters + 1
    if best == 0:
        return False
    deeper, balance = row + 2 * words, 0
    for w in range(2 * words):
        s.stack[deeper + w] = s.stack[row + w]
    for round_ in range(2):  # count, so as to try the side with more pairs first; then remove
        for x in range(start, stop):
            for i in range(s.fence[x], s.fence[x + 1]):
                p = s.pairs_of[i]
                is_left = _other(s, p, x) < cut
                if round_ == 0:
                    balance += _is_live(s, row, p) * (1 if is_left else -1)
                else:
                    s.stack[(row if is_left == (balance >= 0) else deeper) + (p >> 6)] &= ~bit(p)
    s.counters[DEPTH] += 1
    return True
