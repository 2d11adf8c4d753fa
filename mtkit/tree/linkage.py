"""A canonical tree as a SciPy linkage matrix."""

import numpy as np

from .._arrays import Floats, Ints
from ..errors import InputError


def to_linkage(parent: Ints, height: Floats, n_leaves: int) -> Floats:
    """Return the rows (cluster, cluster, height, size), by increasing height."""
    lifted = np.flatnonzero(height[:n_leaves])
    if lifted.size:
        raise InputError(
            f"leaf {lifted[0]} is at height {height[lifted[0]]}, and a linkage matrix can only "
            "hold leaves at 0; use the tree's parent and height arrays, or mtkit.save"
        )
    up = parent[:-1]
    cluster = list(range(n_leaves)) + [-1] * (len(parent) - n_leaves)
    size = [1] * n_leaves
    rows = []
    for child in np.lexsort((up, height[up])).tolist():
        v = parent[child]
        if cluster[v] < 0:
            cluster[v] = cluster[child]
            continue
        a, b = sorted((cluster[v], cluster[child]))
        cluster[v] = len(size)
        size.append(size[a] + size[b])
        rows.append((a, b, height[v], size[-1]))
    return np.array(rows, dtype=float).reshape(-1, 4)
