"""A table of numbers from text, as people and spreadsheets really save it."""

import contextlib
import itertools
import re
from collections.abc import Sequence

import numpy as np

from ..._arrays import Floats
from ..._files.disk import MIB
from ...errors import InputError
from ..data import Data, Options
from .bulk import Pattern, extended
from .cells import decimal_evidence, is_missing, is_number, numbers
from .columns import called, choose
from .layout import Layout, find_layout
from .rows import (
    NONE,
    Row,
    declared_delimiter,
    delimiter_name,
    find_delimiter,
    is_comment,
    line_list,
    split_lines,
    split_rows,
    usable_lines,
)

# A long table is read cell by cell only as far as this, if the rest is plain numbers.
HEAD_CHARACTERS, HEAD_LINES = 200_000, 20
# Reading cell by cell takes some 25 times the size of the text in memory.
MAX_MIXED_CHARACTERS = 100 * MIB

_SUMMARY = re.compile(r"(grand |sub)?totals?|sum(me)?|mean|average|median|gesamt", re.IGNORECASE)
_TIME = re.compile(r"(date|time|timestamp|year|day)\b.*", re.IGNORECASE)


def read_table(text: str, options: Options) -> Data:
    """Return the numbers in a table, with a note on everything else in it."""
    lines = split_lines(text)
    head = max(int(len(lines) * HEAD_CHARACTERS / max(len(text), 1)), HEAD_LINES)
    if len(lines) > 2 * head:
        # Any fault is left for the careful reading of the whole, which can say where it is.
        with contextlib.suppress(InputError):
            if data := extended(*_read_cells(lines[:head], options), lines[head - 1 :]):
                return data
    if len(text) > MAX_MIXED_CHARACTERS:
        raise InputError(
            f"a table above {MAX_MIXED_CHARACTERS // MIB} MiB must have only plain numbers under "
            "its header, with none missing; save the data as .npy"
        )
    return _read_cells(lines, options)[0]


def _read_cells(text_lines: list[str], options: Options) -> tuple[Data, Pattern]:
    """Read a table cell by cell."""
    (body, header, titles), delimiter, doubts = _laid_out(text_lines, options)
    names = header.cells if header else None
    lines = [row.line for row in body]
    cells = list(zip(*(row.cells for row in body), strict=True))
    choice = choose(cells, names, options.columns, options.index)
    chosen = [cells[k] for k in choice.data]
    mark = options.decimal or _decimal_mark(chosen, lines, delimiter)
    values = np.column_stack([numbers(column, mark) for column in chosen])
    gaps = ~np.isfinite(values)
    for i, j in np.argwhere(gaps).tolist():
        cell = chosen[j][i]
        if options.missing == "error" or not is_missing(cell):
            where = f"line {lines[i]}, {called(names, choice.data[j])}"
            raise InputError(f"{where}, {_complaint(cell, mark, lines[i])}")

    notes = [] if delimiter == NONE else [f"cells are separated by {delimiter_name(delimiter)}"]
    if mark == ",":
        notes.append("numbers have decimal commas")
    notes.append(f"line {header.line} is the header" if header else "there is no header")
    guessed = delimiter == NONE and mark == "," and not options.decimal
    if guessed and all(re.fullmatch(r"-?\d+,(0|[1-9]\d*)", cell) for cell in chosen[0]):
        doubts.append("each line was read as one number; for two columns, pass `delimiter=','`")
    if titles:
        doubts.append(f"{line_list([row.line for row in titles])}: left out, as a title")
    doubts += choice.notes
    row_names = None if choice.labels is None else cells[choice.labels]
    if row_names and len(values) > 1 and _SUMMARY.fullmatch(row_names[-1].rstrip(":")):
        last = f"line {lines[-1]} ({row_names[-1]!r})"
        if _sums_up(values):
            doubts.append(f"{last} sums up the others, and was left out")
            values, gaps, row_names, lines = values[:-1], gaps[:-1], row_names[:-1], lines[:-1]
        else:
            doubts.append(f"{last} was read as data; if it is not, pass `skip_lines={lines[-1]}`")
    if options.columns is None and len(chosen) > 1:
        for j, k in enumerate(choice.data):
            named_so = names and _TIME.fullmatch(names[k])
            if named_so or (j == 0 and options.index is None and _rises_evenly(values[:, 0])):
                doubts.append(
                    f"{called(names, k)} looks like an axis or a time, but was read as data; if "
                    "it is not, choose the other `columns=...`"
                )
    if gaps.any() and options.missing == "skip":
        kept = np.logical_not(gaps.any(axis=1)).tolist()
        if not any(kept):
            raise InputError("every row has a missing cell; choose other columns")
        dropped = np.compress(gaps.any(axis=1), lines).tolist()
        notes.append(f"{line_list(dropped)}: skipped, for missing cells")
        values, row_names = values[kept], row_names and tuple(itertools.compress(row_names, kept))
    elif gaps.any():
        notes.append(f"{gaps.sum():,} missing cells are masked")
    data = Data(
        values[:, 0] if len(chosen) == 1 else values,
        tuple(names[k] for k in choice.data) if names else None,
        row_names,
        (*notes, *doubts),
        tuple(doubts),
    )
    return data, Pattern(delimiter, mark, len(cells), choice.data, choice.labels)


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
    if empty := _empty_within(layout.body, lines, blank, options):
        doubts.append(f"{line_list(empty)}: empty, and left out")
    return layout, delimiter, doubts


