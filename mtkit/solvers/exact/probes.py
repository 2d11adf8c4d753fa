"""Ways to ask whether the distance is at most ε, from a quick attempt to a full decision."""

import sys

import numpy as np

from ..clock import Clock
from .arena import Question
from .bracket import Bracket
from .compiled_search import CompiledSearch
from .core import Core
from .engines import Cadical, Gluecard
from .filters import coverable, narrow
from .local_search import LocalSearch
from .outline import Outline
from .questions import Questions
from .sat import Model

FIRST_CORE = 8
FEW_PAIRS = 5000
MOST_PAIRS = 400_000  # a SAT model takes about 2 kB for each

# Budgets for one unit of effort.
EVICTIONS = 20  # and one more for each essential leaf
PAIRS = 20_000
SLICES = 12


class Prober:
    """Probes that report to a `Bracket`. Each one's budget is in proportion to `effort`."""

    def __init__(self, bracket: Bracket, clock: Clock) -> None:
        self.bracket, self.clock, self.effort = bracket, clock, 1
        self.outlines = Outline.of(bracket.trees[0]), Outline.of(bracket.trees[1])
        self._questions = Questions(self.outlines, clock)
        self._searches = 0
        self._core_size = FIRST_CORE
        self._paused: Model | None = None  # the last one that left the bracket's target undecided

    def attempt(self, epsilon: float) -> bool:
        """Return whether a short local search found a matching that costs at most ε."""
        question = self._questions.at(epsilon)
        if question is None:
            return False
        if not coverable(question, self.clock):
            self._refute(question)
            return False
        question.allowed &= question.arena.promising
        return self._run(self._start(question), patience=1)

    def filter(self, epsilon: float) -> bool:
        """Return whether the filters alone refute ε."""
        question = self._questions.at(epsilon)
        return question is not None and not narrow(question, self.clock) and self._refute(question)

    def decide(self, epsilon: float) -> bool | None:
        """Return whether the distance is at most ε, or None if this much effort did not tell."""
        question, search = self._questions.at(epsilon), None
        if question is not None:
            before = question.allowed.copy()
            if narrow(question, self.clock):
                question.arena.promising = question.allowed | ~before
                search = self._start(question)
                if self._run(search, patience=2):
                    return True
                # When the search is still far off, its troubles point at no small core.
                if np.count_nonzero(search.wanting) > 50 + self.effort * _essential(question) / 20:
                    return None
            elif self._refute(question):
                return False
        answer = self._decide_by_cores(Core(self.outlines, epsilon, search))
        if answer is False:
            self.bracket.refute(epsilon)
        return answer

    def _refute(self, question: Question) -> bool:
        """Record that a question has no matching, and return whether that proves anything."""
        if question.complete:
            self.bracket.refute(question.epsilon)
        return question.complete

    def _decide_by_cores(self, core: Core) -> bool | None:
        """Grow a core until it cannot be covered, or until a solution leads to a whole matching."""
        size, search = self._core_size, core.search
        model = self._paused if self._paused and self._paused.epsilon == core.epsilon else None
        if model is not None:
            self._paused = None
        # A small question that has outlasted one round gets the stronger solver, and all leaves.
        stubborn = False
        if search is not None and search.question.complete and self._is_last_word(core.epsilon):
            stubborn = int(search.question.allowed.sum()) <= FEW_PAIRS
        while True:
            if model is None:
                core.grow(sys.maxsize if stubborn else size)
                pairs = core.candidates(min(PAIRS * self.effort, MOST_PAIRS), self.clock)
                if pairs is None:
                    return None
                self._core_size = max(FIRST_CORE, size // 2)
                engine = Cadical() if stubborn else Gluecard()
                trees = self.bracket.trees
                model = Model(trees, pairs, core.leaves(), core.epsilon, self.clock, engine)
            answer = self._race(model, search)
            if answer:
                self.bracket.offer(model.matching())
            if answer and search is not None and self.bracket.upper > core.epsilon:
                search.start_from(search.question.arena.places(model.matching()))
                self._run(search, patience=0.5)
            if self.bracket.upper <= core.epsilon:
                return True
            if not answer:
                return answer
            model, size = None, 2 * size

    def _race(self, model: Model, search: LocalSearch | None) -> bool | None:
        """Return the model's answer, unless a local search from nothing succeeds in between.

        A search that starts from the best matching tends to keep the way that it places the
        largest clusters, and a SAT solver is slow to find tight packings.
        """
        for _ in range(SLICES * self.effort):
            self.clock.tick()
            if (answer := model.solve_slice()) is not None:
                return answer
            fresh = search and self._start(search.question, afresh=True)
            if fresh and self._run(fresh, patience=8):
                return None
        if self._is_last_word(model.epsilon):
            self._paused = model
        return None

    def _is_last_word(self, epsilon: float) -> bool:
        """Return whether refuting ε would end a search that has already been stuck."""
        return self.effort > 1 and epsilon == self.bracket.target

    def _start(self, question: Question, afresh: bool = False) -> LocalSearch:
        self.clock.tick()
        self._searches += 1
        search = CompiledSearch(question, self.clock, seed=self._searches)
        if not afresh:
            search.start_from(question.arena.places(self.bracket.matching))
        return search

    def _run(self, search: LocalSearch, patience: float) -> bool:
        question = search.question
        if search.run(int(patience * self.effort * (EVICTIONS + _essential(question)))):
            self.bracket.offer(question.arena.leaves(search.matching()))
        question.arena.weight = search.weight
        return self.bracket.upper <= question.epsilon


def _essential(question: Question) -> int:
    return sum(int(flags.sum()) for flags in question.essential)
