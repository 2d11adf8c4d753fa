"""The one description of some data: all that is known of it, apart from its values.

Readers and builders make it, the tree holds it, and everything else only reads it. It is small, so
it is saved and pickled with the tree.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints, frozen

# "graph" stands for values or merges with no place: graphs, linkages and simplex trees.
Kind = Literal["grid", "points", "mesh", "distances", "graph"]
# Along a "list", the cells of a mesh or some stations come in an order that means nothing.
AxisRole = Literal["space", "time", "channel", "longitude", "latitude", "list"]

# The coordinates of a longer axis are as bulky as its values.
MOST_SAVED_COORDINATES = 10_000


class Quantity(NamedTuple):
    """What the values of the data measure. Either part may be empty."""

    name: str = ""
    unit: str = ""


class Spacing(NamedTuple):
    """How far apart the cells lie along an axis, where a format states only that."""

    step: float
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Axis:
    """An axis of a grid, or a coordinate of points.

    Attributes
    ----------
    name : str
        Empty if the data gives it none.
    values : ndarray or None
        On a grid, the coordinate of each index: numbers, dates or text.
    unit : str
        That of `values`, or of the points' coordinate.
    role : str
        What kind of direction it is.
    spacing : Spacing or None
        The step of a grid that has no `values`.
    toward : str
        Where its indices run to, such as "right" or "anterior", if the format says so.
    indices : ndarray or None
        The increasing indices that `values` belongs to, if a saved tree has kept only some.
    """

    name: str = ""
    values: NDArray[Any] | None = None
    unit: str = ""
    role: AxisRole = "space"
    spacing: Spacing | None = None
    toward: str = ""
    indices: Ints | None = None

    def at(self, index: Any) -> Any:
        """Return the coordinates of some indices, or those themselves if it has none."""
        if self.values is None:
            return index
        return self.values[index if self.indices is None else self.indices.searchsorted(index)]

    def between(self, index: Floats) -> Any:
        """Return the coordinates of fractional indices, up to half a step beyond the ends."""
        if self.values is None:
            return index
        values, known = self.values, np.nan_to_num(index)
        if values.dtype.kind == "U" or len(values) == 1:
            return values[np.rint(known).astype(np.int64).clip(0, len(values) - 1)]
        low = np.floor(known).astype(np.int64).clip(0, len(values) - 2)
        values = values.astype(float) if values.dtype.kind in "iuf" else values
        step = values[low + 1] - values[low]
        if self.role == "longitude" and step.dtype.kind == "f":
            step = (step + 180) % 360 - 180
        return values[low] + step * (index - low)

    def index_of(self, at: Any) -> Floats:
        """Return the fractional indices of some coordinates, as `between` undone; else NaN."""
        if self.values is None:
            return np.asarray(at, float)
        if self.values.dtype.kind not in "iuf" or len(self.values) < 2 or self.indices is not None:
            return np.full(len(at), np.nan)
        values = self.values.astype(float)
        if self.role == "longitude":
            values = np.unwrap(values, period=360)
            at = (at - values.mean() + 180) % 360 - 180 + values.mean()
        sign = np.sign(values[-1] - values[0])
        if (np.diff(values) * sign <= 0).any():
            return np.full(len(at), np.nan)
        low = ((sign * values).searchsorted(sign * at) - 1).clip(0, len(values) - 2)
        return low + (at - values[low]) / (values[low + 1] - values[low])

    @property
    def repeats_first(self) -> bool:
        """Whether its last cell lies where its first does, as a meridian that is stored twice."""
        if self.role != "longitude" or self.values is None or self.values.dtype.kind not in "iuf":
            return False
        return bool(abs(abs(float(self.values[-1]) - float(self.values[0])) - 360) < 1e-3)

    def take(self, which: Any) -> "Axis":
        """Return the axis of some cells, in the given order."""
        return replace(self, values=None if self.values is None else frozen(self.at(which)))

    def thinned(self, used: Ints) -> "Axis":
        """Return a long axis with only the coordinates of its ends and of some indices."""
        if self.values is None or len(self.values) <= MOST_SAVED_COORDINATES:
            return self
        ends = [0, len(self.values) - 1] if self.indices is None else self.indices[[0, -1]]
        kept = frozen(np.union1d(used[used >= 0], ends))
        return replace(self.take(kept), indices=kept)

    def __eq__(self, other: object) -> bool:
        def plain(value: Any) -> Any:  # bytes, since NaN and NaT equal nothing
            return (value.dtype, value.tobytes()) if isinstance(value, np.ndarray) else value

        if not isinstance(other, Axis):
            return NotImplemented
        return all(plain(value) == plain(vars(other)[key]) for key, value in vars(self).items())

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True)
class Description:
    """What some data is. Its *items* are its pixels, points, vertices or rows.

    Attributes
    ----------
    kind : str or None
        None if nothing says, as for a plain array, or a tree that was made by hand.
    axes : tuple of Axis
        One for each axis of a grid or coordinate of a point, or none if nothing is known of them.
    quantity : Quantity
        What the values measure.
    diagonals : bool or None
        Whether the cells of a grid also touch at their corners. None if that was not recorded.
    periodic : tuple of bool
        For each axis of a grid, whether its last cell touches its first. Empty if none does.
    metric : str
        What measures the distance between points: a name, or "other" if none says all.
    n_masked : int
        How many items are left out; 0 also if that was not recorded.
    frame : tuple of Axis
        Where the data lies in a stack that it was cut from: axes with one coordinate each, such
        as its time or its channel.
    floor, min_size : optional
        What `prune` has left out of the data: the values beyond this, and smaller components.
    """

    kind: Kind | None = None
    axes: tuple[Axis, ...] = ()
    quantity: Quantity = Quantity()  # noqa: RUF009
    diagonals: bool | None = None
    periodic: tuple[bool, ...] = ()
    metric: str = ""
    n_masked: int = 0
    frame: tuple[Axis, ...] = ()
    floor: float | None = None
    min_size: int | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each axis; nothing if none has one."""
        return tuple(axis.name for axis in self.axes) * any(axis.name for axis in self.axes)

    @property
    def has_coordinates(self) -> bool:
        """Whether some axis of a grid has coordinates of its own."""
        return any(axis.values is not None for axis in self.axes)

    def sliced(self, axis: int, index: int) -> "Description":
        """Return the description of the cells at one index of an axis."""

        def without(items: tuple[Any, ...]) -> tuple[Any, ...]:
            return items[:axis] + items[axis + 1 :]

        cut = self.axes[axis] if self.axes else Axis()
        frame = (*self.frame, cut.take([index])) if cut.values is not None else self.frame
        return replace(self, axes=without(self.axes), periodic=without(self.periodic), frame=frame)


def latitude_first(axes: Sequence[Axis]) -> slice:
    """Return the order of two coordinates on a sphere that starts with the latitude."""
    is_swapped = bool(axes) and (axes[0].role == "longitude" or axes[-1].role == "latitude")
    return slice(None, None, -1 if is_swapped else 1)
