"""The paper's table W, filled only as far as questions of the form "W ≤ t?" need."""

import bisect
import math
from collections.abc import Generator

import numpy as np

from ...tree import MergeTree
from ..clock import Clock
from .program import Option, Program, solve, solve_by_mip
from .terms import SPECIAL, Terms, Variant, candidates, gap, root_costs

Pair = tuple[int, int]


class Table:
    """W↓, W↑ or the estimate's W, for two trees with equally many components."""

    def __init__(
        self,
        first: MergeTree,
        second: MergeTree,
        variant: Variant,
        solver: str,
        clock: Clock,
        mip_only: bool = False,
    ) -> None:
        self.sides = Terms(first, 0), Terms(second, first.n_leaves)
        self.variant, self.solver, self.clock = variant, solver, clock
        self._solve = solve_by_mip if mip_only else solve
        self.values = candidates(first, second)
        self.root_costs = root_costs(*self.sides)
        # For pairs of inner vertices: the largest t refuted, the least t met, and how it was met.
        self._refuted: dict[Pair, float] = {}
        self._met: dict[Pair, float] = {}
        self._antichain: dict[Pair, list[Pair]] = {}

    def top_pair(self, t: float) -> Pair | None:
        """Return a pair whose H and W are both at most t, if there is one."""
        # Low pairs first: their programs are the smallest.
        for x, y in np.argwhere(self.root_costs <= t).tolist():
            self.clock.tick()
            if self.at_most((x, y), t):
                return x, y
        return None

    def value(self, pair: Pair) -> float:
        """Return W for one pair."""
        index = bisect.bisect_left(self.values, True, key=lambda t: self.at_most(pair, float(t)))
        return float(self.values[index]) if index < len(self.values) else math.inf

    def at_most(self, pair: Pair, t: float) -> bool:
        """Return whether W ≤ t for a pair."""
        # Each program waits on those of lower pairs. A stack of generators stands in for recursion.
        waiting = [self._decide(pair, t)]
        while waiting:
            lower = next(waiting[-1], None)
            if lower is None:
                waiting.pop()
            else:
                waiting.append(self._decide(lower, t))
        return bool(self._known(pair, t))

    def coupling_pairs(self, top: Pair) -> list[Pair]:
        """Return the extension of the antichains that were found under a pair."""
        pairs, pending = [], [top]
        while pending:
            pair = pending.pop()
            below = self._antichain.get(pair, [])
            if len(below) != 1:  # a pair above a single pair would break (C4)
                pairs.append(pair)
            pending += below
        return pairs

    def _known(self, pair: Pair, t: float) -> bool | None:
        """Return whether W ≤ t, or None if a program has to tell."""
        (x, y), (first, second) = pair, self.sides
        is_leaf = x < first.n_leaves
        if is_leaf != (y < second.n_leaves) or abs(gap(first.height[x], second.height[y])) > t:
            return False
        if is_leaf or t >= self._met.get(pair, math.inf):
            return True
        # A special coupling has to pair both lowest leaves within t.
        if self.variant in SPECIAL and abs(first.floor[x] - second.floor[y]) > t:
            return False
        return False if t <= self._refuted.get(pair, -1.0) else None

    def _decide(self, pair: Pair, t: float) -> Generator[Pair, None, None]:
        """Settle whether W ≤ t, yielding each lower pair that has to be settled first.

        Pairs that are still open are taken to fit, and are settled only once a solution uses them.
        """
        if self._known(pair, t) is not None:
            return
        program = self._program(pair, t)
        while True:
            solution = self._solve(program, self.solver, self.clock)
            if solution is None:
                self._refuted[pair] = t
                return
            for option in solution:
                yield option.pair
            if all(self._known(option.pair, t) for option in solution):
                self._met[pair], self._antichain[pair] = t, [option.pair for option in solution]
                return
            left = [
                option for option in program.options if self._known(option.pair, t) is not False
            ]
            program = program._replace(options=left)

    def _program(self, top: Pair, t: float) -> Program:
        (first, second), (r, s), variant = self.sides, top, self.variant
        blocks = (
            first.blocks(r, second.height[s], t, variant),
            second.blocks(s, first.height[r], t, variant),
        )
        special = variant in SPECIAL
        here, there = (first.bystanders(r), second.bystanders(s)) if special else ({}, {})
        options = []
        for x in first.inside[r]:
            self.clock.tick()
            for y in second.inside[s]:
                if self._known((x, y), t) is False:
                    continue
                demands = []
                if special:  # a branch far below the partner's floor cannot be deleted onto it
                    demands += [mask for low, mask in here[x] if second.floor[y] - low > t]
                    demands += [mask for low, mask in there[y] if first.floor[x] - low > t]
                covers = first.leaves[x] | second.leaves[y]
                options.append(Option((x, y), covers, blocks[0][x] | blocks[1][y], tuple(demands)))
        demands = first.demands(r, t, variant) + second.demands(s, t, variant)
        return Program(options, demands or [first.leaves[r]])
