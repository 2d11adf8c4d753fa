"""The steps of `LocalSearch` as one compiled loop, for runs long enough to repay compiling."""

from typing import Any

import numpy as np

from ..._loops import Loop
from .local_search import (
    DRAWN,
    FADING,
    FORBIDDEN,
    GROWTH,
    GRUDGE,
    HEAVIEST,
    LIKENESS,
    NOISE,
    RANDOM,
    LocalSearch,
)

MOST_CELLS = 6_000_000  # the loop's tables take 16 bytes for each pair of leaves
SPEED_UP = 4  # about how many of its steps cost one of NumPy's
# Compiling takes a second or two, once on each machine.
WORTH_IT_AFTER_SECONDS = 2.0
NEEDS_SECONDS_LEFT = 4.0
# Most searches end before they have repaid filling the tables.
FIRST_EVICTIONS = 100


class CompiledSearch(LocalSearch):
    """A `LocalSearch` that hands long runs to numba, and makes them longer."""

    _tables: tuple[Any, ...] | None = None

    def run(self, evictions: int) -> bool:
        """Return whether every essential leaf was covered within the time for those evictions."""
        clock = self.clock
        overdue = clock.elapsed >= WORTH_IT_AFTER_SECONDS and clock.remaining >= NEEDS_SECONDS_LEFT
        if self.question.allowed.size > MOST_CELLS or not (_steps.is_compiled or overdue):
            return super().run(evictions)
        if self._tables is None:
            covered = super().run(min(evictions, FIRST_EVICTIONS))
            if covered or evictions <= FIRST_EVICTIONS:
                return covered
            self._tables = self._fill_tables()
        counters = np.array([self.step, self.count, SPEED_UP * evictions])
        state = *self._tables, self.places, self.weight, self.wanting, self.trouble, counters
        if not _steps.is_compiled:
            clock.wait_for(lambda: _steps.compile()(*state, self.tenure, np.empty(0, np.int64)))
        offsets = np.random.default_rng(self.random.getrandbits(32))
        while counters[2] > 0 and self.wanting.any():
            clock.tick()
            _steps(
                *state, self.tenure, offsets.integers(len(RANDOM) // 2, size=min(counters[2], 1000))
            )
        self.step, self.count = counters[:2].tolist()
        self._weigh()
        return not self.wanting.any()

    def _fill_tables(self) -> tuple[Any, ...]:
        """Return the loop's tables, each with a part for either side, and its scratch arrays."""
        question = self.question
        unlike = question.arena.unlikeness(0, slice(None)) * (LIKENESS / question.scale)
        bias = np.where(question.allowed, unlike.astype(np.float32), np.float32(np.inf))
        # Unsigned indices spare numba its test for negative ones.
        return (
            tuple(side.rank.view(np.uint16) for side in question.sides),
            tuple(side.ball.view(np.uint16).reshape(-1, 2) for side in question.sides),
            tuple(rows.astype(np.uint32) for rows in self._rows),
            (bias, bias.T.copy()),
            (np.zeros(bias.shape, np.int32), np.zeros(bias.T.shape, np.int32)),
            RANDOM,
            np.zeros(len(self.weight) + 1),
            np.zeros(len(self.weight) + 1, np.int64),
        )


@Loop
def _steps(
    ranks: Any,
    balls: Any,
    rows: Any,
    biases: Any,
    tabus: Any,
    random: Any,
    score: Any,
    uncovered: Any,
    places: Any,
    weight: Any,
    wanting: Any,
    trouble: Any,
    counters: Any,
    tenure: int,
    offsets: Any,
) -> None:
    """Take a step for each offset into `random`. Counters: steps, pairs and evictions left."""
    step, count, waiting, n = counters[0], counters[1], 0, len(ranks[0])
    for leaf in range(len(weight)):
        uncovered[waiting] = leaf
        waiting += wanting[leaf] > 0
    for offset in offsets:
        if waiting == 0:
            break
        step += 1
        if step % 100 == 0:
            for leaf in range(len(weight)):
                if weight[leaf] > 1:
                    weight[leaf] **= FADING
                    wanting[leaf] = min(wanting[leaf], weight[leaf])
        pick = int(random[offset] * waiting)
        for i in range(1, DRAWN):
            drawn = int(random[offset + i] * waiting)
            if wanting[uncovered[drawn]] > wanting[uncovered[pick]]:
                pick = drawn
        leaf = uncovered[pick]
        s = int(leaf >= n)
        first, other_first, size = s * n, (1 - s) * n, len(ranks[1 - s])
        x, mine, theirs = leaf - first, places[s], places[1 - s]
        rank, ball, row = ranks[s][x], balls[1 - s], rows[s]
        my_weight, their_weight = weight[first:], weight[other_first:]

        for y in range(size + 1):
            score[y] = 0.0
        for slot in range(count):
            a, b = np.uint64(mine[slot]), np.uint64(theirs[slot])
            outer, inner, pair = (
                row[rank[a], 0] + b,
                row[rank[a], 1] + b,
                my_weight[a] + their_weight[b],
            )
            score[ball[outer, 0]] -= pair
            score[ball[outer, 1]] += pair
            score[ball[inner, 0]] += pair
            score[ball[inner, 1]] -= pair
        bias, tabu, lure, noise = biases[s][x], tabus[s][x], wanting[other_first:], random[offset:]
        best, least, conflicts, jitter = -1, np.inf, 0.0, NOISE * np.log(weight[leaf] + 0.1)
        for y in range(size):
            conflicts += score[y]
            price = conflicts + (bias[y] - lure[y] + jitter * noise[y])
            if price < least and (price := price + FORBIDDEN * (tabu[y] > step)) < least:
                best, least = y, price

        before = count
        for slot in range(count - 1 if best >= 0 else -1, -1, -1):
            a, b = np.uint64(mine[slot]), np.uint64(theirs[slot])
            outer, inner = row[rank[a], 0] + b, row[rank[a], 1] + b
            inside = (ball[outer, 0] <= best) & (best < ball[outer, 1])
            if inside <= (ball[inner, 0] <= best) & (best < ball[inner, 1]):
                for t in range(2):
                    gone, partner = places[t, slot], places[1 - t, slot]
                    tabus[t][gone, partner] = step + tenure
                    biases[t][gone, partner] += GRUDGE
                    uncovered[waiting] = gone = gone + t * n
                    wanting[gone] = weight[gone]
                    waiting += weight[gone] > 0
                count -= 1
                mine[slot], theirs[slot] = mine[count], theirs[count]
        if best < 0 or count < before:
            trouble[leaf] += 1
            weight[leaf] = min(weight[leaf] * GROWTH, HEAVIEST)
            counters[2] -= 1
        if best >= 0:
            mine[count], theirs[count] = x, best
            wanting[leaf] = wanting[other_first + best] = 0.0
            count, listed, waiting = count + 1, waiting, 0
            for i in range(listed):
                uncovered[waiting] = uncovered[i]
                waiting += wanting[uncovered[i]] > 0
    counters[0], counters[1] = step, count
