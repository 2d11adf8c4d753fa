"""The table under a widget's picture."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .. import _wording
from .._files.spreadsheet import rows_csv
from .._text import printable
from ..plot.stage import shortened
from .encoding import as_json

MOST_ROWS = 400


@dataclass
class Table:
    """Rows that can be sorted, selected and saved. The page gets the first `MOST_ROWS` of them.

    Attributes
    ----------
    columns : dict
        By its name, the cells of each column: all text or all numbers, with None or NaN for none.
    keys : sequence of str
        The key of what each row stands for; at least of those that are shown.
    caption : str
        A sentence under the table.
    write_csv : callable, optional
        What gives the text of the CSV file, if that is to have more than these columns.
    """

    columns: Mapping[str, Sequence[Any]]
    keys: Sequence[str]
    caption: str = ""
    write_csv: Callable[[], str] | None = None

    @cached_property
    def json(self) -> str:
        """The table as the browser reads it."""
        cells = zip(*(column[:MOST_ROWS] for column in self.columns.values()), strict=True)
        rows = [
            {"key": key, "cells": [_cell(value) for value in row]}
            for key, row in zip(self.keys, cells, strict=False)
        ]
        names = [printable(name) for name in self.columns]
        return as_json({"columns": names, "rows": rows, "caption": self.caption})

    def csv(self) -> str:
        """Return all the rows, such that a spreadsheet keeps text as text."""
        if self.write_csv is not None:
            return self.write_csv()
        rows = self.columns, *zip(*self.columns.values(), strict=True)
        return rows_csv(map(_field, row) for row in rows)


def headers(names: tuple[str, str]) -> tuple[str, str]:
    """Return the names of two trees as headers of columns, which must differ."""
    return f"1: {shortened(names[0])}", f"2: {shortened(names[1])}"


def _is_empty(value: Any) -> bool:
    return value is None or value != value


def _cell(value: Any) -> Any:
    if _is_empty(value):
        return ""
    if isinstance(value, str):
        return printable(value)
    if not math.isfinite(value):
        return [_wording.number(value), "Infinity" if value > 0 else "-Infinity"]
    return [_wording.number(value), float(value)]


def _field(value: Any) -> Any:
    if _is_empty(value):
        return ""
    return getattr(value, "item", lambda: value)()
