"""The search over ε: local search brings the upper bound down, and refutations raise the lower."""

import math

import numpy as np

from ..._arrays import Ints
from ...coupling.matching import matching_cost
from ...tree import MergeTree
from ..clock import Clock, OutOfTimeError
from ..result import interval_text
from . import openings, small
from .arena import Arena, Question
from .filters import coverable, narrow
from .local_search import LocalSearch
from .outline import Outline, needed
from .sat import Model
import os
LOG = os.environ.get("MTLOG")
P = dict(ev0=20, ev=0.5, shrink=4, core=8, attack=2, slices=2, stale=1)

def solve(first: MergeTree, second: MergeTree, clock: Clock, tolerance: float = 0.0) -> tuple[float, float, Ints]:
    """Return a lower bound, an upper bound and a leaf matching."""
    if first.n_components != second.n_components:
        return math.inf, math.inf, np.array([[first.eldest[-1], second.eldest[-1]]])
    if max(first.n_leaves, second.n_leaves) <= small.MOST_LEAVES:
        upper, pairs, done = small.branch_and_bound(first, second, 300)
        if done:
            return upper, upper, np.array(pairs)
    search = Search(first, second, clock, tolerance)
    try:
        search.run()
    except OutOfTimeError:
        pass
    return search.lower, search.upper, search.matching


class Search:
    def __init__(self, first, second, clock, tolerance):
        self.trees, self.clock, self.tolerance = (first, second), clock, tolerance
        self.lower, self.upper = 0.0, math.inf
        self.offer(openings.elders(first, second))
        self.arena = None
        self.effort, self.seed = 1, 0
        self.removed = None
        self.blame = [np.zeros(t.n_leaves) for t in self.trees]
        clock.status = self

    def log(self, *a):
        if LOG: print(f"{self.clock.elapsed:7.4f} [{self.lower:.6f} {self.upper:.6f}]", *a)

    def __str__(self):
        return f"distance in {interval_text(self.lower, self.upper)}"

    def offer(self, matching):
        cost = matching_cost(*self.trees, matching)
        if cost < self.upper:
            self.upper, self.matching = cost, matching

    @property
    def done(self):
        return self.upper <= self.lower * (1 + self.tolerance)

    @property
    def target(self):
        return min(max(self.lower, self.upper / (1 + self.tolerance)), math.nextafter(self.upper, 0))

    def run(self):
        self.lower = openings.diagram_bound(*self.trees, openings.DIAGRAM_POINTS)
        self.log("bottleneck")
        if not self.done and (matching := openings.by_position(*self.trees)) is not None:
            self.offer(matching)
        self.log("position")
        self.outlines = tuple(Outline.of(t) for t in self.trees)
        self.descend(0.4, True)
        while not self.done:
            answer = self.attack(self.target)
            if answer is None:
                self.ascend()
                self.effort *= 2
            if not self.done:
                self.descend(0.01, False)

    def question(self, epsilon):
        o = self.outlines
        if max(len(x.leaf) for x in o) <= 200:
            self.arena = self.arena or Arena(o)
            return Question(self.arena, epsilon)
        need = [needed(o[s], o[1 - s], epsilon) for s in (0, 1)]
        if self.arena is None or any((need[s] & ~self.inside[s]).any() for s in (0, 1)):
            wider = [need[s] | needed(o[s], o[1 - s], max(self.lower, 0.9 * epsilon)) for s in (0, 1)]
            self.inside = [np.ones_like(w) if w.mean() > 0.8 else w for w in wider]
            self.arena = Arena(tuple(o[s].keep(np.flatnonzero(self.inside[s])) for s in (0, 1)))
        return Question(self.arena, epsilon)

    def walker(self, q):
        self.seed += 1
        ls = LocalSearch(q, self.clock, self.seed)
        ls.start_from(q.arena.places(self.matching))
        return ls

    def budget(self, q):
        return int(self.effort * (P["ev0"] + P["ev"] * sum(e.sum() for e in q.essential)))

    def accept(self, q, places):
        self.offer(np.column_stack([o.leaf[p] for o, p in zip(q.arena.outlines, places.T)]))
        assert self.upper <= q.epsilon

    def attempt(self, epsilon):
        q = self.question(epsilon)
        if not coverable(q):
            self.lower = math.nextafter(epsilon, math.inf)
            self.log("uncoverable", epsilon)
            return False
        if self.removed is not None and self.removed[0] is q.arena and P["stale"]:
            q.allowed &= ~self.removed[1]
        ls = self.walker(q)
        found = ls.run(self.budget(q))
        if found:
            self.accept(q, ls.matching())
        self.log("ls", epsilon, found, ls.step, len(ls.uncovered), [s.size for s in q.sides], [int(e.sum()) for e in q.essential])
        return found

    def descend(self, step, try_lower):
        floor = -math.inf
        while not self.done:
            epsilon = self.upper * (1 - step)
            if epsilon <= self.lower and try_lower:
                epsilon, try_lower = self.lower, False
            elif epsilon <= (floor := max(floor, self.lower)):
                step = (1 - floor / self.upper) / P["shrink"]
                epsilon = self.upper * (1 - step)
            if step < 0.2 / len(self.matching) ** 1.0 * 0.25:
                epsilon = self.target
            epsilon = min(epsilon, self.target)
            if not self.attempt(epsilon):
                if epsilon == self.target:
                    return
                floor = epsilon
            elif self.upper <= floor or epsilon == self.target:
                floor = -math.inf

    def attack(self, epsilon, hope=True):
        q = self.question(epsilon)
        raw = q.allowed.copy()
        if not narrow(q, self.clock):
            self.lower = math.nextafter(epsilon, math.inf)
            self.log("filter refutes", epsilon)
            return False
        self.log("filter", epsilon, raw.sum(), q.allowed.sum())
        if hope:
            self.removed = q.arena, raw & ~q.allowed
        ls = self.walker(q)
        required = [np.zeros(s.size, bool) for s in q.sides]
        size = P["core"]
        while True:
            if ls.run(self.budget(q) * (P["attack"] if hope and size == P["core"] else .5)):
                self.accept(q, ls.matching())
                self.log("ls on filtered", ls.step)
                return True
            trouble = np.concatenate([np.where(r, -1, t + 0.5 * e) for r, t, e in zip(required, ls.trouble, q.essential)])
            top = np.argsort(-trouble, kind="stable")[: size - sum(r.sum() for r in required)]
            top = top[trouble[top] > 0]
            n = q.sides[0].size
            required[0][top[top < n]] = True
            required[1][top[top >= n] - n] = True
            pairs = np.argwhere(q.allowed & (required[0][:, None] | required[1]))
            if len(pairs) > 20000 * self.effort:
                return None
            self.log("ls failed", ls.step, len(ls.uncovered))
            model = Model(q.arena.outlines, pairs, required, epsilon, self.clock)
            self.log("built")
            answer = model.solve(P["slices"] * self.effort * 5)
            self.log("sat", size, len(pairs), answer)
            if answer is None:
                return None
            if not answer:
                self.lower = math.nextafter(epsilon, math.inf)
                return False
            ls.start_from(model.matching())
            size *= 2

    def ascend(self):
        ceiling = self.upper
        while not self.done and ceiling - self.lower > max((self.upper - self.lower) / 3, 0.01 * self.upper / self.effort):
            epsilon = (ceiling + self.lower) / 2
            if self.attack(epsilon, False) is not False:
                ceiling = epsilon
