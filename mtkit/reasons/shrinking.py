"""From the leaves that a refutation rests on to a small set that is refuted too."""

import numpy as np

from .._arrays import FINITE_TOP, Ints, RangeMax
from ..solvers.clock import Clock, OutOfTimeError
from ..solvers.exact import Prober
from ..solvers.levels import count_within, more_than_below
from ..tree import Leaves, MergeTree, Trees


class Obstruction:
    """Essential leaves that cannot all be matched within ε. It stays so at every step.

    Attributes
    ----------
    leaves : pair of ndarray
        Those of each tree, by falling persistence.
    minimal : bool
        Whether it is proven that no leaf can be spared.
    """

    def __init__(self, trees: Trees, epsilon: float, start: Leaves | None, clock: Clock) -> None:
        self.trees, self.epsilon, self.clock, self.minimal = trees, epsilon, clock, False
        self._essential = tuple(np.flatnonzero(t.persistence / 2 > epsilon) for t in trees)
        # Leaves of the second tree are numbered on from those of the first.
        self._offset = trees[0].n_leaves
        self._persistence = np.concatenate([tree.persistence for tree in trees])
        self._birth = np.concatenate([tree.height[: tree.n_leaves] for tree in trees])
        first, second = (tree.ancestry.start[: tree.n_leaves] for tree in trees)
        self._place = np.concatenate([first, second + self._offset])
        self._members = self._joined(start or self._essential)

    @property
    def leaves(self) -> Leaves:
        """The leaves of each tree."""
        return self._split(self._members)

    def shrink(self, most_work: int) -> None:
        """Drop ever fewer leaves at once, the shortest first, until none can be spared.

        It raises `OutOfTimeError` once the solver has done `most_work`.
        """
        sides = zip(self.trees, self.trees[::-1], self._essential, strict=True)
        lone = self._joined([_without_candidate(*side, self.epsilon) for side in sides])
        if len(lone):
            self._members, self.minimal = lone[:1], True
            return
        self._prober = Prober.of(self.trees, self.clock)
        self._effort, self._work_left = 1, most_work
        self._narrow()
        # A reason within one tree is far easier to say.
        in_first = self._members < self._offset
        for part in sorted((self._members[in_first], self._members[~in_first]), key=len):
            if 0 < len(part) < len(self._members) and self._try(part) is False:
                break
        needed = np.empty(0, np.int64)
        size = len(self._members)
        while len(untried := self._members[~np.isin(self._members, needed)]):
            self._effort *= 2 if size == 1 else 1
            size = max(min(size, len(untried)) // 2, 1)
            if size > 2:  # the leaves at fault tend to be neighbours in their tree
                untried = untried[np.argsort(self._place[untried])]
            while len(untried := untried[np.isin(untried, self._members)]):
                untried, dropped = untried[:-size], untried[-size:]
                rest = self._members[~np.isin(self._members, dropped)]
                if self._try(rest) and len(dropped) == 1:
                    needed = np.append(needed, dropped)
        self.minimal = True

    def _narrow(self) -> None:
        """Refute the same leaves again, for as long as that involves far fewer of them."""
        count = len(self._members)
        while self._try(self._members) is False and 2 * len(self._members) < count:
            count = len(self._members)

    def _try(self, members: Ints) -> bool | None:
        """Return whether some leaves can be matched. If they cannot, keep those at fault."""
        if not len(members):
            return True
        if self._work_left <= 0:
            raise OutOfTimeError
        answer, leaves = self._prober.covers(self.epsilon, self._split(members), self._effort)
        self._work_left -= self._prober.work
        if answer is False:
            self._members = self._joined(leaves)
        return answer

    def _joined(self, leaves: Leaves | list[Ints] | tuple[Ints, ...]) -> Ints:
        members = np.concatenate([leaves[0], leaves[1] + self._offset])
        return members[np.lexsort((self._birth[members], -self._persistence[members]))]

    def _split(self, members: Ints) -> Leaves:
        return members[members < self._offset], members[members >= self._offset] - self._offset


def _without_candidate(mine: MergeTree, theirs: MergeTree, leaves: Ints, epsilon: float) -> Ints:
    """Return those of some leaves that have no candidate at all."""
    order = np.argsort(theirs.height[: theirs.n_leaves])
    deaths, rank = np.unique(
        theirs.ancestry.death_height[order].clip(max=FINITE_TOP), return_inverse=True
    )
    births, born = theirs.height[order], mine.height[leaves]
    start, stop = (count_within(births, born, r) for r in (more_than_below(epsilon), epsilon))
    last = RangeMax(rank)(start, stop)
    return leaves[(last < 0) | (deaths[last] - born <= epsilon)]
