"""What the cells of a table mean: numbers as people write them, gaps, and text."""

import contextlib
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..._arrays import Floats

_MISSING = re.compile(
    r"|[+-]?(nan|inf|infinity)|n/?a|n\.a\.|<na>|null|none|missing|[-–—.?]|--|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
_GROUPING = " '’\u00a0\u2009\u202f"
_MINUS = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e"} | dict.fromkeys(_GROUPING))
_AMOUNT = re.compile(r"[+-]?[$€£¥(]\s*[+-]?[\d.,]+\)?|[+-]?[\d.,\s]*\d\s*([%$€£¥-]|°[CF]?)")
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN_COLUMN = re.compile(r"[0-9eE+\-.\n]*")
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
