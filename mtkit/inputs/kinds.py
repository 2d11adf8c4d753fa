"""Whether numbers are a signal, a grid, points, distances or values on a mesh, and their tree."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import is_sparse
from ..build import from_array, from_distances, from_mesh, from_points
from ..build.array import periodic_axes
from ..build.distances import is_distance_matrix, mirrored
from ..errors import InputError
from ..io.data import Data
from ..tree import MergeTree
from ..tree.domain import Quantity
from .axes import without_axis
from .classes import doubting_coordinates
from .settings import Settings


def classified(data: Data, settings: Settings) -> tuple[Data, str]:
    """Return the numbers that the tree is built from, with any further notes, and their kind."""
    asked = settings.reading.kind
    if data._kind == "mesh":
        if asked:
            raise InputError(f"it is a mesh; leave out `kind={asked!r}`, or pass `kind='points'`")
        return data, "mesh"
    if asked in (None, "distances"):
        data = _in_order_of_rows(data)
    free = not (asked or data._kind or settings.cech or settings.metric or settings.kind_by_shape)
    if is_sparse(data.values) or (free and _is_labelled_distances(data)):
        return data, "distances"
    data = without_axis(data, settings)
    if data._rounded:
        raise InputError(data._rounded)
    kind = asked or _assumed_kind(data, settings)
    return doubting_coordinates(data, settings) if kind == "points" else data, kind


def _in_order_of_rows(data: Data) -> Data:
    """Put the columns in the order of the rows, if both have the same names."""
    rows, columns = data.row_names, data.column_names
    if not rows or not columns or len(rows) != len(columns) or rows == columns:
        return data
    position = {name: k for k, name in enumerate(columns)}
    if len(position) < len(columns) or set(rows) != set(position):
        return data
    return data._columns([position[name] for name in rows])


def _is_labelled_distances(data: Data) -> bool:
    """Return whether a table is square, and has the names and the symmetry of distances."""
    values = data.values
    if values.ndim != 2 or len(values) != values.shape[1]:
        return False
    if (data.row_names or data.column_names) and is_distance_matrix(mirrored(values)):
        return True
    if data.row_names and data.row_names == data.column_names:
        raise InputError(
            "its rows and columns have the same names, but it is not symmetric with zeros on its "
            "diagonal; turn it into distances, or pass `kind='points'` or `kind='grid'`"
        )
    return False


def _assumed_kind(data: Data, settings: Settings) -> str:
    shape, ndim = data.values.shape, data.values.ndim
    is_line = data.values.size == max(shape)
    if ndim == 2 and (settings.cech or settings.metric):
        return "points"
    if data._kind:
        return "signal" if is_line and data._kind == "grid" else data._kind
    if settings.kind_by_shape:
        return settings.kind_by_shape(shape)
    if is_line and shape not in ((1, 2), (1, 3)):
        return "signal"
    if ndim == 2 and shape[1] in (2, 3):
        return "points"
    only_for_grids = settings.diagonals or settings.periodic is not False
    if (ndim == 2 and only_for_grids) or (ndim > 2 and shape[-1] > 4):
        return "grid"
    if ndim > 2:
        choices = "`kind='grid'` for a volume, `each='row'` for a stack, or `channel=1` for colours"
    else:
        square = ", `kind='distances'`" if shape[0] == shape[1] else ""
        choices = (
            f"`kind='grid'`, `kind='points'`{square}, or `each='row'` or `each='column'` for "
            "many signals"
        )
    raise InputError(f"an array of shape {shape} can mean several things; pass {choices}")


def _narrowest(values: Any, gaps: Any) -> Any:
    """Return floats in the smallest type that holds them exactly, since the tree keeps a copy."""
    filled = values if gaps is None else np.where(gaps, 0.0, values)
    sample = filled.flat[:: 1 + filled.size // 100]
    with np.errstate(all="ignore"):
        for dtype in (np.uint8, np.int16, np.uint16, np.float32):
            if np.array_equal(sample.astype(dtype), sample):
                narrow = filled.astype(dtype)
                if np.array_equal(narrow, filled):
                    return narrow
    return values


def built(data: Data, kind: str, settings: Settings) -> tuple[MergeTree, str]:
    """Return the tree of some numbers, and the words for how it was made."""
    values = data.values
    sets = "superlevel sets" if settings.superlevel else "sublevel sets"
    if kind == "distances":
        if not is_sparse(values) and values.shape[:-1] == (1,) and values.size > 1:
            values = values[0]  # a condensed matrix on one line
        labels = (data.row_names or data.column_names) if values.ndim == 2 else None
        masked = values if is_sparse(values) else np.ma.array(values, mask=np.isnan(values))
        return from_distances(masked, labels=labels), "distances (Rips)"
    gaps = np.isnan(values)
    if kind == "mesh":
        tree = from_mesh(data._cells, data, data._points, superlevel=settings.superlevel, mask=gaps)
        return tree, f"values on a mesh ({sets})"
    if kind == "points":
        if gaps.any():
            raise InputError("points cannot be masked; fill the cells in, or pass `missing='skip'`")
        points, metric = (
            values[:, None] if values.ndim == 1 else values,
            settings.metric or "euclidean",
        )
        named = replace(data, values=points)
        tree = from_points(
            named, "cech" if settings.cech else "rips", metric, labels=data.row_names
        )
        filtration = "Čech" if settings.cech else "Rips"
        return tree, f"points in {points.shape[1]}-D ({filtration}, {metric} {tree.unit})"

    periodic = data._periodic if settings.periodic is False else settings.periodic
    wraps = periodic_axes(periodic, values.ndim, data._dimensions)
    if kind == "signal":
        if values.size != max(values.shape):
            raise InputError(
                f"it has shape {values.shape}, and a signal is one column; choose it with "
                "`columns=...`, or pass `each='row'` or `each='column'`"
            )
        along = int(np.argmax(values.shape))
        wraps, values, gaps = [wraps[along]], values.ravel(), gaps.ravel()
        data = replace(data, _dimensions=data._dimensions and data._dimensions[along : along + 1])
        if not data._quantity.name and len(data.column_names or ()) == 1:
            data = replace(data, _quantity=Quantity(*data.column_names or ()))
    diagonals, mask = settings.diagonals or data._diagonals, gaps if gaps.any() else None
    named = replace(data, values=_narrowest(values, mask))
    tree = from_array(named, settings.superlevel, diagonals, mask, periodic=wraps)
    if any(wraps):
        axes = [
            data._dimensions[k] if data._dimensions else f"axis {k}" for k in np.flatnonzero(wraps)
        ]
        sets += ", periodic" + f" along {', '.join(axes)}" * (kind == "grid")
    return tree, f"{'a signal' if kind == 'signal' else f'a grid in {values.ndim}-D'} ({sets})"
