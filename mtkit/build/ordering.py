"""Whether the cells along an axis are stored as they lie, going by its coordinates."""

from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from .._vocabulary import is_index, may_be_label
from ..tree.description import Axis

_CYCLES = (7, 12, 24, 52, 53, 360, 365, 366)
_WIDE = 1.5  # a gap this many times the others is no step between neighbours


def is_monotonic(values: Any) -> bool:
    """Return whether some values never rise, or never fall."""
    return not ((values[1:] > values[:-1]).any() and (values[1:] < values[:-1]).any())


def true_order(axis: Axis) -> Ints | None:
    """Return the order in which the cells lie, unless they are stored in it or it is unknown."""
    values = axis.values
    if values is None or len(values) < 3 or axis.role in ("channel", "list"):
        return None
    if values.dtype.kind == "U" and axis.role != "time":
        return None
    if values.dtype.kind == "U" and not all(text[:4].isdecimal() for text in values[:9].tolist()):
        return None  # the dates of a model's calendar are text, but so are the names of months
    if (degrees := _longitudes(axis)) is not None:
        return _order_on_circle(degrees)
    names_things = axis.role == "space" and (is_index(axis.name) or may_be_label(axis.name))
    if names_things or is_monotonic(values) or _is_cyclic(values):
        return None
    return np.argsort(values, kind="stable")


def _is_cyclic(values: Any) -> bool:
    """Return whether coordinates repeat, or start again as months from October to March do."""
    if len(np.unique(values)) < len(values):
        return True
    if values.dtype.kind not in "iuf" or (values[1:] < values[:-1]).sum() > 1:
        return False
    last = values.max() + (values.min() == 0)
    return bool(values[-1] < values[0] and values.min() in (0, 1) and last in _CYCLES)


def is_whole_circle(axis: Axis) -> bool:
    """Return whether some longitudes, in their order, go all the way round."""
    if (degrees := _longitudes(axis)) is None or len(degrees) < 4:
        return False
    steps = np.abs(np.diff(np.unwrap(degrees, period=360)))
    return bool(360 - steps.sum() < _WIDE * np.median(steps))


def _longitudes(axis: Axis) -> Floats | None:
    values = axis.values
    if axis.role != "longitude" or values is None or values.dtype.kind not in "iuf":
        return None
    return values.astype(float) if np.ptp(values.astype(float)) < 400 else None


def _order_on_circle(degrees: Floats) -> Ints | None:
    """Return the order that starts after the widest gap, where the region ends."""
    unwrapped = np.unwrap(degrees, period=360)
    steps = np.abs(np.diff(unwrapped))
    if is_monotonic(unwrapped) and steps.max() <= _WIDE * max(360 - steps.sum(), np.median(steps)):
        return None
    order = np.argsort(degrees, kind="stable")
    gaps = np.diff(degrees[order], prepend=degrees.max() - 360)
    is_cut = gaps.max() > _WIDE * max(gaps[0], np.sort(gaps)[-2])
    if is_cut:
        return np.roll(order, -int(gaps.argmax()))
    return None if is_monotonic(degrees) else order
