"""A plain check that some leaves cannot all be matched within ε.

It imports nothing of the solver, so that a fault there cannot confirm itself. It lists each leaf's
candidates and tries every way to choose among them. A choice is given up only when it leaves some
leaves too few partners.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints
from .plain_tree import PlainTree, Tick

MOST_ENTRIES = 10_000_000  # of an array
FIRST_TRIES = 50  # before the search first starts again, from the leaves that failed most


class _Options(NamedTuple):
    """Pairs of leaves. Each is an option of its `owner`, a leaf that needs a partner."""

    owner: Ints
    first: Ints
    second: Ints

    def take(self, which: Bools) -> "_Options":
        return _Options(self.owner[which], self.first[which], self.second[which])


def cannot_be_matched(
    arrays: Sequence[tuple[Ints, Floats]], leaves: Sequence[Ints], epsilon: float, tick: Tick
) -> bool | None:
    """Return whether some leaves are all essential, and cannot all have a candidate at once.

    Each of the two trees is given as its parents and its heights. None says that the leaves have
    too many candidates to list.
    """
    trees = [PlainTree(parent, height, tick) for parent, height in arrays]
    wanted = [(s, int(x)) for s in (0, 1) for x in np.sort(trees[s].number[leaves[s]])]
    if not wanted or any((trees[s].death[x] - trees[s].birth[x]) / 2 <= epsilon for s, x in wanted):
        return False
    parts, listed = [], 0
    for owner, (s, x) in enumerate(wanted):
        tick()
        born, other = trees[s].birth[x], trees[1 - s]
        found = np.flatnonzero(
            (abs(other.birth - born) <= epsilon) & (other.death - born > epsilon)
        )
        if not len(found):
            return True
        if (listed := listed + len(found)) > MOST_ENTRIES:
            return None
        same = np.full(len(found), x)
        parts.append((np.full(len(found), owner), *((found, same) if s else (same, found))))
    owners, *ends = map(np.concatenate, zip(*parts, strict=True))
    for s, tree in enumerate(trees):
        used, ends[s] = np.unique(ends[s], return_inverse=True)
        tree.keep(used)
    sides = np.array([s for s, _ in wanted])
    return not _Search(trees, sides, _Options(owners, *ends), epsilon, tick).succeeds()


class _Search:
    """Backtracking. Owners are numbered by their tree, and depth first within it."""

    def __init__(
        self, trees: list[PlainTree], sides: Ints, options: _Options, epsilon: float, tick: Tick
    ) -> None:
        self.trees, self.sides, self.options = trees, sides, options
        self.epsilon, self.tick, self.tries = epsilon, tick, 0
        start = options.owner.searchsorted(np.arange(len(sides)))
        self.leaf = np.where(sides, options.second[start], options.first[start])
        self.failures = np.ones(len(sides))
        self.levels = [
            (s, height)
            for s in np.unique(sides).tolist()
            for height in np.unique(trees[s].between(self.leaf[sides == s])).tolist()
        ]
        self.telling: list[tuple[int, float]] = []  # the last levels at which room was lacking

    def succeeds(self) -> bool:
        """Return whether every owner can have one of its options."""
        everyone, budget = np.ones(len(self.sides), bool), FIRST_TRIES
        if self._lacks_room(self.options, everyone, self.levels):
            return False
        until_counting = 1
        while True:
            if self.tries >= until_counting:
                self.options = self._counted(self._gathered(self.options))
                until_counting = 4 * self.tries
            stack, until = [self._choices(self.options, everyone)], self.tries + budget
            while stack and self.tries < until:
                if (step := next(stack[-1], None)) is None:
                    stack.pop()
                elif not step[1].any():
                    return True
                else:
                    stack.append(self._choices(*step))
            if not stack:
                return False
            budget += (budget + 1) // 2

    def _choices(self, options: _Options, waiting: Bools) -> Iterator[tuple[_Options, Bools]]:
        """Try each option of one waiting owner, and yield what the others are left with."""
        counts = np.bincount(options.owner, minlength=len(waiting))
        owner = np.where(waiting, counts / self.failures, np.inf).argmin()
        mine = options.take(options.owner == owner)
        for a, b in zip(mine.first.tolist(), mine.second.tolist(), strict=True):
            self.tick()
            self.tries += 1
            here, there = self.trees[0].meetings(a), self.trees[1].meetings(b)
            fits = abs(here[options.first] - there[options.second]) <= self.epsilon
            left = options.take(fits & (options.first != a) & (options.second != b))
            others = waiting & (self.leaf != np.where(self.sides, b, a))
            in_turn = self.levels[self.tries % max(len(self.levels), 1) :][:1]
            if self._lacks_room(left, others, self.telling + in_turn):
                self.failures[owner] += 1
            else:
                yield left, others
            if waiting.all():  # with nothing else chosen, this pair has failed for good
                self.options = options = options.take((options.first != a) | (options.second != b))

    def _lacks_room(
        self, options: _Options, waiting: Bools, levels: list[tuple[int, float]]
    ) -> bool:
        """Return whether the waiting owners have too few partners, or too few that lie apart."""
        counts = np.bincount(options.owner, minlength=len(waiting))
        stranded = np.flatnonzero(waiting & (counts == 0))
        for level in [(0, -np.inf), (1, -np.inf), *levels]:
            if len(stranded):
                break
            stranded = self._crowded(options, waiting, counts, *level)
            if len(stranded) and level[1] > -np.inf and level not in self.telling:
                self.telling = [level, *self.telling[:2]]
        self.failures[stranded] += 1 / max(len(stranded), 1)
        return len(stranded) > 0

    def _crowded(
        self, options: _Options, waiting: Bools, counts: Ints, side: int, height: float
    ) -> Ints:
        """Return owners that are apart below a height, whose partners cannot be so ε lower."""
        self.tick()
        owners = np.flatnonzero(waiting & (self.sides == side))
        if len(owners) < 2:
            return owners[:0]
        owners = owners[np.argsort(counts[owners], kind="stable")]
        group = (self.trees[side].gap >= height).cumsum()[self.leaf[owners]]
        owners = owners[np.sort(np.unique(group, return_index=True)[1])]
        component = (height - self.trees[1 - side].gap <= self.epsilon).cumsum()
        reached = component[options.first if side else options.second]
        is_new = _starts_run(options.owner, reached)
        fence = np.append(0, np.bincount(options.owner[is_new], minlength=len(waiting)).cumsum())
        reached = reached[is_new]
        # An owner with as many components as there are owners can always choose last.
        owners = owners[fence[owners + 1] - fence[owners] < len(owners)]
        return owners[_too_many([reached[fence[o] : fence[o + 1]].tolist() for o in owners])]

    def _counted(self, options: _Options) -> _Options:
        """Keep the pairs around which the owners' k-th nearest and furthest can have partners."""
        for side in (0, 1):
            owners, ends = self.leaf[self.sides == side], options[1:]
            x, y = ends[side], ends[1 - side]
            partners, count = np.unique(y[self.sides[options.owner] == side]), len(owners)
            used, x = np.unique(x, return_inverse=True)
            if not 0 < count <= len(partners) or count * len(used) > MOST_ENTRIES:
                continue
            wanted = np.array([self._sorted_meetings(side, leaf, owners) for leaf in used])
            keep, order = np.ones(len(y), bool), np.argsort(y)
            for rows in np.split(order, np.flatnonzero(np.diff(y[order])) + 1):
                found = self._sorted_meetings(1 - side, y[rows[0]], partners)
                mine = wanted[x[rows]]
                too_far, too_near = found[:count] - mine, mine - found[-count:]
                keep[rows] = np.maximum(too_far, too_near).max(axis=1) <= self.epsilon
            options = options.take(keep)
        return options

    def _sorted_meetings(self, side: int, leaf: int, leaves: Ints) -> Floats:
        self.tick()
        return np.sort(self.trees[side].meetings(leaf)[leaves])

    def _gathered(self, options: _Options) -> _Options:
        """Keep the options in components that can hold all the owners that have met, ε higher."""
        for side, height in self.levels:
            self.tick()
            group = (self.trees[side].gap > height).cumsum()[
                self.leaf.clip(0) * (self.sides == side)
            ]
            group = np.where(self.sides == side, group, 0)
            size = np.bincount(group)
            rows = np.flatnonzero(((size[group] > 1) & (group > 0))[options.owner])
            owner, partner = options.owner[rows], (options.first if side else options.second)[rows]
            component = (self.trees[1 - side].gap - height > self.epsilon).cumsum()
            width = len(component) + 1
            cell = group[owner] * width + component[partner]
            cells, cell = np.unique(cell, return_inverse=True)
            present = np.bincount(cell[_starts_run(owner, cell)], minlength=len(cells))
            distinct = np.unique(group[owner] * width + partner, return_index=True)[1]
            room = np.minimum(present, np.bincount(cell[distinct], minlength=len(cells)))
            keep = np.ones(len(options.owner), bool)
            keep[rows] = room[cell] >= size[group[owner]]
            options = options.take(keep)
        return options


def _starts_run(first: Ints, second: Ints) -> Bools:
    return np.append(True, (first[1:] != first[:-1]) | (second[1:] != second[:-1]))[: len(first)]


def _too_many(wishes: list[list[int]]) -> list[int]:
    """Return some lists that cannot each be given an entry of their own, or none."""
    holder: dict[int, int] = {}
    held: dict[int, int] = {}
    for start in range(len(wishes)):
        asked_by: dict[int, int] = {}
        queue, free = [start], None
        for i, entry in ((k, wish) for k in queue for wish in wishes[k]):
            if entry not in asked_by:
                asked_by[entry] = i
                if entry not in holder:
                    free = entry
                    break
                queue.append(holder[entry])
        if free is None:
            return queue
        while free is not None:
            i = asked_by[free]
            holder[free], held[i], free = i, free, held.get(i)
    return []
