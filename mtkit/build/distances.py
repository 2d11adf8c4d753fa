"""Merge trees of distance matrices and of SciPy's linkage matrices."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints
from .._checks import integer_array, position, real_array, require_finite
from ..errors import InputError
from ..tree import MergeTree
from .core import graph_tree, item_labels
from .prim import improvements, prim


def from_distances(D: ArrayLike, *, labels: Iterable[Any] | None = None) -> MergeTree:
    """Return the Rips merge tree of a distance matrix: its single-linkage dendrogram.

    Parameters
    ----------
    D : array_like of shape (n, n) or (n * (n - 1) / 2,)
        Square, or condensed as by `scipy.spatial.distance.pdist`. A square matrix must be
        symmetric with zeros on its diagonal, up to rounding; its upper triangle is used. The
        triangle inequality need not hold.
    labels : sequence, optional
        A name for each row.

    Returns
    -------
    MergeTree
        Heights are *distances*. The leaves are the rows in order; rows at distance 0 share the
        leaf of the first of them.

    Examples
    --------
    >>> from_distances([[0, 1, 5], [1, 0, 3], [5, 3, 0]]) == from_distances([1, 5, 3])
    True
    """
    matrix = real_array(D, "D")
    if not matrix.size:
        raise InputError("D is empty; it needs at least one distance, or [[0]] for one point")
    count = _count_rows(matrix.shape)
    require_finite(
        matrix,
        "D",
        "fill it in, mask out that row and column, or give the known distances to from_graph",
    )
    rows = np.arange(count)
    if matrix.ndim == 2:
        single = np.asarray(D).dtype in (np.float32, np.float16)
        _require_symmetric(matrix, 1e-5 if single else 1e-12)
        start = rows * count
    else:
        start = rows * (2 * count - rows - 3) // 2 - 1
    if matrix.min() < 0:
        negative = np.triu(matrix < 0, 1) if matrix.ndim == 2 else matrix < 0
        if negative.any():
            raise InputError(
                f"D{position(negative)} is {matrix[negative][0]}, but distances cannot be "
                "negative; if that is rounding, pass np.maximum(D, 0)"
            )
    names, flat = item_labels(labels, count, "rows"), matrix.ravel()

    def nearer(last: int, best: Floats) -> tuple[Ints, Floats]:
        i, j = rows[last], rows[:last]
        return improvements(flat[start[np.minimum(i, j)] + np.maximum(i, j)], best)

    return graph_tree(np.zeros(count), prim(rows, nearer), labels=names, unit="distance")


def _count_rows(shape: tuple[int, ...]) -> int:
    if len(shape) == 2 and shape[0] == shape[1]:
        return shape[0]
    if len(shape) != 1:
        raise InputError(
            f"D has shape {shape}, but must be square or condensed; for coordinates, "
            "use from_points"
        )
    count = (1 + math.isqrt(1 + 8 * shape[0])) // 2
    if count * (count - 1) // 2 != shape[0]:
        raise InputError(
            f"D has {shape[0]} entries, but a condensed matrix has n(n − 1)/2, such as "
            f"{count * (count - 1) // 2} or {count * (count + 1) // 2}; pass the output of pdist"
        )
    return count


def _require_symmetric(matrix: Floats, rounding: float) -> None:
    """Refuse a diagonal or an asymmetry that is more than rounding at a typical entry's size."""
    sample = np.abs(matrix[:: 1 + len(matrix) // 64])
    typical = np.quantile(sample[sample > 0], 0.5, method="lower") if sample.any() else 0.0
    typical = min(typical, 1.0)  # large stand-ins for "far" must not excuse anything
    loops = np.flatnonzero(np.abs(matrix.diagonal()) > rounding * typical)
    if loops.size:
        i = loops[0]
        raise InputError(
            f"D[{i}, {i}] is {matrix[i, i]}, but a point is at distance 0 from itself; turn "
            "similarities into distances first, or call np.fill_diagonal(D, 0)"
        )
    block = 256
    for top in range(0, len(matrix), block):
        upper, lower = matrix[top : top + block, top:], matrix[top:, top : top + block].T
        if np.array_equal(upper, lower):
            continue
        uneven = np.argwhere(np.abs(upper - lower) > rounding * np.maximum(upper, typical))
        if uneven.size:
            i, j = uneven[0] + top
            raise InputError(
                f"D is not symmetric: D[{i}, {j}] is {matrix[i, j]} but D[{j}, {i}] is "
                f"{matrix[j, i]}; pass (D + D.T) / 2, or D + D.T if only one triangle is filled in"
            )


def from_linkage(Z: ArrayLike, *, labels: Iterable[Any] | None = None) -> MergeTree:
    """Return the dendrogram of a SciPy linkage matrix as a merge tree.

    Parameters
    ----------
    Z : array_like of shape (n - 1, 4)
        As from `scipy.cluster.hierarchy.linkage`, by any method whose heights never fall. Merges
        at inf make a forest.
    labels : sequence, optional
        A name for each observation.

    Returns
    -------
    MergeTree
        Heights are the linkage's *distances*, with the leaves at 0. `source` holds SciPy's
        cluster numbers: i for observation i, and n + i for the merge in row i.

    See Also
    --------
    MergeTree.to_linkage : The way back.

    Examples
    --------
    >>> from_linkage([[0, 1, 1.0, 2], [2, 3, 2.5, 3]])
    <MergeTree: 3 leaves, distance 0 to 2.5>
    """
    rows = real_array(Z, "Z")
    if rows.ndim != 2 or rows.shape[1] != 4:
        raise InputError(
            f"Z has shape {rows.shape}, but a linkage matrix has four columns; pass the output of "
            "scipy.cluster.hierarchy.linkage"
        )
    count = len(rows) + 1
    checked = rows.copy()
    checked[np.isposinf(rows[:, 2]), 2] = 0.0
    require_finite(checked, "Z", "compute the linkage from finite distances")
    children, merges = integer_array(rows[:, :2], "Z"), count + np.arange(count - 1)
    unborn = (children < 0) | (children >= merges[:, None])
    if unborn.any():
        raise InputError(
            f"Z{position(unborn)} is {children[unborn][0]}, which is neither an observation nor "
            f"an earlier merge; number observations from 0, and the merge in row i as {count} + i"
        )
    reused = np.flatnonzero(np.bincount(children.ravel()) > 1)
    if reused.size:
        raise InputError(f"Z merges cluster {reused[0]} twice; each cluster may be used only once")
    height = np.concatenate([np.zeros(count), rows[:, 2]])
    sunk = np.flatnonzero(rows[:, 2] < height[children].max(axis=1))
    if sunk.size:
        i = sunk[0]
        raise InputError(
            f"row {i} of Z merges at {rows[i, 2]}, below a cluster that it joins, at "
            f"{height[children[i]].max()}; heights must rise from 0, so use a method other than "
            "'centroid' and 'median'"
        )
    parent = np.full(2 * count - 1, -1)
    parent[children] = merges[:, None]
    names = item_labels(labels, count, "observations")
    return MergeTree(parent, height, names, unit="distance", _home=np.arange(count))
