"""Merge trees of GUDHI's cubical complexes."""

from typing import Any

import numpy as np

from .._arrays import Floats
from ..tree import MergeTree
from .array import from_array


def from_cubical_complex(complex_: Any) -> MergeTree:
    """Return the tree of a cubical complex, periodic or not. A cell at +inf never enters.

    GUDHI lists all cells on a grid of twice the size, with the vertices at the even positions. An
    axis is periodic if it has no closing vertex, and so an even length. `source` indexes the array
    that the complex was made from, whether that held its vertices or its top cells.
    """
    cells = np.asarray(complex_.all_cells(), float)
    periodic = [length % 2 == 0 for length in cells.shape]
    by_vertices, by_top_cells = (
        _follows(cells, *rule) for rule in ((1, np.maximum), (0, np.minimum))
    )
    if by_vertices or by_top_cells:
        cells = cells[(slice(0 if by_vertices else 1, None, 2),) * cells.ndim]
    diagonals = by_top_cells and not by_vertices
    return from_array(cells, diagonals=diagonals, mask=cells == np.inf, periodic=periodic)


def _follows(cells: Floats, parity: int, extreme: Any) -> bool:
    """Return whether each cell at an odd, or an even, position is an extreme of those beside it."""
    for axis, length in enumerate(cells.shape):
        at = np.arange(parity, length, 2)
        if length % 2:
            before, after = np.abs(at - 1), length - 1 - np.abs(length - 2 - at)
        else:
            before, after = at - 1, (at + 1) % length
        if length == 1 and not parity:
            return False
        beside = extreme(cells.take(before, axis), cells.take(after, axis))
        if not np.array_equal(cells.take(at, axis), beside):
            return False
    return True
