"""What an odd row at the top of a table is: faulty data, a header of numbers, or units."""

import re

import numpy as np

from ... import _vocabulary as vocabulary
from ...io.tables.cells import is_date, is_missing, is_text, numbers
from ...io.tables.rows import Row, filled, sample
from .axis_columns import is_even, is_ordered

_AXIS_UNIT = re.compile(
    r"[mµμun]?s|sec|min|h|d|yr|[kcmµμun]?m|ft|[kMG]?Hz|1/cm|cm\^?-1|k?eV|deg|°|UTC"
)
_EXCUSE = re.compile(
    r"ND|NM|[*?]{2,}|(?i:err(or)?|fail(ed)?|invalid|bdl|<?lo[dq]|over(flow|range)|ovf|trace"
    r"|unknown|unavailable|offline|timeout|not[ _](available|measured|detected|recorded))"
)


def is_faulty_data(above: list[Row], body: list[Row], width: int, numeric: list[int]) -> bool:
    """Return whether the last row above the data is one of them, with gaps or words for values."""
    row = above[-1]
    if not any(map(is_text, row.cells)):
        return True
    if len(row.cells) != width:
        return False
    under_header = len(above) > 1 and filled(above[-2]) == width
    if len(numeric) == width:
        excused = all(is_missing(cell) or is_excuse(cell) for cell in row.cells)
        return excused and under_header and above[-2].line == row.line - 1 and "Na" not in row.cells
    pairs = zip(row.cells, body[0].cells, strict=False)
    labels = [pair for k, pair in enumerate(pairs) if k not in numeric]
    if dated := [is_date(cell) for cell, below in labels if is_date(below)]:
        return all(dated)
    values = [row.cells[k] for k in numeric]
    # Na is sodium, and an empty cell may be the rest of a title.
    if not all(is_missing(cell) or is_excuse(cell) for cell in values) or "Na" in values:
        return False
    return under_header or (all(values) and not vocabulary.names_rows(row.cells[0]))


def is_excuse(cell: str) -> bool:
    """Return whether a cell is a word that instruments write in place of a value."""
    return _EXCUSE.fullmatch(cell) is not None


def scale_in_first_row(body: list[Row], numeric: list[int]) -> str | None:
    """Return "header" if the first row is years or a scale, "doubt" if it may be, or else None."""
    if len(numeric) < 2:
        return None
    rows = [row.cells for row in (body[0], *sample(body[1:], 20)) if len(row.cells) > numeric[-1]]
    mark = "," if any("," in cells[k] for cells in rows for k in numeric[:50]) else "."
    first, *rest = (numbers([cells[k] for k in numeric], mark) for cells in rows)
    if not rest or len(body[0].cells) <= numeric[-1] or not is_ordered(first, strictly=True):
        return None
    labelled, even = 0 not in numeric, is_even(first)
    # Rows that are in order too, and among the same values, show that such rows are data.
    within = [(first.min() <= row) & (row <= first.max()) for row in rest]
    near = np.mean([np.abs(row - first) < 0.1 * np.abs(first) for row in rest]) > 0.3
    years = (first == np.floor(first)).all() and first.min() >= 1700 and first.max() <= 2200
    if years and (even or labelled or len(first) > 3) and not near:
        return "header"
    if np.mean([is_even(row) if even else is_ordered(row) for row in rest]) >= 0.5:
        return None
    if (
        labelled
        and even
        and len(first) > 3
        and not near
        and not np.any(within)
        and first.min() >= 100
    ):
        return "header"
    return "doubt" if len(first) > (3 if even and not years else 2 if years else 5) else None


def is_units(row: Row, above: Row, width: int) -> bool:
    """Return whether a row gives the units of the names above it."""
    if all(re.fullmatch(r"|\(.*\)|\[.*\]", cell) for cell in row.cells):
        return True
    names = width > 1 and filled(above) == width and vocabulary.is_axis(above.cells[0])
    return names and _AXIS_UNIT.fullmatch(row.cells[0]) is not None
