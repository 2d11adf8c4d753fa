"""A table of numbers from text, as people and spreadsheets really save it."""

import contextlib
import re
from dataclasses import replace

from ... import _vocabulary as vocabulary
from ..._files.disk import MIB
from ..._files.spreadsheet import from_text
from ..._remedies import advice, joined, message_of
from ...errors import InputError
from ...io.data import Data, Options, Sheet
from ...io.tables.columns import TextColumn, called
from ...io.tables.rows import (
    NONE,
    declared_delimiter,
    delimiter_name,
    find_delimiter,
    is_comment,
    line_list,
    split_lines,
    split_rows,
    usable_lines,
)
from .assembly import Table, assembled
from .bulk import Pattern, extended
from .distances import read_pairs, read_triangle
from .layout import Layout, find_layout
from .roles import Roles

# A long table is read cell by cell only as far as this, if the rest is plain numbers.
HEAD_CHARACTERS, HEAD_LINES = 200_000, 20
# Reading cell by cell takes some 25 times the size of the text in memory.
MAX_MIXED_CHARACTERS = 100 * MIB


def read_table(text: str, options: Options) -> Data:
    """Return the numbers in a table, with a note on everything else in it."""
    lines, small = split_lines(text), len(text) <= MAX_MIXED_CHARACTERS
    if options.kind == "distances" and small and (triangle := read_triangle(lines, options)):
        return triangle
    head = max(int(len(lines) * HEAD_CHARACTERS / max(len(text), 1)), HEAD_LINES)
    if len(lines) > 2 * head:
        # Any fault is left for the careful reading of the whole, which can say where it is.
        with contextlib.suppress(InputError):
            start, pattern = _read_cells(lines[:head], options)
            if pattern and (data := extended(start, pattern, lines[head - 1 :], options.nodata)):
                return data
    if not small:
        raise InputError(
            f"a table above {MAX_MIXED_CHARACTERS // MIB} MiB must have only plain numbers under "
            "its header, with none missing; save the data as .npy"
        )
    try:
        return _read_cells(lines, options)[0]
    except InputError as error:
        with contextlib.suppress(InputError):
            if options.kind is None and len(lines) > 2 and read_triangle(lines, options):
                error.args = (
                    (
                        message_of(error)
                        + advice("; if it is a triangle of distances, pass `kind='distances'`")
                    ),
                )
        raise


def _read_cells(lines: list[str], options: Options) -> tuple[Data, Pattern | None]:
    """Read a table cell by cell."""
    layout, delimiter, doubts = _laid_out(lines, options)
    data, pattern = _read_layout(layout, delimiter, options)
    if delimiter != NONE:
        data = replace(
            data, notes=(f"cells are separated by {delimiter_name(delimiter)}", *data.notes)
        )
    guessed = delimiter == NONE and pattern and pattern.decimal == "," and not options.decimal
    if guessed and all(re.fullmatch(r"-?\d+,(0|[1-9]\d*)", row.cells[0]) for row in layout.body):
        doubts.append(
            advice("each line was read as one number; for two columns, pass `delimiter=','`")
        )
    return data.noting(*doubts, doubt=True), pattern


def read_sheet(sheet: Sheet, options: Options) -> Data:
    """Return the numbers in a spreadsheet, by the rules for the same table in text."""
    try:
        layout = find_layout(sheet.rows, options.header, None)
        data = _read_layout(layout, ",", options)[0].noting(f"its sheet {sheet.name!r}")
    except InputError as error:
        error.args = (joined("; ", [message_of(error), *sheet.doubts]),)
        raise
    data = data.noting(*sheet.doubts, doubt=True)
    lines = [row.line for row in layout.body]
    if empty := sorted(set(range(lines[0], lines[-1])) - set(lines) - options.skip_lines):
        data = data.noting(f"{line_list(empty)}: empty, and left out", doubt=True)
    return data


def _read_layout(layout: Layout, delimiter: str, options: Options) -> tuple[Data, Pattern | None]:
    """Return the numbers under a header, and the pattern that any further rows would follow."""
    body, header, titles, _ = _with_wanted_names(layout, options)
    names = list(map(from_text, header.cells)) if header else None
    cells = zip(*(row.cells for row in body), strict=True)
    columns = [TextColumn(names[k] if names else "", column) for k, column in enumerate(cells)]
    table = Table(columns, names, [row.line for row in body], delimiter)
    pattern = None
    if options.kind != "distances" or not (data := read_pairs(table, options)):
        data, roles, mark = assembled(table, options)
        _refuse_counter(table, roles, options)
        pattern = Pattern(delimiter, mark, len(columns), roles.data, roles.labels)
    data = data.noting(f"line {header.line} is the header" if header else "there is no header")
    if titles:
        data = data.noting(
            f"{line_list([row.line for row in titles])}: left out, as a title", doubt=True
        )
    return data.noting(*layout.doubts, doubt=True), pattern


