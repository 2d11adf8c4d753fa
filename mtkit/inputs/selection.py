"""Choosing within what was read: some columns, and what to do with missing cells."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools
from .._checks import is_sparse, position, real_array, with_mask
from .._remedies import advice
from ..build.distances import mirrored
from ..errors import InputError
from ..io.data import MAX_VALUES, Data, Options, require_size
from ..io.nodata import holds
from ..io.tables.columns import select

MISSING_REMEDY = advice("fill it in, or pass `missing='skip'` for its row or `missing='mask'`")


def narrowed(data: Data, options: Options) -> Data:
    """Apply the choice of columns and the rules for missing cells to an array."""
    if is_sparse(data.values):
        return _sparse(data, options)
    stored = with_mask(data.values, "the array")
    if options.nodata is not None and stored.dtype.kind in "biuf":
        stored = np.ma.array(stored, mask=holds(np.asarray(stored), options.nodata))
    values: NDArray[Any] = real_array(stored, "the array")
    if options.kind == "distances" and stored.dtype == np.float32:
        values = values.astype(np.float32)  # the type says how much asymmetry is only rounding
    data = replace(data, values=values)
    if not data.values.size or not data.values.ndim:
        raise InputError(f"it has shape {data.values.shape}; a tree needs an array of values")
    if options.columns is not None or options.index:
        if data.values.ndim > 2 or data.description.kind == "mesh":
            what = (
                "is a mesh" if data.description.kind == "mesh" else f"has {data.values.ndim} axes"
            )
            raise InputError(f"it {what}, so it has no columns to choose from")
        width = data.values.size // len(data.values)
        wanted = range(2, width + 1) if options.columns is None else options.columns
        data = data.take_columns(select(wanted, data.column_names, width))
    data, gaps = with_gaps(data, options)
    if gaps.any() and options.missing == "error":
        raise InputError(
            f"cell {position(gaps)} is missing (NaN, infinite, no-data or transparent); "
            + MISSING_REMEDY
        )
    return without_gaps(data, gaps, options)


def with_gaps(data: Data, options: Options) -> tuple[Data, Bools]:
    """Return the data and its missing cells. Distances may be infinite, or fill one triangle."""
    values = data.values
    if (options.kind or data.description.kind) != "distances":
        return data, ~np.isfinite(values)
    if values.ndim == 2 and len(values) == values.shape[1]:
        values = mirrored(values)
    return replace(data, values=values), np.isnan(values)


def without_gaps(data: Data, gaps: Bools, options: Options, rows: str | None = None) -> Data:
    """Skip the rows that have missing cells, or mask those. `rows` says which they are."""
    if not gaps.any():
        return data
    if options.missing == "mask":
        data = replace(data, values=np.where(gaps, np.nan, data.values))
        return data.noting(f"missing cells are masked ({gaps.sum():,})")
    if data.description.kind == "mesh":
        raise InputError(advice("a mesh has no rows to skip; pass `missing='mask'`"))
    kept = np.flatnonzero(~gaps.reshape(len(gaps), -1).any(axis=1))
    if not kept.size:
        raise InputError(
            advice("every row has a missing cell; choose other columns, or `missing='mask'`")
        )
    rows = rows or f"{len(gaps) - len(kept):,} of its rows"
    # Taking rows out of a grid makes neighbours of cells that are not.
    return data.take_rows(kept).noting(
        f"{rows}: skipped, for missing cells",
        doubt=data.description.kind == "grid" and data.values.ndim > 1,
    )


def _sparse(data: Data, options: Options) -> Data:
    """Keep a sparse matrix as distances, or fill it with zeros if it is said to be other data."""
    shape = data.values.shape
    require_size(shape[:1])
    if options.kind in (None, "distances") and options.each is None and options.columns is None:
        if options.kind is None and (len(shape) != 2 or shape[0] != shape[1]):
            raise InputError(
                f"it is sparse, but its shape {shape} is not that of distances; "
                + advice("to read its absent entries as 0, pass `kind='points'` or `kind='grid'`")
            )
        entries = data.values
        if options.nodata is not None:
            entries = entries.tocoo(copy=True)
            entries.data = np.where(holds(entries.data, options.nodata), np.inf, entries.data)
        data = replace(data, values=entries).described(kind="distances")
        return data.noting("an absent entry is no edge")
    require_size(shape)
    return narrowed(Data(data.values.toarray()).noting("an absent entry is 0"), options)


def densified(data: Data) -> Data:
    """Return sparse distances as a square array, with inf where an entry is absent, if it fits."""
    if math.prod(data.values.shape) > MAX_VALUES:
        return data.noting("it is too large for a square array, and was left sparse")
    entries, square = data.values.tocoo(), np.full(data.values.shape, np.inf)
    np.fill_diagonal(square, 0)
    square[entries.col, entries.row] = square[entries.row, entries.col] = real_array(
        entries.data, "it"
    )
    return replace(data, values=square).noting("absent entries are inf")
