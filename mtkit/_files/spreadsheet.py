"""CSV in which names stay text when a spreadsheet opens it."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from .._arrays import Floats
from .disk import utf8, write_bytes

# Names that a spreadsheet would run as a formula, or turn into a number, a date or a boolean.
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_REINTERPRETED = re.compile(
    rf"""[\t\r\n]|\s*(
        [=+\-@'#＝＋－＠]
        | ([(.$€£]*\d[\d\s.,:/%$€£)+\-]*(e[+-]?\d+|[ap]m|t[\d:.]+z?)?
           | (\d+[\s/\-]*)?{_MONTH}[\s./\-]*\d[\d\s,/\-]* | \d+[\s/\-]*{_MONTH} | true | false)\s*$
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def as_text(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would not keep as text."""
    return "'" + name if _REINTERPRETED.match(name) else name


def from_text(cell: str) -> str:
    """Return the name that `as_text` wrote as a cell."""
    return cell[1:] if cell[:1] == "'" and as_text(cell[1:]) == cell else cell


def rows_csv(rows: Iterable[Iterable[Any]]) -> str:
    """Return rows in which text stays text, each number in the shortest digits that are exact."""
    text = io.StringIO()
    # Quoted names also hold together where a spreadsheet splits at semicolons or tabs.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue()


def matrix_csv(values: Floats, row_names: Sequence[str], column_names: Sequence[str]) -> str:
    """Return a matrix with its names."""
    rows = ([name, *row.tolist()] for name, row in zip(row_names, values, strict=True))
    return rows_csv(itertools.chain([["", *column_names]], rows))


def frame_csv(frame: Any) -> str:
    """Return a pandas table without its index. Missing cells are empty."""

    def decoded(cell: Any) -> Any:
        return cell.decode(errors="backslashreplace") if isinstance(cell, bytes) else cell

    rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return rows_csv([map(str, frame.columns), *(map(decoded, row) for row in rows)])


def csv_bytes(text: str) -> bytes:
    """Encode CSV. Without a byte-order mark, Excel would read UTF-8 as a legacy code page."""
    return utf8(text if text.isascii() else "\ufeff" + text)


def write_csv(path: Path, text: str) -> None:
    """Write CSV to a file."""
    write_bytes(path, csv_bytes(text))
