"""The question "can these leaves be matched within ε?" as a SAT model."""

import itertools

import numpy as np

from ...._arrays import Ints
from .variables import Choices, Span, Variables

PROPAGATIONS_A_SLICE = 50_000


class Model:
    """The clauses on some variables, with a solver that keeps what it has learnt."""

    def __init__(self, variables: Variables) -> None:
        from pysat.solvers import Minicard

        self.variables, self.clock = variables, variables.clock
        # It takes at-most-one constraints as they are. Gluecard and CaDiCaL overrun their budgets.
        self.solver = Minicard()
        for side, tree in enumerate(variables.spans):
            self._add_map(tree, variables.choices[side])
            self._add_round_trips(side)

    def _add_map(self, tree: Span, choices: Choices) -> None:
        """Say that each vertex goes to at most one edge, which is above those of its children."""
        vertex, _, variable, above = choices
        self._add_implications(variable[above >= 0], variable[above[above >= 0]])
        fence = np.searchsorted(vertex, np.arange(tree.size + 1)).tolist()
        for v, (start, stop) in enumerate(itertools.pairwise(fence)):
            self.clock.tick()
            options = variable[start:stop].tolist()
            if len(options) > 1:
                self.solver.add_atmost(options, 1)
            if not tree.must[v]:
                continue
            self.solver.add_clause(options)
            if (up := tree.parent[v]) >= 0:
                # The parent can only go where this child can follow.
                followers = [[-choice] for choice in variable[fence[up] : fence[up + 1]].tolist()]
                for option, i in zip(
                    options, (above[start:stop] - fence[up]).tolist(), strict=True
                ):
                    followers[i].append(option)
                self.solver.append_formula(followers)

    def _add_round_trips(self, side: int) -> None:
        """Say that if v goes to w, then w comes back above v. It is implied, but speeds proofs."""
        v, w, variable, _ = self.variables.choices[side]
        inner = v >= self.variables.spans[side].n_leaves
        back = self.variables.way_back(side, v[inner], w[inner])
        self._add_implications(variable[inner][back > 0], back[back > 0])

    def _add_implications(self, causes: Ints, effects: Ints) -> None:
        clauses = np.column_stack([-causes, effects])
        for start in range(0, len(clauses), 20_000):
            self.clock.tick()
            for clause in clauses[start : start + 20_000].tolist():
                self.solver.add_clause(clause)

    def solve_slice(self) -> bool | None:
        """Return whether there is such a matching, or None if a little more work did not tell."""
        self.clock.tick()
        self.solver.prop_budget(PROPAGATIONS_A_SLICE)
        # Expecting an interrupt keeps it from catching Ctrl-C itself.
        return not self.variables.hopeless and self.solver.solve_limited(expect_interrupt=True)

    def matching(self) -> Ints:
        """Return the pairs of leaves that the last solution chose."""
        pairs = self.variables.pairs
        return pairs[np.array(self.solver.get_model()[: len(pairs)]) > 0]
