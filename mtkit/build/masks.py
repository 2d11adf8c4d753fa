"""Which items of the data a mask leaves out."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools
from .._checks import real_array
from ..errors import InputError, InputTypeError


def hidden_items(array: NDArray[Any], mask: Any, item: str) -> Bools | None:
    """Return the items that the array's own mask or another one leaves out, if there are any."""
    hidden = np.ma.getmaskarray(array) if np.ma.is_masked(array) else None
    if mask is not None:
        is_plain = type(mask) is np.ndarray and mask.dtype == bool
        given = mask if is_plain else real_array(mask, "mask")
        if given.shape != array.shape:
            raise InputError(
                f"mask has shape {given.shape}; give it the array's shape, {array.shape}"
            )
        if not ((given == 0) | (given == 1)).all():
            raise InputTypeError(
                f"mask must hold only True (leave the {item} out) and False (keep it); "
                "compare first, as in mask=(regions == 0)"
            )
        hidden = (given == 1) if hidden is None else hidden | (given == 1)
    if hidden is not None and hidden.all():
        raise InputError(
            f"the mask leaves out every {item}; True in mask means leave the {item} out"
        )
    return hidden


def aligned(mask: Any, data: Any) -> Any:
    """Return a mask in the order of the data, where both name their axes or label their cells."""
    if hasattr(mask, "iloc") and hasattr(data, "iloc"):
        if mask.ndim == data.ndim:
            for axis, (ours, theirs) in enumerate(zip(data.axes, mask.axes, strict=True)):
                if (order := _reordering(ours, theirs)) is not None:
                    mask = mask.take(order, axis=axis)
        return mask
    if not all(hasattr(type(one), "indexes") and one.dims for one in (mask, data)):
        return mask
    if not set(mask.dims) & set(data.dims):
        return mask
    if any(data.sizes.get(name) != length for name, length in mask.sizes.items()):
        raise InputError(
            f"mask has the dimensions {dict(mask.sizes)} and the array {dict(data.sizes)}; "
            "give the mask the array's names and sizes"
        )
    for name in set(mask.dims) & set(mask.indexes) & set(data.indexes):
        ours, theirs = data.indexes[name], mask.indexes[name]
        if (order := _reordering(ours, theirs)) is not None:
            mask = mask.isel({name: order})
        elif not _alike(np.asarray(ours), np.asarray(theirs)):
            raise InputError(
                f"mask and the array have different coordinates along {name!r}; align them, as "
                "in mask.reindex_like(array, method='nearest'), or pass mask.values"
            )
    return mask.variable.set_dims(dict(data.sizes)).data


def _reordering(ours: Any, theirs: Any) -> Any:
    """Return where our labels stand among theirs, if both are the same labels."""
    if len(ours) != len(theirs) or not theirs.is_unique:
        return None
    order = theirs.get_indexer(ours)
    return order if (order >= 0).all() else None


def _alike(ours: NDArray[Any], theirs: NDArray[Any]) -> bool:
    """Return whether coordinates are equal, but for being stored with fewer digits."""
    if ours.dtype.kind == theirs.dtype.kind == "f":
        return bool(np.allclose(ours, theirs, rtol=1e-6, atol=0))
    return np.array_equal(ours, theirs)
