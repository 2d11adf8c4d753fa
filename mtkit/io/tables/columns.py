"""A column of a table, whether its cells are text or numbers, and how users name one."""

import numbers
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Bools, Floats
from ..._checks import is_rounded
from ..._remedies import option
from ...errors import InputError, InputTypeError
from . import cells as text
from .rows import sample

_WHOLE = re.compile(r"[+-]?[0-9]+([.,]0+)?")


class TextColumn:
    """Cells as they are written.

    `declared` is what a data frame says of them: "labels" if they are categories, and "text" if
    they are strings, which may still spell numbers.
    """

    def __init__(self, name: str, cells: Sequence[str], declared: str | None = None) -> None:
        self.name, self.cells, self.declared = name, cells, declared

    def __len__(self) -> int:
        return len(self.cells)

    def content(self, count: int) -> str:
        """Return "empty", "numbers", "dates", "text" or "mixed", from about `count` cells."""
        if not any(self.cells):
            return "empty"
        cells = [text.trimmed(cell) for cell in sample(self.cells, count)]
        present = [cell for cell in cells if not text.is_missing(cell)]
        if self.declared == "labels":
            return "text"
        if not present or text.mostly_numbers(cells) or any(map(text.is_amount, cells)):
            return "numbers"
        if all(map(text.is_date, present)):
            return "dates"
        return "mixed" if 4 * sum(map(text.is_number, cells)) >= len(cells) else "text"

    def is_whole(self) -> bool:
        """Return whether every cell that is not missing is a whole number."""
        return all(
            _WHOLE.fullmatch(cell) or text.is_missing(cell) or _is_whole_exponential(cell)
            for cell in self.cells
        )

    def numbers(self, mark: str = ".") -> Floats:
        """Return the cells as floats, with NaN for each that is not a number."""
        return text.numbers(
            list(map(text.trimmed, self.cells)) if self.declared else self.cells, mark
        )

    def exact(self, row: int) -> Any:
        """Return a cell as an int if it is written as one."""
        digits = re.sub(r"[\s'’]", "", self.cells[row])
        return int(digits) if re.fullmatch(r"[+-]?[0-9]{1,400}", digits) else None

    def ranks(self) -> Floats | None:
        """Return the order of dates, if it can be told."""
        return text.date_ranks(self.cells)

    def moments(self) -> NDArray[Any] | None:
        """Return dates as such, if they are written year first and so leave no doubt."""
        return text.iso_dates(self.cells)


def _is_whole_exponential(cell: str) -> bool:
    return re.fullmatch(r"-?\d\.\d+e\+\d\d", cell) is not None and float(cell).is_integer()


class ArrayColumn:
    """Numbers, booleans or times in an array, which may be masked."""

    declared = None

    def __init__(self, name: str, stored: NDArray[Any]) -> None:
        self.name, self.stored = name, np.asarray(stored)
        self.hidden: Bools = np.ma.getmaskarray(stored) | (self.stored != self.stored)

    def __len__(self) -> int:
        return len(self.stored)

    @cached_property
    def cells(self) -> Sequence[str]:
        """The cells as a CSV file would have them."""
        return np.where(self.hidden, "", self.stored.astype(str)).tolist()

    def content(self, count: int) -> str:
        """Return "empty", "numbers", "dates" or "booleans"."""
        kinds = {"M": "dates", "m": "dates", "b": "booleans"}
        return "empty" if self.hidden.all() else kinds.get(self.stored.dtype.kind, "numbers")

    def is_whole(self) -> bool:
        """Return whether every cell that is not missing is a whole number."""
        values = self.numbers()[~self.hidden]
        return bool((values == np.floor(values)).all())

    def numbers(self, mark: str = ".") -> Floats:
        """Return the cells as floats, with NaN for each that is missing."""
        return np.where(self.hidden, np.nan, self.stored.astype(float))

    def exact(self, row: int) -> Any:
        """Return a cell as it is stored."""
        return self.stored[row]

    def ranks(self) -> Floats | None:
        """Return the order of dates."""
        return np.where(self.hidden, np.nan, np.unique(self.stored, return_inverse=True)[1])

    def moments(self) -> NDArray[Any] | None:
        """Return dates as such."""
        return None if self.hidden.any() else self.stored


Column = TextColumn | ArrayColumn


def first_rounded(column: Column, values: Floats) -> int | None:
    """Return the first row with a whole number that its float in `values` does not equal."""
    large = np.flatnonzero(np.abs(values) >= 2.0**53).tolist()
    return next((row for row in large if is_rounded(column.exact(row))), None)


def called(names: Sequence[str] | None, k: int) -> str:
    """Return what to call a column in a message."""
    return f"column {names[k]!r:.40}" if names and names[k] else f"column {k + 1}"


def example(names: Sequence[str] | None, positions: Sequence[int]) -> str:
    """Return the option that chooses some columns, or the first three of many."""
    keys = [names[k] if names and names[k] else k + 1 for k in positions[:3]]
    return option("columns", keys or [1])


def select(wanted: Any, names: Sequence[str] | None, width: int) -> list[int]:
    """Return the positions of columns given by name, or by number from 1."""
    keys = (
        list(wanted) if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
    )
    if not keys:
        raise InputError("no columns were chosen; name at least one")
    return [_position(key, names or (), width) for key in keys]


def _position(key: Any, names: Sequence[str], width: int) -> int:
    if isinstance(key, str):
        for fold in (str, lambda name: unicodedata.normalize("NFKC", name).strip().casefold()):
            found = [k for k, name in enumerate(names) if fold(name) == fold(key)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f"{len(found)} columns are named {key!r}; choose by number, as in "
                    + option("columns", found[0] + 1)
                )
        if not re.fullmatch(r"[0-9]{1,9}", key):
            known = ", ".join(map(repr, names[:12])) + (", …" if len(names) > 12 else "")
            hint = f"the columns are {known}" if names else "there is no header, so use numbers"
            raise InputError(f"no column is named {key!r}; {hint}")
        key = int(key)
    if isinstance(key, bool) or not isinstance(key, numbers.Integral):
        raise InputTypeError(f"a column is a name or a number, not {key!r:.40}")
    if not 1 <= int(key) <= width:
        raise InputError(f"there is no column {key}; they are counted from 1 to {width}")
    return int(key) - 1
