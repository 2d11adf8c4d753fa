"""A search for a long common tree: remove the pairs around some leaves, refill, and anneal."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._loops import inlined, poll, subroutine
from ...tree import Trees
from ..clock import Clock
from ..timed_loop import TimedLoop
from .common import Common, bridging, pairs_of, rebuild

# Tuned on the workloads of benchmarks/workloads.py at 30 and 200 leaves.
FIRST_STEPS = 10  # for each leaf of both trees; a pass that gains is followed by one twice as long
MOST_STEPS = 0.45  # in all, times the square of the number of leaves
HEAT = 0.5  # the first temperature of a pass, over the cost for each leaf
LEAST_GAIN = 0.004  # of the cost, for a pass to count as an improvement
REMOVED = 7.5  # leaves around one; mostly fewer, and rarely up to ten times as many
BLINKING = 0.08  # the share of the best pairs that a refill overlooks
_WORK_PER_CALL = 100_000  # steps times leaves
_MODULUS = 2**31 - 1


class _State(NamedTuple):
    ahead: Any  # for two leaves, the length that the branches on theirs can share
    eldest: Any
    side_length: Any  # under each vertex, all but the path to its eldest leaf
    below: Any  # the number of leaves under each vertex
    first_leaf: Any  # where those start in `leaf_order`
    leaf_order: Any
    spare: Any  # for a free leaf, the length of the free branches on its own
    free: Any
    accepted: Any  # `partner`, as it was last accepted
    best: Any  # and as it was at best
    lengths: Any  # of the common trees of those two
    random: Any


class Annealing:
    """A search between two trees. `pairs` is the best matching so far, whenever it is stopped."""

    def __init__(self, trees: Trees, common: Common, start: Ints, clock: Clock) -> None:
        self.common, self.clock = common, clock
        offset, partner = common.offset, np.full(len(common.up), -1)
        partner[start[:, 0]], partner[start[:, 1] + offset] = start[:, 1] + offset, start[:, 0]
        first, second = (tree.ancestry for tree in trees)
        eldest = np.append(first.eldest, second.eldest + offset)
        under = np.zeros(len(partner))
        for v, up in zip(common.order.tolist(), common.up[common.order].tolist(), strict=True):
            under[up] += under[v] + common.height[up] - common.height[v]
        self._state = _State(
            _nested_lengths(trees, clock).ravel(),
            eldest,
            under - common.height + common.height[eldest],
            np.append(first.stop - first.start, second.stop - second.start),
            np.append(first.start, second.start + trees[0].n_leaves),
            np.append(first.leaves, second.leaves + offset),
            np.zeros(len(partner)),
            partner.copy(),
            partner.copy(),
            partner,
            np.full(2, -np.inf),
            np.ones(1, np.int64),
        )
        roots = [offset - 1, -1]
        self._whole = float((under[roots] + common.top - common.height[roots]).sum())

    @property
    def pairs(self) -> Ints:
        """The best matching so far."""
        return pairs_of(self.common, self._state.best)

    @property
    def cost(self) -> float:
        """Its cost, but for rounding."""
        return self._whole - 2 * float(self._state.lengths[1])

    def run(self, lower: float) -> None:
        """Search in ever longer passes, until two in a row gain little or a bound is reached."""
        count, state, idle = int(self.common.leaves.sum()), self._state, 0
        _anneal.run(self.clock, self.common, state, 0, 0, 1, 0.0)
        steps = FIRST_STEPS * count
        left = max(int(MOST_STEPS * count**2), 2 * steps)
        while idle < 2 and steps:
            before, stride = self.cost, _WORK_PER_CALL // count + 1
            for done in range(0, steps, stride):
                if self.cost <= lower * (1 + 1e-12) + 1e-13 * self._whole:
                    return
                self.clock.tick()
                last = min(done + stride, steps)
                _anneal.run(
                    self.clock, self.common, state, done, last, steps, HEAT * before / count
                )
            idle = idle + 1 if self.cost > (1 - LEAST_GAIN) * before else 0
            left -= steps
            steps = min(steps * (1 + (idle == 0)), left)


def _nested_lengths(trees: Trees, clock: Clock) -> Floats:
    """Return, for two branches, the most that those on them share if paired only with each other.

    This is the dynamic program of TTK's distance. Here it only tells a refill where to look.
    """
    from scipy.optimize import linear_sum_assignment

    hanging: list[dict[int, Ints]] = []
    for tree in trees:
        host = np.where(np.isinf(tree.persistence), -1, tree.eldest[tree.ancestry.death])
        youngest_first = np.lexsort((np.arange(tree.n_leaves), tree.height[: tree.n_leaves]))[::-1]
        lists = ((leaf, np.flatnonzero(host == leaf)) for leaf in youngest_first.tolist())
        hanging.append({leaf: own for leaf, own in lists if len(own)})
    ours, theirs = trees[0].diagram()[:, None], trees[1].diagram()
    overlap = np.minimum(ours[..., 1], theirs[:, 1]) - np.maximum(ours[..., 0], theirs[:, 0])
    ahead = np.zeros(overlap.shape)
    for a, on_a in hanging[0].items():
        clock.tick()
        worth = (overlap[on_a] + ahead[on_a]).clip(0)
        for b, on_b in hanging[1].items():
            ahead[a, b] = (block := worth[:, on_b])[linear_sum_assignment(block, True)].sum()
    return ahead


@inlined
def _uniform(s: _State) -> float:
    s.random[0] = s.random[0] * 48271 % _MODULUS
    return s.random[0] / _MODULUS


@subroutine
def _remove_some(c: Common, s: _State) -> None:
    """Part the pairs in a random subtree, or only some of those in it."""
    v = s.leaf_order[int(_uniform(s) * len(s.leaf_order))]
    most = 1 + REMOVED * _uniform(s) ** 2 / math.sqrt(max(_uniform(s), 0.01))
    while c.up[v] >= 0 and s.below[v] < most:
        v = c.up[v]
    share = most / s.below[v]
    for k in range(s.first_leaf[v], s.first_leaf[v] + s.below[v]):
        leaf = s.leaf_order[k]
        if c.partner[leaf] >= 0 and (share > 0.5 or _uniform(s) < share):
            c.partner[c.partner[leaf]] = -1
            c.partner[leaf] = -1


@subroutine
def _refill(c: Common, s: _State, foresight: float, blinking: float) -> float:
    """Add the pair that promises most, while any does; return the length of the common tree."""
    height, meets, free, spare = c.height, c.meets, s.free, s.spare
    while True:
        poll()
        length, count, split = rebuild(c), 0, 0
        for v in c.order:
            if c.pair[v] < 0:
                spare[s.eldest[v]] = s.side_length[v]
        for leaf in s.leaf_order:
            if c.partner[leaf] < 0:
                free[count] = leaf
                count += 1
                split += leaf < c.offset
        most, best_a, best_b = 0.0, -1, -1
        for i in range(split):
            a = free[i]
            if meets[a] - height[a] + foresight * spare[a] <= most:
                continue
            row = a * c.leaves[1] - c.offset
            for j in range(split, count):
                b = free[j]
                gain = min(meets[a], meets[b]) - max(height[a], height[b])
                gain += foresight * min(s.ahead[row + b], spare[a], spare[b])
                if gain > most:
                    gain -= bridging(c, a, b)
                    if gain > most and _uniform(s) >= blinking:
                        most, best_a, best_b = gain, a, b
        if best_a < 0:
            return length
        c.partner[best_a], c.partner[best_b] = best_b, best_a


@TimedLoop
def _anneal(c: Common, s: _State, first: int, last: int, steps: int, heat: float) -> None:
    """Take some of the steps of a pass, which starts from the best matching and cools evenly."""
    count = len(c.partner)
    if first == 0:
        for v in range(count):
            c.partner[v] = s.accepted[v] = s.best[v]
        s.lengths[0] = s.lengths[1] = rebuild(c)
    for step in range(first, last):
        for _ in range(1 + int(3 * _uniform(s))):
            _remove_some(c, s)
        length = _refill(c, s, min(1.5 * _uniform(s), 1.0), BLINKING)
        if length > s.lengths[1]:
            s.lengths[1] = length
            for v in range(count):
                s.best[v] = c.partner[v]
        if length >= s.lengths[0] + heat * (1 - step / steps) * math.log(_uniform(s)):
            s.lengths[0] = length
            for v in range(count):
                s.accepted[v] = c.partner[v]
        else:
            for v in range(count):
                c.partner[v] = s.accepted[v]
