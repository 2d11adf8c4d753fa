"""The distances of many pairs of small trees in one compiled call, by plain backtracking.

Most pairs of a matrix are easy, and cost only the overhead of the general search. The few that
this one gives up on go to that. Leaves are numbered by *place*: those of the first tree in
depth-first order, then the second's.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...._arrays import FINITE_TOP, Floats, Ints
from ...._loops import inlined, subroutine
from ....tree import MergeTree
from ...clock import Clock
from ...timed_loop import TimedLoop
from ..tuning import BATCH_LEAVES, BATCH_WORK
from .packing import meet

SHIFT = 16  # a pair of places is one number, with the first in the higher bits
GAVE_UP = -1.0


class _Batch(NamedTuple):
    """Some trees, the pairs of them to compare, and the state of the search in one such pair."""

    fence: Any  # tree t has the leaves from fence[t] to fence[t + 1]
    leaves: Any  # three heights for each: birth, death, and gap
    entries: Any  # two trees for each distance
    distances: Any  # NaN unless it is proven
    work: Any  # one counter, of the pairs looked at for this entry
    # By place. The gap before a place is where it meets the one before; inf at the start of a tree.
    birth: Any
    death: Any
    gap: Any
    weight: Any  # one more than the dead ends at which it had no partner left
    is_matched: Any
    # The search has chosen one pair at each depth below the present one. pairs[:live[d]] are those
    # that fit all the pairs chosen before depth d, and that have not been tried there.
    pairs: Any
    live: Any
    chosen: Any
    # Scratch space, by place.
    options: Any
    meeting: Any

    @classmethod
    def of(cls, trees: Sequence[MergeTree], entries: Ints) -> "_Batch":
        leaves = [np.empty((0, 3)), *map(_heights, trees)]
        sizes = list(map(len, leaves))
        size = 2 * max(sizes) + 1
        return cls(
            np.cumsum(sizes),
            np.concatenate(leaves).ravel(),
            entries.flatten(),
            np.full(len(entries), np.nan),
            work=np.zeros(1, np.int64),
            is_matched=np.zeros(size, bool),
            pairs=np.zeros(max(sizes) ** 2 + 1, np.int64),
            **{name: np.zeros(size) for name in ("birth", "death", "gap", "weight", "meeting")},
            **{name: np.zeros(size, np.int64) for name in ("live", "chosen", "options")},
        )


def _heights(tree: MergeTree) -> Floats:
    ancestry = tree.ancestry
    death = ancestry.death_height[ancestry.leaves].clip(max=FINITE_TOP)
    gap = np.append(math.inf, tree.height[ancestry.between].clip(max=FINITE_TOP))
    return np.column_stack([tree.height[ancestry.leaves], death, gap])


def small_distances(trees: Sequence[MergeTree], entries: Ints) -> Floats:
    """Return the distances of some pairs of trees, with NaN for those that are large or hard."""
    found, clock = np.full(len(entries), np.nan), Clock(None)
    is_small = np.array([tree.n_leaves <= BATCH_LEAVES for tree in trees])
    rows = np.flatnonzero(is_small[entries].all(axis=1))
    if len(rows) and _solve_all.is_ready(clock, lambda: (_Batch.of([], entries), 0)):
        small = [tree for tree, fits in zip(trees, is_small, strict=True) if fits]
        batch = _Batch.of(small, (is_small.cumsum() - 1)[entries[rows]])
        _solve_all.run(clock, batch, BATCH_WORK)
        found[rows] = batch.distances
    return found


@TimedLoop
def _solve_all(s: _Batch, most_work: int) -> None:
    for k in range(len(s.distances)):
        middle = _load(s, s.entries[2 * k], 0)
        size, s.work[0] = _load(s, s.entries[2 * k + 1], middle), 0
        # The bound from the bars is often the distance, so it is tried first. Then ε alternates
        # between just below the upper end, where a refusal ends it all, and the middle.
        lower = epsilon = _bound_from_bars(s, middle, size)
        upper, is_halving = math.inf, False
        while lower < upper and epsilon < FINITE_TOP / 4:  # beyond it lie unlike forests
            _list_candidates(s, middle, size, epsilon)
            cost = _search(s, size, epsilon, most_work)
            if cost == GAVE_UP:
                break
            if cost <= epsilon:
                upper = cost
            else:
                lower = np.nextafter(epsilon, math.inf)
            if upper == math.inf:
                epsilon = 1.5 * lower if epsilon > 0 else FINITE_TOP / 8
            else:
                step = (lower + upper) / 2 if is_halving else upper
                epsilon, is_halving = min(np.nextafter(upper, 0.0), step), not is_halving
        if lower == upper:
            s.distances[k] = upper


@inlined
def _load(s: _Batch, tree: int, x: int) -> int:
    """Put the leaves of a tree at the places from x on, and return the place after them."""
    for i in range(3 * s.fence[tree], 3 * s.fence[tree + 1], 3):
        s.birth[x], s.death[x], s.gap[x] = s.leaves[i], s.leaves[i + 1], s.leaves[i + 2]
        s.weight[x], x = 1.0, x + 1
    s.gap[x] = math.inf
    return x


@inlined
def _half_life(s: _Batch, x: int) -> float:
    return (s.death[x] - s.birth[x]) / 2


@inlined
def _bar_cost(s: _Batch, a: int, b: int) -> float:
    return max(abs(s.birth[a] - s.birth[b]), abs(s.death[a] - s.death[b]))


@inlined
def _ends(pair: int) -> tuple[int, int]:
    return pair >> SHIFT, pair & ~(-1 << SHIFT)


@inlined
def _bound_from_bars(s: _Batch, middle: int, size: int) -> float:
    """Return the most that any one bar must move, which is at most the bottleneck distance."""
    bound = 0.0
    for x in range(size):
        least = _half_life(s, x)
        y, stop = (middle, size) if x < middle else (0, middle)
        while y < stop and least > bound:
            least, y = min(least, _bar_cost(s, x, y)), y + 1
        bound = max(bound, least)
    return bound


@inlined
def _list_candidates(s: _Batch, middle: int, size: int, epsilon: float) -> None:
    """List the pairs of an essential leaf and a candidate of it."""
    count = 0
    for a in range(middle):
        for b in range(middle, size):
            for_a = (_half_life(s, a) > epsilon) & (s.death[b] - s.birth[a] > epsilon)
            for_b = (_half_life(s, b) > epsilon) & (s.death[a] - s.birth[b] > epsilon)
            s.pairs[count] = a << SHIFT | b
            count += (for_a | for_b) & (abs(s.birth[a] - s.birth[b]) <= epsilon)
    s.live[0] = count
    s.work[0] += middle * (size - middle)


@subroutine
def _search(s: _Batch, size: int, epsilon: float, most_work: int) -> float:
    """Return the cost of a matching within ε, inf if there is none, or `GAVE_UP`."""
    depth = 0
    for x in range(size):
        s.is_matched[x] = False
    while s.work[0] < most_work:
        live = s.live[depth]
        s.work[0] += size + live
        x = _hardest(s, size, epsilon, live)
        if x < 0:
            return _cost(s, size, depth)
        if s.options[x]:
            s.chosen[depth], s.live[depth] = _take_likeliest(s, x, live), live - 1
            a, b = _ends(s.chosen[depth])
            s.is_matched[a] = s.is_matched[b] = True
            s.live[depth + 1] = _keep_fitting(s, a, b, epsilon, live - 1)
            depth += 1
        elif depth:
            s.weight[x], depth = s.weight[x] + 1, depth - 1
            a, b = _ends(s.chosen[depth])
            s.is_matched[a] = s.is_matched[b] = False
        else:
            return math.inf
    return GAVE_UP


@inlined
def _hardest(s: _Batch, size: int, epsilon: float, live: int) -> int:
    """Return the unmatched essential place with the fewest `options` for its weight, or -1."""
    for x in range(size):
        s.options[x] = 0
    for i in range(live):
        a, b = _ends(s.pairs[i])
        s.options[a] += 1
        s.options[b] += 1
    best, least = -1, math.inf
    for x in range(size):
        if _half_life(s, x) > epsilon and not s.is_matched[x]:
            score = s.options[x] / s.weight[x]
            best, least = (x, score) if score < least else (best, least)
    return best


@inlined
def _take_likeliest(s: _Batch, x: int, live: int) -> int:
    """Move the live pair of x whose bars are most alike to the end of them all, and return it."""
    best, least = 0, math.inf
    for i in range(live):
        a, b = _ends(s.pairs[i])
        if x in (a, b) and _bar_cost(s, a, b) <= least:
            best, least = i, _bar_cost(s, a, b)
    s.pairs[best], s.pairs[live - 1] = s.pairs[live - 1], s.pairs[best]
    return s.pairs[live - 1]


@inlined
def _keep_fitting(s: _Batch, a: int, b: int, epsilon: float, live: int) -> int:
    """Move the live pairs that fit the pair of a and b to the front, and return their number."""
    meet(s.birth, s.gap, a, s.meeting)
    meet(s.birth, s.gap, b, s.meeting)
    kept = 0
    for i in range(live):
        x, y = _ends(s.pairs[i])
        s.pairs[i], s.pairs[kept] = s.pairs[kept], s.pairs[i]
        kept += (x != a) & (y != b) & (abs(s.meeting[x] - s.meeting[y]) <= epsilon)
    return kept


@inlined
def _cost(s: _Batch, size: int, depth: int) -> float:
    """Return the cost of the pairs that were chosen."""
    cost = 0.0
    for x in range(size):
        cost = cost if s.is_matched[x] else max(cost, _half_life(s, x))
    for i in range(depth):
        a, b = _ends(s.chosen[i])
        meet(s.birth, s.gap, a, s.meeting)
        meet(s.birth, s.gap, b, s.meeting)
        for j in range(i + 1):
            x, y = _ends(s.chosen[j])
            cost = max(cost, abs(s.meeting[x] - s.meeting[y]))
    return cost
