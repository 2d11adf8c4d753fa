"""What the data readers are told, and what they return."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

MAX_VALUES = 150_000_000


@dataclass(frozen=True)
class Options:
    """The checked options of `read_data`."""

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

    values: NDArray[Any]
    column_names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    _doubts: tuple[str, ...] = field(default=())  # the notes that deserve a warning

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        shape = " × ".join(f"{n:,}" for n in self.values.shape)
        return f"<Data: {'; '.join([f'{shape} values', *self.notes])}>"


def require_size(shape: tuple[int, ...]) -> None:
    """Refuse an array by its stated shape, before any memory goes into it."""
    if math.prod(shape) > MAX_VALUES:
        raise InputError(
            f"its shape {shape} is above the limit of {MAX_VALUES:,} values; crop or downsample it"
        )
