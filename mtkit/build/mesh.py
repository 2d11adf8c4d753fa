"""Merge trees of functions on meshes."""

import itertools
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints, frozen
from .._checks import flag, integer_array, real_array, require_finite, with_mask
from ..errors import InputError, InputTypeError, warn_of_input
from ..tree import MergeTree
from ..tree.description import Description
from ..tree.domain import Cells, Domain, private
from .core import basins, graph_tree, item_labels, kept_values
from .describing import column_axes, described
from .masks import hidden_items
from .spanning import Edges


def from_mesh(
    cells: Any,
    values: ArrayLike,
    points: ArrayLike | None = None,
    *,
    superlevel: bool = False,
    mask: ArrayLike | None = None,
    labels: Iterable[Any] | None = None,
) -> MergeTree:
    """Return the merge tree of a function on the vertices of a mesh.

    Two vertices are neighbours if they share a cell. On triangles and tetrahedra, that gives the
    tree of the function that is linear on each cell. On quadrilaterals and boxes it joins opposite
    corners too, as ``diagonals=True`` does in `from_array`.

    Parameters
    ----------
    cells : array_like of shape (m, k), or list of lists
        The vertices of each cell, numbered from 0. Cells may differ in size. The `cells` of a
        meshio mesh, which are blocks of them, will do too.
    values : array_like of shape (n,)
        The value at each vertex.
    points : array_like of shape (n, d), optional
        The coordinates of the vertices. They give the tree its `position`, and let it be drawn on
        the mesh.
    superlevel : bool, default False
        Follow the peaks downward, instead of the valleys upward.
    mask : array_like of bool, optional
        True for each vertex to *leave out*, as in `from_array`.
    labels : sequence, optional
        A name for each vertex of the mesh. Leaves keep theirs.

    Returns
    -------
    MergeTree
        Heights are the values, negated if `superlevel`. `source` holds vertices of the mesh. A
        mesh in several pieces gives a forest.

    Warns
    -----
    ReadingWarning
        If a vertex is in no cell, and so is a component by itself.

    Examples
    --------
    >>> from_mesh([[0, 1, 2], [1, 2, 3]], [0, 5, 4, 1]).diagram().tolist()
    [[0.0, inf], [1.0, 4.0]]
    """
    array = with_mask(values, "values")
    height = real_array(array, "values")
    if height.ndim != 1 or not height.size:
        raise InputError(f"values has shape {height.shape}; give one number for each vertex")
    count = len(height)
    places = None if points is None else real_array(points, "points")
    if places is not None and places.shape[:-1] != (count,):
        raise InputError(
            f"points has shape {places.shape}, but there are {count} values; give a row and a "
            "value for each vertex, and not for each cell"
        )
    hidden = hidden_items(array, mask, "vertex")
    kept = kept_values(array, height)
    shown = np.ones(count, bool) if hidden is None else ~hidden
    height = np.where(shown, height, 0.0) * (-1 if flag(superlevel, "superlevel") else 1)
    require_finite(height, "values", "fill it in, or leave it out with mask=~np.isfinite(values)")

    vertices, sizes = _corners(cells, count)
    unused = np.flatnonzero(shown & (np.bincount(vertices, minlength=count) == 0))
    if unused.size:
        warn_of_input(
            f"vertex {unused[0]} is in no cell, so it is a component by itself ({len(unused):,} "
            "such in all); mask or remove such vertices, and number the vertices from 0"
        )
    own, domain = described(values), Domain((count,), kept, private(hidden))
    description = Description("mesh", quantity=own.quantity, frame=own.frame)
    # The tree does not depend on the points, so it is built even if they place nothing.
    if places is not None and places.size and np.isfinite(places[shown]).all():
        outline = Cells(frozen(vertices.astype(np.int32)), frozen(sizes.astype(np.int32)))
        description = replace(description, axes=column_axes(points, places.shape[1]))
        domain = replace(domain, points=private(places), cells=outline)
    cell = np.repeat(np.arange(len(sizes)), sizes)[shown[vertices]]
    vertices = vertices[shown[vertices]]
    # Joining each corner to the lowest one connects the same as joining all pairs would.
    order = np.argsort(height, kind="stable")
    rank, lowest = np.argsort(order), np.full(len(sizes), count)
    np.minimum.at(lowest, cell, rank[vertices])
    edges = Edges(order[lowest[cell]], vertices, height[vertices])
    edges = edges.take(edges.tail != edges.head)
    basin = np.where(shown, basins(height, edges), -1)
    names = item_labels(labels, count, "vertices")
    return graph_tree(
        height, edges, description, domain, basin=basin, labels=names, superlevel=superlevel
    )