def _empty_within(
    body: list[Row], lines: list[str], blank: list[int], options: Options
) -> list[int]:
    """Return the empty lines between rows of data, which might stand for missing values."""
    within = range(body[0].line, body[-1].line)
    empty = {n for n in within if lines[n - 1].isspace()} | {n for n in blank if n in within}
    return sorted(empty - options.skip_lines)


def _decimal_mark(columns: Sequence[Sequence[str]], lines: list[int], delimiter: str) -> str:
    proven, doubtful = decimal_evidence(itertools.chain.from_iterable(columns))
    if proven or not doubtful:
        return proven or "."
    # Semicolons go with decimal commas, and everything else with points.
    usual = "," if delimiter == ";" else "."
    if usual in doubtful and not any(",."[usual == ","] in c for cells in columns for c in cells):
        return usual
    line = next(lines[cells.index(doubtful)] for cells in columns if doubtful in cells)
    raise InputError(
        f"line {line} has {doubtful!r}, where the mark may be decimal or group thousands; say "
        "which mark is the decimal one, with `decimal='.'` or `decimal=','`"
    )


def _complaint(cell: str, mark: str, line: int) -> str:
    if is_missing(cell):
        found = f"has no usable value ({cell!r})" if cell else "is empty"
        return f"{found}; fill it in, or pass `missing='skip'` for its row or `missing='mask'`"
    if is_number(cell, mark):
        return f"is {cell!r:.40}, too large for a float; rescale the data"
    if is_number(cell):
        return f"is {cell!r:.40}, but the decimal mark elsewhere is {mark!r}; use one mark only"
    return (
        f"is {cell!r:.40}, not a plain number; mend it, pass `skip_lines={line}`, or choose "
        "other `columns=...`"
    )


def _sums_up(values: Floats) -> bool:
    """Return whether the last row is the sum or the mean of the others in some column."""
    with np.errstate(all="ignore"):
        totals = np.array([values[:-1].sum(axis=0), values[:-1].mean(axis=0)])
        return bool(np.isclose(totals, values[-1], rtol=1e-3, atol=0).any())


def _rises_evenly(column: Floats) -> bool:
    with np.errstate(all="ignore"):
        steps = np.diff(column)
        return len(steps) > 3 and bool(steps.min() > 0 and steps.max() <= 1.05 * steps.min())
