"""The question "can these leaves be matched within ε?" as a SAT model.

A variable (v, w) says that a leaf under vertex v of one tree is matched to a leaf under w, which
is the edge of the other tree ε above v. Each v has at most one such w, and that bounds the
distortion. Where v is a leaf, w is its partner, and both trees share the variable.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ..._arrays import FINITE_TOP, Floats, Ints
from ...tree import MergeTree
from ..clock import Clock

PROPAGATIONS_A_SLICE = 50_000


class _Choices(NamedTuple):
    """The variables of one tree, sorted by vertex and then by edge."""

    vertex: Ints
    edge: Ints
    variable: Ints
    above: Ints  # which choice of the vertex's parent this one implies; -1 at the root


class _Span:
    """The tree that the leaves in some pair span."""

    def __init__(self, tree: MergeTree, column: Ints, required: Ints) -> None:
        used, self.leaf_of_pair = np.unique(column, return_inverse=True)
        vertices, self.parent = tree.ancestry.span(used)
        self.size, self.n_leaves = len(vertices), len(used)
        self.height = tree.height[vertices].clip(max=FINITE_TOP)
        # The longest way down from each vertex, and whether a required leaf lies under it.
        stage, must = [0] * self.size, np.isin(vertices, required).tolist()
        for v, up in enumerate(self.parent[:-1].tolist()):
            stage[up], must[up] = max(stage[up], stage[v] + 1), must[up] or must[v]
        self.stage, self.must = np.array(stage), must
        self._jumps = [np.append(self.parent[:-1], self.size - 1)]
        for _ in range(stage[-1].bit_length() - 1):
            self._jumps.insert(0, self._jumps[0][self._jumps[0]])

    def climb(self, v: Ints, base: Floats, epsilon: float) -> Ints:
        """Return the edges ε above `base`; on small trees, quicker than `Ancestry.climb`."""
        for jump in self._jumps:
            higher = jump[v]
            v = np.where(self.height[higher] - base <= epsilon, higher, v)
        return v


class Model:
    """Choose among some pairs of leaves so that the `required` leaves of both trees are covered."""

    def __init__(
        self,
        trees: tuple[MergeTree, MergeTree],
        pairs: Ints,
        required: tuple[Ints, Ints],
        epsilon: float,
        clock: Clock,
    ) -> None:
        from pysat.solvers import Minicard

        self.pairs, self.epsilon, self.clock = pairs, epsilon, clock
        # It takes at-most-one constraints as they are. Gluecard and CaDiCaL overrun their budgets.
        self.solver = Minicard()
        self.variables = len(pairs)
        self.hopeless = not all(np.isin(required[s], pairs[:, s]).all() for s in (0, 1))
        if self.hopeless:
            return
        spans = [_Span(trees[s], pairs[:, s], required[s]) for s in (0, 1)]
        choices = [self._choices(spans[s], spans[1 - s]) for s in (0, 1)]
        for s in (0, 1):
            self._add_map(spans[s], choices[s])
            self._add_round_trips(spans[s], spans[1 - s], choices[s], choices[1 - s])

    def _choices(self, tree: _Span, other: _Span) -> _Choices:
        """Lift the pairs through the tree, taking at once all vertices whose children are done."""
        width, stage = other.size, tree.stage
        waiting = tree.leaf_of_pair * width + other.leaf_of_pair
        keys, variables, lower, upper = [waiting], [np.arange(len(waiting)) + 1], [], []
        for now in range(1, stage[-1] + 1):
            self.clock.tick()
            ready = stage[tree.parent[waiting // width]] == now
            below, waiting = waiting[ready], waiting[~ready]
            up = tree.parent[below // width]
            lifted = up * width + other.climb(below % width, tree.height[up], self.epsilon)
            lower.append(below)
            upper.append(lifted)
            keys.append(np.unique(lifted))
            variables.append(self.variables + 1 + np.arange(len(keys[-1])))
            self.variables += len(keys[-1])
            waiting = np.concatenate([waiting, keys[-1]])
        key = np.concatenate(keys)
        order = np.argsort(key)
        key, above = key[order], np.full(len(key), -1)
        if lower:
            above[key.searchsorted(np.concatenate(lower))] = key.searchsorted(np.concatenate(upper))
        return _Choices(key // width, key % width, np.concatenate(variables)[order], above)

    def _add_map(self, tree: _Span, choices: _Choices) -> None:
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

    def _add_round_trips(self, tree: _Span, other: _Span, there: _Choices, back: _Choices) -> None:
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
        return not self.hopeless and self.solver.solve_limited(expect_interrupt=True)

    def matching(self) -> Ints:
        """Return the pairs of leaves that the last solution chose."""
        return self.pairs[np.array(self.solver.get_model()[: len(self.pairs)]) > 0]
