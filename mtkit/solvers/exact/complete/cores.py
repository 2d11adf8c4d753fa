"""A core: a growing set of essential leaves that SAT, or an integer program, is made to cover."""

import numpy as np

from ...._arrays import Ints
from ....tree import Trees
from ..local.decision import Decision
from ..tuning import (
    CORE_GROWTH,
    CORE_NEIGHBOURS,
    FEW_PAIRS,
    FIRST_CORE,
    MANY_CHOICES,
    MOST_PROGRAM_PAIRS,
    MOST_PROGRAM_SECONDS,
    PROGRAM_SECONDS,
    SLICES_BETWEEN,
    SLICES_FIRST,
    WORK_A_PAIR,
    WORK_A_PROGRAM,
    WORK_A_SLICE,
)
from .backtracking import Backtracking
from .integer_program import IntegerProgram
from .questions import refutes_relaxed, tested_pairs, variables_for
from .sat import Model

MOST_PAIRS = 400_000  # a model takes about 2 kB for each


class Core:
    """The core at one ε, with its model, which is kept while it is undecided.

    The first model covers the places in `start`, if there are any.

    Attributes
    ----------
    places : ndarray
        The leaves to cover.
    """

    def __init__(self, trees: Trees, decision: Decision, start: Ints) -> None:
        self.trees, self.decision = trees, decision
        self._start = start[decision.candidates.essential[start]]
        self.places = np.empty(0, np.int64)
        self._model: Model | None = None
        self._backtracking: Backtracking | None = None
        self._pairs = self._slices = 0  # in the last model, and those that SAT has had on it

    def solve(self, budget: int) -> Ints | None:
        """Return a matching that covers a larger core than the last one, if the budget allows.

        If there is none, refute ε.
        """
        decision, until = self.decision, self.decision.work + budget
        most_pairs = min(MOST_PAIRS, budget // WORK_A_PAIR)
        if self._model is None and not self._grow(most_pairs):
            if most_pairs < MOST_PAIRS or decision.culprits is not None:
                return None
            self._backtracking = self._backtracking or Backtracking(self.trees, decision)
            return self._backtracking.solve(budget // 8)
        while self._model is not None:
            model: Model | IntegerProgram = self._model
            answer, self._slices = self._model.solve_slice(), self._slices + 1
            decision.charge(WORK_A_SLICE + self._pairs)
            if answer is None and self._slices == SLICES_FIRST:
                answer = False if refutes_relaxed(self._model.variables, decision) else None
            if answer is None and (seconds := self._seconds_for_program()):
                model = IntegerProgram(self._model.variables)
                answer = model.solve(seconds)
                decision.charge(WORK_A_PROGRAM * self._pairs)
            if answer is not None:
                self._model = None
                if answer:
                    return model.matching()
                decision.refute(self.places)
            elif decision.work >= until:
                break
        return None

    def _seconds_for_program(self) -> float:
        """Return how long to try the integer program now. Each turn is longer than the last."""
        turn, rest = divmod(self._slices - SLICES_FIRST, SLICES_BETWEEN)
        if turn < 0 or rest or self._pairs > (MOST_PROGRAM_PAIRS if turn else FEW_PAIRS):
            return 0.0
        return min(PROGRAM_SECONDS * (1 + turn), MOST_PROGRAM_SECONDS)

    def _grow(self, most_pairs: int) -> bool:
        """Add leaves to the core, or start again from a part of it if that takes too many pairs."""
        decision, core = self.decision, self.places
        if len(self._start):
            core, self._start = self._start, core[:0]
        else:
            core = np.append(core, self._newcomers())
        self.places = core[: len(core) // 4]
        if (pairs := tested_pairs(decision, core, most_pairs)) is None:
            return False
        decision.charge(WORK_A_PAIR * len(pairs))
        self._model = Model(variables_for(self.trees, decision, pairs, core))
        self.places, self._pairs, self._slices = core, len(self._model.variables.pairs), 0
        return True

    def _newcomers(self) -> Ints:
        """Choose leaves that gave the last search much trouble, and have few candidates."""
        growth = 1 if self._pairs < FEW_PAIRS else CORE_GROWTH
        decision, count = self.decision, max(FIRST_CORE, int(growth * len(self.places)))
        others = decision.suspects()[0]
        others = others[~np.isin(others, self.places)]
        if count >= len(others):
            return others
        others = others[np.argsort(-decision.recent_trouble[others], kind="stable")[: 3 * count]]
        choices = np.array([decision.survivors(x, CORE_NEIGHBOURS, MANY_CHOICES) for x in others])
        return others[np.argsort(choices / (decision.recent_trouble[others] + 0.1))[:count]]
