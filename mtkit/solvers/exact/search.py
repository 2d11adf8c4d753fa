"""The search over ε."""

import math

import numpy as np

from ..._arrays import Ints
from ...coupling.matching import matching_cost
from ...tree import MergeTree
from ..clock import Clock, OutOfTimeError
from . import small
from .outline import Outline, may_take
from .sat import Model


def solve(first: MergeTree, second: MergeTree, clock: Clock, tolerance: float = 0.0) -> tuple[float, float, Ints]:
    """Return a lower bound, an upper bound and a leaf matching."""
    if first.n_components != second.n_components:
        return math.inf, math.inf, np.array([[first.eldest[-1], second.eldest[-1]]])
    if max(first.n_leaves, second.n_leaves) <= small.MOST_LEAVES:
        upper, pairs, done = small.branch_and_bound(first, second, 300)
        if done:
            return upper, upper, np.array(pairs)
    roots = [np.flatnonzero(np.isinf(t.persistence)) for t in (first, second)]
    best = np.column_stack([r[np.argsort(t.height[r])] for r, t in zip(roots, (first, second))])
    lower, upper = abs(first.height.min() - second.height.min()), matching_cost(first, second, best)
    o = Outline.of(first), Outline.of(second)
    try:
        while upper > lower * (1 + tolerance):
            epsilon = max((lower + upper) / 2, 0.7 * upper) if lower < 0.98 * upper else math.nextafter(upper, 0)
            required = o[0].essential(epsilon), o[1].essential(epsilon)
            found = []
            for s in (0, 1):
                places = np.flatnonzero(required[s])
                i, j = np.nonzero(may_take(o[s], places, o[1 - s], epsilon))
                found.append(np.column_stack([places[i], j][:: 1 - 2 * s]))
            model = Model(o, np.unique(np.vstack(found), axis=0), required, epsilon, clock)
            if model.solve(math.inf):
                a, b = model.matching().T
                best = np.column_stack([o[0].leaf[a], o[1].leaf[b]])
                upper = matching_cost(first, second, best)
            else:
                lower = math.nextafter(epsilon, math.inf)
    except OutOfTimeError:
        pass
    return lower, upper, best
