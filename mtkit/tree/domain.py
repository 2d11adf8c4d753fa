"""The data that a tree was built from, as the tree keeps it."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools, Floats, frozen


class Axis(NamedTuple):
    """One direction of the data. On a grid, `values` holds the coordinate of each index."""

    name: str
    values: NDArray[Any] | None = None
    unit: str = ""


class Quantity(NamedTuple):
    """What the values of the data measure. Either part may be empty."""

    name: str = ""
    unit: str = ""


class Cells(NamedTuple):
    """The vertices of all the cells of a mesh in one array, and the size of each cell."""

    corners: NDArray[Any]
    sizes: NDArray[Any]


@dataclass(frozen=True, eq=False, repr=False)
class Domain:
    """A read-only copy of some data. Its *items* are pixels, points, vertices or rows.

    Attributes
    ----------
    kind : {"grid", "points", "mesh", "graph"}
        "graph" stands for all data with no place: graphs, distances, linkages, simplex trees.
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
    axes : tuple of Axis
        One for each axis of a grid or column of `points`, or none if the data names none.
    quantity : Quantity
        What `values` measures.
    """

    kind: Literal["grid", "points", "mesh", "graph"]
    shape: tuple[int, ...]
    values: NDArray[Any] | None = None
    mask: Bools | None = None
    points: Floats | None = None
    cells: Cells | None = None
    axes: tuple[Axis, ...] = ()
    quantity: Quantity = Quantity()  # noqa: RUF009

    def floats(self, part: Any = ...) -> Floats:
        """Return the values, or a part of them, as new floats, with NaN for the items left out."""
        stored = np.broadcast_to(0.0, self.shape) if self.values is None else self.values
        values = stored[part].astype(np.float64)
        if self.mask is not None:
            values[self.mask[part]] = np.nan
        return values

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
