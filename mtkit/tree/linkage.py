"""A canonical tree as a SciPy linkage matrix."""

import numpy as np

from .._arrays import Floats, Ints
from ..errors import InputError, warn_of_input

# Shares of a tree's height that branch lengths are off by, when written with six or three digits.
ROUNDING, COARSE_ROUNDING = 1e-5, 2e-3


def to_linkage(parent: Ints, height: Floats, n_leaves: int) -> Floats:
    """Return the rows (cluster, cluster, height, size), by increasing height."""
    offset, extent = np.abs(height[:n_leaves]), height[height < np.inf].max()
    if (lifted := np.flatnonzero(offset > COARSE_ROUNDING * extent)).size:
        raise InputError(
            f"leaf {lifted[0]} is at height {height[lifted[0]]}, and a linkage matrix can only "
            "hold leaves at 0; use the tree's parent and height arrays, or mtkit.save"
        )
    if offset.max() > ROUNDING * extent:
        warn_of_input(
            f"leaves are up to {offset.max():.3g} away from 0, where a linkage matrix has them; "
            "that was taken for rounding"
        )
    up = parent[:-1]
    merge_height = height[up]
    cluster = list(range(n_leaves)) + [-1] * (len(parent) - n_leaves)
    size = [1] * n_leaves
    rows = []
    for child in np.lexsort((up, merge_height)).tolist():
        v = parent[child]
        if cluster[v] < 0:
            cluster[v] = cluster[child]
            continue
        a, b = sorted((cluster[v], cluster[child]))
        cluster[v] = len(size)
        size.append(size[a] + size[b])
        rows.append((a, b, max(height[v], 0.0), size[-1]))
    return np.array(rows, dtype=float).reshape(-1, 4)
