"""Two ways to ask whether the distance is at most ε: a quick attempt, and a decision."""

import math
import os

import numpy as np

from ..._arrays import Bools, Ints
from ..clock import Clock
from .arena import Arena, Question
from .bracket import Bracket
from .filters import coverable, narrow
from .local_search import LocalSearch
from .outline import Outline, may_take, needed
from .sat import Model

LOG = os.environ.get("MTLOG")
P = dict(ev0=20, ev=0.5, core=8, attack=3, props=1e6, pairs=20000, between=0.5, grow=2, keep=1, carry=.5, far=.05, gain=.03)
FIRST_CORE = 8
ALL_LEAVES = 200  # up to this size, one arena of all leaves serves every ε
MOST_LEAVES = 5000  # an arena takes about 20 bytes for each pair of leaves
MOST_PAIRS = 400_000  # a SAT model takes about 2 kB for each


class Prober:
    """Probes that report to a `Bracket`. Each one's budget is in proportion to `effort`."""

    def __init__(self, bracket: Bracket, clock: Clock) -> None:
        self.bracket, self.clock, self.effort = bracket, clock, 1
        self.outlines = Outline.of(bracket.trees[0]), Outline.of(bracket.trees[1])
        self._arena: Arena | None = None
        self._in_arena = [np.zeros(len(outline.leaf), bool) for outline in self.outlines]
        # What the filters last removed in this arena. It held for another ε, so it is only advice.
        self._unpromising: Bools | None = None
        self._runs = 0
        self._core_size = FIRST_CORE

    def log(self, *a):
        if LOG: print(f"{self.clock.elapsed:7.4f} [{self.bracket.lower:.6f} {self.bracket.upper:.6f}]", *a)

    def attempt(self, epsilon: float) -> bool:
        """Return whether a short local search found a matching that costs at most ε."""
        question = self._question(epsilon)
        if question is None:
            return False
        if not coverable(question, self.clock):
            if question.complete:
                self.bracket.refute(epsilon)
            return False
        if self._unpromising is not None:
            question.allowed &= ~self._unpromising
        return self._walk(self._walker(question), 1)

    def filter(self, epsilon: float) -> bool:
        """Return whether the filters alone refute ε."""
        question = self._question(epsilon)
        refuted = question is not None and question.complete and not narrow(question, self.clock, P["gain"])
        self.log("filter only", epsilon, refuted)
        if refuted:
            self.bracket.refute(epsilon)
        return refuted

    def decide(self, epsilon: float) -> bool | None:
        """Return whether the distance is at most ε, or None if this much effort did not tell."""
        question, walker = self._question(epsilon), None
        if question is not None:
            before = question.allowed.copy()
            if narrow(question, self.clock, P["gain"]):
                self.log("filter", epsilon, before.sum(), question.allowed.sum())
                self._unpromising = before & ~question.allowed
                walker = self._walker(question)
                if self._walk(walker, P["attack"]):
                    return True
                if np.count_nonzero(walker.wanting) > 50 + P["far"] * self.effort * np.count_nonzero(walker.weight):
                    return None
            elif question.complete:
                self.log("filter refutes", epsilon)
                self.bracket.refute(epsilon)
                return False
        answer = self._decide_by_cores(epsilon, walker)
        if answer is False:
            self.bracket.refute(epsilon)
        return answer

    def _decide_by_cores(self, epsilon: float, walker: LocalSearch | None) -> bool | None:
        """Require ever more of the troublesome leaves, until they cannot be matched or all are."""
        essential = [np.flatnonzero(outline.essential(epsilon)) for outline in self.outlines]
        side = np.repeat([0, 1], [len(places) for places in essential])
        places = np.concatenate(essential)
        in_core, size = np.zeros(len(places), bool), self._core_size
        while True:
            if size > 0.6 * len(places):
                size = len(places)
            ranking = self._by_trouble(essential, walker)
            in_core[ranking[~in_core[ranking]][: size - in_core.sum()]] = True
            core = places[in_core & (side == 0)], places[in_core & (side == 1)]
            pairs = self._candidates(core, epsilon, walker and walker.question)
            if pairs is None:
                return None
            required = self.outlines[0].leaf[core[0]], self.outlines[1].leaf[core[1]]
            model = Model(self.bracket.trees, pairs, required, epsilon, self.clock)
            self.log("built")
            answer = model.solve(P["props"] * self.effort)
            self.log("sat", size, len(pairs), answer)
            if P["keep"]: self._core_size = max(FIRST_CORE, size // 2)
            if not answer:
                return answer
            if in_core.all():
                self.bracket.offer(model.matching())
                return True
            if walker is not None:
                walker.start_from(walker.question.arena.places(model.matching()))
                if self._walk(walker, P["between"]):
                    return True
            size = int(size * P["grow"])

    def _by_trouble(self, essential: list[Ints], walker: LocalSearch | None) -> Ints:
        """Rank the essential leaves by how often they had to evict, and then by persistence."""
        life = [o.death[p] - o.birth[p] for o, p in zip(self.outlines, essential, strict=True)]
        keys = [np.concatenate(life)]
        if walker is not None:
            keys.append(walker.trouble[walker.weight > 0])
        return np.lexsort(keys)[::-1]

    def _candidates(
        self, core: tuple[Ints, Ints], epsilon: float, question: Question | None
    ) -> Ints | None:
        """Return the pairs of leaves that may cover a core, or None if they are too many."""
        room, found = min(P["pairs"] * self.effort, MOST_PAIRS), []
        for s in (0, 1):
            mine, theirs = self.outlines[s], self.outlines[1 - s]
            rows = np.cumsum(self._in_arena[s])[core[s]] - 1
            for place, row in zip(core[s], rows, strict=True):
                self.clock.tick()
                if question is not None and question.complete:
                    partners = question.arena.outlines[1 - s].leaf[question.seen_from(s)[row]]
                else:
                    partners = theirs.leaf[may_take(mine, place, theirs, epsilon)]
                if (room := room - len(partners)) < 0:
                    return None
                a, b = (partners, mine.leaf[place]) if s else (mine.leaf[place], partners)
                found.append(a * len(self.outlines[1].leaf) + b)
        keys = np.unique(np.concatenate(found))
        return np.column_stack(np.divmod(keys, len(self.outlines[1].leaf)))

    def _walker(self, question: Question) -> LocalSearch:
        self._runs += 1
        walker = LocalSearch(question, self.clock, seed=self._runs)
        if P["carry"] and self._weights is not None:
            walker.weight *= np.maximum(self._weights, 1) ** P["carry"]
        walker.start_from(question.arena.places(self.bracket.matching))
        return walker

    def _walk(self, walker: LocalSearch, patience: float) -> bool:
        question = walker.question
        essential = sum(np.count_nonzero(flags) for flags in question.essential)
        found = walker.run(int(patience * self.effort * (P["ev0"] + P["ev"] * essential)))
        self._weights = walker.weight
        if found:
            self.bracket.offer(question.arena.leaves(walker.matching()))
        self.log("ls", question.epsilon, found, walker.step, np.count_nonzero(walker.wanting), essential)
        return self.bracket.upper <= question.epsilon

    def _question(self, epsilon: float) -> Question | None:
        """Return the question in an arena that suits it, or None if none would fit."""
        self.clock.tick()
        if self._arena is not None and all(inside.all() for inside in self._in_arena):
            return Question(self._arena, epsilon, complete=True)
        # Building an arena cannot be interrupted, so it must be quick beside the time that is left.
        most = int(min(MOST_LEAVES, 2000 * math.sqrt(max(self.clock.remaining, 0.1))))
        wanted, complete = [], True
        for mine, theirs in (self.outlines, self.outlines[::-1]):
            essential = mine.essential(epsilon)
            if np.count_nonzero(essential) > 0.7 * most:
                return None
            wanted.append(needed(mine, theirs, epsilon))
            if np.count_nonzero(wanted[-1]) > most:
                wanted[-1], complete = _most_persistent(mine, wanted[-1], min(most, 500 + 4 * np.count_nonzero(essential))), False
            self.clock.tick()
        if self._arena is None or any((wanted[s] & ~self._in_arena[s]).any() for s in (0, 1)):
            self._arena = self._unpromising = self._weights = None
            for s, (mine, theirs) in enumerate((self.outlines, self.outlines[::-1])):
                self._in_arena[s] = _with_slack(wanted[s], mine, theirs, epsilon, most)
            kept = [self.outlines[s].keep(np.flatnonzero(self._in_arena[s])) for s in (0, 1)]
            self._arena = Arena((kept[0], kept[1]), self.clock)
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
