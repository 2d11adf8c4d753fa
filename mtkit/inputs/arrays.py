"""The numbers to use of an array or a table in memory, wherever it came from."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import is_sparse, real_array, with_mask
from .._remedies import option
from .._vocabulary import is_coordinate
from ..build.describing import described
from ..errors import InputError
from ..io.data import Data, Options
from ..io.formats.common import chosen_channel, of_channel
from ..io.formats.images import one_value
from ..io.formats.xarrays import read_xarray
from .selection import narrowed
from .tables.frames import is_frame, read_frame, read_matrix


def read_array(array: Any, options: Options) -> Data:
    """Return the chosen numbers of an array, a table, an xarray, or what a reader has found."""
    if is_frame(array):
        return read_frame(array, options)
    data = array if isinstance(array, Data) else _labelled(array, options)
    if is_frame(data.values):
        return read_frame(data.values, options).noting(*data.notes)
    if options.by is not None:
        if data.description.kind and not options.kind:
            raise InputError(
                "it is not a table, so " + option("by", options.by) + " cannot split it"
            )
        return read_matrix(data, options)
    if not is_sparse(data.values):
        data = _one_channel(data.described(kind="grid") if _is_grid(data) else data, options)
    return narrowed(data, options)


def _labelled(array: Any, options: Options) -> Data:
    """Return an array with what its container says about it."""
    if is_sparse(array):
        return Data(array)
    if hasattr(type(array), "dims"):
        return read_xarray(array, options.nodata)
    return Data(with_mask(array, "the array"), description=described(array))


def _is_grid(data: Data) -> bool:
    """Return whether an array has several long axes, each a direction or with a scale."""
    if data.description.kind:
        return False
    long = [
        (axis, length)
        for axis, length in zip(data.description.axes, data.values.shape, strict=False)
        if length > 1 and axis.role != "channel"
    ]

    def is_direction(axis: Any, length: int) -> bool:
        scaled = axis.values is not None and (axis.values.dtype.kind != "U" or axis.role == "time")
        # Two or three positions along a scale may as well be the coordinates of points.
        return is_coordinate(axis.name) or (scaled and (length > 3 or len(long) > 2))

    return len(long) > 1 and all(is_direction(*one) for one in long)


def _one_channel(data: Data, options: Options) -> Data:
    """Choose along the axis that is named like channels or, if one is asked for, the last."""
    values, description = np.asanyarray(data.values), data.description
    if any(axis.role == "channel" for axis in description.frame):
        return data
    axis = next((k for k, one in enumerate(description.axes) if one.role == "channel"), None)
    colours = -1 if axis is None and not (description.kind or description.names) else axis
    if options.grey and colours is not None and values.ndim > 2 and values.shape[colours] in (3, 4):
        return _brightness(data, colours % values.ndim, options)
    if options.channel is None and (axis is None or values.ndim < 3 or options.each is not None):
        return data
    if axis is None and (values.ndim < 3 or description.names or description.kind):
        chosen_channel(1, options)
        return data
    axis = values.ndim - 1 if axis is None else axis
    values = values.take(index := chosen_channel(values.shape[axis], options), axis)
    axes = description.sliced(axis, index).axes
    chosen = replace(data, values=values).described(
        kind="grid" if values.ndim > 1 else None, axes=axes
    )
    return of_channel(chosen, options)


def _brightness(data: Data, axis: int, options: Options) -> Data:
    """Return the brightness of red, green and blue, masked where a fourth channel is 0."""
    channels = np.moveaxis(real_array(data.values, "the array"), axis, -1)
    notes: dict[str, None] = {}
    clear = (channels[..., 3:] == 0).any(axis=-1)
    grey = replace(
        data, values=np.ma.array(one_value(channels[..., :3], options, notes), mask=clear)
    )
    return grey.described(kind="grid", axes=data.description.sliced(axis, 0).axes).noting(*notes)
