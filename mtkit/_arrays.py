"""Array types, and small array helpers that know nothing about trees."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

# Stands in for +inf where heights are subtracted: far above any height, and 0 away from itself.
FINITE_TOP = 1e305

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """Make an array read-only, and return it."""
    array.flags.writeable = False
    return array


def rise(high: Any, low: Any) -> Floats:
    """Return ``high - low``, with inf − inf counted as 0."""
    with np.errstate(invalid="ignore"):
        return np.where(high == low, 0.0, np.subtract(high, low))


def stable_order(values: NDArray[Any]) -> Ints:
    """Return ``np.argsort(values, kind="stable")``, but sooner, by two unstable sorts."""
    order = values.argsort()
    ranked = values[order]
    if len(order) < 2 or (is_new := ranked[1:] != ranked[:-1]).all():
        return order
    order[1:] += is_new.cumsum() * len(order)
    order.sort()
    return order % len(order)


def follow(pointer: Ints) -> Ints:
    """Follow every pointer to a fixed point, by doubling. Entries on a cycle stay on it."""
    for _ in range(len(pointer).bit_length()):
        further = pointer.take(pointer)
        if np.array_equal(further, pointer):
            break
        pointer = further
    return pointer


class RangeMax:
    """Maxima of ranges of a fixed array of non-negative integers, each in constant time."""

    def __init__(self, values: Ints) -> None:
        size = len(values)
        # table[k, i] is the maximum of values[i : i + 2**k]; the spare column serves empty ranges.
        self.table = np.full((max(size.bit_length(), 1), size + 1), -1, np.int32)
        self.table[0, :size] = values
        for k in range(1, len(self.table)):
            half, fitting = 1 << (k - 1), size - (1 << k) + 1
            shorter = self.table[k - 1]
            self.table[k, :fitting] = np.maximum(shorter[:fitting], shorter[half : half + fitting])

    def __call__(self, start: Ints, stop: Ints) -> Ints:
        """Return the maximum of each ``values[start:stop]``, or -1 where that is empty."""
        length = stop - start
        k = np.frexp(np.maximum(length, 1))[1].astype(np.int64) - 1
        largest = np.maximum(self.table[k, start], self.table[k, stop - (1 << k)])
        return np.where(length > 0, largest, -1).astype(np.int64)
