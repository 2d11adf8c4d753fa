"""What the data readers are told, and what they return."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Ints
from .._checks import is_sparse
from ..errors import InputError
from ..tree.description import Axis, Description
from .tables.rows import Row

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
    each: str | int | None = None
    by: str | int | None = None


class Dates(NamedTuple):
    """A column of dates or times of day, and the rank of each if their order can be told."""

    called: str
    rank: Floats | None


class Mesh(NamedTuple):
    """The cells and the points of a mesh, as `from_mesh` takes them."""

    cells: Any
    points: Any


class Sheet(NamedTuple):
    """The rows of a spreadsheet that are not empty, all of one width."""

    name: str
    rows: list[Row]
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """The numbers in a file. `read_data` returns one, and every builder takes it as an array.

    Attributes
    ----------
    values : ndarray
        One axis for a single column, two for a table or an image, and so on. Masked cells are NaN.
        Sparse distances stay sparse if a square array of them would pass the limit on size.
    column_names, row_names : tuple of str, or None
        From the header, and from a column of labels or an index.
    notes : tuple of str
        Everything that was assumed or left out.
    """

    values: Any
    column_names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    # The rest, with the methods, is for mtkit's own layers and no part of the promise to users.
    doubts: tuple[str, ...] = ()  # the notes that deserve a warning
    description: Description = Description()  # noqa: RUF009
    mesh: Mesh | None = None
    # What else a table has: dates, a column of labels that repeat, and an axis too fine for floats.
    dates: Dates | None = None
    groups: str | int | None = None
    rounded: str | None = None

    def noting(self, *notes: str, doubt: bool = False) -> "Data":
        """Return the data with more notes.

        :meta private:
        """
        return replace(self, notes=self.notes + notes, doubts=self.doubts + notes * doubt)

    def holding(self, values: Any) -> "Data":
        """Return the data with other values.

        :meta private:
        """
        return replace(self, values=values)

    def described(self, **facts: Any) -> "Data":
        """Return the data with some fields of its description changed.

        :meta private:
        """
        return replace(self, description=replace(self.description, **facts))

    def along(self, axis: Axis) -> "Data":
        """Return a table with the coordinates of its rows.

        :meta private:
        """
        return self.described(axes=(axis, Axis())[: self.values.ndim])

    def take_rows(self, which: Ints) -> "Data":
        """Return some rows of a table.

        :meta private:
        """
        names, dates, axes = self.row_names, self.dates, self.description.axes
        if dates and dates.rank is not None:
            dates = dates._replace(rank=dates.rank[which])
        names = names and tuple(names[i] for i in which.tolist())
        rows = replace(self, values=self.values[which], row_names=names, dates=dates)
        return rows.described(axes=axes and (axes[0].take(which), *axes[1:]))

    def take_columns(self, which: Sequence[int]) -> "Data":
        """Return some columns of a table. A single one has one axis.

        :meta private:
        """
        names = self.column_names and tuple(self.column_names[k] for k in which)
        table = self.values.reshape(len(self.values), -1)
        values = table[:, which[0]] if len(which) == 1 else table[:, list(which)]
        columns = replace(self, values=values, column_names=names)
        return columns.described(kind=None, axes=(), periodic=())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if is_sparse(self.values):
            raise InputError("its values are sparse; pass the data to as_tree, or use its .values")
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
