"""The question "can these leaves be matched within ε?" as an integer program.

SAT cannot count, so it stalls where many like leaves compete for a few places. The program adds up
what SAT states one by one, and its linear relaxations count. docs/algorithm.md says why HiGHS
solves it, and how far its refusals are trusted.
"""

from functools import partial
from typing import Any

import numpy as np

from ...._arrays import Ints
from ..tuning import CONFIRMING_TIME
from .variables import Choices, Span, Variables

_SOLVED, _INFEASIBLE = 0, 2  # SciPy's statuses


class IntegerProgram:
    """The rows on some variables, none of which is `hopeless`. All coefficients are 1 or −1."""

    def __init__(self, variables: Variables) -> None:
        from scipy.sparse import vstack

        self.variables, self._solution = variables, np.empty(0)
        parts = [
            _rows(*side, variables.count)
            for side in zip(variables.spans, variables.choices, strict=True)
        ]
        matrices, lower, upper = zip(*parts, strict=True)
        self._rows = vstack(matrices).tocsr(), np.concatenate(lower), np.concatenate(upper)

    def solve(self, seconds: float) -> bool | None:
        """Return whether there is such a matching, or None if some seconds did not tell.

        Presolve finds matchings sooner, but has refused feasible programs. So a refusal counts
        only if a run without it agrees. A matching is checked here, in whole numbers.
        """
        answer = self._run(seconds, presolve=True)
        return self._run(CONFIRMING_TIME * seconds, presolve=False) if answer is False else answer

    def _run(self, seconds: float, presolve: bool) -> bool | None:
        from scipy.optimize import milp

        clock, count = self.variables.clock, self.variables.count
        clock.tick()
        # It cannot be interrupted, so its own limit ends a run that has been left behind.
        seconds = max(min(seconds, clock.remaining, clock.longest_step), 1e-3)
        options = {"time_limit": seconds, "presolve": presolve}
        problem = {"integrality": np.ones(count), "bounds": (0, 1), "constraints": self._rows}
        run = partial(milp, np.zeros(count), **problem, options=options)
        found = clock.wait_for(run, daemon=False)  # or it aborts a program that is ending
        if found.status != _SOLVED:
            return False if found.status == _INFEASIBLE else None
        self._solution, (matrix, lower, upper) = np.rint(found.x), self._rows
        sums = matrix @ self._solution
        return bool(((lower <= sums) & (sums <= upper)).all()) or None

    def matching(self) -> Ints:
        """Return the pairs of leaves that the last solution chose."""
        return self.variables.pairs[self._solution[: len(self.variables.pairs)] > 0]


def _rows(tree: Span, choices: Choices, count: int) -> tuple[Any, Any, Any]:
    """Return the matrix and the bounds of one tree's rows.

    Each vertex goes to at most one edge. For each child and each edge of its parent, the child's
    choices that lead there add up to at most that one. Both are equalities above a required leaf.
    """
    from scipy.sparse import coo_array

    vertex, _, variable, above = choices
    must, fence = np.array(tree.must), vertex.searchsorted(np.arange(tree.size + 1))
    # One row for each vertex, and then one for each child and each choice of its parent.
    widths = np.diff(fence)[tree.parent[:-1]]
    starts = tree.size + np.cumsum(widths) - widths
    shift = starts - fence[tree.parent[:-1]]
    child = np.repeat(np.arange(tree.size - 1), widths)
    links, lifted = tree.size + np.arange(len(child)), np.flatnonzero(above >= 0)
    rows = np.concatenate([vertex, shift[vertex[lifted]] + above[lifted], links])
    columns = np.concatenate([variable, variable[lifted], variable[links - shift[child]]]) - 1
    signs = np.repeat([1.0, -1.0], [len(rows) - len(links), len(links)])
    matrix = coo_array((signs, (rows, columns)), (tree.size + len(links), count))
    upper = np.repeat([1.0, 0.0], [tree.size, len(links)])
    return matrix, upper - 1 + np.append(must, must[child]), upper
