"""The cells that the attributes of an array, or its user, call missing."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools

_NAMES = ("fillvalue", "missingvalue", "nodata", "nodatavalue", "nodatavals")
# Rows of nines, the least whole numbers of 16 and 32 bits, and anything from 1e20 on.
_MARK = re.compile(r"(-9{2,}|9{3,})(\.9+)?|-3276[78]|-2\.147484e\+09|-?[\d.]+e\+([2-9]\d|\d{3})")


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


def numbers(attribute: Any) -> list[Any]:
    """Return the numbers in an attribute, which may be one, several or text."""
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
            for value in numbers(attributes[name]):
                missing |= holds(stored, value)
    return missing


def likely_nodata(values: NDArray[Any]) -> float | None:
    """Return an extreme that is a customary mark of gaps, and lies far from all other values."""
    ends = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    for value in map(float, ends):
        if _MARK.fullmatch(f"{value:.7g}") and (rest := values[values != value]).size:
            low, high = float(np.fmin.reduce(rest)), float(np.fmax.reduce(rest))
            gap = max(low - value, value - high)
            # The shorter the mark, the likelier it is to be a true value.
            times = 0.5 if -1e20 < value <= -9999 else 5 if abs(value) < 1e20 else 1e6
            if gap > times * max(high - low, 1):
                return value
    return None
