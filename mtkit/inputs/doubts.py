"""Signs that numbers, now that their kind is settled, would give a tree that is not theirs."""

from collections.abc import Iterator

import numpy as np

from .._remedies import advice, option
from .._vocabulary import is_place
from ..build.cautions import warn_of_open_circle
from ..build.clusterings import linkage_dialect
from ..build.ordering import true_order
from ..errors import warn_of_input
from ..io.data import Data, Options
from ..io.nodata import likely_nodata
from .settings import Settings


def in_true_order(data: Data, options: Options, only: int | None = None) -> Data:
    """Return a grid with its cells in the order of their coordinates, along one axis or all."""
    if options.index is False or options.columns is not None or data.dates:
        return data
    axes = list(data.description.axes)
    for k, axis in enumerate(axes):
        if only in (None, k) and (order := true_order(axis)) is not None:
            axes[k] = axis.take(order)
            data = data.holding(data.values.take(order, k)) if k else data.take_rows(order)
            note = f"its cells were put in order along {axis.name!r}, and indices count them so; "
            data = data.described(axes=tuple(axes)).noting(
                note + advice("to keep the stored order, pass `index=False`"), doubt=True
            )
    return data


def warn_of_doubts(data: Data, kind: str, settings: Settings) -> None:
    """Warn of whatever suggests that the numbers mean something else."""
    options = settings.reading
    if kind in ("signal", "grid") and settings.periodic is None:
        warn_of_open_circle(data.description.axes)
    if kind not in ("distances", "linkage"):
        for doubt in (*gap_doubts(data, options), *_kind_doubts(data, kind, options)):
            warn_of_input(doubt)


def gap_doubts(data: Data, options: Options) -> Iterator[str]:
    """Yield the doubt that some value marks gaps, though nothing declares it."""
    if options.nodata is None and (mark := likely_nodata(data.values)) is not None:
        yield (
            f"{mark:g} lies far from the other values, like a no-data value, but was read as data; "
            "settle it with "
            + option("nodata", mark)
            + ", or with "
            + option("nodata", np.nan, python="`nodata=numpy.nan`")
            + " if it is data"
        )


def _kind_doubts(data: Data, kind: str, options: Options) -> Iterator[str]:
    values, axes = data.values, data.description.axes
    is_bare = not data.description.kind and values.ndim == 2
    if kind == "points":
        is_free = is_bare and not options.kind and len(values) > 2
        if is_free and (program := linkage_dialect(values)):
            yield f"it looks like a linkage of {program}'s, but was read as points; " + advice(
                "settle it with `kind='linkage'` or `kind='points'`"
            )
        return
    if options.index is False:
        return
    for axis, length in zip(axes, values.shape, strict=False):
        if axis.role == "list" and length > 2:
            yield (
                f"{axis.name!r} lists scattered places, as of an unstructured mesh or a HEALPix "
                "map, but each was joined to the next; pass its cells and values to from_mesh, "
                + advice("or settle it with `index=False` if they lie along a path")
            )
    if kind == "grid" and is_bare and _lists_cells(data):
        yield (
            "its first columns look like the coordinates x, y of a cell in each row, but were read "
            "as pixels; make an image of it with pandas' pivot, "
            + advice("or settle it with `index=False`")
        )


def _lists_cells(data: Data) -> bool:
    """Return whether each row of a table is the place of one cell of a grid, and its value."""
    count, width = data.values.shape
    if sum(is_place(name, {}) for name in data.column_names or ()) in range(2, min(width, 4)):
        return True
    if width not in (3, 4) or count < 6:
        return False
    places = data.values[:, :-1]
    sides = [len(np.unique(column)) for column in places.T]
    is_filled = min(sides) > 1 and np.prod(sides, dtype=float) <= 2 * count
    return bool(is_filled and len(np.unique(places, axis=0)) == count)
