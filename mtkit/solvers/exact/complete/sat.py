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

        self.variables, self.epsilon, self.clock = variables, variables.epsilon, variables.clock
        # It takes at-most-one constraints as they are. Gluecard and CaDiCaL overrun their budgets.
        self.solver = Minicard()
        spans, choices = variables.spans, variables.choices
        for s in range(len(spans)):
            self._add_map(spans[s], choices[s])
            self._add_round_trips(spans[s], spans[1 - s], choices[s], choices[1 - s])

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

    def _add_round_trips(self, tree: Span, other: Span, there: Choices, back: Choices) -> None:
        """Say that if v goes to w, then w comes back above v. It is implied, but speeds proofs."""
        inner = (there.vertex >= tree.n_leaves) & (there.edge >= other.n_leaves)
        v, w, variable = there.vertex[inner], there.edge[inner], there.variable[inner]
        near = tree.height[v] - other.height[w] <= self.epsilon
        v, w, width = v[near], w[near], tree.size
        keys = w * width + tree.climb(v, other.height[w], self.epsilon)
        found = np.searchsorted(back.vertex * width + back.edge, keys)
        self._add_implications(variable[near], back.variable[found])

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