def welded(cells: Any, values: Floats, points: Any) -> tuple[Any, int, int]:
    """Return cells with a link between the copies of each point, which many solvers write.

    Copies with different values may be the sides of a crack, so they are linked only if no two
    cells share a point. The two counts are of the copies that were linked, and left apart.
    """
    places = np.asarray(points, float)
    size = np.ptp(places, axis=0).max() if np.isfinite(places).all() else 0
    if not size:
        return cells, 0, 0
    rounded = np.rint((places - places.min(axis=0)) / size * 2**32)
    # The value comes last, so that copies with one value stand side by side.
    order = np.lexsort((values, *rounded.T))
    links = np.column_stack([order[:-1], order[1:]])[~np.diff(rounded[order], axis=0).any(axis=1)]
    if not len(links):
        return cells, 0, 0
    vertices, sizes = _corners(cells, len(values))
    first, second = values[links.T]
    alike = ~(np.abs(first - second) > 1e-6 * (np.nanmax(values) - np.nanmin(values)))
    alike |= np.bincount(vertices, minlength=1).max() == 1
    starts = np.cumsum(sizes) - sizes
    blocks = [vertices[starts[sizes == n, None] + np.arange(n)] for n in np.unique(sizes)]
    return [_Block(block) for block in (*blocks, links[alike])], alike.sum(), (~alike).sum()


class _Block(NamedTuple):
    """Cells of one size, as meshio has them."""

    data: Ints
    type: str = ""


def _corners(cells: Any, count: int) -> tuple[Ints, Ints]:
    """Return the vertices of all the cells in one array, and the size of each cell."""
    if isinstance(cells, str | dict) or not np.iterable(cells):
        raise InputTypeError(f"cells must be lists of vertices, not {type(cells).__name__}")
    if getattr(cells, "ndim", 0) == 2:
        blocks = [cells]
    else:
        cells = list(cells)
        if not all(np.iterable(cell) or hasattr(cell, "type") for cell in cells):
            raise InputError(
                "cells is a flat list; give a row of vertices for each cell (from VTK's or "
                "PyVista's list of triangles, faces.reshape(-1, 4)[:, 1:])"
            )
        blocks = [block.data for block in cells if hasattr(block, "type")]
        listed = sorted((list(cell) for cell in cells if not hasattr(cell, "type")), key=len)
        blocks += [list(alike) for _, alike in itertools.groupby(listed, len)]
    corners, sizes = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for block in blocks:
        # A mask marks the places that smaller cells do not fill, as in UGRID files.
        padded = with_mask(block, "cells")
        rows = integer_array(np.ma.filled(padded, 0), "cells")
        if rows.ndim != 2:
            raise InputError(f"cells has a part of shape {rows.shape}; give one row for each cell")
        _refuse_counted(rows)
        filled = ~np.ma.getmaskarray(padded)
        corners.append(rows[filled])
        sizes.append(filled.sum(axis=1))
    vertices = np.concatenate(corners)
    outside = (vertices < 0) | (vertices >= count)
    if outside.any():
        raise InputError(
            f"a cell has the vertex {vertices[outside][0]}, but there are {count} values; give "
            f"one for each vertex, and number the vertices from 0 to {count - 1}"
        )
    return vertices, np.concatenate(sizes)


def _refuse_counted(rows: Ints) -> None:
    """Refuse rows that start with their length, which would tie every cell to one vertex."""
    size = rows.shape[1] - 1
    if size > 1 and len(rows) > 1 and (rows[:, 0] == size).all() and (rows[:, 1:] == size).any():
        raise InputError(
            f"every cell starts with {size}, which looks like its number of vertices, as VTK "
            "writes it; pass cells[:, 1:]"
        )
