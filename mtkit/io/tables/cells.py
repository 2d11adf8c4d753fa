"""What the cells of a table mean: numbers as people write them, gaps, and text."""

import contextlib
import math
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._checks import is_missing as is_absent

_MISSING = re.compile(
    r"|[+-]?(nan|inf|infinity)|n/?a|n\.a\.|<na>|nat|null|none|nil|missing|undefined"
    r"|no ?data|n\.d\.|n/d|-?nan\(ind\)|-?1\.#(ind|qnan|inf)0*|[-–—.?]|--+|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
_GROUPING = " '’\u00a0\u2009\u202f"
_MINUS = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e"} | dict.fromkeys(_GROUPING))
_AMOUNT = re.compile(r"[+-]?[$€£¥(]\s*[+-]?[\d.,]+\)?|[+-]?[\d.,\s]*\d\s*([%$€£¥-]|°[CF]?)")
_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([ T]\d\d:\d\d(:\d\d(\.\d{1,6})?)?)?)?")
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN_COLUMN = re.compile(r"[0-9eE+\-.\n]*")
_CENSORED = re.compile(r"[<>≤≥~≈]=?\s*[+-]?[\d.,]*\d(e[+-]?\d+)?|[+-]?[\d.,]*\d[\d.,]*[*?!+]+")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"""(\d{{4}}[-/.]\d\d?[-/.]\d\d? | \d{{4}}[-/]\d\d | \d{{4}}-?[qw]\d\d?
        | \d\d?[-/.]\d\d?[-/.]\d{{2,4}}
        | (\d\d?[-\s])?{_MONTH}[-\s](\d\d?,?\s)?\d{{2,4}} | (?=\d+:\d\d))
        ([t\s]?\d+:\d\d[\d:.]*\s?([ap]m|z|utc|[+-][\d:]+)?)?""",
    re.IGNORECASE | re.VERBOSE,
)
_INVISIBLE = " \t\r\n\u00a0\u200b\u2009\u202f\u3000\ufeff"


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}{_GROUPING}][0-9]{{3}})+"
    # "5." and ".5" are numbers, but "5," and ",5" are cells beside a delimiter.
    digits = rf"(?:{whole})(?:\.[0-9]*)?|\.[0-9]+" if point == "." else rf"(?:{whole})(?:,[0-9]+)?"
    # Fortran's D is an exponent only with its sign, so that labels such as "3D1" stay text.
    return re.compile(rf"[+\-−–]?(?:{digits})(?:(?:[eE][+\-−]?|[dD][+-])[0-9]+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def trimmed(cell: str) -> str:
    """Return a cell without the visible and invisible spaces around it."""
    return cell.strip(_INVISIBLE)


def is_missing(cell: str) -> bool:
    """Return whether a cell is empty, or is one of the usual words for having no value."""
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str, marks: str = ".,") -> bool:
    """Return whether a cell is a number, with any of the given decimal marks."""
    return any(_NUMBER[mark].fullmatch(cell) for mark in marks)


def is_text(cell: str) -> bool:
    """Return whether a cell is neither a number nor a gap."""
    return not (is_number(cell) or is_missing(cell))


def mostly_numbers(cells: Sequence[str]) -> bool:
    """Return whether a column has numbers, and no more text than numbers."""
    return sum(map(is_number, cells)) >= max(sum(map(is_text, cells)), 1)


def is_amount(cell: str) -> bool:
    """Return whether a cell is a number with a currency, a percent sign or the like."""
    return _AMOUNT.fullmatch(cell) is not None


def is_censored(cell: str) -> bool:
    """Return whether a cell is a number with a qualifier, such as <0.5 or 12*."""
    return _CENSORED.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Return whether a cell is a date, a time of day, or both."""
    return _DATE.fullmatch(cell) is not None


def date_ranks(cells: Sequence[str]) -> Floats | None:
    """Return numbers that order dates as time does, if the way they are written tells that."""
    readings = [cells]
    if not re.match(r"\d{4}", cells[0]):
        if not all(re.fullmatch(r"\d\d?[-/.]\d\d?[-/.]\d{4}", cell) for cell in cells):
            return None
        parts = [re.split(r"[-/.]", cell) for cell in cells]
        readings = [
            [f"{p[2]}{p[month]:0>2}{p[1 - month]:0>2}" for p in parts]
            for month in (0, 1)
            if all(int(p[month]) <= 12 for p in parts)
        ]
    elif len(set(map(len, cells))) > 1 or re.search(r"(?i)[ap]m|:.*[+-]", cells[0]):
        try:  # their text is not in their order
            moments = np.array(list(map(datetime.fromisoformat, cells)))
            return np.unique(moments, return_inverse=True)[1].astype(float)
        except (ValueError, TypeError):
            return None
    ranks = [np.unique(reading, return_inverse=True)[1].astype(float) for reading in readings]
    if len(ranks) == 2 and not np.array_equal(ranks[0], ranks[1]):  # day first, or month first
        ranks = [rank for rank in ranks if abs(np.sign(np.diff(rank)).sum()) == len(rank) - 1]
    return ranks[0] if ranks else None


def iso_dates(cells: Sequence[str]) -> Any:
    """Return cells such as 2024-03-01 or 2024-03-01 12:30 as dates, or None if one is not."""
    if not all(map(_ISO_DATE.fullmatch, cells)):
        return None
    try:
        return np.array(cells, "datetime64")
    except ValueError:
        return None


def written(value: Any) -> str:
    """Return a value in memory as the cell that a CSV file would have."""
    if is_absent(value) or value is np.ma.masked:
        return ""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def decimal_evidence(cells: Iterable[str]) -> tuple[str | None, str | None]:
    """Return the decimal mark that some cell proves, or else a cell like 1,234 that fits both."""
    doubtful = None
    for cell in cells:
        if "." in cell or "," in cell:
            if _MAYBE_THOUSANDS.fullmatch(cell):
                doubtful = doubtful or cell
            elif mark := next((mark for mark in ".," if is_number(cell, mark)), None):
                return mark, None
    return None, doubtful


def numbers(cells: Sequence[str], mark: str) -> Floats:
    """Return a column as floats, with NaN for each cell that is not a number."""
    if mark == "." and _PLAIN_COLUMN.fullmatch("\n".join(cells)):
        with contextlib.suppress(ValueError):
            return np.array(cells, float)
    matches, group = _NUMBER[mark].fullmatch, "," if mark == "." else "."
    table = _MINUS | str.maketrans({group: None, mark: "."})
    return np.array([float(c.translate(table)) if matches(c) else math.nan for c in cells], float)
