"""Distances that are not written as a square: one triangle, or a list of pairs."""

import re

import numpy as np

from ..._files.spreadsheet import from_text
from ...build.distances import from_triangle
from ...errors import InputError
from ...io.data import Data, Options
from ...io.tables.cells import decimal_evidence, is_missing, is_number, is_text, numbers
from ...io.tables.rows import SPACE, declared_delimiter, is_comment, split_rows, usable_lines
from ...tree.description import Description
from ..selection import narrowed
from .assembly import Table, assembled

_INFINITE = re.compile(r"\+?inf(inity)?", re.IGNORECASE)


def read_triangle(lines: list[str], options: Options) -> Data | None:
    """Return the square matrix of a triangle, or None if the lines are not one.

    Rows may start with their names, under a header or under their number, as in PHYLIP's files.
    """
    declared = declared_delimiter(lines)
    usable = usable_lines(lines, options.skip_lines | ({1} if declared else set()))
    numbered = [(n, line) for n, line in usable if line.strip(",;|\t \n") and not is_comment(line)]
    longest = max((line for _, line in numbered), key=len, default="")
    candidates = (d for d in "\t;|," if d in longest and d != options.decimal)
    delimiter = options.delimiter or declared or next(candidates, SPACE)
    ends = [sum(map(_is_filled, row.cells)) for row in split_rows(numbered[-2:], delimiter)]
    counted = len(numbered) > 2 and numbered[0][1].strip() == str(len(numbered) - 1)
    if len(ends) < 2 or (ends[0] == ends[1] and not counted):
        return None
    rows = [row.cells for row in split_rows(numbered, delimiter)]
    header: list[str] = []
    if counted and all(is_text(cells[0]) for cells in rows[1:]):
        del rows[0]
    elif sum(map(is_text, rows[0])) > 1:
        header = [cell for cell in rows.pop(0) if cell]
    names = [cells.pop(0) for cells in rows] if all(is_text(cells[0]) for cells in rows) else []
    entries = [_entries(cells) for cells in rows]
    mark = options.decimal or decimal_evidence(c for cells in entries for c in cells)[0]
    mark = mark or ("," if delimiter == ";" else ".")
    if not all(is_number(c, mark) or _INFINITE.fullmatch(c) for cells in entries for c in cells):
        return None
    parts = [np.nan_to_num(numbers(cells, mark), nan=np.inf, posinf=np.inf) for cells in entries]
    is_square = names and all(len(part) == len(parts) for part in parts)
    square = np.array(parts) if is_square else from_triangle(parts)
    if isinstance(square, list):
        return None
    # Without the diagonal, the first or the last point has no row, and is named in the header.
    names += (
        [name for name in header if name not in names] if len(parts[0]) > len(parts[-1]) else []
    )
    names = header[:1] + names if len(names) == len(square) - 1 == len(header) else names
    labels = next((tuple(found) for found in (names, header) if len(found) == len(square)), None)
    labels = labels and tuple(map(from_text, labels))
    notes = () if is_square else ("it is one triangle of a matrix",)
    return narrowed(
        Data(square, labels, labels, notes, description=Description("distances")), options
    )


def _is_filled(cell: str) -> bool:
    return not is_missing(cell) or _INFINITE.fullmatch(cell) is not None


def _entries(cells: list[str]) -> list[str]:
    """Return the cells of a row without the gaps at its ends."""
    filled = [k for k, cell in enumerate(cells) if _is_filled(cell)]
    return cells[filled[0] : filled[-1] + 1] if filled else []


def read_pairs(table: Table, options: Options) -> Data | None:
    """Return rows of two points and their distance as a sparse matrix, or None for any other."""
    from scipy.sparse import coo_array

    if len(table.columns) != 3 or options.columns is not None or options.by is not None:
        return None
    ends, count = table.columns[:2], len(table.columns[0])
    named = all(end.content(300) != "numbers" for end in ends)
    # Three rows of three numbers are a square matrix, and two are one with its labels.
    if not named and not (count > 3 and all(end.is_whole() for end in ends)):
        return None
    lengths = assembled(table, Options(columns=3, decimal=options.decimal, kind="distances"))[0]
    if not all(all(end.cells) for end in ends):
        raise InputError("a pair lacks one of its points; fill it in, or remove the row")
    keys = [np.array(end.cells) if named else end.numbers() for end in ends]
    points, first, index = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    cells = [*ends[0].cells, *ends[1].cells]
    matrix = coo_array((lengths.values, index.reshape(2, -1)), (len(points),) * 2)
    note = f"each row is a pair, among {len(points):,} points"
    return narrowed(Data(matrix, None, tuple(cells[k] for k in first), (note,)), options)
