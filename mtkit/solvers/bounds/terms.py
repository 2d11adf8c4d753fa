"""The terms of the paper's objectives Γ, turned into constraints by a threshold t."""

import math
from typing import Literal

import numpy as np

from ..._arrays import Floats, rise
from ...tree import MergeTree

# "lower+u" adds the u terms of Γ↑ to Γ↓. It is no bound, and only the simulation study uses it.
Variant = Literal["lower", "upper", "estimate", "lower+u"]
# The variants that ask for special couplings, by constraints (4) and (6).
SPECIAL = ("upper", "estimate")


def gap(high: float, low: float) -> float:
    """Return ``high - low``, with inf − inf counted as 0."""
    return 0.0 if high == low else high - low


class Terms:
    """What the objectives need to know about one tree, as plain lists by vertex.

    Attributes
    ----------
    height, floor : list of float
        f(x), and the paper's f_x: the lowest height at or below x.
    deletion : list of float
        A_x: half the way from `floor` up to the parent.
    leaves : list of int
        The leaves at or below x, as a bit mask that starts at bit `offset`.
    inside : list of list of int
        The vertices strictly below x, parents first.
    """

    def __init__(self, tree: MergeTree, offset: int) -> None:
        self.tree, self.n_leaves = tree, tree.n_leaves
        self.parent: list[int] = tree.parent.tolist()
        self.height: list[float] = tree.height.tolist()
        floor = tree.height[tree.eldest]
        self.floor: list[float] = floor.tolist()
        self.deletion: list[float] = ((tree.height[tree.parent] - floor) / 2).tolist()
        self.leaves = [(v < tree.n_leaves) << (v + offset) for v in range(tree.n_vertices)]
        self.inside: list[list[int]] = [[] for _ in self.parent]
        self.children: list[list[int]] = [[] for _ in self.parent]
        for v, up in enumerate(self.parent[:-1]):
            self.leaves[up] |= self.leaves[v]
            self.inside[up] += [v, *self.inside[v]]
            self.children[up].append(v)

    def outside(self) -> tuple[Floats, Floats]:
        """Return, for each r, the most that halving costs outside it, and the lowest height there.

        These are the two parts of H that belong to this tree.
        """
        size = len(self.parent)
        halving, lowest = np.zeros(size), np.full(size, math.inf)
        for v in reversed(range(size - 1)):
            up = self.parent[v]
            siblings = [w for w in self.children[up] if w != v]
            halving[v] = max(halving[up], *(self.deletion[w] for w in siblings))
            lowest[v] = min(lowest[up], *(self.floor[w] for w in siblings))
        return halving, lowest

    def merge_cost(self, x: int, other_top: float, variant: Variant) -> float:
        """Return the coefficient of u_x."""
        top = self.height[self.parent[x]] if variant == "estimate" else other_top
        return gap(top, self.height[x])

    def demands(self, top: int, t: float, variant: Variant) -> list[int]:
        """Return the sets of leaves under `top` that must each have one under a chosen pair."""
        needed = [x for x in self.inside[top] if self.deletion[x] > t]
        # Covering a vertex covers its parent too.
        implied = {self.parent[x] for x in needed}
        demands = [self.leaves[x] for x in needed if x not in implied]
        if variant in SPECIAL:  # constraint (4)
            lowest = (x for x in self.inside[top] if self.height[x] == self.floor[top])
            demands.append(sum(self.leaves[x] for x in lowest))
        return demands

    def blocks(self, top: int, other_top: float, t: float, variant: Variant) -> dict[int, int]:
        """Return, for each vertex, the leaves under which no second pair may be chosen with it."""
        if variant == "lower":
            return {x: self.leaves[x] for x in self.inside[top]}
        # Under a vertex whose u term exceeds t, at most one pair is chosen.
        capped = {top: 0}
        for x in self.inside[top]:
            costly = self.merge_cost(x, other_top, variant) > t
            capped[x] = capped[self.parent[x]] or costly * self.leaves[x]
        return {x: capped[x] or self.leaves[x] for x in self.inside[top]}

    def bystanders(self, top: int) -> dict[int, list[tuple[float, int]]]:
        """Return, for each v, the floor and leaves of each x that v has a B term with, by floor.

        Those x are the siblings of v and of its ancestors: choosing v covers all the others.
        """
        found: dict[int, list[tuple[float, int]]] = {top: []}
        for v in self.inside[top]:
            up = self.parent[v]
            siblings = [(self.floor[x], self.leaves[x]) for x in self.children[up] if x != v]
            found[v] = sorted(found[up] + siblings)
        return found


def root_costs(first: Terms, second: Terms) -> Floats:
    """Return the matrix of the paper's H."""
    parts = []
    for mine, theirs in ((first, second), (second, first)):
        halving, lowest = mine.outside()
        parts.append(np.maximum(halving[:, None], np.array(theirs.floor) - lowest[:, None]))
    return np.maximum(parts[0], parts[1].T)


def candidates(first: MergeTree, second: MergeTree) -> Floats:
    """Return, sorted, every finite value that H or a term of an objective can take."""
    values = [np.abs(rise(first.height[:, None], second.height)).ravel()]
    for tree in (first, second):
        above = tree.height[tree.parent[:-1]]
        values += [(above - tree.height[tree.eldest[:-1]]) / 2, above - tree.height[:-1]]
    unique = np.unique(np.concatenate([[0.0], *values]))
    return unique[np.isfinite(unique)]
