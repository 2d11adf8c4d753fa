"""Merge trees of distance matrices: square, condensed, triangular or sparse."""

import math
from collections.abc import Iterable, Sized
from typing import Any

import numpy as np

from .._arrays import Bools, Floats, Ints, rise
from .._checks import LARGEST_HEIGHT, is_sparse, position, real_array, require_finite, with_mask
from ..errors import InputError
from ..tree import MergeTree
from ..tree.description import Description
from ..tree.domain import Domain
from .core import graph_tree, item_labels
from .prim import improvements, prim
from .spanning import Edges


def from_distances(D: Any, *, labels: Iterable[Any] | None = None) -> MergeTree:
    """Return the Rips merge tree of a distance matrix: its single-linkage dendrogram.

    Parameters
    ----------
    D : array_like or sparse array
        Square; or condensed as by `scipy.spatial.distance.pdist`; or the rows of one triangle, with
        or without the diagonal. A square matrix has zeros on its diagonal, and is symmetric up to
        rounding or has only zeros or NaN on one side. Two points are not joined directly where
        their distance is inf, masked, or absent from a sparse array; a stored 0 does join them.
        The triangle inequality need not hold.
    labels : sequence, optional
        A name for each row.

    Returns
    -------
    MergeTree
        Heights are *distances*. The leaves are the rows in order; rows at distance 0 share the
        leaf of the first of them. Points that no chain of distances joins make a forest.

    Examples
    --------
    >>> from_distances([[0, 1, 5], [1, 0, 3], [5, 3, 0]]) == from_distances([1, 5, 3])
    True
    >>> from_distances([[], [1], [np.inf, 3]]) == from_distances([1, 5, 3])
    True
    """
    if is_sparse(D):
        count, edges = _stored_edges(D)
        return _rips_tree(count, edges, item_labels(labels, count, "rows"))
    array = with_mask(from_triangle(D), "D")
    matrix = real_array(array, "D")
    if not matrix.size:
        raise InputError("D is empty; it needs at least one distance, or [[0]] for one point")
    count = _count_rows(matrix.shape)
    if matrix.ndim == 2:
        matrix = mirrored(matrix)
    if np.ma.is_masked(array):
        matrix = np.where(np.isnan(matrix) & np.ma.getmaskarray(array), np.inf, matrix)
        if matrix.ndim == 2:
            np.fill_diagonal(matrix, np.ma.filled(array.diagonal(), 0))
    require_finite(
        matrix if matrix.max() < np.inf else np.where(matrix == np.inf, 0.0, matrix),
        "D",
        "fill it in, or make it inf or mask it if the two points are not to be joined directly",
    )
    rows = np.arange(count)
    if matrix.ndim == 2:
        _require_symmetric(matrix, _rounding(array))
        start = rows * count
    else:
        start = rows * (2 * count - rows - 3) // 2 - 1
    if matrix.min() < 0:
        negative = np.triu(matrix < 0, 1) if matrix.ndim == 2 else matrix < 0
        if negative.any():
            raise _negative(position(negative), matrix[negative][0])
    names, flat = item_labels(labels, count, "rows"), matrix.ravel()

    def nearer(last: int, best: Floats) -> tuple[Ints, Floats]:
        i, j = rows[last], rows[:last]
        return improvements(flat[start[np.minimum(i, j)] + np.maximum(i, j)], best)

    edges = prim(rows, nearer)
    return _rips_tree(count, edges.take(edges.height < np.inf), names)


def _rips_tree(count: int, edges: Edges, names: list[Any] | None) -> MergeTree:
    data = Description("distances"), Domain((count,))
    return graph_tree(np.zeros(count), edges, *data, labels=names, unit="distance")


def from_triangle(rows: Any) -> Any:
    """Return the square matrix of the rows of one triangle, or anything else as it is."""
    if not (isinstance(rows, list | tuple) and all(np.ndim(row) == 1 for row in rows[:2])):
        return rows
    lengths = [len(row) if isinstance(row, Sized) else -1 for row in rows]
    lower = lengths == sorted(lengths)
    shortest = min(lengths, default=-1)
    if shortest not in (0, 1) or sorted(lengths, reverse=not lower) != lengths or len(rows) < 2:
        return rows
    if sorted(lengths) != list(range(shortest, shortest + len(rows))):
        return rows
    parts = [real_array(row, "D") for row in rows if len(row)]
    if shortest and not any(part[-1 if lower else 0] for part in parts):
        parts = [part[:-1] if lower else part[1:] for part in parts if len(part) > 1]
    matrix = np.zeros((len(parts) + 1,) * 2)
    for k, part in enumerate(parts):
        i, others = (k + 1, slice(k + 1)) if lower else (k, slice(k + 1, None))
        matrix[i, others] = matrix[others, i] = part
    return matrix


