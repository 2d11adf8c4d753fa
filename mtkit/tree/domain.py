"""The bulk of the data that a tree was built from. It is neither saved nor pickled."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools, Floats, frozen


class Cells(NamedTuple):
    """The vertices of all the cells of a mesh in one array, and the size of each cell."""

    corners: NDArray[Any]
    sizes: NDArray[Any]

    def padded(self) -> NDArray[Any]:
        """Return a row for each cell, masked where a smaller one does not fill it."""
        absent = np.arange(self.sizes.max(initial=1)) >= self.sizes[:, None]
        rows = np.zeros(absent.shape, np.int64)
        rows[~absent] = self.corners
        return np.ma.array(rows, mask=absent)


@dataclass(frozen=True, eq=False, repr=False)
class Domain:
    """A read-only copy of the values and places of some items, which a `Description` describes.

    Attributes
    ----------
    shape : tuple of int
        The shape of a grid, or else the number of items.
    values : ndarray or None
        The value of each item in the data's own type and sign; None if all enter at 0.
    mask : ndarray or None
        True for the items that the tree leaves out. Their values mean nothing.
    points : ndarray or None
        The coordinates of each point or vertex.
    cells : Cells or None
        Those of a mesh that has points.
    """

    shape: tuple[int, ...]
    values: NDArray[Any] | None = None
    mask: Bools | None = None
    points: Floats | None = None
    cells: Cells | None = None

    def floats(self, part: Any = ...) -> Floats:
        """Return the values, or a part of them, as new floats, with NaN for the items left out."""
        stored = np.broadcast_to(0.0, self.shape) if self.values is None else self.values
        values = stored[part].astype(np.float64)
        if self.mask is not None:
            values[self.mask[part]] = np.nan
        return values

    def flat(self) -> "Domain":
        """Return the values and the mask in one row, without copying them."""
        values, mask = (None if one is None else one.ravel() for one in (self.values, self.mask))
        return Domain((math.prod(self.shape),), values, mask)

    def places(self) -> Floats:
        """Return the coordinates of the points or vertices that are not left out."""
        assert self.points is not None
        return self.points if self.mask is None else self.points[~self.mask]

    @property
    def nbytes(self) -> int:
        """The memory that the copy takes."""
        arrays = (self.values, self.mask, self.points, *(self.cells or ()))
        return sum(array.nbytes for array in arrays if array is not None)


def private(array: Any) -> Any:
    """Return a read-only copy of an array, without its mask; or None for None."""
    return None if array is None else frozen(np.array(array, order="C"))
