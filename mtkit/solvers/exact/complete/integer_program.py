"""The question "can these leaves be matched within ε?" as an integer program.

SAT cannot count, so it stalls where many like leaves compete for a few places. The program adds up
what SAT states one by one, and its linear relaxations count. docs/algorithm.md says why HiGHS
solves it, and how far its refusals are trusted.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...._arrays import Floats, Ints
from ..tuning import CONFIRMING_TIME
from .variables import Variables

_SOLVED, _INFEASIBLE = 0, 2  # SciPy's statuses
_LARGEST_WEIGHT = 2**32  # so that sums of 2**30 terms fit 64 bits


class IntegerProgram:
    """The rows on some variables, none of which is `hopeless`. All coefficients are 1 or −1."""

    def __init__(self, variables: Variables) -> None:
        from scipy.sparse import vstack

        self.variables, self._solution = variables, np.empty(0)
        parts = [rows(variables, side) for rows in (_maps, _round_trips) for side in (0, 1)]
        matrices, lower, upper = zip(*parts, strict=True)
        self._rows = vstack(matrices).tocsr(), np.concatenate(lower), np.concatenate(upper)

    def solve(self, seconds: float) -> bool | None:
        """Return whether there is such a matching, or None if some seconds did not tell.

        Presolve finds matchings sooner, but has refused feasible programs. So a refusal counts
        only if a run without it agrees. A matching is checked here, in whole numbers.
        """
        answer = self._run(seconds, presolve=True)
        return self._run(CONFIRMING_TIME * seconds, presolve=False) if answer is False else answer

    def has_no_fractional_solution(self, seconds: float) -> bool:
        """Return True if the linear relaxation is infeasible, by a proof in whole numbers."""
        from scipy.optimize import linprog

        matrix, lower, upper = self._rows
        # Ask how nearly the rows that need a sum of 1 can have it. The prices say what prevents it.
        needed, balanced = lower > 0, (lower == 0) & (upper == 0)
        problem = {"A_ub": matrix[~balanced], "b_ub": upper[~balanced], "bounds": (0, 1)}
        problem |= {"A_eq": matrix[balanced], "b_eq": upper[balanced]}
        found = self._call(partial(linprog, -(needed @ matrix), **problem), seconds, presolve=True)
        if found.status != _SOLVED:
            return False
        weights = -needed.astype(float)
        weights[~balanced] -= found.ineqlin.marginals
        weights[balanced] -= found.eqlin.marginals
        return self._add_up_to_a_contradiction(weights)

    def _add_up_to_a_contradiction(self, weights: Floats) -> bool:
        """Return whether a weighted sum of the rows is one that no values from 0 to 1 obey."""
        matrix, lower, upper = (part.astype(np.int64) for part in self._rows)
        scale = _LARGEST_WEIGHT / max(np.abs(weights).max(), 1)
        whole = np.rint(scale * weights).astype(np.int64)
        return bool((whole @ matrix).clip(max=0).sum() > whole @ np.where(whole > 0, upper, lower))

    def _call(self, highs: Callable[..., Any], seconds: float, presolve: bool) -> Any:
        clock = self.variables.clock
        clock.tick()
        # It cannot be interrupted, so its own limit ends a run that has been left behind.
        seconds = max(min(seconds, clock.remaining, clock.longest_step), 1e-3)
        run = partial(highs, options={"time_limit": seconds, "presolve": presolve})
        return clock.wait_for(run, daemon=False)  # or it aborts a program that is ending

    def _run(self, seconds: float, presolve: bool) -> bool | None:
        from scipy.optimize import milp

        count = self.variables.count
        problem = {"integrality": np.ones(count), "bounds": (0, 1), "constraints": self._rows}
        found = self._call(partial(milp, np.zeros(count), **problem), seconds, presolve)
        if found.status != _SOLVED:
            return False if found.status == _INFEASIBLE else None
        self._solution, (matrix, lower, upper) = np.rint(found.x), self._rows
        sums = matrix @ self._solution
        return bool(((lower <= sums) & (sums <= upper)).all()) or None

    def matching(self) -> Ints:
        """Return the pairs of leaves that the last solution chose."""
        return self.variables.pairs[self._solution[: len(self.variables.pairs)] > 0]


def _maps(variables: Variables, side: int) -> tuple[Any, Any, Any]:
    """Return the matrix and the bounds of the rows that make one tree's choices a map.

    Each vertex goes to at most one edge. For each child and each edge of its parent, the child's
    choices that lead there add up to at most that one. Both are equalities above a required leaf.
    """
    from scipy.sparse import coo_array

    tree, (vertex, _, variable, above) = variables.spans[side], variables.choices[side]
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
    matrix = coo_array((signs, (rows, columns)), (tree.size + len(links), variables.count))
    upper = np.repeat([1.0, 0.0], [tree.size, len(links)])
    return matrix, upper - 1 + np.append(must, must[child]), upper


def _round_trips(variables: Variables, side: int) -> tuple[Any, Any, Any]:
    """Return the rows "if v goes anywhere under w, then w comes back above v".

    Whole numbers obey them anyway. But without them, a relaxation lets any number of far-apart
    leaves share one cluster, by spreading each thinly over its leaves.
    """
    from scipy.sparse import coo_array

    other, (v, w, variable, above) = variables.spans[1 - side], variables.choices[side]
    # Beyond the edge that its parent goes to, the parent's row says more than that of v.
    last, terms = np.where(above < 0, other.size - 1, w[above]), []
    while len(v):
        terms.append((variables.way_back(side, v, w), v, variable))
        v, w, variable, last = (x[w < last] for x in (v, other.parent[w], variable, last))
    back, v, variable = map(np.concatenate, zip(*terms, strict=True))
    kept = back > 0
    heads, row = np.unique(np.column_stack([back, v])[kept], axis=0, return_inverse=True)
    count = len(heads)
    entries = np.append(row, np.arange(count)), np.append(variable[kept], heads[:, 0]) - 1
    signs = np.repeat([1.0, -1.0], [len(row), count])
    return coo_array((signs, entries), (count, variables.count)), -np.ones(count), np.zeros(count)
