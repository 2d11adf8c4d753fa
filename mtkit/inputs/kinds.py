"""Whether numbers are a signal, a grid, points, distances or the like, and their tree."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import is_sparse
from .._remedies import advice, option
from ..build import from_array, from_distances, from_linkage, from_mesh, from_points
from ..build.array import periodic_axes
from ..build.clusterings import is_linkage
from ..build.describing import column_quantity, described
from ..build.distances import is_distance_matrix, mirrored
from ..build.masks import hidden_items
from ..build.mesh import welded
from ..errors import InputError, warn_of_input
from ..io.data import Data
from ..tree import MergeTree
from ..tree.description import Axis
from .settings import MOST_COLOURS, Settings
from .tables.axes import without_axis
from .tables.classes import doubting_coordinates

_LEAST_IMAGE_SIDE = 64
_SMOOTH = 0.7  # the most that neighbours differ, as a share of how much distant cells do
_FOR_COLOURS = advice("`grey=True` or `channel=1` for colours")


def classified(data: Data, settings: Settings) -> tuple[Data, str]:
    """Return the numbers that the tree is built from, with any further notes, and their kind."""
    asked = settings.reading.kind
    if data.mesh is not None:
        if asked:
            raise InputError(
                "it is a mesh; leave out "
                + option("kind", asked)
                + advice(", or pass `kind='points'`")
            )
        return data, "mesh"
    if asked in (None, "distances"):
        data = _in_order_of_rows(data)
    free = not (
        asked or data.description.kind or settings.cech or settings.metric or settings.kind_by_shape
    )
    if is_sparse(data.values) or (free and _is_labelled_distances(data)):
        return data, "distances"
    if asked == "linkage" or (free and is_linkage(data.values)):
        return data, "linkage"
    _require_axes(data.values.shape, settings.n_axes)
    data = without_axis(data, settings)
    if data.rounded:
        raise InputError(data.rounded)
    if free and _is_like_an_image(data):
        if not (settings.superlevel or _is_for_grids(settings)):
            note = (
                "it was read as an image, since it is large and its neighbouring values are alike"
            )
            data = data.noting(
                (note + advice("; settle it with `kind='image'` or `kind='points'`")),
                doubt=True,
            )
        return data, "grid"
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
    return data.take_columns([position[name] for name in rows])


def _is_labelled_distances(data: Data) -> bool:
    """Return whether a table is square, and has the names and the symmetry of distances."""
    values = data.values
    if values.ndim != 2 or len(values) != values.shape[1]:
        return False
    if (data.row_names or data.column_names) and is_distance_matrix(mirrored(values)):
        return True
    if data.row_names and data.row_names == data.column_names:
        raise InputError(
            advice(
                "its rows and columns have the same names, but it is not symmetric with zeros "
                "on its diagonal; turn it into distances, or pass `kind='points'` or "
                "`kind='grid'`"
            )
        )
    return False


def _assumed_kind(data: Data, settings: Settings) -> str:
    shape, ndim = data.values.shape, data.values.ndim
    is_line = data.values.size == max(shape)
    if ndim == 2 and (settings.cech or settings.metric):
        return "points"
    if data.description.kind:
        return "signal" if is_line and data.description.kind == "grid" else data.description.kind
    if settings.kind_by_shape:
        return settings.kind_by_shape(shape)
    if is_line and shape not in ((1, 2), (1, 3)):
        return "signal"
    if ndim == 2 and shape[1] in (2, 3):
        return "points"
    if (ndim == 2 and _is_for_grids(settings)) or (ndim > 2 and shape[-1] > MOST_COLOURS):
        return "grid"
    if ndim > 2:
        choices = advice("`kind='grid'` for a volume, `each='row'` for a stack, or ") + _FOR_COLOURS
    else:
        choices = (
            advice("`kind='grid'` for an image, `kind='points'`")
            + (", " + option("kind", "distances") if shape[0] == shape[1] else "")
            + advice(", or `each='row'` or `each='column'` for many signals")
        )
    raise InputError(f"an array of shape {shape} can mean several things; pass " + choices)


def _is_for_grids(settings: Settings) -> bool:
    return settings.diagonals or settings.has_seams or settings.mask is not None


def _is_like_an_image(data: Data) -> bool:
    """Return whether a bare 2-D array is large, and changes slowly along both of its axes.

    The rows of points or of curves come in any order, so that neighbours are not alike.
    """
    values = data.values
    if values.ndim != 2 or min(values.shape) < _LEAST_IMAGE_SIDE or data.column_names:
        return False
    if is_distance_matrix(values):
        return False

    def is_smooth(lines: Any) -> bool:
        lines = lines[:, :: 1 + lines.shape[1] // 256]
        near, far = (np.abs(lines[k:] - lines[:-k]) for k in (1, len(lines) // 3))
        near, far = near[np.isfinite(near)], far[np.isfinite(far)]
        return bool(near.size and far.size and near.mean() < _SMOOTH * far.mean())

    return is_smooth(values) and is_smooth(values.T)


def _require_axes(shape: tuple[int, ...], most: int | None) -> None:
    """Refuse an image or a volume with an axis too many, which may be of colours or of time."""
    if most is not None and sum(length > 1 for length in shape) > most:
        raise InputError(
            f"it has shape {shape}, and {'an image' if most == 2 else 'a volume'} has "
            f"{most} axes; "
            + advice("pass `kind='grid'` if all are directions, `each=...` for a stack, or ")
            + _FOR_COLOURS
        )


def masked(data: Data, mask: Any) -> Data:
    """Return data with NaN in the cells that a mask leaves out."""
    for ours, theirs in zip(data.description.axes, described(mask).axes, strict=False):
        if not hasattr(mask, "iloc") and ours.name and theirs.name and not _alike(ours, theirs):
            raise InputError(
                f"the mask's axis {theirs.name!r} is not the data's {ours.name!r} with the same "
                "coordinates; open the data with xarray, which aligns them, or pass mask.values"
            )
    shape = data.values.shape
    flat = data.values.size == max(shape) and np.ndim(mask) == 1
    hidden = hidden_items(data.values.ravel() if flat else data.values, mask, "cell")
    assert hidden is not None
    return replace(data, values=np.where(hidden.reshape(shape), np.nan, data.values))


def _alike(ours: Axis, theirs: Axis) -> bool:
    known = ours.values is not None and theirs.values is not None
    return ours.name == theirs.name and (not known or np.array_equal(ours.values, theirs.values))  # type: ignore[arg-type]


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
    if kind == "linkage":
        return from_linkage(values), "a linkage matrix, with its own distances"
    if kind == "distances":
        if not is_sparse(values) and values.shape[:-1] == (1,) and values.size > 1:
            values = values[0]  # a condensed matrix on one line
        labels = (data.row_names or data.column_names) if values.ndim == 2 else None
        gapped = values if is_sparse(values) else np.ma.array(values, mask=np.isnan(values))
        return from_distances(gapped, labels=labels), "distances (Rips)"
    gaps = np.isnan(values)
    if data.mesh is not None:
        cells, linked, apart = welded(data.mesh.cells, values, data.mesh.points)
        if apart:
            warn_of_input(
                f"points in the same place with different values were left apart, as the sides of "
                f"a crack ({apart:,}); to join them, use Clean to Grid in ParaView"
            )
        tree = from_mesh(cells, data, data.mesh.points, superlevel=settings.superlevel, mask=gaps)
        return tree, f"values on a mesh ({sets}{', repeated points joined' * bool(linked)})"
    if kind == "points":
        if gaps.any():
            raise InputError(
                advice("points cannot be masked; fill the cells in, or pass `missing='skip'`")
            )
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

    own = data.description
    periodic = settings.periodic if settings.has_seams else own.periodic
    wraps = periodic_axes(periodic, values.ndim, own.names)
    if kind == "signal":
        if values.size != max(values.shape):
            raise InputError(
                f"it has shape {values.shape}, and a signal is one column; "
                + advice("choose it with `columns=...`, or pass `each='row'` or `each='column'`")
            )
        along = int(np.argmax(values.shape))
        wraps, values, gaps = [wraps[along]], values.ravel(), gaps.ravel()
        data = data.described(axes=own.axes[along : along + 1])
    if not own.quantity.name and len(data.column_names or ()) == 1:
        data = data.described(quantity=column_quantity(*data.column_names or ()))
    diagonals, mask = settings.diagonals or bool(own.diagonals), gaps if gaps.any() else None
    named = replace(data, values=_narrowest(values, mask))
    tree = from_array(named, settings.superlevel, diagonals, mask, periodic=wraps)
    if any(wraps):
        axes = [own.names[k] if own.names else f"axis {k}" for k in np.flatnonzero(wraps)]
        sets += ", periodic" + f" along {', '.join(axes)}" * (kind == "grid")
    return tree, f"{'a signal' if kind == 'signal' else f'a grid in {values.ndim}-D'} ({sets})"
