"""The variables of the question "can these leaves be matched within ε?".

A variable (v, w) says that a leaf under vertex v of one tree is matched to a leaf under w, which
is the edge of the other tree ε above v. Each v has at most one such w, and that bounds the
distortion. Where v is a leaf, w is its partner, and both trees share the variable.
"""

from typing import NamedTuple

import numpy as np

from ...._arrays import FINITE_TOP, Floats, Ints
from ....tree import Leaves, MergeTree, Trees
from ...clock import Clock


class Choices(NamedTuple):
    """The variables of one tree, sorted by vertex and then by edge."""

    vertex: Ints
    edge: Ints
    variable: Ints
    above: Ints  # which choice of the vertex's parent this one implies; -1 at the root


class Span:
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


class Variables:
    """The variables for choosing among some pairs, so that the `required` leaves are covered.

    Attributes
    ----------
    count : int
        How many there are. They are numbered from 1, and the first are those of the pairs.
    hopeless : bool
        Whether some required leaf is in no pair. Then there are no `spans` and no `choices`.
    """

    def __init__(
        self, trees: Trees, pairs: Ints, required: Leaves, epsilon: float, clock: Clock
    ) -> None:
        self.pairs, self.epsilon, self.clock, self.count = pairs, epsilon, clock, len(pairs)
        self.hopeless = not all(np.isin(required[s], pairs[:, s]).all() for s in (0, 1))
        sides = () if self.hopeless else (0, 1)
        self.spans = [Span(trees[s], pairs[:, s], required[s]) for s in sides]
        self.choices = [self._choices(self.spans[s], self.spans[1 - s]) for s in sides]

    def way_back(self, side: int, v: Ints, w: Ints) -> Ints:
        """Return the variables that send each w above its v, given a pair under the two.

        It is 0 where there is none: w is a leaf, which goes to its partner and to no edge, or v is
        so high that w may come back under it.
        """
        tree, other, back = self.spans[side], self.spans[1 - side], self.choices[1 - side]
        near = (w >= other.n_leaves) & (tree.height[v] - other.height[w] <= self.epsilon)
        keys = w[near] * tree.size + tree.climb(v[near], other.height[w[near]], self.epsilon)
        variables = np.zeros(len(v), np.int64)
        variables[near] = back.variable[(back.vertex * tree.size + back.edge).searchsorted(keys)]
        return variables

    def _choices(self, tree: Span, other: Span) -> Choices:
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
            variables.append(self.count + 1 + np.arange(len(keys[-1])))
            self.count += len(keys[-1])
            waiting = np.concatenate([waiting, keys[-1]])
        key = np.concatenate(keys)
        order = np.argsort(key)
        key, above = key[order], np.full(len(key), -1)
        if lower:
            above[key.searchsorted(np.concatenate(lower))] = key.searchsorted(np.concatenate(upper))
        return Choices(key // width, key % width, np.concatenate(variables)[order], above)
