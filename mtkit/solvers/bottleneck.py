"""The exact bottleneck distance between the persistence diagrams of two trees."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from .._arrays import Floats
from ..tree import MergeTree, require_comparable


def bottleneck(first: MergeTree, second: MergeTree) -> float:
    """Return the bottleneck distance."""
    require_comparable(first, second)
    if first.n_components != second.n_components:
        return math.inf
    a, b = (np.minimum(t.diagram(), 1e305) for t in (first, second))
    cost = np.abs(a[:, None] - b).max(axis=2)
    halves = first.persistence / 2, second.persistence / 2
    values = np.unique(np.concatenate([cost.ravel(), *halves]))

    def fits(e: float) -> bool:
        return all((maximum_bipartite_matching(csr_array(c[h > e] <= e), "column") >= 0).all() for c, h in zip((cost, cost.T), halves))

    import bisect
    return float(values[bisect.bisect_left(values, True, key=fits)])
