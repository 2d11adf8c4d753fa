"""Which columns of a table are data, and which only name or number its rows."""

import numbers
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...errors import InputError, InputTypeError
from .cells import is_amount, is_missing, is_number, mostly_numbers
from .rows import sample

_INDEX = re.compile(r"#|id|idx|index|no\.?|nr\.?|row|unnamed: 0|\w+[ _.]id", re.IGNORECASE)
_CLASS = re.compile(r"label|class|target|cluster|group|category|name", re.IGNORECASE)
_COORDINATE = re.compile(r"[xyz]\d*|\d+", re.IGNORECASE)


class Choice(NamedTuple):
    """The columns to read, the one that names the rows, and a note for each decision."""

    data: list[int]
    labels: int | None
    notes: list[str]


def called(names: Sequence[str] | None, k: int) -> str:
    """Return what to call a column in a message."""
    return f"column {names[k]!r:.40}" if names and names[k] else f"column {k + 1}"


def select(wanted: Any, names: Sequence[str] | None, width: int) -> list[int]:
    """Return the positions of columns given by name, or by number from 1."""
    keys = (
        list(wanted) if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
    )
    if not keys:
        raise InputError("no columns were chosen; name at least one")
    return [_position(key, names or (), width) for key in keys]


def _position(key: Any, names: Sequence[str], width: int) -> int:
    if isinstance(key, str):
        for fold in (str, lambda name: unicodedata.normalize("NFKC", name).strip().casefold()):
            found = [k for k, name in enumerate(names) if fold(name) == fold(key)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f"{len(found)} columns are named {key!r}; choose by number, as in "
                    f"`columns={found[0] + 1}`"
                )
        if not re.fullmatch(r"[0-9]{1,9}", key):
            known = ", ".join(map(repr, names[:12])) + (", …" if len(names) > 12 else "")
            hint = f"the columns are {known}" if names else "there is no header, so use numbers"
            raise InputError(f"no column is named {key!r}; {hint}")
        key = int(key)
    if isinstance(key, bool) or not isinstance(key, numbers.Integral):
        raise InputTypeError(f"a column is a name or a number, not {key!r:.40}")
    if not 1 <= int(key) <= width:
        raise InputError(f"there is no column {key}; they are counted from 1 to {width}")
    return int(key) - 1


def choose(
    columns: Sequence[Sequence[str]], names: Sequence[str] | None, wanted: Any, index: bool | None
) -> Choice:
    """Return the wanted columns, or else all but those that are empty, text or an index."""
    samples = [sample(cells, min(max(50_000 // len(columns), 5), 300)) for cells in columns]
    empty = [k for k, cells in enumerate(columns) if not any(cells)]
    text = [
        k
        for k, cells in enumerate(samples)
        if not (mostly_numbers(cells) or all(map(is_missing, cells)) or any(map(is_amount, cells)))
    ]
    if wanted is not None:
        data = select(wanted, names, len(columns))
        return Choice(data, 0 if index else next((k for k in text if k not in data), None), [])

    reasons = dict.fromkeys(empty, "is empty") | dict.fromkeys(text, "holds text")
    numeric = [k for k in range(len(columns)) if k not in reasons]
    for k in text:
        if k > 0 and 4 * sum(map(is_number, samples[k])) >= len(samples[k]):
            raise InputError(
                f"{called(names, k)} mixes numbers and text; mend it, or choose the columns to "
                f"read, as in `columns={_example(names, numeric)}`"
            )
    first = next((k for k in range(len(columns)) if k not in empty), 0)
    if index:
        reasons[first] = "is the index"
    elif index is None and len(numeric) > 1:
        for k in numeric:
            if reason := _numbering(columns, names, k, first, len(numeric)):
                reasons[k] = reason
    data = [k for k in range(len(columns)) if k not in reasons]
    if not data:
        raise InputError("no column is left that holds data; choose some, as in `columns=1`")

    labels = first if index else min(text or set(reasons) - set(empty), default=None)
    notes = [
        f"{called(names, k)} {reason}, and was {'used for names' if k == labels else 'left out'}"
        for k, reason in sorted(reasons.items())
        if not (index and k == first)
    ]
    if len(notes) > 6:
        notes[5:] = [f"{len(notes) - 5:,} more columns were left out likewise"]
    return Choice(data, labels, notes)


def _numbering(
    columns: Sequence[Sequence[str]], names: Sequence[str] | None, k: int, first: int, width: int
) -> str | None:
    """Return why a column of numbers is not data, if it is not. Refuse to guess."""
    cells, name = columns[k], names[k] if names else ""
    if not all(re.fullmatch(r"-?[0-9]{1,18}", cell) for cell in cells):
        return None
    if _CLASS.fullmatch(name):
        return "labels the rows"
    if _INDEX.fullmatch(name) or (names and k == first and not name):
        return "numbers the rows"
    counts = int(cells[0]) in (0, 1) and all(
        int(cell) == row for row, cell in enumerate(cells, int(cells[0]))
    )
    # A square table may be distances between points on a line.
    if k == first and counts and 2 < len(cells) != width and not _COORDINATE.fullmatch(name):
        raise InputError(
            f"{called(names, k)} counts {', '.join(cells[:3])}, …, so it may be an index or data; "
            "pass `index=True` to leave it out, or `index=False` to keep it"
        )
    return None


def _example(names: Sequence[str] | None, positions: list[int]) -> str:
    return repr([names[k] if names and names[k] else k + 1 for k in positions[:3]] or [1])
