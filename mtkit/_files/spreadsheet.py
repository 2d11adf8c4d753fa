"""CSV in which names stay text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Sequence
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


def matrix_csv(values: Floats, row_names: Sequence[str], column_names: Sequence[str]) -> str:
    """Return a matrix with its names, each number in the shortest digits that are exact."""
    text = io.StringIO()
    # Quoted names also hold together where a spreadsheet splits at semicolons or tabs.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["", *map(as_text, column_names)])
    for name, row in zip(row_names, values, strict=True):
        writer.writerow([as_text(name), *row.tolist()])
    return text.getvalue()


def frame_csv(frame: Any) -> str:
    """Return a pandas table without its index. Missing cells are empty, and text stays text."""

    def cell(value: Any) -> Any:
        if isinstance(value, bytes):
            value = value.decode(errors="backslashreplace")
        return as_text(value) if isinstance(value, str) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([as_text(str(name)) for name in frame.columns])
    rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    writer.writerows([cell(value) for value in row] for row in rows)
    return text.getvalue()


def write_csv(path: Path, text: str) -> None:
    """Write CSV. Without a byte-order mark, Excel would read UTF-8 as a legacy code page."""
    write_bytes(path, utf8(text if text.isascii() else "\ufeff" + text))
