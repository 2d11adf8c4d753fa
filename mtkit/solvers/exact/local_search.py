"""Tabu search for a matching. It proves nothing: the caller works out the cost of what it finds."""

import math
import random

import numpy as np

from ..._arrays import Floats, Ints
from ..clock import Clock
from .arena import Question

DRAWN = 10  # uncovered leaves, of which the heaviest goes next
GROWTH = 1.15  # of the weight of a leaf that had to evict others
HEAVIEST = 1e9  # beyond this, sums of weights would drown the lightest
FADING = 0.97  # every 100 steps, weights are raised to this power
FORBIDDEN = 1e15  # the price of a pair that may not return yet
GRUDGE = 0.3  # the lasting price of a pair for each time that it was evicted
LIKENESS = 0.3  # the weight of a difference of ε in how two leaves sit in their trees
NOISE = 0.3  # grows with the logarithm of the weight

# A partner must lie between the first two of a pair's four bounds, or between the last two.
_SIGNS = np.array([-1.0, 1.0, 1.0, -1.0])
_INSIDE = np.array([False, True]).view(np.uint16)[0]  # start <= y < stop
RANDOM = np.random.default_rng(0).random(1 << 16)


class LocalSearch:
    """A conflict-free partial matching that takes in one uncovered essential leaf at each step.

    The leaf gets the partner that conflicts with the least weight of pairs, and those are evicted.
    Leaves are numbered through both sides here: the second side's places follow the first's.

    Attributes
    ----------
    trouble : ndarray
        How often each leaf had to evict others.
    """

    def __init__(self, question: Question, clock: Clock, seed: int) -> None:
        self.question, self.clock = question, clock
        self.random = random.Random(seed)
        sides = question.sides
        self.first = 0, sides[0].size
        room = min(side.size for side in sides)
        self.count = self.step = 0
        self.tenure = 20 + room // 8  # steps for which an evicted pair may not return
        self.places = np.zeros((2, room), np.int64)
        self.signed_weights = np.zeros((room, 4))
        self.weight = np.concatenate(question.essential) * np.sqrt(question.arena.weight.clip(1))
        self.wanting = self.weight.copy()  # the weight of each leaf that has no partner
        self.trouble = np.zeros(len(self.weight), np.int64)
        self._tabu: dict[int, dict[int, int]] = {}
        self._biases: dict[int, Floats] = {}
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
        inner, outer = (
            np.append(ends[0], 0).astype(np.int16) for ends in (question.inner, question.outer)
        )
        clash = (there < inner.take(here)) | (there >= outer.take(here))
        np.fill_diagonal(clash, False)
        clashes, kept = np.count_nonzero(clash, axis=1), np.ones(len(a), bool)
        while clashes.size and clashes[worst := clashes.argmax()] > 0:
            clashes -= clash[worst]
            clashes[worst], kept[worst] = 0, False
        self.count = int(kept.sum())
        self.places[:, : self.count] = a[kept], b[kept]
        self._weigh()

    def run(self, evictions: int) -> bool:
        """Return whether every essential leaf was covered before that many steps had to evict."""
        while (uncovered := (self.wanting > 0).nonzero()[0]).size:
            if evictions <= 0:
                return False
            self.clock.tick()
            # Any fixed order of the leaves cycles.
            drawn = uncovered[(self._noise(DRAWN) * len(uncovered)).astype(int)]
            evictions -= self._insert(int(drawn[self.wanting[drawn].argmax()]))
        return True

    def matching(self) -> Ints:
        """Return the pairs of places."""
        return self.places[:, : self.count].T.copy()

    def _insert(self, leaf: int) -> bool:
        """Give a leaf its best partner, and return whether that was any trouble."""
        self.step += 1
        if self.step % 100 == 0:
            self.weight **= FADING
            self._weigh()
        s = int(leaf >= self.first[1])
        x, count = leaf - self.first[s], self.count
        size, first = self.question.sides[1 - s].size, self.first[1 - s]
        levels = self.question.sides[s].rank[x].take(self.places[s, :count])
        cells = self._rows[s].take(levels, axis=0)
        cells += self.places[1 - s, :count, None]
        bounds = self._balls[1 - s].take(cells).view(np.int16)
        weights = self.signed_weights[:count].ravel()
        score = np.bincount(bounds.ravel(), weights, size + 1)[:size].cumsum(dtype=float)

        weight = float(self.weight[leaf])
        score -= self.wanting[first : first + size]
        score += self._bias(leaf)
        score += self._noise(size) * (NOISE * math.log(weight + 0.1))
        if tabu := self._tabu.get(leaf):
            for y, until in list(tabu.items()):
                if until > self.step:
                    score[y] += FORBIDDEN
                else:
                    del tabu[y]
        y = int(score.argmin())
        if score[y] == math.inf:
            self.trouble[leaf] += 1
            return True

        inside = (bounds > y).view(np.uint16) == _INSIDE
        evicted = (inside[:, 0] <= inside[:, 1]).nonzero()[0].tolist()
        for slot in reversed(evicted):
            self._evict(slot)
        if evicted:
            self.trouble[leaf] += 1
            self.weight[leaf] = weight = min(weight * GROWTH, HEAVIEST)
        slot, self.count = self.count, self.count + 1
        self.places[s, slot], self.places[1 - s, slot] = x, y
        self.wanting[leaf] = self.wanting[first + y] = 0
        weight += self.weight[first + y]
        self.signed_weights[slot] = -weight, weight, weight, -weight
        return bool(evicted)

    def _evict(self, slot: int) -> None:
        a, b = self.places[:, slot].tolist()
        self.count -= 1
        self.places[:, slot] = self.places[:, self.count]
        self.signed_weights[slot] = self.signed_weights[self.count]
        for leaf, partner in ((a, b), (self.first[1] + b, a)):
            if weight := self.weight[leaf]:
                self.wanting[leaf] = weight
                self._tabu.setdefault(leaf, {})[partner] = self.step + self.tenure
                self._bias(leaf)[partner] += GRUDGE

    def _weigh(self) -> None:
        """Work out `wanting` and the weights of the pairs anew."""
        leaves = self.places[:, : self.count] + np.reshape(self.first, (2, 1))
        self.signed_weights[: self.count] = self.weight[leaves].sum(axis=0)[:, None] * _SIGNS
        self.wanting[:] = self.weight
        self.wanting[leaves] = 0

    def _noise(self, size: int) -> Floats:
        offset = self.random.getrandbits(15)
        return RANDOM[offset : offset + size]

    def _bias(self, leaf: int) -> Floats:
        """Return a small price for each partner that is unlike a leaf; inf if ruled out."""
        bias = self._biases.get(leaf)
        if bias is None:
            question, s = self.question, int(leaf >= self.first[1])
            x = leaf - self.first[s]
            unlike = question.arena.unlikeness(s, x) * (LIKENESS / question.scale)
            bias = self._biases[leaf] = np.where(question.seen_from(s)[x], unlike, np.inf)
        return bias
