"""Plain backtracking, for a core too large for SAT. It is slow, but ends, in little memory."""

from collections.abc import Iterator

import numpy as np

from ...._arrays import Ints, rise
from ....tree import Trees
from ..local.decision import Decision
from ..tuning import WORK_A_COMPARISON


class Backtracking:
    """A depth-first search through the partners of the essential leaves, the suspects first."""

    def __init__(self, trees: Trees, decision: Decision) -> None:
        self.trees, self.decision = trees, decision
        self._steps = self._search(decision.suspects()[0])

    def solve(self, budget: int) -> Ints | None:
        """Go on, and return a whole matching if one is found. If there is none, refute ε."""
        until = self.decision.work + budget
        for matching in self._steps:
            if matching is not None or self.decision.work >= until:
                return matching
        return None

    def _search(self, places: Ints) -> Iterator[Ints | None]:
        order = self.decision.order
        chosen: list[tuple[int, int]] = []  # an index into `places`, and the partner
        pairs: list[list[int]] = []
        i, tried, deepest = 0, -1, 0
        while i < len(places):
            yield None
            x, deepest = int(places[i]), max(deepest, i)
            if any(x in pair for pair in pairs):
                i += 1
            elif (y := self._next_partner(x, tried, pairs)) is not None:
                chosen.append((i, y))
                pairs.append(sorted((x, y)))
                i, tried = i + 1, -1
            elif chosen:
                pairs.pop()
                i, tried = chosen.pop()
            else:
                self.decision.refute(places[: deepest + 1])
                return
        yield order.leaf[pairs]

    def _next_partner(self, x: int, tried: int, pairs: list[list[int]]) -> int | None:
        """Return the first candidate of x after `tried` that fits beside all the pairs."""
        decision, order = self.decision, self.decision.order
        if not decision.fill(np.array([x])):
            decision.candidates.forget(order)
            decision.fill(np.array([x]))
        partners = decision.candidates.partners(order, x)
        partners, side = partners[partners > tried], int(x >= order.middle)
        mine, theirs = self.trees[side].ancestry, self.trees[1 - side].ancestry
        for pair in pairs:
            decision.clock.tick()
            decision.charge(WORK_A_COMPARISON + len(partners) // 8)
            here = mine.meeting(order.leaf[x], order.leaf[pair[side]])
            there = theirs.meeting(order.leaf[partners], order.leaf[pair[1 - side]])
            fits = np.abs(rise(there, here)) <= decision.epsilon
            partners = partners[fits & (partners != pair[1 - side])]
        return int(partners[0]) if len(partners) else None
