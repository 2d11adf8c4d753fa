"""Tabu search for a matching. It proves nothing: the caller works out the cost of what it finds."""

import math
import random

import numpy as np

from ..._arrays import Floats, Ints
from ..clock import Clock
from .arena import Question

GROWTH = 1.2  # of the weight of a leaf that had to evict others
HEAVIEST = 1e9  # beyond this, sums of weights would drown the lightest
FADING = 0.95  # every 100 steps, weights are raised to this power
GRUDGE = 1.0  # the lasting price of a pair for each time that it was evicted
LIKENESS = 0.3  # the weight of a difference of ε in how two leaves sit in their trees
NOISE = 0.3

# A partner must lie between the first two of a pair's four bounds, or between the last two.
_SIGNS = np.array([-1.0, 1.0, 1.0, -1.0])
_NOISE = np.random.default_rng(0).random(1 << 16)


class LocalSearch:
    """A conflict-free partial matching that takes in one uncovered essential leaf at each step.

    The leaf gets the partner that conflicts with the least weight of pairs, and those are evicted.

    Attributes
    ----------
    trouble : two lists
        How often each leaf had to evict others.
    """

    def __init__(self, question: Question, clock: Clock, seed: int) -> None:
        self.question, self.clock, self.random = question, clock, random.Random(seed)
        sides = question.sides
        room = min(side.size for side in sides)
        self.count = self.step = 0
        self.tenure = 25 + room // 25  # steps for which an evicted pair may not return
        self.places = np.zeros((2, room), np.int64)
        self.signed_weights = np.zeros((room, 4))
        self.weight = [essential.astype(float).tolist() for essential in question.essential]
        self.trouble = [[0] * side.size for side in sides]
        self.matched = [[False] * side.size for side in sides]
        self.uncovered: list[tuple[int, int]] = []
        self._tabu: dict[tuple[int, int], dict[int, int]] = {}
        self._biases: dict[tuple[int, int], Floats] = {}
        self._balls = [side.ball.view(np.int32).ravel() for side in sides]
        self._rows = [
            np.column_stack([question.outer[s], question.inner[s]]) * sides[1 - s].size
            for s in (0, 1)
        ]

    def start_from(self, pairs: Ints) -> None:
        """Replace the matching with as many of some pairs of places as still fit."""
        question = self.question
        a, b = pairs[question.allowed[pairs[:, 0], pairs[:, 1]]].T
        here, there = (side.rank[x][:, x] for side, x in zip(question.sides, (a, b), strict=True))
        inner, outer = (np.append(ends[0], 0).astype(np.int16) for ends in (question.inner, question.outer))
        clash = (there < inner.take(here)) | (there >= outer.take(here))
        np.fill_diagonal(clash, False)
        clashes, kept = clash.sum(axis=1), np.ones(len(a), bool)
        while clashes.size and clashes[worst := clashes.argmax()] > 0:
            clashes -= clash[worst]
            clashes[worst], kept[worst] = 0, False
        a, b = a[kept], b[kept]
        self.count = len(a)
        self.places[:, : self.count] = a, b
        self._weigh_pairs()
        self.uncovered = []
        for s, places in enumerate((a, b)):
            matched = np.zeros(question.sides[s].size, bool)
            matched[places] = True
            self.matched[s] = matched.tolist()
            self.uncovered += [(s, x) for x in np.flatnonzero(question.essential[s] & ~matched).tolist()]

    def run(self, evictions: int) -> bool:
        """Return whether every essential leaf was covered before that many steps had to evict."""
        uncovered, draw = self.uncovered, self.random.random
        while uncovered:
            # Any fixed order cycles, so the heavier of two random leaves goes next.
            i, j = int(draw() * len(uncovered)), int(draw() * len(uncovered))
            (s, x), (t, y) = uncovered[i], uncovered[j]
            if self.weight[t][y] > self.weight[s][x]:
                i, s, x = j, t, y
            if not self.matched[s][x] and evictions <= 0:
                return False
            uncovered[i] = uncovered[-1]
            uncovered.pop()
            if not self.matched[s][x]:
                self.clock.tick()
                evictions -= self._insert(s, x)
        return True

    def matching(self) -> Ints:
        """Return the pairs of places."""
        return self.places[:, : self.count].T.copy()

    def _insert(self, s: int, x: int) -> bool:
        """Match leaf x of side s, and return whether that took evictions."""
        self.step += 1
        if self.step % 100 == 0:
            self.weight = [np.power(side, FADING).tolist() for side in self.weight]
            self._weigh_pairs()
        count, size = self.count, self.question.sides[1 - s].size
        levels = self.question.sides[s].rank[x].take(self.places[s, :count])
        cells = self._rows[s].take(levels, axis=0)
        cells += self.places[1 - s, :count, None]
        bounds = self._balls[1 - s].take(cells).view(np.int16)
        weights = self.signed_weights[:count].ravel()
        score = np.bincount(bounds.ravel(), weights, size + 1)[:size].cumsum(dtype=float)

        offset = self.random.getrandbits(15)
        score += self._bias(s, x)
        score += _NOISE[offset : offset + size] * (NOISE * math.log(self.weight[s][x] + 0.1))
        if tabu := self._tabu.get((s, x)):
            for y, until in list(tabu.items()):
                if until > self.step:
                    score[y] += 1e15
                else:
                    del tabu[y]
        y = int(score.argmin())
        if score[y] == math.inf:
            self.trouble[s][x] += 1
            self.uncovered.append((s, x))
            return True

        beyond = (bounds > y).view(np.uint16)
        inside = beyond == _INSIDE
        evicted = (inside[:, 0] <= inside[:, 1]).nonzero()[0].tolist()
        for slot in reversed(evicted):
            self._evict(slot)
        if evicted:
            self.trouble[s][x] += 1
            self.weight[s][x] = min(self.weight[s][x] * GROWTH, HEAVIEST)
        slot, self.count = self.count, self.count + 1
        self.places[s, slot], self.places[1 - s, slot] = x, y
        self.matched[s][x] = self.matched[1 - s][y] = True
        weight = self.weight[s][x] + self.weight[1 - s][y]
        self.signed_weights[slot] = -weight, weight, weight, -weight
        return bool(evicted)

    def _evict(self, slot: int) -> None:
        pair = self.places[:, slot].tolist()
        self.count -= 1
        self.places[:, slot] = self.places[:, self.count]
        self.signed_weights[slot] = self.signed_weights[self.count]
        for s, x in enumerate(pair):
            self.matched[s][x] = False
            if self.weight[s][x]:
                self.uncovered.append((s, x))
                self._tabu.setdefault((s, x), {})[pair[1 - s]] = self.step + self.tenure
                self._bias(s, x)[pair[1 - s]] += GRUDGE

    def _weigh_pairs(self) -> None:
        a, b = self.places[:, : self.count]
        weights = np.take(self.weight[0], a) + np.take(self.weight[1], b)
        self.signed_weights[: self.count] = weights[:, None] * _SIGNS

    def _bias(self, s: int, x: int) -> Floats:
        """Return a small price for each partner that is unlike x, and inf where it is ruled out."""
        bias = self._biases.get((s, x))
        if bias is None:
            question = self.question
            unlike = question.arena.unlikeness(s, x) * (LIKENESS / question.scale)
            bias = self._biases[s, x] = np.where(question.seen_from(s)[x], unlike, np.inf)
        return bias


_INSIDE = np.array([False, True]).view(np.uint16)[0]  # start <= y < stop
