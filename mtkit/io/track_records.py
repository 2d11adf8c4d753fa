"""A table of tracks as a JSON value, and back. docs/files.md is the specification."""

from typing import Any

from .._files import strict_json as js
from ..errors import InputError, InputTypeError
from ..series.tracks.table import require_tracks
from .column_records import column_record, read_cells

_NULL = type(None)
_LIMITS = ("near", "reach")


def tracks_record(table: Any) -> dict[str, Any]:
    """Return the fields of a table of tracks."""
    require_tracks(table)
    if any(name is not None and name not in table.columns for name in table.index.names):
        raise InputError("the table's index would be lost; save table.reset_index()")
    units, given = (
        table.attrs.get("units", {}),
        [n for n in _LIMITS if table.attrs.get(n) is not None],
    )
    return {
        "near": None,
        **{name: js.plain_floats(table.attrs[name]) for name in given},
        "columns": [_column_record(name, table[name], units.get(name)) for name in table.columns],
    }


def _column_record(name: Any, column: Any, unit: Any) -> dict[str, Any]:
    fields = column_record(column)
    fits = fields["type"] != "text" or all(isinstance(x, str | None) for x in fields["values"])
    if not (isinstance(name, str) and fits):
        raise InputTypeError(
            f"cannot save the column {name!r}, of type {column.dtype}; give it a name that is "
            "text, and numbers, booleans, text, or times with no zone, or drop it"
        )
    return {"name": name, "unit": unit and str(unit)} | fields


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
    table.attrs |= {
        name: js.number(record, name) for name in _LIMITS if record.get(name) is not None
    }
    return table


def _column(record: dict[str, Any]) -> Any:
    import pandas

    values, gaps = read_cells(record)
    if values.dtype == object:
        return values
    if values.dtype.kind in "Mm" and not record["type"].endswith("s]"):
        raise js.damaged("type", "in seconds or finer, for the times of tracks")
    return pandas.Series(values, dtype=record["type"]).mask(gaps)
