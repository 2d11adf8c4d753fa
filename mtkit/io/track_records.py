"""A table of tracks as a JSON value, and back. docs/files.md is the specification."""

import math
import re
from typing import Any

import numpy as np

from .._files import strict_json as js
from ..errors import InputError, InputTypeError
from ..series.track_table import require_tracks

_NULL = type(None)
# NumPy's types, and with a capital those of pandas that allow gaps.
_WHOLE = re.compile(r"(u?int|U?Int)(8|16|32|64)")
_REAL = re.compile(r"float(16|32|64)|Float(32|64)")
_TIME = re.compile(r"(datetime|timedelta)64\[(s|ms|us|ns)\]")
_FLAG = re.compile(r"bool|boolean")


def tracks_record(table: Any) -> dict[str, Any]:
    """Return the fields of a table of tracks."""
    require_tracks(table)
    if any(name is not None and name not in table.columns for name in table.index.names):
        raise InputError("the table's index would be lost; save table.reset_index()")
    near, units = table.attrs.get("near"), table.attrs.get("units", {})
    return {
        "near": None if near is None else js.plain_floats(near),
        "columns": [_column_record(name, table[name], units.get(name)) for name in table.columns],
    }


def _column_record(name: Any, column: Any, unit: Any) -> dict[str, Any]:
    kind, gaps = str(column.dtype), column.isna().tolist()
    if _TIME.fullmatch(kind):
        cells = column.to_numpy().astype(np.int64).tolist()
    elif _REAL.fullmatch(kind):
        cells = js.plain_floats(column.to_numpy(float, na_value=0.0))
    else:
        cells = column.tolist()
    cells = [None if gap else cell for cell, gap in zip(cells, gaps, strict=True)]
    if not any(pattern.fullmatch(kind) for pattern in (_WHOLE, _REAL, _TIME, _FLAG)):
        kind = "text"
    if not isinstance(name, str) or (
        kind == "text" and not all(isinstance(cell, str | None) for cell in cells)
    ):
        raise InputTypeError(
            f"cannot save the column {name!r}, of type {column.dtype}; give it a name that is "
            "text, and numbers, booleans, text, or times with no zone, or drop it"
        )
    return {"name": name, "type": kind, "unit": unit and str(unit), "values": cells}


def read_tracks(record: dict[str, Any]) -> Any:
    """Return the table in a record, after checking it."""
    import pandas

    given = js.field(record, "columns", list)
    columns = {js.field(one, "name", str): _column(one) for one in given}
    if len(columns) < len(given) or len(set(map(len, columns.values()))) > 1:
        raise js.damaged("columns", "of one length, and with different names")
    table = pandas.DataFrame(columns)
    require_tracks(table)
    units = {one["name"]: js.field(one, "unit", str, _NULL, default=None) for one in given}
    table.attrs["units"] = {name: unit for name, unit in units.items() if unit}
    if record.get("near") is not None:
        table.attrs["near"] = js.number(record, "near")
    return table


def _column(record: dict[str, Any]) -> Any:
    import pandas

    kind, cells = js.field(record, "type", str), js.field(record, "values", list)
    gaps = np.array([cell is None for cell in cells], bool)
    present = [cell for cell in cells if cell is not None]
    wrong = js.damaged("values", f"of the type {kind!r:.40} in the column {record['name']!r:.40}")
    if kind == "text":
        if not set(map(type, present)) <= {str}:
            raise wrong
        return np.array(cells, object)
    if _REAL.fullmatch(kind):
        values: Any = js.floats(["inf" if cell == "-inf" else cell for cell in present], "values")
        values[[cell == "-inf" for cell in present]] = -math.inf
    elif _WHOLE.fullmatch(kind) or _TIME.fullmatch(kind):
        values = js.integers(present, "values")
    elif _FLAG.fullmatch(kind) and set(map(type, present)) <= {bool}:
        values = np.array(present, bool)
    else:
        raise wrong
    whole = np.zeros(len(cells), "bool" if kind == "boolean" else kind.lower())
    with np.errstate(over="ignore"):
        whole[~gaps] = values.astype(whole.dtype)
    allows_gaps = not (kind == "bool" or kind.startswith(("int", "uint")))
    if (whole[~gaps].astype(values.dtype) != values).any() or (gaps.any() and not allows_gaps):
        raise wrong
    return pandas.Series(whole, dtype=kind).mask(gaps)
