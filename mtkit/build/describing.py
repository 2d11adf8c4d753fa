"""What a container says of its numbers: the names, coordinates and units that describe them."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._vocabulary import axis_role, is_place, unit_in
from ..tree.description import Axis, Description, Quantity
from ..tree.domain import private
from .ordering import is_monotonic

_TIMES = (
    (r"-?[0-9]{1,7}", np.int64),  # more digits may be a date, as in 20240229
    (r"-?[0-9]{1,7}(\.[0-9]+)?|[0-9]+\.[0-9]+", float),
    (r"[0-9]{4}-[0-9]{2}(-[0-9]{2}([ T][0-9:.]+)?)?", "datetime64"),
)


def described(data: Any) -> Description:
    """Return what an xarray, a pandas Series or the result of `read_data` says of itself."""
    if hasattr(data, "iloc"):  # first, since pandas answers for any name that is a column's
        return Description(axes=_index_axes(data), quantity=_own_quantity(data))
    if isinstance(own := getattr(data, "description", None), Description):
        return own
    if not isinstance(names := getattr(data, "dims", None), tuple):
        return Description(quantity=_own_quantity(data))
    coordinates = getattr(data, "coords", {})

    def axis(name: Any, ndim: int) -> Axis:
        if name not in coordinates or (one := coordinates[name]).ndim != ndim:
            return named_axis(str(name))
        return named_axis(str(name), np.ravel(one.values), one.attrs)

    axes = tuple(
        replace(axis(name, 1), role="list") if _is_listed(data, name) else axis(name, 1)
        for name in names * (len(set(names)) == len(names))
    )
    fixed = (axis(name, 0) for name in coordinates if not coordinates[name].ndim)
    frame = tuple(one for one in fixed if one.role == "time")
    return Description(axes=axes, quantity=_own_quantity(data), frame=frame)


def _is_listed(data: Any, name: Any) -> bool:
    """Return whether the cells along a dimension of an xarray are a list of scattered places."""
    along = [one for one in getattr(data, "coords", {}).values() if one.dims == (name,)]
    roles = [axis_role(str(one.name), one.dtype.kind, one.attrs) for one in along]
    if "time" in (*roles, axis_role(str(name), "", {})):  # a voyage is a signal
        return False
    places = [one.values for one in along if is_place(str(one.name), one.attrs)]
    if len(places) > 1 and all(one.dtype.kind in "iuf" for one in places):
        return not all(map(is_monotonic, places))  # and so is a straight section
    stated = {**getattr(data, "encoding", {}), **getattr(data, "attrs", {})}
    is_mesh = "mesh" in stated and "location" in stated
    grids = " ".join(str(stated.get(key)) for key in ("CDI_grid_type", "grid_type", "grid_mapping"))
    is_mesh |= any(word in grids.lower() for word in ("unstructured", "healpix"))
    return (is_mesh and name == data.dims[-1]) or any("compress" in one.attrs for one in along)


def _index_axes(data: Any) -> tuple[Axis, ...]:
    index = data.index
    if type(index).__name__ == "PeriodIndex":
        index = index.to_timestamp()
    plain = type(index).__name__ == "RangeIndex" and index.name is None
    if data.ndim > 1 or plain or index.dtype.kind not in "iufMm":
        return ()
    values = index.tz_localize(None) if getattr(index, "tz", None) else index
    name = index.name or ("time" if index.dtype.kind in "Mm" else "index")
    return (named_axis(str(name), values),)


def named_axis(name: str, values: Any = None, attributes: Mapping[str, Any] | None = None) -> Axis:
    """Return an axis with its role, and a copy of any coordinates: numbers, dates or else text."""
    attributes = attributes or {}
    if values is None:
        return Axis(name, role=axis_role(name, "", attributes))
    array = np.asarray(values)
    if array.dtype.kind not in "iufMm":
        array = np.array([_text(item) for item in array.tolist()])
    role = axis_role(name, array.dtype.kind, attributes)
    return Axis(name, private(array), _unit(attributes), role)


def time_axis(name: str, texts: Sequence[str]) -> Axis | None:
    """Return the axis of some times, if all are numbers, or dates with the year first."""
    for pattern, kind in _TIMES:
        if all(re.fullmatch(pattern, text) for text in texts):
            with contextlib.suppress(ValueError):
                return Axis(name, private(np.array(texts).astype(kind)), role="time")
    return None


def _own_quantity(data: Any) -> Quantity:
    labelled = hasattr(type(data), "attrs") and hasattr(type(data), "name")
    if labelled:
        return named_quantity(data.name, data.attrs)
    # Astropy's arrays have a unit, and Pint's have units.
    units = [getattr(data, name) for name in ("unit", "units") if hasattr(type(data), name)]
    return Quantity("", str(units[0] or "") if units else "")


def named_quantity(name: Any, attributes: Mapping[str, Any]) -> Quantity:
    """Return the quantity of a variable, by the attributes of the CF conventions."""
    names = (attributes.get("long_name"), name, attributes.get("standard_name"))
    return Quantity(next((n for n in names if isinstance(n, str) and n), ""), _unit(attributes))


def column_quantity(name: str) -> Quantity:
    """Return the quantity of a column, with any unit that its name ends in."""
    unit = unit_in(name)
    return Quantity(name[: -len(unit) - 2].rstrip() if unit else name, unit)


def column_axes(data: Any, count: int) -> tuple[Axis, ...]:
    """Return the axes of a table of points, if each of its columns has a name of its own."""
    names: Sequence[Any] = ()
    for attribute in ("columns", "column_names"):
        if hasattr(type(data), attribute) and getattr(data, attribute) is not None:
            names = list(getattr(data, attribute))
    named = all(isinstance(name, str) and name for name in names)
    return tuple(map(named_axis, names)) if named and len(set(names)) == count else ()


def _unit(attributes: Mapping[str, Any]) -> str:
    unit = attributes.get("units", attributes.get("unit"))
    unit = unit.decode(errors="replace") if isinstance(unit, bytes) else unit
    return unit.strip() if isinstance(unit, str) and unit.strip() != "1" else ""


def _text(item: Any) -> str:
    text = item.decode(errors="replace") if isinstance(item, bytes) else str(item)
    return text.removesuffix(" 00:00:00")
