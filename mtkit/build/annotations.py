"""The names, coordinates and units that a container gives its numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..tree.domain import Axis, Quantity, private
from .masks import dimension_names


def grid_axes(data: Any, shape: tuple[int, ...]) -> tuple[Axis, ...]:
    """Return the axes of an xarray, a pandas Series or what `read_data` has read."""
    if hasattr(data, "iloc"):
        index = data.index
        if type(index).__name__ == "PeriodIndex":
            index = index.to_timestamp()
        plain = type(index).__name__ == "RangeIndex" and index.name is None
        if data.ndim > 1 or plain or index.dtype.kind not in "iufMm":
            return ()
        values = index.tz_localize(None) if getattr(index, "tz", None) else index
        name = index.name or ("time" if index.dtype.kind in "Mm" else "index")
        return (scale(str(name), values, {}),)
    names = dimension_names(data)
    if not names or len(set(names)) != len(shape):
        return ()
    known = scales(data)
    found = (known.get(name, Axis(name)) for name in names)
    return tuple(
        axis if axis.values is None or len(axis.values) == length else Axis(axis.name)
        for axis, length in zip(found, shape, strict=True)
    )


def scales(data: Any) -> Mapping[str, Axis]:
    """Return the dimensions that have coordinates, by name."""
    if not hasattr(type(data), "coords"):
        return getattr(data, "_scales", None) or {}
    along = (data.coords[name] for name in data.dims if name in data.coords)
    return {
        str(one.name): scale(str(one.name), one.values, one.attrs) for one in along if one.ndim == 1
    }


def scale(name: str, values: Any, attributes: Mapping[str, Any]) -> Axis:
    """Return an axis with a copy of its coordinates: numbers, dates or else text."""
    array = np.asarray(values)
    if array.dtype.kind not in "iufMm":
        array = np.array([_text(item) for item in array.tolist()])
    return Axis(name, private(array), _unit(attributes))


def quantity_of(data: Any) -> Quantity:
    """Return what the values of an xarray, a Series or a file's variable measure."""
    if hasattr(type(data), "attrs") and hasattr(type(data), "name"):
        return described(data.name, data.attrs)
    return getattr(data, "_quantity", Quantity()) if not hasattr(data, "iloc") else Quantity()


def described(name: Any, attributes: Mapping[str, Any]) -> Quantity:
    """Return the quantity of a variable, by the attributes of the CF conventions."""
    names = (attributes.get("long_name"), name, attributes.get("standard_name"))
    return Quantity(next((n for n in names if isinstance(n, str) and n), ""), _unit(attributes))


def column_axes(data: Any, count: int) -> tuple[Axis, ...]:
    """Return the axes of a table of points, if each of its columns has a name of its own."""
    names: Sequence[Any] = ()
    for attribute in ("columns", "column_names"):
        if hasattr(type(data), attribute) and getattr(data, attribute) is not None:
            names = list(getattr(data, attribute))
    named = all(isinstance(name, str) and name for name in names)
    return tuple(map(Axis, names)) if named and len(set(names)) == count else ()


def _unit(attributes: Mapping[str, Any]) -> str:
    unit = attributes.get("units", attributes.get("unit"))
    return unit.strip() if isinstance(unit, str) and unit.strip() != "1" else ""


def _text(item: Any) -> str:
    text = item.decode(errors="replace") if isinstance(item, bytes) else str(item)
    return text.removesuffix(" 00:00:00")
