"""From the columns of a table to its numbers, by the same rules wherever the table came from."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ... import _vocabulary as vocabulary
from ..._arrays import Floats
from ..._files.spreadsheet import from_text
from ..._remedies import advice, option
from ...build.describing import named_axis
from ...build.distances import is_distance_matrix, mirrored
from ...errors import InputError
from ...io.data import Data, Dates, Options
from ...io.formats.common import chosen_channel
from ...io.nodata import holds
from ...io.tables.cells import decimal_evidence, is_missing, is_number
from ...io.tables.columns import ArrayColumn, Column, TextColumn, called, first_rounded
from ...io.tables.rows import line_list
from ..selection import MISSING_REMEDY, with_gaps, without_gaps
from .axis_columns import is_ordered
from .roles import Roles, assign_roles

_SUMMARY = re.compile(r"(grand |sub)?totals?|sum(me)?|mean|average|median|gesamt", re.IGNORECASE)


class Table(NamedTuple):
    """Columns of equal length. One from a file has the line of each row, and a delimiter."""

    columns: Sequence[Column]
    names: Sequence[str] | None
    lines: Sequence[int] | None = None
    delimiter: str = ","
    row_names: Sequence[str] | None = None  # the index of a data frame

    def place(self, row: int) -> str:
        """Return what to call a row in a message."""
        return f"line {self.lines[row]}" if self.lines else f"row {row + 1}"


def assembled(table: Table, options: Options) -> tuple[Data, Roles, str]:
    """Return the numbers in a table, the roles of its columns, and its decimal mark."""
    chosen_channel(1, options)
    columns, names = table.columns, table.names
    roles = assign_roles(columns, names, options, table.row_names)
    mark = options.decimal or _decimal_mark(table, roles.data)
    parsed = [_numbers(table, k, mark, options, len(roles.data)) for k in roles.data]
    labels = table.row_names if options.by is None else None
    if labels is None and roles.labels is not None:
        labels = columns[roles.labels].cells
        labels = list(map(from_text, labels)) if table.lines else labels
    dates, groups = roles.dates, roles.groups
    data = Data(
        parsed[0][0] if len(parsed) == 1 else np.column_stack([values for values, _ in parsed]),
        tuple(names[k] for k in roles.data) if names else None,
        None if labels is None else tuple(labels),
        ("numbers have decimal commas",) * (mark == ","),
        dates=None if dates is None else Dates(called(names, dates), columns[dates].ranks()),
        groups=None if groups is None else columns[groups].name or groups + 1,
        rounded=next((complaint for _, complaint in parsed if complaint), None),
    ).noting(*roles.doubts, doubt=True)
    if dates is not None and len(parsed) == 1 and (moments := columns[dates].moments()) is not None:
        data = data.along(named_axis(columns[dates].name or "time", moments))

    if options.kind is None and _is_labelled_with_gaps(data):
        options = replace(options, kind="distances")
    data, gaps = with_gaps(data, options)
    by_row = gaps.reshape(len(gaps), -1)
    if gaps.any() and options.missing == "error":
        row, j = np.argwhere(by_row)[0].tolist()
        cell = columns[roles.data[j]].cells[row]
        found = f"has no usable value ({cell!r})" if cell else "is empty or NaN"
        where = f"{table.place(row)}, {called(names, roles.data[j])}"
        raise InputError(f"{where}, {found}; " + MISSING_REMEDY)
    data = _without_summary(data, table)
    count = len(data.values)
    lines = table.lines and line_list(np.compress(by_row[:count].any(axis=1), table.lines).tolist())
    return without_gaps(data, gaps[:count], options, lines or None), roles, mark


def _is_labelled_with_gaps(data: Data) -> bool:
    """Return whether a table is named distances that are infinite, or fill one triangle."""
    square = data.values.ndim == 2 and data.row_names and data.row_names == data.column_names
    if not square or np.isfinite(data.values).all():
        return False
    return is_distance_matrix(mirrored(data.values))


def _numbers(
    table: Table, k: int, mark: str, options: Options, width: int
) -> tuple[Floats, str | None]:
    """Return a column with NaN where it is missing, and a complaint if it is a rounded axis."""
    column, name = table.columns[k], called(table.names, k)
    if isinstance(column, ArrayColumn) and column.content(1) == "dates":
        raise InputError(
            f"{name} holds dates; " + advice("convert it to numbers, or choose other `columns=...`")
        )
    values = column.numbers(mark)
    if isinstance(column, TextColumn):
        for row in np.flatnonzero(~np.isfinite(values)).tolist():
            cell = column.cells[row].strip()
            if not is_missing(cell):
                skip = (
                    ", pass " + option("skip_lines", table.lines[row]) + "," if table.lines else ","
                )
                raise InputError(f"{table.place(row)}, {name}, " + _complaint(cell, mark, skip))
            if re.fullmatch(r"(?i)\+?inf(inity)?", cell):
                values[row] = np.inf
    is_axis = width > 1 and vocabulary.is_axis(column.name)
    if options.nodata is not None:
        absent = holds(column.stored if isinstance(column, ArrayColumn) else values, options.nodata)
        # A no-data value of 0 must not take the start of a time axis with it.
        if not (is_axis and is_ordered(values)):
            values[absent] = np.nan
    if (rounded := first_rounded(column, values)) is None:
        return values, None
    complaint = (
        f"{table.place(rounded)}, {name}, is {column.cells[rounded]:.40}, a whole number "
        "beyond 2**53, which floats would round; "
        + advice("subtract an offset, or choose other `columns=...`")
    )
    if not is_axis:
        raise InputError(complaint)
    return values, complaint


def _complaint(cell: str, mark: str, skip: str) -> str:
    if is_number(cell, mark):
        return f"is {cell!r:.40}, too large for a float; rescale the data"
    if is_number(cell):
        return f"is {cell!r:.40}, but the decimal mark elsewhere is {mark!r}; use one mark only"
    return (
        f"is {cell!r:.40}, not a plain number; mend it"
        + skip
        + advice(" or choose other `columns=...`")
    )


def _decimal_mark(table: Table, chosen: list[int]) -> str:
    columns = [column.cells for k in chosen if isinstance(column := table.columns[k], TextColumn)]
    proven, doubtful = decimal_evidence(itertools.chain.from_iterable(columns))
    if proven or not doubtful:
        return proven or "."
    # Semicolons go with decimal commas, and everything else with points.
    usual = "," if table.delimiter == ";" else "."
    if usual in doubtful and not any(",."[usual == ","] in c for cells in columns for c in cells):
        return usual
    row = next(cells.index(doubtful) for cells in columns if doubtful in cells)
    raise InputError(
        f"{table.place(row)} has {doubtful!r}, where the mark may be decimal or group "
        "thousands; "
        + advice("say which mark is the decimal one, with `decimal='.'` or `decimal=','`")
    )


def _without_summary(data: Data, table: Table) -> Data:
    """Leave out a last row that is named like a total, and is one."""
    names, last = data.row_names, len(data.values) - 1
    if not (names and last and _SUMMARY.fullmatch(names[-1].rstrip(":"))):
        return data
    row = f"{table.place(last)} ({names[-1]!r})"
    if _sums_up(data.values):
        return data.take_rows(np.arange(last)).noting(
            f"{row} sums up the others, and was left out", doubt=True
        )
    remedy = "pass " + option("skip_lines", table.lines[-1]) if table.lines else "drop it"
    return data.noting(f"{row} was read as data; if it is not, " + remedy, doubt=True)


def _sums_up(values: Floats) -> bool:
    """Return whether the last row is the sum or the mean of the others in some column."""
    with np.errstate(all="ignore"):
        totals = np.array([values[:-1].sum(axis=0), values[:-1].mean(axis=0)])
        return bool(np.isclose(totals, values[-1], rtol=1e-3, atol=0).any())
