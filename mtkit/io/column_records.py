"""A typed array as a JSON value, and back: a column of tracks, or the coordinates of an axis."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools
from .._files import strict_json as js

# NumPy's types, and with a capital those of pandas that allow gaps.
_WHOLE = re.compile(r"(u?int|U?Int)(8|16|32|64)")
_REAL = re.compile(r"float(16|32|64)|Float(32|64)")
_TIME = re.compile(r"(datetime|timedelta)64\[([YMWDhms]|ms|us|ns)\]")
_FLAG = re.compile(r"bool|boolean")


def column_record(column: Any) -> dict[str, Any]:
    """Return the "type" and the "values" of a NumPy array or a pandas Series."""
    is_series = hasattr(column, "isna")
    kind = str(column.dtype) if is_series else column.dtype.name
    gaps = np.asarray(column.isna() if is_series else column != column)
    if _TIME.fullmatch(kind):
        cells = np.asarray(column).astype(np.int64).tolist()
    elif _REAL.fullmatch(kind):
        cells = js.plain_floats(column.fillna(0.0) if is_series else np.where(gaps, 0.0, column))
    else:
        cells = column.tolist()
    typed = any(pattern.fullmatch(kind) for pattern in (_WHOLE, _REAL, _TIME, _FLAG))
    cells = [None if gap else cell for cell, gap in zip(cells, gaps.tolist(), strict=True)]
    return {"type": kind if typed else "text", "values": cells}


def read_cells(record: dict[str, Any]) -> tuple[NDArray[Any], Bools]:
    """Return the checked values in a record, and which of them are missing."""
    kind, cells = js.field(record, "type", str), js.field(record, "values", list)
    gaps = np.array([cell is None for cell in cells], bool)
    present = [cell for cell in cells if cell is not None]
    wrong = js.damaged("values", f"of the type {kind!r:.40} in {record.get('name')!r:.40}")
    if kind == "text":
        if not set(map(type, present)) <= {str}:
            raise wrong
        return np.array(cells, object), gaps
    if _REAL.fullmatch(kind):
        values: Any = js.floats(["inf" if cell == "-inf" else cell for cell in present], "values")
        values[[cell == "-inf" for cell in present]] = -math.inf
    elif _WHOLE.fullmatch(kind) or _TIME.fullmatch(kind):
        values = js.integers(present, "values")
    elif _FLAG.fullmatch(kind) and set(map(type, present)) <= {bool}:
        values = np.array(present, bool)
    else:
        raise wrong
    dtype = kind if _TIME.fullmatch(kind) else "bool" if kind == "boolean" else kind.lower()
    whole = np.zeros(len(cells), dtype)
    with np.errstate(over="ignore"):
        whole[~gaps] = values.astype(whole.dtype)
    allows_gaps = not (kind == "bool" or kind.startswith(("int", "uint")))
    if (whole[~gaps].astype(values.dtype) != values).any() or (gaps.any() and not allows_gaps):
        raise wrong
    return whole, gaps


def read_column(record: dict[str, Any]) -> NDArray[Any]:
    """Return the NumPy array in a record, with NaN or NaT where a value is missing."""
    values, gaps = read_cells(record)
    if values.dtype.kind in "fMm":
        values[gaps] = "nan" if values.dtype.kind == "f" else "NaT"
    return values.astype(str) if values.dtype == object else values
