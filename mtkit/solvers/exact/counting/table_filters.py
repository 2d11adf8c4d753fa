"""Filters that remove pairs from dense tables, by counting leaves in whole subtrees.

Each asks, for a pair (a, b), whether the essential leaves around a have room around b. Leaves
that share an ancestor share that part of the work, so a pass handles each merge once.
"""

import functools
import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Bools, Ints
from ...clock import Clock
from ...covering import covers_rows
from ..local.decision import Decision
from ..state.bitset import as_flags
from ..state.candidates import Candidates
from ..state.leaf_order import LeafOrder
from ..tuning import LEAST_GAIN
from .pair_tables import MOST_COLUMNS, Int16Array, PairTables
from .pigeonhole import has_distinct_partners

Words = NDArray[np.uint64]

MOST_CELLS = 30_000_000  # each takes about 16 bytes

# Counts of 16 bits travel four to a word. The top bit of each stays set while it is not negative.
LANES = 8
_GUARDS = np.uint64(0x8000_8000_8000_8000)
_SIBLING_GUARDS = np.array([[[0, 1, 0, 1]], [[1, 0, 1, 0]]], np.uint16).view(np.uint64) << 15


def cells(decision: Decision, most: int) -> int | None:
    """Fill all rows and return the size of the tables, or None if that is too large."""
    order, most = decision.order, min(most, MOST_CELLS)
    rows = _rows(decision)
    if len(rows[0]) * len(rows[-1]) > most or not decision.fill(decision.essential):
        return None
    columns = [len(_columns(order, decision.candidates, places)) for places in rows]
    count = sum(len(places) * width for places, width in zip(rows, columns, strict=True))
    return count if count <= most and max(*columns, *map(len, rows)) <= MOST_COLUMNS else None


def narrow(decision: Decision, budget: float = math.inf) -> bool:
    """Filter the filled rows while it pays and the budget lasts. Return False if that refutes ε."""
    order, candidates, clock = decision.order, decision.candidates, decision.clock
    if not has_distinct_partners(decision, decision.essential):
        return False
    rows = _rows(decision)
    sides = range(len(rows))
    if not all(len(_columns(order, candidates, places)) for places in rows):
        return decision.refute(decision.essential)
    candidates.relied_on[decision.essential] = True
    columns, tables = zip(*(_tables(order, candidates, x, clock) for x in rows), strict=True)
    # Pairs of two essential leaves are in both tables, where they are in either.
    shared = [np.nonzero(candidates.essential[y])[0] for y in columns]
    across = [rows[-1 - s].searchsorted(columns[s][shared[s]]) for s in sides]
    before, size = math.inf, sum(t.allowed.size for t in tables)
    while (count := sum(np.count_nonzero(t.allowed) for t in tables)) < (1 - LEAST_GAIN) * before:
        before, budget = int(count), budget - size
        decision.charge(size + 100 * len(decision.essential))
        for keep_fitting, s in itertools.product((by_counting, by_support), sides):
            mine, theirs = tables[s].allowed, tables[-1 - s].allowed
            mine[np.ix_(across[-1 - s], shared[s])] &= theirs[np.ix_(across[s], shared[-1 - s])].T
            if len(mine) > 1:
                keep_fitting(tables[s], clock)
            if not _coverable(mine, clock):
                return decision.refute(np.empty(0, np.int64))
        if budget < 2 * size:
            break
    for s in sides:
        for x, allowed in zip(rows[s], tables[s].allowed, strict=True):
            clock.tick()
            candidates.keep(order, x, columns[s][allowed])
    return True


def _rows(decision: Decision) -> list[Ints]:
    """Return the increasing places to cover, for each tree that has any."""
    return [places for places in decision.order.sides(np.sort(decision.essential)) if len(places)]


def _columns(order: LeafOrder, candidates: Candidates, rows: Ints) -> Ints:
    """Return the places that are a candidate of one of some essential places of one tree."""
    words = (candidates.row_words(order, x)[0] for x in rows.tolist())
    first = candidates.row_words(order, rows[0])[1]
    return first + np.flatnonzero(as_flags(functools.reduce(np.bitwise_or, words)))


def _tables(
    order: LeafOrder, candidates: Candidates, rows: Ints, clock: Clock
) -> tuple[Ints, PairTables]:
    """Return the columns for some rows, and their tables."""
    columns = _columns(order, candidates, rows)
    used = columns - candidates.row_words(order, rows[0])[1]
    allowed = np.stack([as_flags(candidates.row_words(order, x)[0])[used] for x in rows.tolist()])
    gaps = order.gaps(rows), order.gaps(columns)
    birth, death = order.birth[rows], order.death[rows]
    return columns, PairTables(allowed, birth, death, gaps, candidates.epsilon, clock)


def _coverable(allowed: Bools, clock: Clock) -> bool:
    """Return whether the rows can have distinct partners."""
    choices = np.count_nonzero(allowed, axis=1)
    order = np.argsort(choices)
    # A row with more choices than there are rows before it can always be served after them.
    tight = np.flatnonzero(choices[order] <= np.arange(len(allowed)))
    return not tight.size or covers_rows(allowed[order[: tight[-1] + 1]], clock.tick)


