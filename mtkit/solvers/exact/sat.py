"""The question "can these leaves be matched within ε?" as a SAT model."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._arrays import Bools, Ints
from ..clock import Clock
from .outline import Outline

# Between two slices of this many propagations, the time limit and Ctrl-C are heeded.
SLICE = 200_000


class Model:
    """Choose among `pairs` of places so that the `required` leaves of both trees are covered."""

    def __init__(
        self,
        outlines: tuple[Outline, Outline],
        pairs: Ints,
        required: tuple[Bools, Bools],
        epsilon: float,
        clock: Clock,
    ) -> None:
        from pysat.solvers import Gluecard4

        self.pairs, self.clock = pairs, clock
        self.solver = Gluecard4()
        self.last_variable = len(pairs)
        used = [np.unique(places, return_inverse=True) for places in pairs.T]
        self.hopeless = any(required[s][used[s][0]].sum() < required[s].sum() for s in (0, 1))
        if self.hopeless:
            return
        kept = [outlines[s].keep(used[s][0]) for s in (0, 1)]
        for s in (0, 1):
            must = required[s][used[s][0]]
            self._add_map(kept[s], used[s][1], must, kept[1 - s], used[1 - s][1], epsilon)

    def _add_map(
        self, tree: Outline, mine: Ints, must: Bools, other: Outline, theirs: Ints, epsilon: float
    ) -> None:
        """Say that the partners of the leaves under each vertex meet within ε above it."""
        add, at_most = self.solver.add_clause, self.solver.add_atmost
        order = np.argsort(mine, kind="stable")
        fence = np.searchsorted(mine[order], np.arange(len(must) + 1)).tolist()
        variables, places = (order + 1).tolist(), theirs[order]
        # For the subtree that starts at each place: where it may go, and a variable for each.
        options: list[Any] = []
        for start, stop, is_required in zip(fence, fence[1:], must.tolist(), strict=False):
            self.clock.tick()
            options.append((places[start:stop], variables[start:stop], is_required))
            if is_required:
                add(variables[start:stop])
            if stop - start > 1:
                at_most(variables[start:stop], 1)
        for start, middle, _ in reversed(tree.splits()):
            self.clock.tick()
            children = options[start], options[middle]
            walls = np.flatnonzero(other.gap - tree.gap[middle - 1] > epsilon)
            if not walls.size:
                options[start] = None  # the other tree is in one piece here and above
                continue
            edges = [np.searchsorted(walls, child[0]) for child in children]
            reached = np.unique(np.concatenate(edges))
            first = self.last_variable + 1
            self.last_variable += len(reached)
            fresh = list(range(first, self.last_variable + 1))
            for edge, (_, below, is_required) in zip(edges, children, strict=True):
                above = (np.searchsorted(reached, edge) + first).tolist()
                for lower, upper in zip(below, above, strict=True):
                    add([-lower, upper])
                if is_required:
                    for clause in _supports(fresh, below, above):
                        add(clause)
            if len(fresh) > 1:
                at_most(fresh, 1)
            is_required = children[0][2] or children[1][2]
            if is_required:
                add(fresh)
            options[start] = np.append(-1, walls)[reached] + 1, fresh, is_required

    def prefer(self, chosen: Bools) -> None:
        """Have the search try these pairs first."""
        self.solver.set_phases((np.flatnonzero(chosen) + 1).tolist())

    def solve(self, slices: float) -> bool | None:
        """Return whether there is such a matching, or None if `slices` of work did not tell."""
        if self.hopeless:
            return False
        while slices > 0:
            self.clock.tick()
            slices -= 1
            self.solver.prop_budget(SLICE)
            # Expecting an interrupt keeps the library from installing its own signal handler.
            answer = self.solver.solve_limited(expect_interrupt=True)
            if answer is not None:
                return answer
        return None

    def matching(self) -> Ints:
        """Return the pairs of places that the last solution chose."""
        true = np.array(self.solver.get_model() or [], np.int64)
        return self.pairs[true[(true > 0) & (true <= len(self.pairs))] - 1]


def _supports(fresh: list[int], below: list[int], above: list[int]) -> Iterator[list[int]]:
    """Yield clauses saying that a vertex goes to an edge only if a required child does."""
    clauses = {upper: [-upper] for upper in fresh}
    for lower, upper in zip(below, above, strict=True):
        clauses[upper].append(lower)
    yield from clauses.values()
