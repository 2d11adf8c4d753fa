"""The interleaving distance from its definition, in exact arithmetic and with no code of mtkit's.

A map that moves points up by ε is fixed by the images of the leaves. A SAT solver chooses those
images for both maps, subject to continuity and to (I2).
"""

import bisect
import itertools
import math
from fractions import Fraction

from pysat.solvers import Minisat22


def path_to_root(tree, v):
    path = [int(v)]
    while tree.parent[path[-1]] >= 0:
        path.append(int(tree.parent[path[-1]]))
    return path


def lca(tree, u, v):
    above = set(path_to_root(tree, u))
    return next(w for w in path_to_root(tree, v) if w in above)


class _Exact:
    """A tree with whole-number heights."""

    def __init__(self, tree, scale):
        self.height = [
            int(Fraction(h) * scale) if h < math.inf else h for h in tree.height.tolist()
        ]
        self.paths = [path_to_root(tree, v) for v in range(tree.n_leaves)]
        self.leaves = range(tree.n_leaves)
        self.meet = [[self.height[lca(tree, a, b)] for b in self.leaves] for a in self.leaves]

    def points(self, level):
        """One leaf under each point at a height."""
        edges = {}
        for leaf, path in enumerate(self.paths):
            if under := [v for v in path if self.height[v] <= level]:
                edges.setdefault(under[-1], leaf)
        return list(edges.values())


def _interleaved(first, second, epsilon):
    trees, ids = (first, second), itertools.count(1)
    choices = [
        [{y: next(ids) for y in other.points(tree.height[x] + epsilon)} for x in tree.leaves]
        for tree, other in (trees, trees[::-1])
    ]
    with Minisat22() as solver:
        for side in (0, 1):
            tree, other, there, back = (
                trees[side],
                trees[1 - side],
                choices[side],
                choices[1 - side],
            )
            for x in tree.leaves:
                if not there[x]:
                    return False
                solver.add_clause(list(there[x].values()))
                for y, chosen in there[x].items():
                    for z, returned in back[y].items():
                        if tree.meet[x][z] > tree.height[x] + 2 * epsilon:
                            solver.add_clause([-chosen, -returned])
                    for z in range(x):
                        for w, also in there[z].items():
                            if other.meet[y][w] > tree.meet[x][z] + epsilon:
                                solver.add_clause([-chosen, -also])
        return solver.solve()


def distance(first, second):
    """The distance, correctly rounded."""
    finite = [h for tree in (first, second) for h in tree.height.tolist() if h < math.inf]
    scale = 2 * max(Fraction(h).denominator for h in finite)
    trees = [_Exact(tree, scale) for tree in (first, second)]
    f, g = ([h for h in tree.height if h < math.inf] for tree in trees)
    values = {abs(a - b) for a in f for b in g}
    values |= {abs(a - b) // 2 for side in (f, g) for a in side for b in side}
    values = sorted(values)
    index = bisect.bisect_left(values, True, key=lambda value: _interleaved(*trees, value))
    return values[index] / scale if index < len(values) else math.inf
