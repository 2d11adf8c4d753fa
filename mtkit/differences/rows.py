"""The changes as rows: which feature, by how much, and what happened to it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from ..matches.proposals import partners
from ..solvers.total.amounts import pair_amounts, paired, unpaired
from ..tree import Trees

CHANGES = ("gone", "new", "changed")
GONE, NEW, CHANGED = range(3)


class Event(IntEnum):
    """What happened to a feature."""

    VANISHED = 0
    APPEARED = 1
    FUSED = 2  # it is gone, but its place lies within another feature
    SPLIT = 3
    ROSE = 4  # in the values of the data
    FELL = 5
    PARTLY_FUSED = 6  # it is still there, but joins another sooner
    PARTLY_SPLIT = 7


class Rows(NamedTuple):
    """One entry for each change. A *side* is 0 for the first tree and 1 for the second."""

    change: Ints  # an index in `CHANGES`
    event: Ints
    amount: Floats
    first: Ints  # the feature's leaf in each tree, or -1
    second: Ints
    extent_side: Ints  # the tree that shows it best,
    extent_top: Ints  # and the vertex there under whose edge it lies
    other_side: Ints  # the leaf that it fused with or split from, or -1
    other: Ints

    @property
    def side(self) -> Ints:
        """The tree that says where the feature lies: the first, unless it is new."""
        return (self.change == NEW).astype(np.int64)

    @property
    def leaf(self) -> Ints:
        """Its leaf in that tree."""
        return np.where(self.change == NEW, self.second, self.first)

    def notable(self, most: int) -> int:
        """Return how many of the first rows to show: not those that are rounding beside one."""
        return int(np.count_nonzero(self.amount[:most] >= 1e-6 * self.amount.max(initial=0.0)))

    def take(self, rows: Ints | slice) -> "Rows":
        """Return some of the rows."""
        return Rows._make(column[rows] for column in self)


def listed(trees: Trees, pairs: Ints, top: float, hosts: tuple[Ints, Ints]) -> Rows:
    """Return the changes by falling amount, without those of amount 0.

    `hosts` has, for each leaf of each tree, the leaf of the other within which it lies, or -1.
    """
    parts = [_unpaired_rows(trees, pairs, top, side, hosts[side]) for side in (0, 1)]
    columns = zip(*parts, _paired_rows(trees, pairs, top), strict=True)
    rows = Rows._make(map(np.concatenate, columns))
    order = np.argsort(-rows.amount, kind="stable")
    return rows.take(order[: np.count_nonzero(rows.amount)])


def _unpaired_rows(trees: Trees, pairs: Ints, top: float, side: int, hosts: Ints) -> Rows:
    parts = unpaired(trees[side], pairs[:, side], top)
    leaves = trees[side].eldest[parts.tops]
    host, sides, absent = hosts[leaves], np.full(len(leaves), side), np.full(len(leaves), -1)
    event = side + np.where(host < 0, Event.VANISHED, Event.FUSED)
    first, second = (absent, leaves) if side else (leaves, absent)
    # The host's own peak may be at this very place, so its partner says more.
    partner = np.append(partners(trees, pairs)[1 - side], -1)[host]
    other = np.where(partner < 0, 1 - side, side), np.where(partner < 0, host, partner)
    return Rows(sides, event, parts.amounts, first, second, sides, parts.tops, *other)


def _paired_rows(trees: Trees, pairs: Ints, top: float) -> Rows:
    births, ends, elders, _ = branches = paired(trees, pairs, top)
    amounts = pair_amounts(trees, pairs, branches, top)
    each, moved = np.arange(len(pairs)), np.abs(births[0] - births[1])
    is_moved = 2 * moved >= amounts
    rose = (births[1] < births[0]) == trees[0].superlevel
    sooner = (ends[1] < ends[0]).astype(np.int64)  # the side on which it joins an elder first
    event = np.where(is_moved, Event.FELL - rose, Event.PARTLY_SPLIT - sooner)
    # A peak that moved is its part beyond the other's height. Otherwise it is all that stood apart.
    side = np.where(is_moved, births[1] < births[0], 1 - sooner)
    level = np.nextafter(ends[side, each], -np.inf)
    level = np.where(is_moved, np.minimum(level, births.max(axis=0)), level)
    tops = pairs[each, side]
    for s, tree in enumerate(trees):
        climbs = np.flatnonzero((side == s) & (tree.height[tree.parent[pairs[:, s]]] <= level))
        tops[climbs] = tree.ancestry.climb(tops[climbs], level[climbs], 0.0)
    elder = elders[sooner, each]
    other = np.where(is_moved | (elder < 0), -1, pairs[elder, sooner])
    change, (first, second) = np.full(len(pairs), CHANGED), pairs.T
    return Rows(change, event, amounts, first, second, side, tops, sooner, other)
