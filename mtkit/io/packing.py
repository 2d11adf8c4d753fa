"""From stored numbers to values, by the attributes of the CF conventions.

A format that states a scale or a no-data value in its own way is translated into these attributes.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .nodata import filled_in, holds, numbers

Attributes = Mapping[str, Any]

PACKING = ("scale_factor", "add_offset", "_Unsigned")
_LIMITS = ("valid_range", "valid_min", "valid_max")


def line(attributes: Attributes) -> tuple[float, float]:
    """Return the scale and the offset that turn a stored number into its value."""
    scale, offset = (numbers(attributes.get(name, [])) for name in PACKING[:2])
    return scale[0] if scale else 1, offset[0] if offset else 0


def packing_note(attributes: Attributes) -> tuple[str, ...]:
    """Return a note on how the values were unpacked, if they were."""
    scale, offset = line(attributes)
    note = f"its values were unpacked as {scale:g} × stored + {offset:g}"
    return (note,) * ((scale, offset) != (1, 0))


def unpacked(
    stored: NDArray[Any], attributes: Attributes, nodata: float | None, values: Any = None
) -> NDArray[Any]:
    """Return the values, masked where they are missing. A library may have computed `values`."""
    signed, (scale, offset) = _with_sign(stored, attributes), line(attributes)
    if values is None:
        values = signed if (scale, offset) == (1, 0) else signed * float(scale) + offset
    missing = filled_in(stored, attributes) | out_of_range(stored, attributes)
    if signed is not stored:
        missing |= filled_in(signed, attributes)
    return np.ma.array(values, mask=missing | _packed_nodata(signed, values, nodata))


def _with_sign(stored: NDArray[Any], attributes: Attributes) -> NDArray[Any]:
    """Return whole numbers as signed or not, where their format has only the other type."""
    said = np.ravel(attributes.get("_Unsigned", "")).astype(str)
    kind = {"true": "u", "false": "i"}.get("".join(said).lower(), stored.dtype.kind)
    if {kind, stored.dtype.kind} != {"i", "u"}:
        return stored
    return stored.astype(f"{kind}{stored.itemsize}")


def out_of_range(stored: NDArray[Any], attributes: Attributes) -> Any:
    """Return the cells beyond the valid range."""
    both, low, high = (numbers(attributes.get(name, [])) for name in _LIMITS)
    if not (both or low or high):
        return False
    limits = both or [*(low or [-np.inf]), *(high or [np.inf])]
    values, slack = _with_sign(stored, attributes), 0.0
    # Limits are of the stored numbers, but some files give them unpacked, as floats.
    as_floats = any(np.asarray(attributes.get(name, 0)).dtype.kind == "f" for name in _LIMITS)
    if stored.dtype.kind != "f" and as_floats:
        scale, offset = line(attributes)
        values, slack = values * float(scale) + offset, abs(scale) / 4  # the scale is rounded
    elif values is not stored and values.dtype.kind == "u":
        limits = [end % 256**stored.itemsize if -np.inf < end < 0 else end for end in limits]
    return (values < limits[0] - slack) | (values > limits[-1] + slack)


def _packed_nodata(stored: NDArray[Any], values: NDArray[Any], nodata: float | None) -> Any:
    """Return the cells where the user's no-data value is a packed one, at an end of their range."""
    if nodata is None or not stored.size or holds(np.asarray(values), nodata).any():
        return False
    ends = np.array([np.nanmin(stored), np.nanmax(stored)])
    return holds(stored, nodata) & holds(ends, nodata).any()
