"""Merge trees of signals, images and volumes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import flag, real_array, require_finite, with_mask
from .._remedies import advice
from ..errors import InputError
from ..tree import MergeTree
from ..tree.domain import Domain, private
from .cautions import warn_of_columns, warn_of_xarray
from .describing import described
from .grid import BYTES_A_CELL, grid_tree, require_memory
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
    require_memory(array.size, array.size * (array.itemsize + BYTES_A_CELL))
    is_narrow = array.dtype.kind in "biuf" and array.itemsize < 8
    values = np.asarray(array) if is_narrow else real_array(array, "the array")
    if not values.ndim:
        raise InputError(f"the array is the single number {values}; pass a list or an array")
    if not values.size:
        raise InputError(f"the array is empty (shape {values.shape}); it needs at least one value")
    warn_of_columns(a, "part of a grid")
    hidden = hidden_items(array, aligned(mask, a), "cell")
    own = described(a)
    warn_of_xarray(a, own.axes, periodic)
    periodic = periodic_axes(periodic, values.ndim, own.names)
    require_finite(
        values if hidden is None or values.dtype.kind != "f" else np.where(hidden, 0, values),
        "array",
        "fill such cells in, or leave them out with mask=~np.isfinite(array) "
        "(True in mask leaves a cell out)",
    )
    if diagonals and (axes := values.squeeze().ndim) > MOST_DIAGONAL_AXES:
        raise InputError(
            f"with {axes} axes a cell has {3**axes - 1:,} diagonal neighbours; "
            + advice("leave out `diagonals=True`, or pass at most ")
            + f"{MOST_DIAGONAL_AXES} axes"
        )
    description = replace(
        own, kind="grid", diagonals=diagonals, periodic=tuple(periodic) * any(periodic)
    )
    return grid_tree(
        Domain(values.shape, private(values), private(hidden)), description, superlevel
    )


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
