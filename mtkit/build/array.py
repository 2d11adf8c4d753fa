"""Merge trees of signals, images and volumes."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Floats, Ints, follow
from .._checks import flag, real_array, require_finite
from ..errors import InputError, InputTypeError
from ..tree import MergeTree
from .core import Edges, concatenate, graph_tree

# A cell has 3**axes − 1 neighbours when diagonals count.
MOST_DIAGONAL_AXES = 8


def from_array(
    a: ArrayLike, superlevel: bool = False, diagonals: bool = False, mask: ArrayLike | None = None
) -> MergeTree:
    """Return the merge tree of a signal, an image or a volume.

    Parameters
    ----------
    a : array_like
        Real values on a grid with any number of axes. The masked entries of a NumPy masked array
        are left out.
    superlevel : bool, default False
        Follow the peaks downward, instead of the valleys upward.
    diagonals : bool, default False
        Also join cells that touch only at a corner or along an edge.
    mask : array_like of bool, optional
        True for each cell to *leave out*, as in `numpy.ma`. Such a cell may hold NaN or inf. If
        the rest falls apart, the tree is a forest.

    Returns
    -------
    MergeTree
        Heights are the values of `a`, negated if `superlevel`. Each local extremum is a leaf, and
        a flat one counts once. ``np.unravel_index(T.source[v], T.shape)`` is the extremum or
        the saddle behind vertex v.

    Examples
    --------
    >>> T = from_array([3, 1, 4, 0, 2, 2, 5])
    >>> T.diagram().tolist(), T.source.tolist()
    ([[1.0, 4.0], [0.0, inf]], [1, 3, 2])
    >>> from_array([1, np.nan, 2], mask=[False, True, False])
    <MergeTree: 2 leaves, 2 components, value 1 to 2>
    """
    superlevel, diagonals = flag(superlevel, "superlevel"), flag(diagonals, "diagonals")
    values = real_array(a, "the array")
    if not values.ndim:
        raise InputError(f"the array is the single number {values}; pass a list or an array")
    if not values.size:
        raise InputError(f"the array is empty (shape {values.shape}); it needs at least one value")
    hidden = _hidden_cells(a, mask, values.shape)
    require_finite(
        values if hidden is None else np.where(hidden, 0.0, values),
        "array",
        "fill such cells in, or leave them out with mask=~np.isfinite(array) "
        "(True in mask leaves a cell out)",
    )
    grid = -values if superlevel else values
    if hidden is not None:
        # Comparisons with NaN are false, so nothing descends into a hidden cell.
        grid = np.where(hidden, np.nan, grid)
    grid = np.ascontiguousarray(grid.squeeze())
    if diagonals and grid.ndim > MOST_DIAGONAL_AXES:
        raise InputError(
            f"with {grid.ndim} axes a cell has {3**grid.ndim - 1:,} diagonal neighbours; "
            f"pass diagonals=False, or at most {MOST_DIAGONAL_AXES} axes"
        )

    steps = list(_steps(grid.shape, diagonals))
    basin = _basins(grid, steps)
    if hidden is not None:
        basin[hidden.ravel()] = -1
    edges = concatenate(_crossings(grid, basin.reshape(grid.shape), *step) for step in steps)
    if hidden is not None:
        edges = edges.take(~np.isnan(edges.height))
    return graph_tree(grid.ravel(), edges, basin=basin, superlevel=superlevel, shape=values.shape)


def _hidden_cells(a: Any, mask: Any, shape: tuple[int, ...]) -> Bools | None:
    hidden = np.ma.getmaskarray(a) if np.ma.is_masked(a) else None
    if mask is not None:
        given = real_array(mask, "mask")
        if given.shape != shape:
            raise InputError(f"mask has shape {given.shape}; give it the array's shape, {shape}")
        if not ((given == 0) | (given == 1)).all():
            raise InputTypeError(
                "mask must hold only True (leave the cell out) and False (keep it); "
                "compare first, as in mask=(regions == 0)"
            )
        hidden = (given == 1) if hidden is None else hidden | (given == 1)
    if hidden is not None and hidden.all():
        raise InputError("the mask leaves out every cell; True in mask means leave the cell out")
    return hidden


_Window = tuple[slice, ...]
_Step = tuple[_Window, _Window, int]


def _steps(shape: tuple[int, ...], diagonals: bool) -> Iterator[_Step]:
    """Yield, for each direction, the cells, their later neighbours, and the flat offset."""
    axes = len(shape)
    if diagonals:
        moves = [m for m in itertools.product((-1, 0, 1), repeat=axes) if m > (0,) * axes]
    else:
        moves = [tuple(int(i == axis) for i in range(axes)) for axis in range(axes)]
    window = {-1: slice(1, None), 0: slice(None), 1: slice(None, -1)}
    for move in moves:
        offset = 0
        for length, step in zip(shape, move, strict=True):
            offset = offset * length + step
        yield tuple(window[m] for m in move), tuple(window[-m] for m in move), offset


def _basins(grid: Floats, steps: list[_Step]) -> Ints:
    """Return the flat index of the cell that each cell reaches by steepest descent."""
    lowest, move = grid.copy(), np.zeros(grid.shape, np.int16)
    offsets = [0]
    for early, late, offset in steps:
        # On a plateau the way down is toward the earlier cell, so no descent is a cycle.
        for here, there, lower, shift in (
            (late, early, np.less_equal, -offset),
            (early, late, np.less, offset),
        ):
            better = lower(grid[there], lowest[here])
            np.maximum(move[here], better * np.int16(len(offsets)), out=move[here])
            np.fmin(grid[there], lowest[here], out=lowest[here])
            offsets.append(shift)
    return follow(np.arange(grid.size) + np.array(offsets)[move.ravel()])


def _crossings(grid: Floats, basin: Ints, early: _Window, late: _Window, offset: int) -> Edges:
    """Return the edges in one direction whose ends lie in different basins."""
    crosses = np.zeros(grid.shape, bool)
    np.not_equal(basin[early], basin[late], out=crosses[early])
    tail, flat = np.flatnonzero(crosses), grid.ravel()
    head = tail + offset
    return Edges(tail, head, np.maximum(flat[tail], flat[head]))
