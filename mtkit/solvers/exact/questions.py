"""Choosing the leaves for an arena, and keeping that arena for as long as it serves."""

import math
from functools import partial

import numpy as np

from ..._arrays import Bools
from ..clock import Clock
from .arena import Arena, Question
from .outline import Outline, needed

ALL_LEAVES = 200  # up to this size, one arena of all leaves serves every ε
MOST_LEAVES = 5000  # an arena takes about 25 bytes for each pair of leaves


class Questions:
    """Poses the question for any ε about two whole trees."""

    def __init__(self, outlines: tuple[Outline, Outline], clock: Clock) -> None:
        self.outlines, self.clock = outlines, clock
        self._arena: Arena | None = None
        self._inside = [np.zeros(len(outline.leaf), bool) for outline in outlines]

    def at(self, epsilon: float) -> Question | None:
        """Return the question, or None if too many leaves are essential for any arena."""
        self.clock.tick()
        if self._arena is not None and all(inside.all() for inside in self._inside):
            return Question(self._arena, epsilon, complete=True)
        # Steps in an arena cannot be interrupted, so they must be quick beside the time left.
        most = int(min(MOST_LEAVES, 2000 * math.sqrt(max(self.clock.remaining, 0.1))))
        directions = self.outlines, self.outlines[::-1]
        wanted, complete = [], True
        for mine, theirs in directions:
            essential = int(mine.essential(epsilon).sum())
            if essential > 0.7 * most:
                return None
            leaves = needed(mine, theirs, epsilon)
            if np.count_nonzero(leaves) > most:
                leaves = _most_persistent(mine, leaves, min(most, 500 + 4 * essential))
                complete = False
            wanted.append(leaves)
            self.clock.tick()
        if self._arena is None or any((wanted[s] & ~self._inside[s]).any() for s in (0, 1)):
            self._arena = None  # frees its memory first
            self._inside = [_with_slack(wanted[s], *directions[s], epsilon, most) for s in (0, 1)]
            first, second = (self.outlines[s].keep(np.flatnonzero(self._inside[s])) for s in (0, 1))
            build = partial(Arena, (first, second))
            slow = max(len(first.leaf), len(second.leaf)) > 1500
            self._arena = self.clock.wait_for(build) if slow else build()
        return Question(self._arena, epsilon, complete)


def _most_persistent(outline: Outline, among: Bools, count: int) -> Bools:
    places = np.flatnonzero(among)
    life = outline.death[places] - outline.birth[places]
    chosen = np.zeros_like(among)
    chosen[places[np.argpartition(life, -count)[-count:]]] = True
    return chosen


def _with_slack(wanted: Bools, mine: Outline, theirs: Outline, epsilon: float, most: int) -> Bools:
    """Add leaves that a slightly smaller ε will want, so that the arena lasts."""
    if len(wanted) <= min(most, max(ALL_LEAVES, 1.3 * np.count_nonzero(wanted))):
        return np.ones_like(wanted)
    wider = wanted | needed(mine, theirs, 0.9 * epsilon)
    return wider if np.count_nonzero(wider) <= most else wanted
