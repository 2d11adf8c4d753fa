"""Which columns of a table are data, and which only name, number or date its rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import _vocabulary as vocabulary
from ..._files.spreadsheet import from_text
from ..._remedies import advice
from ...errors import InputError
from ...io.data import Options
from ...io.tables.columns import ArrayColumn, Column, called, example, select
from ...io.tables.rows import sample

_REASONS = {
    "empty": "is empty",
    "text": "holds text",
    "mixed": "holds text",
    "booleans": "holds booleans",
    "dates": "holds dates",
}


class Roles(NamedTuple):
    """The columns to read, those with other parts to play, and a warning for each left out."""

    data: list[int]
    labels: int | None
    dates: int | None = None
    groups: int | None = None  # labels that repeat, as those of a long table do
    doubts: tuple[str, ...] = ()


def assign_roles(
    columns: Sequence[Column],
    names: Sequence[str] | None,
    options: Options,
    row_names: Sequence[str] | None,
) -> Roles:
    """Return the wanted columns, or else all but those that are empty, text, ids or classes."""
    count = min(max(50_000 // len(columns), 5), 300)
    contents = [column.content(count) for column in columns]
    by = None if options.by is None else select(options.by, names, len(columns))[0]
    measured = any(
        content == "numbers" and not vocabulary.is_axis(column.name)
        for content, column in zip(contents, columns, strict=True)
    )
    if not measured:
        contents = ["numbers" if content == "booleans" else content for content in contents]
    text = [k for k, content in enumerate(contents) if content not in ("numbers", "empty")]
    # In a matrix with the same names on both sides, "group" is the name of a row.
    side = next((k for k in (0, *text[:1]) if _names_the_others(columns, k)), None)
    square = side is not None or bool(row_names and [*row_names] == [*(names or ())])
    # An empty column is part of such a matrix, or of a data frame's grid, and no stray delimiter.
    is_grid = options.missing == "mask" or options.kind in ("grid", "distances")
    for k, column in enumerate(columns):
        if contents[k] == "empty" and (square or (is_grid and isinstance(column, ArrayColumn))):
            contents[k] = "numbers"
    if options.columns is not None:
        data = select(options.columns, names, len(columns))
        labels = 0 if options.index else next((k for k in text if k not in data), None)
        if by is None:
            return Roles(data, labels)
        return Roles(_required([k for k in data if k != by]), by, _first(contents, "dates", by))

    reasons = {k: _REASONS[content] for k, content in enumerate(contents) if content != "numbers"}
    first = next((k for k, content in enumerate(contents) if content != "empty"), 0)
    asked = {by, first if options.index else None}
    numeric = [k for k in range(len(columns)) if k not in reasons and k not in asked]
    for k, content in enumerate(contents):
        # A data frame's strings may be codes, unless they are all the values that it has.
        if (
            content == "mixed"
            and k > 0
            and k not in asked
            and not (columns[k].declared and measured)
        ):
            raise InputError(
                f"{called(names, k)} mixes numbers and text; mend it, or choose the columns to "
                f"read, as in " + example(names, numeric)
            )
    if side == 0 and 0 in numeric:
        reasons[0] = "names the rows"
    elif options.index is not False and not square:
        reasons |= _numberings(columns, numeric, first if names else None)
    data = _required([k for k in numeric if k not in reasons])

    left = [k for k in sorted(reasons) if contents[k] != "empty"]
    labels = by if by is not None else first if options.index else min(text or left, default=None)
    dates = _first(contents, "dates", by)
    doubts = [
        f"{called(names, k)} {reason}, and was {'used for names' if k == labels else 'left out'}"
        for k, reason in sorted(reasons.items())
        if k not in asked and contents[k] != "dates" and k != side
    ]
    if len(doubts) > 6:
        doubts[5:] = [f"{len(doubts) - 5:,} more columns were left out likewise"]
    repeating = (k for k in left if contents[k] != "dates" and _repeats(columns[k]))
    return Roles(data, labels, dates, next(repeating, None) if by is None else None, tuple(doubts))


def _names_the_others(columns: Sequence[Column], k: int) -> bool:
    others = [column.name for column in columns if column is not columns[k]]
    return len(columns[k]) == len(others) and sorted(map(from_text, columns[k].cells)) == sorted(
        map(from_text, others)
    )


def _first(contents: list[str], content: str, but: int | None) -> int | None:
    return next((k for k, found in enumerate(contents) if found == content and k != but), None)


def _required(data: list[int]) -> list[int]:
    if not data:
        raise InputError(
            advice("no column is left that holds data; choose some, as in `columns=1`")
        )
    return data


def _repeats(column: Column) -> bool:
    cells = sample(column.cells, 10_000)
    return 2 <= len(set(cells)) <= len(cells) / 2


def _numberings(
    columns: Sequence[Column], numeric: list[int], corner: int | None
) -> dict[int, str]:
    """Return why each column of whole numbers that is an id or a class is no data."""
    sure, likely = {}, {}
    for k in numeric:
        name = columns[k].name
        if vocabulary.is_index(name) or (k == corner and not name):
            sure[k] = "numbers the rows"
        elif vocabulary.is_label(name):
            sure[k] = "labels the rows"
        elif vocabulary.may_be_label(name) or columns[k].declared == "text":
            likely[k] = "labels the rows"
    sure, likely = (
        {k: why for k, why in found.items() if columns[k].is_whole()} for found in (sure, likely)
    )
    rest = [k for k in numeric if k not in sure and k not in likely]
    if len(rest) == 1:
        # Beside one other column, "cell number" is a measurement, unless it stands first.
        likely = {k: why for k, why in likely.items() if k < rest[0]}
    reasons = sure | likely
    left = [k for k in numeric if k not in reasons]
    # An axis is not all that a table holds: in "year, target" the target is the value.
    if reasons and all(
        vocabulary.is_axis(columns[k].name) and _is_sorted(columns[k]) for k in left
    ):
        last = max(reasons)
        name = columns[last].name  # an index may be one of prices
        is_value = name.casefold() == "index" or not vocabulary.is_index(name)
        if not left or (last > left[0] and is_value):
            return {k: why for k, why in sure.items() if k != last}
    return reasons


def _is_sorted(column: Column) -> bool:
    steps = np.diff(column.numbers())
    return not ((steps < 0).any() and (steps > 0).any())
