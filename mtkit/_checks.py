"""Checks of users' arguments, with messages that name the cause and the remedy."""

import importlib
import itertools
import math
import numbers
from collections import deque
from collections.abc import Sequence
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Ints
from .errors import InputError, InputTypeError, MissingDependencyError

# Differences of heights must not overflow, and the solver needs room above them.
LARGEST_HEIGHT = 1e300


def position(where: NDArray[np.bool_]) -> str:
    """Return the index of the first true entry, as users would type it: ``[3, 4]``."""
    index = np.unravel_index(int(np.argmax(where)), where.shape)
    return "[" + ", ".join(str(i) for i in index) + "]"


def is_missing(item: Any) -> bool:
    """Return whether an item is one of the ways in which pandas writes "no value"."""
    if isinstance(item, float):
        return math.isnan(item)
    return item is None or type(item).__name__ in ("NAType", "NaTType")


def is_sparse(data: Any) -> bool:
    """Return whether data is one of SciPy's sparse arrays or matrices, without loading SciPy."""
    return hasattr(data, "tocoo") and hasattr(data, "nnz")


def _has_no_mask(items: Sequence[Any]) -> bool:
    """Return whether nested lists hold nothing that could carry a mask."""
    kinds = set(map(type, items))
    if kinds and kinds <= {list, tuple}:
        return _has_no_mask(list(itertools.chain.from_iterable(items)))
    plain = (numbers.Number, str, np.generic, type(None))
    return all(kind is np.ndarray or issubclass(kind, plain) for kind in kinds)


def with_mask(data: Any, name: str) -> NDArray[Any]:
    """Return data as an array: a masked one if any part of it is masked.

    `numpy.asarray` would drop the masks of the arrays in a list, of dask's and of Astropy's.
    """
    if is_sparse(data):
        raise InputTypeError(
            f"{name} is sparse; pass its .toarray(), or give sparse distances to from_distances"
        )
    data = list(data) if isinstance(data, deque) else data
    if isinstance(data, list | tuple) and not _has_no_mask(data):
        parts = [with_mask(item, name) for item in data]
        if any(map(np.ma.is_masked, parts)) and len({part.shape for part in parts}) == 1:
            return np.ma.stack(parts)
        data = parts
    elif hasattr(data, "__dask_graph__") and hasattr(data, "compute"):
        data = data.compute()
    try:
        array = np.asanyarray(data)
    except ValueError as error:
        raise InputError(f"{name} has rows of different lengths; make them equal") from error
    # Whole numbers are rounded as they are put into one array with floats, or with gaps.
    is_table = hasattr(type(data), "columns") and hasattr(type(data), "dtypes")
    listed = next((how for how in ("to_list", "to_pylist") if hasattr(type(data), how)), None)
    mixed = is_table or listed or isinstance(data, list | tuple)
    if mixed and array.dtype.kind == "f" and _beyond_floats(array).any():
        rows = getattr(data, listed)() if listed and array.ndim == 1 else data
        if is_table:
            rows = data.rows() if hasattr(type(data), "rows") else data.astype(object)
        _require_exact(np.array(rows, object)[_beyond_floats(array)], name)
    if hasattr(array, "unmasked"):
        return np.ma.array(np.asarray(array.unmasked), mask=array.mask)
    return array if isinstance(array, np.ma.MaskedArray) else np.asarray(array)


def _beyond_floats(floats: Floats) -> NDArray[np.bool_]:
    return np.abs(floats) >= np.float64(2**53)


def is_rounded(item: Any) -> bool:
    """Return whether an item is a whole number that no float equals."""
    if not isinstance(item, numbers.Integral):
        return False
    return abs(int(item)) > LARGEST_HEIGHT or float(item) != int(item)


def _require_exact(items: NDArray[Any], name: str) -> None:
    if any(map(is_rounded, items.tolist())):
        raise InputError(
            f"{name} holds integers beyond 2**53, which floats would round; "
            "subtract an offset, or convert it with .astype(float) to accept the rounding"
        )


