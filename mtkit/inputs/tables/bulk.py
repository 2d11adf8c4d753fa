"""The rest of a long table, read by NumPy once its first lines have shown the pattern."""

import dataclasses
import re
from typing import NamedTuple

import numpy as np

from ... import _vocabulary as vocabulary
from ...io.data import Data
from ...io.nodata import holds
from ...io.tables.columns import TextColumn, first_rounded
from ...io.tables.rows import NONE, SPACE


class Pattern(NamedTuple):
    """How the first lines of a table were read."""

    delimiter: str
    decimal: str
    width: int
    columns: list[int]
    labels: int | None


def extended(head: Data, pattern: Pattern, lines: list[str], nodata: float | None) -> Data | None:
    """Return the data with more rows, or None unless all of them are full rows of plain numbers.

    The first of the lines is the last of `head` again, to show that the pattern does not change.
    """
    delimiter, decimal = pattern.delimiter, pattern.decimal
    while lines and lines[-1].isspace():
        lines.pop()
    plain = re.compile(f"[0-9eE+\\- \t\n{re.escape(delimiter + decimal)}]*")
    if not (lines and all(map(plain.fullmatch, lines))):
        return None
    separator = None if delimiter in (SPACE, NONE) else delimiter
    pointed = lines if decimal == "." else (line.replace(",", ".") for line in lines)
    try:
        table = np.loadtxt(pointed, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None
    if delimiter == decimal or table.shape != (len(lines), pattern.width):
        return None
    if not np.isfinite(table).all():
        return None
    rest = table[1:, pattern.columns].reshape(-1, *head.values.shape[1:])
    if nodata is not None and holds(rest, nodata).any():
        return None
    for j in np.flatnonzero((np.abs(table[:, pattern.columns]) >= 2.0**53).any(axis=0)):
        k, is_axis = (
            pattern.columns[j],
            head.column_names and vocabulary.is_axis(head.column_names[j]),
        )
        cells = TextColumn("", [line.split(separator)[k] for line in lines])
        if not (is_axis and head.rounded) and first_rounded(cells, table[:, k]) is not None:
            return None
    names = head.row_names
    if names is not None and pattern.labels is not None:
        names += tuple(line.split(separator)[pattern.labels].strip() for line in lines[1:])
    return dataclasses.replace(head, values=np.concatenate([head.values, rest]), row_names=names)
