"""Merge trees of signals, images and volumes."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints, follow
from .._checks import flag, real_array, require_finite, with_mask
from .._remedies import advice
from ..errors import InputError
from ..tree import MergeTree
from ..tree.domain import Domain, private
from .cautions import warn_of_columns, warn_of_xarray
from .core import Edges, concatenate, graph_tree, kept_values
from .describing import described
from .masks import aligned, hidden_items

Periodic = bool | int | str | Sequence[int | str]

# A cell has 3**axes − 1 neighbours when diagonals count.
MOST_DIAGONAL_AXES = 8


def from_array(
    a: ArrayLike,
    superlevel: bool = False,
    diagonals: bool = False,
    mask: ArrayLike | None = None,
    *,
    periodic: Periodic | None = None,
) -> MergeTree:
    """Return the merge tree of a signal, an image or a volume.

    Parameters
    ----------
    a : array_like
        Real values on a grid with any number of axes. The entries of a masked array that are
        masked are left out, also where it is part of a list or of a dask array.
    superlevel : bool, default False
        Follow the peaks downward, instead of the valleys upward.
    diagonals : bool, default False
        Also join cells that touch only at a corner or along an edge.
    mask : array_like of bool, optional
        True for each cell to *leave out*, as in `numpy.ma`. Such a cell may hold NaN or inf. If
        the rest falls apart, the tree is a forest. An xarray or pandas mask is aligned by its names
        and coordinates.
    periodic : bool, or list of int or str, optional
        The axes whose last cell touches their first, as those of longitude do: True for all, or
        their numbers from 0, or the names of an xarray's dimensions. By default none is.

    Returns
    -------
    MergeTree
        Heights are the values of `a`, negated if `superlevel`. Each local extremum is a leaf, and
        a flat one counts once. ``T.position[v]`` is the extremum or the saddle behind vertex v.

    Warns
    -----
    ReadingWarning
        If `a` is a data frame with a column named like ids, classes or a time; or an xarray
        that is packed, out of order, or goes round the globe while `periodic` is not given.

    See Also
    --------
    as_tree : Works out what an array or a file is.

    Notes
    -----
    A flat extremum is one leaf, whose source is its first cell. Every axis is a direction in space.

    Examples
    --------
    >>> T = from_array([3, 1, 4, 0, 2, 2, 5])
    >>> T.diagram().tolist(), T.source.tolist()
    ([[1.0, 4.0], [0.0, inf]], [1, 3, 2])
    >>> from_array([1, np.nan, 2], mask=[False, True, False])
    <MergeTree: 2 leaves, 2 components, value 1 to 2>
    >>> from_array([0, 5, 1]).n_leaves, from_array([0, 5, 1], periodic=True).n_leaves
    (2, 1)
    """
    superlevel, diagonals = flag(superlevel, "superlevel"), flag(diagonals, "diagonals")
    array = with_mask(a, "the array")
    values = real_array(array, "the array")
    if not values.ndim:
        raise InputError(f"the array is the single number {values}; pass a list or an array")
    if not values.size:
        raise InputError(f"the array is empty (shape {values.shape}); it needs at least one value")
    warn_of_columns(a, "part of a grid")
    hidden = hidden_items(array, aligned(mask, a), "cell")
    own = described(a)
    warn_of_xarray(a, own.axes, periodic)
    periodic = periodic_axes(periodic, values.ndim, own.names)
    wraps = [wrap for wrap, length in zip(periodic, values.shape, strict=True) if length > 1]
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
            + advice("leave out `diagonals=True`, or pass at most ")
            + f"{MOST_DIAGONAL_AXES} axes"
        )

    steps = list(_steps(grid.shape, diagonals))
    basin = _basins(grid, steps)
    if hidden is not None:
        basin[hidden.ravel()] = -1
    inner = (_crossings(grid, basin.reshape(grid.shape), *step) for step in steps)
    edges = concatenate([*inner, *_seams(grid, wraps, diagonals)])
    if hidden is not None:
        edges = edges.take(~np.isnan(edges.height))
    description = replace(
        own, kind="grid", diagonals=diagonals, periodic=tuple(periodic) * any(periodic)
    )
    domain = Domain(values.shape, kept_values(array, values), private(hidden))
    options: dict[str, Any] = {"superlevel": superlevel, "shape": values.shape}
    return graph_tree(grid.ravel(), edges, description, domain, basin=basin, **options)


def periodic_axes(periodic: Any, ndim: int, names: Sequence[str] | None) -> list[bool]:
    """Return for each axis whether it is periodic."""
    if periodic is None or isinstance(periodic, bool | np.bool_):
        return [bool(periodic)] * ndim
    several = isinstance(periodic, Iterable) and not isinstance(periodic, str)
    axes = list(periodic) if several else [periodic]
    # One flag an axis is how GUDHI is told.
    if len(axes) == ndim and all(isinstance(axis, bool | np.bool_) for axis in axes):
        return [bool(axis) for axis in axes]
    wraps = [False] * ndim
    for axis in axes:
        if isinstance(axis, str) and names and axis in names:
            axis = list(names).index(axis)
        if (
            isinstance(axis, bool)
            or not isinstance(axis, int | np.integer)
            or not -ndim <= axis < ndim
        ):
            known = f", or are named {', '.join(map(repr, names))}" if names else ""
            raise InputError(
                f"there is no axis {axis!r:.40} to make periodic; the axes are numbered from 0 "
                f"to {ndim - 1}{known}"
            )
        wraps[axis] = True
    return wraps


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


def _seams(grid: Floats, wraps: list[bool], diagonals: bool) -> Iterator[Edges]:
    """Yield the edges from the last cells of each periodic axis to its first ones."""
    flat = grid.ravel()
    for axis in np.flatnonzero(wraps):
        face = [np.arange(n) if k != axis else np.array([n - 1]) for k, n in enumerate(grid.shape)]
        sideways = (-1, 0, 1) if diagonals else (0,)
        for move in itertools.product(*((1,) if k == axis else sideways for k in range(grid.ndim))):
            starts, ends = [], []
            for start, step, length, wrap in zip(face, move, grid.shape, wraps, strict=True):
                inside = start[wrap | ((start + step >= 0) & (start + step < length))]
                starts.append(inside)
                ends.append((inside + step) % length)
            tail, head = (
                np.ravel_multi_index(np.ix_(*at), grid.shape).ravel() for at in (starts, ends)
            )
            yield Edges(tail, head, np.maximum(flat[tail], flat[head]))
