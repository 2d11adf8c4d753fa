"""The cells that the attributes of an array, or its user, call missing."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools

_NAMES = ("fillvalue", "missingvalue", "nodata", "nodatavalue", "nodatavals")


def holds(stored: NDArray[Any], value: Any) -> Bools:
    """Return the cells that hold a no-data value, as exactly as their type can."""
    if stored.dtype.kind != "f":
        return np.asarray(stored == (int(value) if float(value).is_integer() else value))
    with np.errstate(over="ignore"):
        rounded, largest = stored.dtype.type(value), np.finfo(stored.dtype).max
    # The largest float is a common choice, and is often written with too few digits.
    if abs(abs(float(value)) / float(largest) - 1) < 1e-5:
        return np.asarray(np.sign(value) * stored >= largest * (1 - 1e-5))
    return np.asarray(stored == rounded)


def _numbers(attribute: Any) -> list[Any]:
    given = np.ravel(attribute)
    try:
        return (given if given.dtype.kind in "biuf" else given.astype(float)).tolist()
    except (ValueError, TypeError):  # such as "none"
        return []


def filled_in(stored: NDArray[Any], attributes: Mapping[str, Any]) -> Bools:
    """Return the cells that hold a no-data value, however its attribute is spelled."""
    missing = np.zeros(stored.shape, bool)
    for name in attributes:
        if str(name).replace("_", "").casefold() in _NAMES:
            for value in _numbers(attributes[name]):
                missing |= holds(stored, value)
    return missing


def packed_nodata(stored: NDArray[Any], unpacked: NDArray[Any], nodata: float | None) -> Any:
    """Return the cells where the user's no-data value is a packed one, at an end of their range."""
    if nodata is None or not stored.size or holds(np.asarray(unpacked), nodata).any():
        return False
    ends = np.array([np.nanmin(stored), np.nanmax(stored)])
    return holds(stored, nodata) & holds(ends, nodata).any()


def declared_missing(stored: NDArray[Any], attributes: Mapping[str, Any]) -> Bools:
    """Return the cells that are missing by the attributes of the CF conventions."""

    def listed(name: str) -> list[Any]:
        return _numbers(attributes.get(name, []))

    limits = listed("valid_range") or [
        *(listed("valid_min") or [-np.inf]),
        *(listed("valid_max") or [np.inf]),
    ]
    # Limits are of the stored values, but some files give them unpacked, as floats.
    unpacked = stored.dtype.kind != "f" and any(
        np.asarray(attributes.get(name, 0)).dtype.kind == "f"
        for name in ("valid_range", "valid_min", "valid_max")
    )
    values = stored
    if unpacked:
        values = stored * (listed("scale_factor") or [1.0])[0] + (listed("add_offset") or [0.0])[0]
    elif str(attributes.get("_Unsigned")).lower() == "true" and stored.dtype.kind == "i":
        values = stored.astype(f"u{stored.itemsize}")
        limits = [
            limit % 256**stored.itemsize if -np.inf < limit < 0 else limit for limit in limits
        ]
    return filled_in(stored, attributes) | (values < limits[0]) | (values > limits[-1])