def _with_wanted_names(layout: Layout, options: Options) -> Layout:
    """Of several rows of names, take for the header the one with those that the options name."""
    keys = options.columns if isinstance(options.columns, list | tuple) else [options.columns]
    wanted = {key for key in (*keys, options.by) if isinstance(key, str) and not key.isdecimal()}
    rows = [layout.header] * bool(layout.header) + layout.titles * (options.header is None)
    for row in filter(None, rows):
        if wanted and wanted <= set(row.cells) and len(row.cells) == len(layout.body[0].cells):
            titles = [one for one in (*layout.titles, layout.header) if one and one is not row]
            return layout._replace(header=row, titles=sorted(titles))
    return layout


def _refuse_counter(table: Table, roles: Roles, options: Options) -> None:
    """Refuse a first column that counts the rows, unless its name or the options say what it is."""
    k, width = roles.data[0], len(roles.data)
    column = table.columns[k]
    cells, name = column.cells, column.name
    settled = options.columns is not None or options.index is not None or options.kind == "signal"
    if settled or width < 2 or any(any(before.cells) for before in table.columns[:k]):
        return
    is_axis = vocabulary.is_axis(name) and (width == 2 or options.each is not None)
    if (
        is_axis
        or vocabulary.is_coordinate(name)
        or (width == 2 and not vocabulary.is_generic(name))
    ):
        return
    # A square table may be distances between points on a line.
    starts = 2 < len(cells) != width and cells[0] in ("0", "1")
    if starts and all(cell == str(row) for row, cell in enumerate(cells, int(cells[0]))):
        raise InputError(
            f"{called(table.names, k)} counts {', '.join(cells[:3])}, …, so it may be an "
            "index or data; "
            + advice("pass `index=True` to leave it out, or `index=False` to keep it")
        )


def _laid_out(lines: list[str], options: Options) -> tuple[Layout, str, list[str]]:
    """Return the layout, the delimiter, and notes on the lines that have no part in the table."""
    if beyond := [n for n in options.skip_lines if n > len(lines)]:
        raise InputError(
            f"it has only {len(lines):,} lines, so line {min(beyond)} cannot be skipped"
        )
    declared = declared_delimiter(lines)
    numbered = usable_lines(lines, options.skip_lines | ({1} if declared else set()))
    comments = {n: line for n, line in numbered if is_comment(line) and n != options.header}
    numbered = [(n, line) for n, line in numbered if n not in comments]
    if not numbered:
        raise InputError("it has no rows of numbers; check that it was written in full")
    delimiter = options.delimiter or declared or find_delimiter(numbered, options.decimal)

    rows, blank = [], []
    for row in split_rows(numbered, delimiter):
        # In one column, "" is how a missing value is written. Wider empty rows only space things.
        if any(row.cells) or len(row.cells) == 1:
            rows.append(row)
        else:
            blank.append(row.line)
    if not rows:
        raise InputError("all its cells are empty; check that it was written in full")
    last_comment = None
    if above := [n for n in comments if n < rows[0].line]:
        bare = comments[above[-1]].strip().lstrip("#%/ ")
        last_comment = next(split_rows([(above[-1], bare)], delimiter), None)
    layout = find_layout(rows, options.header, last_comment)

    doubts = []
    if left_out := [n for n in comments if not (layout.header and n == layout.header.line)]:
        doubts.append(f"{line_list(left_out)}: left out, as a comment")
    if empty := _empty_within(layout, lines, blank, options):
        doubts.append(f"{line_list(empty)}: empty, and left out")
    return layout, delimiter, doubts


def _empty_within(
    layout: Layout, lines: list[str], blank: list[int], options: Options
) -> list[int]:
    """Return the empty lines between rows of data, which might stand for missing values."""
    body, header = layout.body, layout.header
    # In a single column, polars writes a missing first value as an empty line under the header.
    first = header if header and len(header.cells) == 1 else body[0]
    within = range(first.line, body[-1].line)
    empty = {n for n in within if lines[n - 1].isspace()} | {n for n in blank if n in within}
    return sorted(empty - options.skip_lines)
