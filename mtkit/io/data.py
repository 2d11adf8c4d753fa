"""What the data readers are told, and what they return."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints
from ..errors import InputError
from ..tree.domain import Axis, Quantity

MAX_VALUES = 150_000_000


@dataclass(frozen=True)
class Options:
    """The checked options of `read_data`, and those of `as_tree` that bear on reading."""

    columns: Any = None
    header: int | bool | None = None
    index: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_lines: frozenset[int] = frozenset()
    missing: str = "error"
    key: str | None = None
    grey: bool = False
    channel: int | None = None
    nodata: float | None = None
    kind: str | None = None
    each: str | None = None
    by: str | int | None = None


class Dates(NamedTuple):
    """A column of dates or times of day, and the rank of each if their order can be told."""

    called: str
    rank: Floats | None


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """The numbers in a file. `read_data` returns one, and every builder takes it as an array.

    Attributes
    ----------
    values : ndarray
        One axis for a single column, two for a table or an image, and so on. Masked cells are NaN.
    column_names, row_names : tuple of str, or None
        From the header, and from a column of labels or an index.
    notes : tuple of str
        Everything that was assumed or left out.
    """

    values: Any
    column_names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    _doubts: tuple[str, ...] = ()  # the notes that deserve a warning
    # What the format says: the kind of data, the names of its axes, and which cells touch.
    _kind: str | None = None
    _dimensions: tuple[str, ...] | None = None
    _diagonals: bool = False
    _periodic: tuple[int, ...] = ()
    _cells: Any = None
    # What it says of places and units: a mesh's points, and the coordinates along named axes.
    _points: Any = None
    _scales: Mapping[str, Axis] | None = None
    _quantity: Quantity = Quantity()  # noqa: RUF009
    # What else a table has: dates, a column of labels that repeat, and an axis too fine for floats.
    _dates: Dates | None = None
    _groups: str | int | None = None
    _rounded: str | None = None

    def _noting(self, *notes: str, doubt: bool = False) -> "Data":
        """Return the data with more notes."""
        return replace(self, notes=self.notes + notes, _doubts=self._doubts + notes * doubt)

    def _along(self, axis: Axis) -> "Data":
        """Return a table with the coordinates of its rows."""
        names = (axis.name, "")[: self.values.ndim]
        return replace(self, _dimensions=names, _scales={axis.name: axis})

    def _rows(self, which: Ints) -> "Data":
        """Return some rows of a table."""
        names, dates = self.row_names, self._dates
        if dates and dates.rank is not None:
            dates = dates._replace(rank=dates.rank[which])
        names = names and tuple(names[i] for i in which.tolist())
        scales = dict(self._scales or {})
        if self._dimensions and (axis := scales.get(self._dimensions[0])) is not None:
            scales[axis.name] = axis._replace(values=np.asarray(axis.values)[which])
        rows = self.values[which]
        return replace(self, values=rows, row_names=names, _dates=dates, _scales=scales)

    def _columns(self, which: Sequence[int]) -> "Data":
        """Return some columns of a table. A single one has one axis."""
        names = self.column_names and tuple(self.column_names[k] for k in which)
        table = self.values.reshape(len(self.values), -1)
        values = table[:, which[0]] if len(which) == 1 else table[:, list(which)]
        return replace(self, values=values, column_names=names, _kind=None, _dimensions=None)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        shape = " × ".join(f"{n:,}" for n in self.values.shape)
        return f"<Data: {'; '.join([f'{shape} values', *self.notes])}>"


def require_size(shape: tuple[int, ...]) -> None:
    """Refuse an array by its stated shape, before any memory goes into it."""
    shape = tuple(map(int, shape))
    if math.prod(shape) > MAX_VALUES:
        raise InputError(
            f"its shape {shape} is above the limit of {MAX_VALUES:,} values; crop or downsample it"
        )