def mirrored(matrix: Floats) -> Floats:
    """Return a square matrix with both triangles filled in, if one holds only zeros or NaN."""
    for filled in (matrix, matrix.T):
        sides = (filled[i, :i] for i in range(len(matrix) - 1, 0, -1))
        if all(np.isnan(side).all() or not side.any() for side in sides):
            upper = np.triu(filled, 1)
            if np.nan_to_num(upper).any():
                return upper + upper.T + np.diag(np.nan_to_num(matrix.diagonal()))
    return matrix


def is_distance_matrix(matrix: Floats) -> bool:
    """Return whether an array is square and symmetric, with zeros on its diagonal and no less."""
    if matrix.ndim != 2 or not 1 < len(matrix) == matrix.shape[1]:
        return False
    if np.abs(matrix.diagonal()).max() > 1e-5 or not matrix.any():
        return False
    return bool(matrix.min() > -1e-5 and np.allclose(matrix, matrix.T, rtol=1e-5, atol=0))


def _stored_edges(sparse: Any) -> tuple[int, Edges]:
    """Return the number of points of a sparse matrix, and an edge for each finite entry."""
    if sparse.ndim != 2 or not sparse.shape[0] == sparse.shape[1] > 0:
        raise InputError(f"D has shape {sparse.shape}, but sparse distances must be square")
    count, entries = sparse.shape[0], sparse.tocoo(copy=True)
    tail, head = entries.row.astype(np.int64), entries.col.astype(np.int64)
    length = real_array(entries.data, "D")
    if sparse.format == "bsr" and sparse.blocksize != (1, 1) and not length[tail != head].all():
        raise InputError(
            "the zeros in D may only pad its blocks; store the distances as CSR or COO"
        )
    if (bad := np.flatnonzero(~((length <= LARGEST_HEIGHT) | (length == np.inf)))).size:
        e = bad[0]
        raise InputError(f"D[{tail[e]}, {head[e]}] is {length[e]}; mend it, or leave it out")
    rounding = _rounding(entries)
    slack = rounding * _typical(length)
    if (bad := np.flatnonzero((tail == head) & (np.abs(length) > slack))).size:
        raise _on_diagonal(tail[bad[0]], length[bad[0]])
    edges = Edges(tail, head, length).take(tail != head)
    if (bad := np.flatnonzero(edges.height < 0)).size:
        e = bad[0]
        raise _negative(f"[{edges.tail[e]}, {edges.head[e]}]", edges.height[e])
    # A pair may be stored once, as in a graph of nearest neighbours, or again with the same value.
    pair = np.minimum(edges.tail, edges.head) * count + np.maximum(edges.tail, edges.head)
    order = np.lexsort((edges.tail, pair))
    edges, again = edges.take(order), np.diff(pair[order], prepend=-1) == 0
    later = np.flatnonzero(again)
    bad = later[_differ(edges.height[later - 1], edges.height[later], rounding, slack)]
    if bad.size:
        i, j, first, second = *edges.take(bad[0] - 1), edges.height[bad[0]]
        raise InputError(
            f"D is not symmetric: points {i} and {j} are stored as {first} and as {second} "
            "apart; keep one of the two, as scipy.sparse.triu(D) does"
        )
    return count, edges.take(~again & (edges.height < np.inf))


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
    slack = rounding * _typical(matrix[:: 1 + len(matrix) // 64])
    loops = np.flatnonzero(np.abs(matrix.diagonal()) > slack)
    if loops.size:
        raise _on_diagonal(loops[0], matrix[loops[0], loops[0]])
    block = 256
    for top in range(0, len(matrix), block):
        upper, lower = matrix[top : top + block, top:], matrix[top:, top : top + block].T
        if np.array_equal(upper, lower):
            continue
        uneven = np.argwhere(_differ(upper, lower, rounding, slack))
        if uneven.size:
            i, j = uneven[0] + top
            raise InputError(
                f"D is not symmetric: D[{i}, {j}] is {matrix[i, j]} but D[{j}, {i}] is "
                f"{matrix[j, i]}; pass (D + D.T) / 2, or np.minimum(D, D.T)"
            )


def _rounding(array: Any) -> float:
    return 1e-5 if array.dtype in (np.float32, np.float16) else 1e-12


def _typical(distances: Floats) -> float:
    sizes = np.abs(distances[distances != 0])
    # Large stand-ins for "far" must not excuse anything.
    return float(np.quantile(np.minimum(sizes, 1), 0.5, method="lower")) if sizes.size else 0


def _differ(first: Floats, second: Floats, rounding: float, slack: float) -> Bools:
    return np.abs(rise(first, second)) > np.maximum(rounding * np.minimum(first, second), slack)


def _on_diagonal(i: int, value: float) -> InputError:
    return InputError(
        f"D[{i}, {i}] is {value}, but a point is at distance 0 from itself; turn "
        "similarities into distances first, or call np.fill_diagonal(D, 0); if the diagonal has "
        "the values at which vertices are born, as in a lower-star matrix, pass those and the "
        "edges to from_mesh"
    )


def _negative(where: str, value: float) -> InputError:
    return InputError(
        f"D{where} is {value}, but distances cannot be negative; if that is rounding, pass "
        "np.maximum(D, 0)"
    )
