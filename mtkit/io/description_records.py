"""What a tree keeps of its data, as JSON values and back. docs/files.md is the specification."""

from typing import Any, get_args

import numpy as np

from .._arrays import Floats, Ints, frozen
from .._files import strict_json as js
from ..tree import MergeTree
from ..tree.cores import core_measures
from ..tree.description import Axis, AxisRole, Description, Kind, Quantity, Spacing
from .column_records import column_record, read_column

Record = dict[str, Any]
_NULL = type(None)


def data_record(tree: MergeTree) -> Record:
    """Return the optional fields of a tree. Those that would say nothing are left out."""
    description, counts, position = tree.kept()
    fields = {
        "kind": description.kind,
        "axes": list(map(_axis_record, description.axes)),
        "quantity": _stated(description.quantity._asdict()),
        "diagonals": description.diagonals,
        "periodic": description.periodic,
        "metric": description.metric,
        "masked": description.n_masked or None,
        "frame": list(map(_axis_record, description.frame)),
        "floor": description.floor,
        "min_size": description.min_size,
        "counts": None if counts is None else counts.tolist(),
        "cores": [{"name": key} | column_record(one) for key, one in core_measures(tree).items()],
    }
    if position is not None:
        items, first = np.unique(tree.source, return_index=True)
        fields["points"] = position[first[items >= 0]].T.tolist()
    return _stated(fields)


def _stated(fields: Record) -> Record:
    return {key: value for key, value in fields.items() if value not in (None, "", (), [], {})}


def _axis_record(axis: Axis) -> Record:
    fields: Record = {"name": axis.name, "unit": axis.unit, "role": axis.role}
    fields |= {"spacing": axis.spacing and axis.spacing._asdict(), "toward": axis.toward}
    if axis.values is not None:
        fields |= column_record(axis.values)
    if axis.indices is not None:
        fields["indices"] = axis.indices.tolist()
    return _stated(fields)


def read_data_record(record: Record, shape: list[int] | None, source: Ints) -> Record:
    """Return the arguments by which a `MergeTree` takes those fields, after checking them."""
    periodic = _list(record, "periodic")
    if periodic and (len(periodic) != len(shape or ()) or set(map(type, periodic)) != {bool}):
        raise js.damaged("periodic", 'true or false for each axis of "shape"')
    if (masked := js.field(record, "masked", int, _NULL, default=None) or 0) < 0:
        raise js.damaged("masked", "a count")
    quantity = js.field(record, "quantity", dict, _NULL, default=None) or {}
    description = Description(
        kind="grid" if shape else _known(record, "kind", set(get_args(Kind)) - {"grid"}, None),
        axes=tuple(map(_axis, _list(record, "axes"))),
        quantity=Quantity(_text(quantity, "name"), _text(quantity, "unit")),
        diagonals=js.field(record, "diagonals", bool, _NULL, default=None),
        periodic=tuple(periodic) * any(periodic),
        metric=_text(record, "metric"),
        n_masked=masked,
        frame=tuple(map(_axis, _list(record, "frame"))),
        floor=None if record.get("floor") is None else js.number(record, "floor"),
        min_size=js.field(record, "min_size", int, _NULL, default=None),
    )
    position = None if shape else _position(_list(record, "points"), source)
    _require_fitting(description, shape, source, position)
    counts = js.integers(given, "counts") if (given := _list(record, "counts")) else None
    if counts is not None and (counts.shape != source.shape or counts.min() < 0):
        raise js.damaged("counts", "a count for each vertex")
    cores = {_text(one, "name"): read_column(one) for one in _list(record, "cores")}
    return {"_description": description, "_counts": counts, "_position": position, "_cores": cores}


def _list(record: Record, key: str) -> list[Any]:
    return js.field(record, key, list, _NULL, default=None) or []


def _text(record: Record, key: str) -> str:
    return js.field(record, key, str, _NULL, default=None) or ""


def _known(record: Record, key: str, words: Any, default: Any) -> Any:
    """Return a word, or the default for one that only a later release knows."""
    return word if (word := _text(record, key)) in words else default


def _axis(record: Any) -> Axis:
    spacing = js.field(record, "spacing", dict, _NULL, default=None)
    indices = _list(record, "indices")
    return Axis(
        _text(record, "name"),
        frozen(read_column(record)) if "values" in record else None,
        _text(record, "unit"),
        _known(record, "role", get_args(AxisRole), "space"),
        Spacing(js.number(spacing, "step"), _text(spacing, "unit")) if spacing else None,
        _text(record, "toward"),
        js.integers(indices, "indices") if indices else None,
    )


def _position(coordinates: list[Any], source: Ints) -> Floats | None:
    """Return a row for each vertex, from an array for each coordinate of the distinct sources."""
    if not coordinates:
        return None
    items, columns = np.unique(source[source >= 0]), [js.floats(x, "points") for x in coordinates]
    if not all(len(column) == len(items) > 0 and np.isfinite(column).all() for column in columns):
        raise js.damaged("points", 'arrays with a number for each item in "source"')
    rows = np.column_stack(columns)[items.searchsorted(source)]
    return np.where(source[:, None] >= 0, rows, np.nan)


def _require_fitting(
    description: Description, shape: list[int] | None, source: Ints, position: Floats | None
) -> None:
    """Refuse axes that would not give each vertex its coordinates."""
    if any(axis.values is None or len(axis.values) != 1 for axis in description.frame):
        raise js.damaged("frame", "axes with one value each")
    if not description.axes:
        return
    wrong = js.damaged("axes", 'one for each axis of "shape" or "points", with values that fit it')
    if len(description.axes) != (len(shape or ()) if position is None else position.shape[1]):
        raise wrong
    for k, axis in enumerate(description.axes):
        if axis.values is None:
            continue
        if not shape or len(axis.values) != (
            shape[k] if axis.indices is None else axis.indices.size
        ):
            raise wrong
        if axis.indices is not None:
            used = source[source >= 0] // np.prod(shape[k + 1 :], dtype=np.int64) % shape[k]
            if (np.diff(axis.indices) <= 0).any() or not np.isin(used, axis.indices).all():
                raise wrong