def by_counting(tables: PairTables, clock: Clock) -> None:
    """Keep (a, b) if the leaves that meet a at each level can have distinct partners around b.

    The levels are taken from the top down, each filling the outermost room that it may use. That
    is done for several sets of leaves at once, one in each lane.
    """
    members, floor = _lanes(tables)
    demand = _running(members)
    supply = _words(_running(_components(tables, members, floor))).copy()

    def supply_in(balls: Int16Array) -> Words:
        ends = supply.take(balls, axis=1)
        return ends[..., 1] - ends[..., 0]

    unlimited = np.full((2, tables.columns), ~np.uint64(0))
    pending = {tables.batches[0].node[0]: (unlimited, np.ones(tables.columns, bool))}
    for batch in tables.batches:
        clock.tick()
        rooms, fitting = zip(*map(pending.pop, batch.node.tolist()), strict=True)
        room = supply_in(tables.outer[batch.level]) | _GUARDS
        counts = room.view(np.uint16)
        np.minimum(counts, np.stack(rooms, axis=1).view(np.uint16), out=counts)
        siblings = (demand[batch.stop] - demand[batch.start])[::-1] * (
            floor <= batch.level[:, None]
        )
        left = room[:, None] - _words(siblings)[..., None]
        spare = left - supply_in(tables.inner[batch.level])[:, None]
        fits = (spare[0] & spare[1] & _GUARDS == _GUARDS) & fitting
        is_leaf = batch.child < tables.rows
        tables.allowed[batch.child[is_leaf]] &= fits[is_leaf]
        for side, i in np.argwhere(~is_leaf).tolist():
            pending[batch.child[side, i]] = left[:, side, i], fits[side, i]


def _lanes(tables: PairTables) -> tuple[Bools, Ints]:
    """Return sets of essential leaves, and for each a level below which no two of them meet."""
    birth, death = tables.birth, tables.death
    births, deaths = np.sort(birth), np.sort(death)[::-1]
    by_birth = 0 if births[0] == births[-1] else LANES - 2

    def thinned(values: Any, count: int) -> Any:
        """Return the values that end prefixes of geometrically falling length."""
        return values[np.geomspace(len(values), 2, count).round().astype(int) - 1]

    latest = np.append(thinned(births, by_birth + 1)[1:], [births[-1]] * (LANES - by_birth))
    earliest = np.append([deaths[-1]] * by_birth, thinned(deaths, LANES - by_birth + 1)[:-1])
    floor = np.searchsorted(tables.levels, earliest).clip(max=len(tables.levels) - 1)
    born, alive = birth[:, None] <= latest, death[:, None] >= tables.levels[floor]
    return born & alive, floor


def _components(tables: PairTables, members: Bools, floor: Ints) -> Bools:
    """Mark, for each lane, one column in every component that can hold one of its partners."""
    marks = np.zeros((tables.columns, len(floor)), bool)
    for lane, level in enumerate(floor):
        component = tables.inner[level, :, 0]
        marks[component[tables.allowed[members[:, lane]].any(axis=0)], lane] = True
    return marks


def _running(flags: Bools) -> Int16Array:
    """Return the number of flags before each row."""
    counts = np.zeros((len(flags) + 1, flags.shape[1]), np.int16)
    np.cumsum(flags, axis=0, out=counts[1:])
    return counts


def _words(counts: Int16Array) -> Words:
    """Pack the lanes of the last axis into two words, which become the first axis."""
    return np.moveaxis(counts.view(np.uint64), -1, 0)


def by_support(tables: PairTables, clock: Clock) -> None:
    """Keep (a, b) if each subtree that joins a's path has candidates at the right height from b.

    A subtree needs one for its most constrained leaf, and as many as it has essential leaves.
    """
    # For each subtree: the candidates of its most constrained leaf, and of any essential leaf.
    tightest, union, fits = np.zeros((3, 2 * tables.rows, tables.columns), bool)
    tightest[: tables.rows] = union[: tables.rows] = tables.allowed
    for batch in reversed(tables.batches):
        clock.tick()
        tight, wide = tightest[batch.child], union[batch.child]
        need = batch.stop - batch.start
        # All four counts travel in one word; none of them is ever negative over a ring.
        flags = np.zeros((len(batch.node), tables.columns + 1, 4), np.int16)
        for lane, marked in enumerate((*tight, *wide)):
            flags[:, 1:, lane] = marked
        running = flags.view(np.uint64)[..., 0].cumsum(axis=1)
        rows = np.arange(0, running.size, tables.columns + 1)[:, None, None]
        outer, inner = tables.outer[batch.level], tables.inner[batch.level]
        ends = running.take(outer + rows) - running.take(inner + rows)
        enough = _words(np.vstack([need > 0, need]).T.astype(np.int16, order="C")).T
        spare = ((ends[..., 1] - ends[..., 0]) | _GUARDS) - enough
        fits[batch.child] = room = spare & _SIBLING_GUARDS == _SIBLING_GUARDS
        tight &= room
        choices = tight.view(np.uint8).sum(axis=2, dtype=np.int16)
        tightest[batch.node] = tight[choices.argmin(axis=0), np.arange(len(batch.node))]
        union[batch.node] = np.bitwise_or(*(wide & room))
    for batch in tables.batches[1:]:
        fits[batch.child] &= fits[batch.node]
    tables.allowed &= fits[: tables.rows]