def _numeric(data: Any, name: str) -> NDArray[Any]:
    array = np.asarray(data if isinstance(data, np.ndarray) else with_mask(data, name))
    if array.dtype.kind == "O":
        for item in array.flat:
            if not (is_missing(item) or isinstance(item, numbers.Real | np.bool_)):
                raise InputTypeError(
                    f"{name} must hold real numbers, but holds {item!r:.40} "
                    f"({type(item).__name__}); convert it, or leave that part out"
                )
        items = [x if isinstance(x, numbers.Real | np.bool_) else math.nan for x in array.flat]
        converted = np.array(items)
        if converted.dtype.kind in "Of":
            _require_exact(array.ravel(), name)
            converted = converted.astype(float)
        return converted.reshape(array.shape)
    if array.dtype.kind == "c":
        raise InputTypeError(f"{name} holds complex numbers; pass their abs() or their .real part")
    if array.dtype.kind not in "biuf":
        what = "text" if array.dtype.kind in "SUT" else f"values of type {array.dtype}"
        raise InputTypeError(f"{name} holds {what}; convert it to real numbers first")
    return array


def real_array(data: Any, name: str) -> Floats:
    """Return array-like data as float64, unrounded. NaN and inf pass; missing entries are NaN."""
    data = with_mask(data, name)
    array = _numeric(data, name)
    floats = array.astype(np.float64, copy=False)
    hidden = np.ma.getmask(data)
    if array.dtype.kind in "iu" and array.dtype.itemsize == 8:
        _require_exact(array[_beyond_floats(floats) & ~hidden], name)
    return np.where(hidden, np.nan, floats) if hidden.any() else floats


def require_finite(array: NDArray[Any], name: str, remedy: str) -> None:
    """Refuse NaN, infinite and overflowing values, saying where the first one is."""
    if (
        array.size
        and not -LARGEST_HEIGHT <= float(array.min()) <= float(array.max()) <= LARGEST_HEIGHT
    ):
        bad = ~(np.abs(array.astype(float)) <= LARGEST_HEIGHT)
        value, others = array[bad][0], int(bad.sum()) - 1
        where = f"{name}{position(bad)} is {'NaN' if np.isnan(value) else value}"
        if np.isfinite(value):
            raise InputError(f"{where}, beyond the limit of ±{LARGEST_HEIGHT}; rescale the data")
        more = f" (and {others} more cannot be used)" if others else ""
        raise InputError(f"{where}{more}; {remedy}")


def integer_array(data: Any, name: str) -> Ints:
    """Return array-like whole numbers as int64."""
    array = _numeric(data, name)
    if array.dtype.kind == "b":
        raise InputTypeError(f"{name} holds booleans; pass indices, such as np.flatnonzero(...)")
    if array.dtype.kind in "fu":
        bad = ~(np.abs(array) < 2.0**63) | (array != np.floor(array))
        if bad.any():
            at = position(bad) if array.ndim else ""
            raise InputError(f"{name}{at} is {array[bad][0]}; it must be a whole number")
    return array.astype(np.int64, copy=False)


def non_negative(value: Any, name: str) -> float:
    """Return a number that is 0 or more, possibly inf, as a float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputTypeError(f"{name} must be a number, not {value!r:.40}")
    if not float(value) >= 0:
        raise InputError(f"{name} must be 0 or more, not {value}")
    return float(value)


def finite_number(value: Any, name: str) -> float:
    """Return one finite number as a float."""
    number = real_array(value, name)
    if isinstance(value, bool) or number.ndim or not math.isfinite(number):
        raise InputError(f"{name} must be one finite number, not {value!r:.40}")
    return float(number)


def positive_integer(value: Any, name: str) -> int:
    """Return a whole number that is 1 or more."""
    return whole_number(value, name, 1)


def whole_number(value: Any, name: str, least: int) -> int:
    """Return a whole number that is no less than some other."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputTypeError(f"{name} must be a whole number, not {value!r:.40}")
    if int(value) < least:
        raise InputError(f"{name} must be {least} or more, not {value}")
    return int(value)


def flag(value: Any, name: str) -> bool:
    """Return a yes-or-no option, refusing text and arrays, which would pass for True."""
    if not isinstance(value, numbers.Integral | np.bool_) or value not in (0, 1):
        raise InputTypeError(f"{name} must be True or False, not {value!r:.40}")
    return bool(value)


def one_of(value: Any, name: str, choices: Sequence[str]) -> None:
    """Refuse a value that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r:.40}")


def optional_module(module: str, package: str, feature: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingDependencyError(
            f"{feature} needs {package}; install it with `pip install {package}`"
        ) from error
