"""The table under a widget's picture, and the page of it that the browser gets."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ... import _wording
from ..._arrays import Floats, Ints
from ..._files.spreadsheet import rows_csv
from ..._text import naturally, printable
from ..._wording import shortened
from ...tree import MergeTree
from .encoding import as_json

PAGE_ROWS = 200
_ROUNDING = 1e-12  # numbers that differ by this share are written as equal


class Texts(NamedTuple):
    """A column whose text is written only for the rows that are shown.

    `order` has a number for each row to sort by, or NaN if it is empty. With None, text sorts.
    """

    write: Callable[[int], str]
    order: Floats | None = None


@dataclass(eq=False)
class Table:
    """Rows that can be sorted, selected and saved.

    Attributes
    ----------
    columns : dict
        By its name, the cells of each column: all text or all numbers, with None or NaN for none.
    keys : sequence of str
        The key of what each row stands for.
    caption : str
        A sentence under the table.
    write_csv : callable, optional
        What gives the text of the CSV file, if that is to have more than these columns.
    """

    columns: Mapping[str, Any]
    keys: Sequence[str]
    caption: str = ""
    write_csv: Callable[[], str] | None = None

    def cells(self, name: str, rows: Ints | None = None) -> list[Any]:
        """Return some cells of a column, or all."""
        column, rows = self.columns[name], np.arange(len(self.keys)) if rows is None else rows
        if isinstance(column, np.ndarray):
            return column[rows].tolist()
        read = column.write if isinstance(column, Texts) else column.__getitem__
        return list(map(read, rows.tolist()))

    def is_numeric(self, name: str) -> bool:
        """Return whether a column holds numbers."""
        column = self.columns[name]
        if isinstance(column, np.ndarray) and column.dtype.kind != "O":
            return column.dtype.kind in "iuf"
        return not isinstance(column, Texts) and not any(isinstance(cell, str) for cell in column)

    def sorted_by(self, name: str, direction: int) -> Ints:
        """Return the rows as a column rises, or falls for -1. Empty cells come last either way."""
        column = self.columns[name]
        if isinstance(column, Texts) and column.order is not None:
            return np.argsort(direction * column.order, kind="stable")
        cells = self.cells(name)
        if texts := {cell for cell in cells if isinstance(cell, str)}:
            ranks = {text: k for k, text in enumerate(sorted(texts - {""}, key=naturally))}
            cells = [ranks.get(cell) for cell in cells]
        return np.argsort(direction * np.array(cells, float), kind="stable")

    def csv(self) -> str:
        """Return all the rows, such that a spreadsheet keeps text as text."""
        if self.write_csv is not None:
            return self.write_csv()
        rows = self.columns, *zip(*map(self.cells, self.columns), strict=True)
        return rows_csv(("" if _is_empty(cell) else cell for cell in row) for row in rows)


class Pager:
    """Which rows of a widget's table are in the browser.

    A table that fits on a page is sorted there. A longer one is sorted here, before it is cut.

    Attributes
    ----------
    keys : list of str
        The keys of the rows on the page.
    json : str
        The page as the browser reads it, or "" if there is no table.
    """

    def __init__(self) -> None:
        self.keys: list[str] = []
        self.json = ""
        self._table: Table | None = None
        self._order: tuple[int, int] | None = None  # a column's number, and a direction
        self._start = 0
        self._rows: Ints | None = None
        self._followed = ""

    def sort(self, column: int, direction: int) -> None:
        """Go to the top of the table, as it is in the order of a column."""
        self._order, self._rows, self._start, self.json = (column, direction), None, 0, ""

    def turn(self, start: int) -> None:
        """Go to the page that has some row."""
        self._start, self.json = start, ""

    def show(self, table: Table | None, selected: str) -> None:
        """Cut a page. Once another row is selected, or the table is new, it is that row's."""
        if table is not self._table:
            if table and self._table and list(table.columns) != list(self._table.columns):
                self._order = None
            self._table, self._rows, self._start, self._followed = table, None, 0, ""
            self.keys, self.json = [], ""
        if table is None:
            return
        count = len(table.keys)
        order = self._order if count > PAGE_ROWS else None
        if self._rows is None and order:
            self._rows = table.sorted_by(list(table.columns)[order[0]], order[1])
        elif self._rows is None:
            self._rows = np.arange(count)
        is_elsewhere = not self.json or selected not in self.keys
        if selected != self._followed and is_elsewhere and selected in table.keys:
            self.turn(int(np.argmax(self._rows == table.keys.index(selected))))
        self._followed = selected
        if self.json:
            return
        start = max(min(self._start, count - 1), 0) // PAGE_ROWS * PAGE_ROWS
        rows = self._rows[start : start + PAGE_ROWS]
        self.keys = [table.keys[row] for row in rows.tolist()]
        cells = zip(*(_written(table.cells(name, rows)) for name in table.columns), strict=True)
        self.json = as_json(
            {
                "columns": [printable(name) for name in table.columns],
                "numeric": [table.is_numeric(name) for name in table.columns],
                "rows": [{"key": k, "cells": row} for k, row in zip(self.keys, cells, strict=True)],
                "caption": table.caption,
                "start": start,
                "count": count,
                "pageRows": PAGE_ROWS,
                "order": self._order,
            }
        )


def headers(names: tuple[str, str]) -> tuple[str, str]:
    """Return the names of two trees as headers of columns, which must differ."""
    return f"1: {shortened(names[0])}", f"2: {shortened(names[1])}"


def vertex_texts(tree: MergeTree, vertices: Ints, name: Callable[[MergeTree, int], str]) -> Texts:
    """Return a column that names some vertices, and is empty for -1."""
    order = np.where(vertices < 0, np.nan, tree.source[vertices] if tree.shape else vertices)
    return Texts(
        lambda row: name(tree, int(vertices[row])) if vertices[row] >= 0 else "",
        None if tree.labels else order,
    )


def _is_empty(value: Any) -> bool:
    return value is None or value != value


def _written(cells: list[Any]) -> list[Any]:
    """Return a column for the browser, with digits enough to tell its numbers apart."""
    finite = [cell for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    spread = max(finite, default=0.0) - min(finite, default=0.0)
    if spread < _ROUNDING * max(map(abs, finite), default=0.0):
        spread = 0.0
    return [_cell(cell, spread) for cell in cells]


def _cell(value: Any, spread: float) -> Any:
    if _is_empty(value):
        return ""
    if isinstance(value, str):
        return printable(value)
    if not math.isfinite(value):
        return [_wording.number(value), "Infinity" if value > 0 else "-Infinity"]
    return [str(value) if isinstance(value, int) else _wording.number(value, spread), value]


def frame_column(column: Any) -> list[Any]:
    """Return a column as numbers or as text, with None for what is missing."""
    cells = column.astype(object).where(column.notna(), None).tolist()
    return cells if column.dtype.kind in "iuf" else [c if c is None else str(c) for c in cells]
