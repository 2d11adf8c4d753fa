"""Probes of one ε, from a quick search to a full decision. They report to a `Bracket`."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

import numpy as np

from ..._arrays import Floats, Ints
from ...coupling.matching import elders
from ...tree import Leaves, Trees
from ..clock import Clock
from .complete.cores import Core
from .complete.longest import LongestBranches
from .complete.packer import Packer, is_ready
from .complete.questions import tested_pairs
from .counting import pigeonhole, table_filters
from .local import position
from .local.decision import LARGE, Decision
from .state.bracket import Bracket
from .state.index import Index
from .tuning import (
    BUDGET_A_LEAF,
    BUDGET_SHARE,
    CLOSE_SHARE,
    CORE_BUDGETS,
    CORE_WEIGHT,
    FAR_OFF,
    FEW_UNCOVERED,
    LEAST_BUDGET,
    LEAST_CORE_BUDGET,
    LIKENESS,
    LIKENESS_FROM_NOTHING,
    LONGEST_AFTER_WORK,
    MANY_ESSENTIAL,
    PACKED_LEAVES,
    PACKED_PAIRS,
    PACKING_WORK,
    POSITION_FITS,
    SCREEN_WORK,
    TABLE_BUDGETS,
    TEST_ROUNDS,
    WHOLE_CORE_PAIRS,
)

Step = Callable[["_Probe"], bool | None]


class _Probe:
    """A decision with its budget, and with what the slower steps have done for it."""

    def __init__(self, decision: Decision, core: Core) -> None:
        self.decision, self.core = decision, core
        self.longest = [LongestBranches(core.trees, decision, side) for side in (0, 1)]
        self.budget, self.filtered = 0, False
        self.packer: Packer | Literal[False] | None = None  # False if there are too many pairs

    @property
    def core_budget(self) -> int:
        """The budget of a step that solves models."""
        return max(CORE_BUDGETS * self.budget, LEAST_CORE_BUDGET)


class Prober:
    """Each method returns whether the distance is at most ε, or None if it could not tell.

    `exchange` is called between steps, and may narrow the bracket by what another search found.

    Attributes
    ----------
    work : int
        The work of all probes so far.
    came_close : bool
        Whether the last probe that could not tell left only a few leaves uncovered.
    uncovered_share : float
        The share of the essential leaves that it left uncovered.
    is_small : bool
        Whether some ε that took a complete search had so few pairs that one core held them all.
    """

    def __init__(
        self, bracket: Bracket, clock: Clock, seed: int = 0, exchange: Callable[[], bool] = bool
    ) -> None:
        self.bracket, self.clock, self._exchange = bracket, clock, exchange
        self._homes = position.homes(*bracket.trees)
        self.came_close, self.uncovered_share, self.is_small = True, 0.0, False
        self.work, self._searches, self._rebuilds = 0, seed, 0
        self._index: Index | None = None
        self._paused: _Probe | None = None  # the last one that left the bracket's target undecided
        # What earlier probes learnt. It steers the searches, and proves nothing.
        self._weight: Floats | float = 1.0
        self._position_fits: bool | None = None
        self._unfinished = self._no_pairs = np.empty((0, 2), np.int64)
        self._culprits: tuple[Ints, Ints] = self._no_pairs[:, 0], self._no_pairs[:, 1]

    @classmethod
    def of(cls, trees: Trees, clock: Clock) -> "Prober":
        """Return one that knows nothing of the distance yet."""
        return cls(Bracket(trees, elders(*trees)), clock)

    def improve(self, epsilon: float) -> bool | None:
        """Search from the best matching."""
        return self._probe(epsilon, self._from_best, complete=False)

    def rebuild(self, epsilon: float) -> bool | None:
        """Search from nothing, because the best matching may have large clusters misplaced."""
        return self._probe(epsilon, self._from_nothing, self._tables)

    def finish(self, epsilon: float) -> bool | None:
        """Search from the pairs that the last search, at a smaller ε, ended with."""
        return self._probe(epsilon, self._finishing, complete=False)

    def decide(self, epsilon: float, effort: int = 1) -> bool | None:
        """Try every step, cheapest first, and the cores `effort` times."""
        steps = [self._from_best, self._neighbourhoods]
        steps += [self._packed, self._tables] if self.is_small else [self._tables, self._packed]
        return self._probe(
            epsilon, *steps, *[self._longest, self._cores] * effort, self._from_nothing
        )

    def screen(self, epsilon: float) -> bool | None:
        """Only test some pairs, which far below the distance refutes sooner than any search."""
        return self._probe(epsilon, self._extremes, searches=False)

    def covers(self, epsilon: float, leaves: Leaves, effort: int) -> tuple[bool | None, Leaves]:
        """Return whether just some essential leaves can be matched, and if not, which are at fault.

        The bracket's lower end is left alone. The steps' budget is `effort` times the least.
        """
        probe = self._begin(epsilon, True, leaves)
        # Tests of the last culprits come before any search, whose own tests involve more leaves.
        steps = [self._distinct, self._neighbourhoods, self._from_unfinished, self._neighbourhoods]
        complete = [self._tables, self._packed, *[self._cores] * (effort + 2)]
        self.work = 0  # these questions are many, and alike, so their budgets need not grow
        answer = self._attempt(probe, [*steps, *complete], effort)
        decision = probe.decision
        if decision.culprits is not None:
            self._culprits = decision.order.leaves(decision.culprits[:FAR_OFF])
            return False, decision.obstruction()
        self._unfinished = decision.leaf_matching()
        return answer, leaves

    def _attempt(self, probe: _Probe, steps: Sequence[Step], effort: int = 1) -> bool | None:
        decision, answer = probe.decision, None
        least = LEAST_BUDGET + BUDGET_A_LEAF * min(len(decision.essential), MANY_ESSENTIAL)
        probe.budget, before = max(effort * least, int(BUDGET_SHARE * self.work)), decision.work
        for step in steps:
            if (answer := step(probe)) is not None:
                break
        self.work += decision.work - before + LEAST_BUDGET
        return answer

    def _probe(
        self, epsilon: float, *steps: Step, complete: bool = True, searches: bool = True
    ) -> bool | None:
        probe = self._resume(epsilon) or self._begin(epsilon, complete)
        steps = tuple(one for step in steps for one in (step, self._elsewhere))
        decision, answer = probe.decision, self._attempt(probe, steps)
        if answer is False and not decision.index.complete:
            self.came_close = False
            return None
        if decision.culprits is not None:
            self.bracket.refute(epsilon, decision.obstruction())
            self._culprits = decision.order.leaves(decision.culprits[:FAR_OFF])
        if answer is None and searches:
            self._unfinished = decision.leaf_matching()
            self.uncovered_share = decision.fewest / max(len(decision.essential), 1)
            self.came_close = (
                decision.fewest <= FEW_UNCOVERED or self.uncovered_share <= CLOSE_SHARE
            )
        if answer is None and complete and epsilon == self.bracket.target:
            self._paused = probe
        elif self._paused is not None and self._paused.decision.epsilon != self.bracket.target:
            self._paused = None
        return answer

    def _resume(self, epsilon: float) -> _Probe | None:
        return self._paused if self._paused and self._paused.decision.epsilon == epsilon else None

    def _begin(self, epsilon: float, complete: bool, required: Leaves | None = None) -> _Probe:
        trees = self.bracket.trees
        if self._index is None or not self._index.serves(epsilon, complete):
            if self._index is not None and self._index.order.size > LARGE:
                self._paused = None
            self._index = None  # frees its memory first
            self._index = Index.of(trees, epsilon, complete, self.clock)
            self._weight, self._position_fits = 1.0, None
        places = required and self._index.places(required)
        decision = Decision(self._index, epsilon, self.clock, places)
        culprits = self._index.places(self._culprits)
        decision.suspect(culprits)
        return _Probe(decision, Core(trees, decision, culprits))

    def _elsewhere(self, probe: _Probe) -> bool | None:
        """Take the answer of the other search, if that has found one meanwhile."""
        self._exchange()
        bracket, epsilon = self.bracket, probe.decision.epsilon
        return None if bracket.lower <= epsilon < bracket.upper else epsilon >= bracket.upper

    def _distinct(self, probe: _Probe) -> bool | None:
        decision = probe.decision
        places = decision.essential[:MANY_ESSENTIAL]
        decision.fill(places)
        return None if pigeonhole.has_distinct_partners(decision, places) else False

    def _from_best(self, probe: _Probe) -> bool | None:
        return self._with_weights(probe, self.bracket.matching)

    def _finishing(self, probe: _Probe) -> bool | None:
        return self._with_weights(probe, self._unfinished)

    def _with_weights(self, probe: _Probe, matching: Ints) -> bool | None:
        """Search from a matching, with the leaves that were in trouble before still heavy."""
        decision, is_current = probe.decision, probe.decision.index is self._index
        weight = np.sqrt(self._weight) if is_current else 1.0
        answer = self._from(probe, matching, weight)
        if is_current:
            self._weight = decision.matching.weight.clip(1)
        return answer

    def _from_nothing(self, probe: _Probe) -> bool | None:
        self._rebuilds += 1
        if self._rebuilds % 4 and self._position_helps(probe.decision):
            return self._from(probe, self._no_pairs)
        self._restart(probe.decision, likeness=LIKENESS_FROM_NOTHING)
        return self._search(probe)

    def _from_unfinished(self, probe: _Probe) -> bool | None:
        return self._from(probe, self._unfinished)

    def _from(self, probe: _Probe, matching: Ints, weight: Floats | float = 1.0) -> bool | None:
        decision = probe.decision
        # With most leaves still to be placed, this too is a search from next to nothing.
        is_new = len(matching) < len(decision.essential) / 4 and not self._position_helps(decision)
        self._restart(decision, weight, LIKENESS_FROM_NOTHING if is_new else LIKENESS)
        decision.adopt(matching)
        if (
            self._homes
            and len(decision.uncovered) > FEW_UNCOVERED
            and self._position_helps(decision)
        ):
            position.adopt(decision, self.bracket.trees, self._homes)
        return self._search(probe)

    def _neighbourhoods(self, probe: _Probe) -> bool | None:
        return probe.decision.in_one_wait(partial(self._test_suspects, probe))

    def _test_suspects(self, probe: _Probe) -> bool | None:
        decision = probe.decision
        ranking, count = decision.suspects()
        for size, enough in TEST_ROUNDS:
            until = decision.work + probe.budget // len(TEST_ROUNDS)
            for x in ranking[:count].tolist():
                if not decision.survivors(x, size, enough):
                    return False
                if decision.work > until:
                    break
        suspects = ranking[: min(count, MANY_ESSENTIAL)]
        return None if pigeonhole.has_distinct_partners(decision, suspects) else False

    def _extremes(self, probe: _Probe) -> bool | None:
        """Test the shortest essential leaves, which are hemmed in, and then the longest."""
        decision = probe.decision
        for places in (decision.essential[::-1], decision.essential):
            until = decision.work + SCREEN_WORK
            for x in places.tolist():
                if not decision.survivors(x, TEST_ROUNDS[0][0], 1):
                    return False
                decision.charge(50)
                if decision.work > until:
                    break
        return None

    def _packed(self, probe: _Probe) -> bool | None:
        """Search through all the pairs at once, if they are few."""
        decision = probe.decision
        if probe.packer is None:
            places, probe.packer = decision.essential, False
            is_few = len(places) <= PACKED_LEAVES
            pairs = tested_pairs(decision, places, 2 * PACKED_PAIRS) if is_few else None
            if pairs is not None and len(pairs) <= WHOLE_CORE_PAIRS:
                probe.core, self.is_small = Core(self.bracket.trees, decision, places), True
            if pairs is not None and len(pairs) <= PACKED_PAIRS and is_ready(self.clock):
                probe.packer = Packer(decision.order, pairs, places, decision.epsilon, self.clock)
        if not probe.packer:
            return None if decision.culprits is None else False
        before, answer = probe.packer.work, probe.packer.solve(max(PACKING_WORK, probe.budget // 3))
        decision.charge(3 * (probe.packer.work - before))
        if answer:
            self.bracket.offer(probe.packer.matching(), self.clock)
        return decision.refute(probe.packer.culprits()) if answer is False else answer

    def _tables(self, probe: _Probe) -> bool | None:
        """Filter by dense tables, once, and let the last search go on among the pairs left."""
        decision, most = probe.decision, TABLE_BUDGETS * probe.budget
        if probe.filtered or (cells := table_filters.cells(decision, most)) is None:
            return None
        probe.filtered, probe.budget = True, max(probe.budget, cells // 6)
        if not table_filters.narrow(decision, most):
            return False
        if not pigeonhole.has_distinct_partners(decision, decision.essential):
            return False
        return self._from(probe, decision.leaf_matching())

    def _cores(self, probe: _Probe) -> bool | None:
        """Grow a core until it cannot be covered, or until a solution leads to a whole matching."""
        decision = probe.decision
        # When a search is still far off, its troubles point at no small core.
        if not len(probe.core.places) and decision.fewest > FAR_OFF + probe.budget // 50_000:
            return None
        until = decision.work + (budget := probe.core_budget)
        while decision.work < until and (matching := probe.core.solve(budget)) is not None:
            weight = np.ones(decision.order.size)
            weight[probe.core.places] = CORE_WEIGHT
            self._restart(decision, weight)
            decision.adopt(matching)
            decision.adopt(self.bracket.matching)
            if (answer := self._search(probe, 0.25)) is not None:
                return answer
        return None if decision.culprits is None else False

    def _longest(self, probe: _Probe) -> bool | None:
        """Try ever more of the longest branches, in whichever tree that takes fewer pairs."""
        if self.is_small or self.work < LONGEST_AFTER_WORK:
            return None
        decision = probe.decision
        until = decision.work + probe.core_budget
        suspects = [one for one in probe.longest if one.are_in_trouble()]
        while decision.work < until and (suspects := [s for s in suspects if s.size < math.inf]):
            min(suspects, key=lambda one: one.size).grow()
            if decision.culprits is not None:
                return False
        return None

    def _restart(
        self, decision: Decision, weight: Floats | float = 1.0, likeness: float = LIKENESS
    ) -> None:
        self._searches += 1
        decision.restart(self._searches, weight, likeness)

    def _search(self, probe: _Probe, share: float = 1.0) -> bool | None:
        answer = probe.decision.search(int(share * probe.budget))
        if answer:
            self.bracket.offer(probe.decision.leaf_matching(), self.clock)
        return answer

    def _position_helps(self, decision: Decision) -> bool:
        """Return whether the trees are near copies, whose leaves stay about where they are."""
        if self._position_fits is None and self._homes is not None:
            trial = Decision(decision.index, decision.epsilon, self.clock)
            position.adopt(trial, self.bracket.trees, self._homes)
            self._position_fits = len(trial.uncovered) <= (1 - POSITION_FITS) * len(trial.essential)
        return bool(self._position_fits)
