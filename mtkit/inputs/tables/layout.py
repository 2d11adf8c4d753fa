"""Where the data of a table start, and which row above them is its header."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from ... import _vocabulary as vocabulary
from ..._remedies import advice, option
from ...errors import InputError
from ...io.tables.cells import (
    is_amount,
    is_censored,
    is_missing,
    is_number,
    is_text,
    mostly_numbers,
)
from ...io.tables.rows import Row, filled, sample
from .first_rows import is_excuse, is_faulty_data, is_units, scale_in_first_row

_SPOILED_NUMBER = re.compile(r"^\W*\d|(?<!\w)\d+[.,．]\d|\s[-+]?\d+$")


class Layout(NamedTuple):
    """The rows of data, all of one width, and what stood above them."""

    body: list[Row]
    header: Row | None
    titles: list[Row]
    doubts: tuple[str, ...] = ()


def find_layout(rows: list[Row], header: int | bool | None, comment: Row | None) -> Layout:
    """Split the rows. `comment` is the last comment above them, which may be the header."""
    if header is True:
        header = rows[0].line
    if header:
        start = next((k for k, row in enumerate(rows) if row.line == header), None)
        if start is None:
            raise InputError(
                f"line {header} has no cells, so it cannot be " + option("header", header)
            )
        body = rows[start + 1 :]
        width, numeric = _shape(body)
        named = _fitted(rows[start], max(width, filled(rows[start])))
        more = list(itertools.takewhile(lambda row: _is_more_names(row, width, numeric), body))
        body = _padded(body[len(more) :], max(width, len(named.cells)))
        return Layout(body, named, rows[:start] + more)

    width, numeric = _shape(rows)
    if header is False:
        return Layout(_padded(rows, width), None, [])
    start = next((k for k, row in enumerate(rows) if _is_data(row, width, numeric)), None)
    if start is None:  # every row has a fault, and the first one's message will name it
        start = next(k for k, row in enumerate(rows) if any(map(is_number, row.cells)))
    above, body = rows[:start], rows[start:]
    # Rows of gaps right above the first full row are data too.
    while above and is_faulty_data(above, body, width, numeric):
        body.insert(0, above.pop())
    if len(body) > 1 and _is_numeric_header(body, numeric, bool(above)):
        above.append(body.pop(0))
        return Layout(_padded(body, width), _fitted(above[-1], width), above[:-1])
    doubts = []
    if len(body) > 1 and not (above and filled(above[-1]) >= max(width - 1, 2)):
        line, verdict = body[0].line, scale_in_first_row(body, numeric)
        if verdict == "header":
            doubt = f"line {line} was taken for a header; " + advice(
                "if it is data, pass `header=False`"
            )
            return Layout(_padded(body[1:], width), _fitted(body[0], width), above, (doubt,))
        if verdict:
            doubts.append(
                f"line {line} is in order like a header of numbers, but was read as data; "
                "settle it with " + option("header", line) + advice(" or `header=False`")
            )

    found = None
    stacked: list[Row] = []
    while above and _is_more_names(above[-1], width, numeric):
        stacked.insert(0, above.pop())
    # Of several rows of names, the first has the keys. The others describe them, or give units.
    full = [row for row in stacked if filled(row) == width == len(set(row.cells))]
    if len(stacked) > 2 and full:
        return Layout(_padded(body, width), full[0], above + [r for r in stacked if r != full[0]])
    above += stacked
    if above and _is_header(above[-1], width, numeric):
        found = above.pop()
        rival = any(filled(row) >= width for row in above)
        cells = [cell for k, cell in enumerate(_fitted(found, width).cells) if k in numeric]
        if any(is_amount(cell) or (rival and _SPOILED_NUMBER.search(cell)) for cell in cells):
            raise _undecided(found)
        if len(cells) == 1 and is_censored(cells[0]):
            raise _undecided(found)
        if cells and all(_SPOILED_NUMBER.match(c) or is_excuse(c) for c in cells):
            doubts.append(
                f"line {found.line} ({' | '.join(found.cells)!r:.50}) was taken for the "
                "header, but may be faulty data; settle it with "
                + option("header", found.line)
                + advice(" or `header=False`")
            )
        # A row of units must not displace the names above it.
        if above and is_units(found, above[-1], width) and _is_header(above[-1], width, numeric):
            found, above[-1] = above[-1], found
    elif comment and not above and len(comment.cells) == width and all(map(is_text, comment.cells)):
        found = comment
    for row in above:
        only_numbers = any(map(is_number, row.cells)) and not any(map(is_text, row.cells))
        if only_numbers or (found is None and _resembles_data(row, width)):
            raise _undecided(row)
    if found:
        width = max(width, filled(found))
    return Layout(_padded(body, width), found and _fitted(found, width), above, tuple(doubts))


def _shape(rows: list[Row]) -> tuple[int, list[int]]:
    """Return the usual width of the rows that have numbers, and the columns that hold them."""
    count = min(max(50_000 // len(rows[-1].cells), 5), 300) if rows else 1
    counted = [row.cells for row in sample(rows, count) if any(map(is_number, row.cells))]
    if not counted:
        example = f" (line {rows[-1].line} is {' | '.join(rows[-1].cells)!r:.50})" if rows else ""
        raise InputError(
            f"it has no rows of numbers{example}; "
            + advice("check the file, or say what separates its cells, as in `delimiter=';'`")
        )
    widths = Counter(map(len, counted))
    width = max(widths, key=lambda w: (widths[w], w))
    columns = zip(*(cells for cells in counted if len(cells) == width), strict=True)
    return width, [k for k, cells in enumerate(columns) if mostly_numbers(cells)]


def _is_data(row: Row, width: int, numeric: list[int]) -> bool:
    cells = [row.cells[k] for k in numeric if k < len(row.cells)]
    whole = len(cells) == len(numeric) and filled(row) <= width
    return whole and any(map(is_number, cells)) and not any(map(is_text, cells))


def _resembles_data(row: Row, width: int) -> bool:
    return filled(row) >= max(width - 1, 1) and 2 * sum(map(is_number, row.cells)) >= filled(row)


def _is_more_names(row: Row, width: int, numeric: list[int]) -> bool:
    """Return whether a row has words, and no number or excuse for one, above several columns."""
    cells = [row.cells[k] for k in numeric if k < len(row.cells)]
    if len(row.cells) != width or any(map(is_number, cells)):
        return False
    words = [cell for cell in cells if is_text(cell)]
    return len(words) > 1 and not any(is_excuse(c) or _SPOILED_NUMBER.match(c) for c in words)


def _is_header(row: Row, width: int, numeric: list[int]) -> bool:
    """Return whether a row names the columns. Refuse one that may as well be faulty data."""
    if filled(row) > width + (width > 1) * 8 or (len(row.cells) == 1 and width > 1):
        return False
    names = _fitted(row, width).cells
    cells = [names[k] for k in numeric]
    if any(map(is_number, cells)):
        if filled(row) >= width and not vocabulary.names_rows(names[0]):
            raise _undecided(row)
        return filled(row) >= width
    unnamed = [k for k in numeric if not names[k]]
    return unnamed in ([], [0]) or 2 * len(unnamed) < len(numeric)


def _is_numeric_header(body: list[Row], numeric: list[int], has_text_above: bool) -> bool:
    """Return whether the first row, though made of numbers, names the columns."""
    first, rest = body[0].cells, [row.cells for row in body[1:]]
    counts = [str(k) for k in range(len(first))]
    if not first[0] and len(first) > 1 and not any(is_missing(cells[0]) for cells in rest):
        # pandas leaves the corner empty, above the names of the rows.
        names = [cells[0] for cells in rest]
        counted = first[1:] == counts[:-1] and len(set(names)) == len(names)
        return counted or first[1:] == names or (0 not in numeric and not has_text_above)
    if has_text_above:
        return False
    named_alike = any(vocabulary.names_rows(cells[0]) for cells in rest[:20])
    if 0 not in numeric and vocabulary.names_rows(first[0]) and not named_alike:
        return True
    if len(first) > 1 and first == counts and all("." in c or "," in c for c in rest[0]):
        raise _undecided(body[0])
    return False


def _undecided(row: Row) -> InputError:
    return InputError(
        f"line {row.line} ({' | '.join(row.cells)!r:.50}) may be a header, a title or "
        "data; pass "
        + option("header", row.line)
        + ", "
        + option("skip_lines", row.line)
        + advice(" or `header=False`")
    )


def _fitted(header: Row, width: int) -> Row:
    """Return a header with one name a column. R leaves out the one above its row names."""
    cells = ["", *header.cells] if len(header.cells) == width - 1 else header.cells
    return Row(header.line, (cells + [""] * width)[:width])


def _padded(rows: list[Row], width: int) -> list[Row]:
    """Give short rows empty cells, which count as missing, and refuse long ones."""
    for row in rows:
        if len(row.cells) != width:
            if filled(row) > width:
                raise InputError(
                    f"line {row.line} has {filled(row)} cells where the others have {width}; mend "
                    "it, or leave it out with " + option("skip_lines", row.line)
                )
            row.cells[:] = (row.cells + [""] * width)[:width]
    return rows
