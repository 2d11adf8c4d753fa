"""The numbers in an array or a table that is in memory, wherever it came from."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import is_sparse, with_mask
from .._vocabulary import is_coordinate
from ..build.annotations import grid_axes, quantity_of, scales
from ..build.masks import dimension_names
from .data import Data, Options
from .nodata import filled_in
from .selection import chosen_channel, narrowed
from .tables.frames import is_frame, read_frame, read_matrix

_CHANNEL_AXES = ("band", "bands", "channel", "channels", "rgb", "rgba", "c")


def read_array(array: Any, options: Options) -> Data:
    """Return the chosen numbers of an array, a data frame, an xarray or a sparse matrix."""
    if is_frame(array):
        return read_frame(array, options)
    data = array if isinstance(array, Data) else _labelled(array)
    if options.by is not None:
        return read_matrix(data, options)
    if not is_sparse(data.values):
        data = _one_channel(data, options)
    return narrowed(data, options)


def _labelled(array: Any) -> Data:
    """Return an array with what its container says about it."""
    if is_sparse(array):
        return Data(array)
    values = with_mask(array, "the array")
    names = dimension_names(array)
    if names is None:
        data, axes = Data(values, _quantity=quantity_of(array)), grid_axes(array, values.shape)
        return data._along(axes[0]) if axes else data
    # An xarray keeps these attributes only as long as it has not turned such cells into NaN.
    if values.dtype.kind in "iuf":
        values = np.ma.array(values, mask=filled_in(values, getattr(array, "attrs", {})))
    coordinates = getattr(array, "coords", {})
    scaled = [name for name in names if name in coordinates and array[name].dtype.kind in "iufM"]
    data = gridded(values, names, scaled)
    return replace(data, _scales=scales(array), _quantity=quantity_of(array))


def gridded(values: Any, names: tuple[str, ...], scaled: list[str]) -> Data:
    """Return an array with named axes. It is a grid if each is a direction, or has a scale."""
    long = [
        (name, length)
        for name, length in zip(names, values.shape, strict=True)
        if length > 1 and name.lower() not in _CHANNEL_AXES
    ]
    # Two or three positions along a scale may as well be the coordinates of points.
    spatial = [
        is_coordinate(n) or (n in scaled and (size > 3 or len(long) > 2)) for n, size in long
    ]
    return Data(values, _kind="grid" if len(long) > 1 and all(spatial) else None, _dimensions=names)


def _one_channel(data: Data, options: Options) -> Data:
    """Choose along the axis that is named like channels or, if one is asked for, the last."""
    values, names = np.asanyarray(data.values), data._dimensions or ()
    axis = next((k for k, name in enumerate(names) if name.lower() in _CHANNEL_AXES), None)
    if options.channel is None and (axis is None or values.ndim < 3 or options.each):
        return data
    if axis is None and (values.ndim < 3 or names or data._kind):
        chosen_channel(1, options)
        return data
    axis = values.ndim - 1 if axis is None else axis
    values = values.take(chosen_channel(values.shape[axis], options), axis)
    kind = "grid" if values.ndim > 1 else None
    return replace(
        data, values=values, _kind=kind, _dimensions=names[:axis] + names[axis + 1 :] or None
    )
