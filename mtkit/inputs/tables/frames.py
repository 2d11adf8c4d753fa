"""Tables in memory: those of pandas, polars, Arrow and Astropy, and NumPy's records."""

import re
from typing import Any

import numpy as np

from ..._checks import is_missing, with_mask
from ..._remedies import option
from ...build.describing import described
from ...errors import InputError, InputTypeError
from ...io.data import Data, Options
from ...io.tables.cells import written
from ...io.tables.columns import ArrayColumn, Column, TextColumn
from .assembly import Table, assembled
from .distances import read_pairs


def _library(value: Any) -> str:
    """Return the package that a value's class comes from, looking through subclasses."""
    packages = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return next((name for name in packages if name in ("pandas", "polars", "pyarrow")), "")


def is_frame(value: Any) -> bool:
    """Return whether a value is a table with named columns."""
    if _library(value):
        named = any(hasattr(type(value), name) for name in ("columns", "column_names"))
        return named or _has_shuffled_dates(value)
    dtype = getattr(value, "dtype", None)
    return isinstance(dtype, np.dtype) and bool(dtype.names)


def _has_shuffled_dates(value: Any) -> bool:
    """Return whether a value is indexed by dates that are out of order."""
    index = value.index if _library(value) == "pandas" and hasattr(value, "iloc") else None
    if index is None or index.dtype.kind != "M":
        return False
    return not (index.is_monotonic_increasing or index.is_monotonic_decreasing)


def _only_counts(index: Any) -> bool:
    """Return whether an index is the default. pandas makes a range of any even steps, as years."""
    is_range = type(index).__name__ == "RangeIndex"
    return is_range and index.name is None and (index.start, index.step) == (0, 1)


def read_frame(frame: Any, options: Options) -> Data:
    """Return the numbers in a table, by the rules for the same table in a file."""
    index = None
    if _library(frame) == "pandas":
        frame = frame.to_frame() if frame.ndim == 1 else frame
        if options.by is not None and options.by in frame.index.names and options.by not in frame:
            frame = frame.reset_index()
        index = None if _only_counts(frame.index) else tuple(map(str, frame.index))
        named = list(frame.items())
        if (
            _has_shuffled_dates(frame)
            and options.kind in (None, "signal")
            and not frame.index.equals(frame.columns)
        ):
            named.append((frame.index.name or "index", frame.index.to_series()))
    elif _library(frame) == "polars":
        frame = frame.collect() if hasattr(frame, "collect") else frame
        named = [(series.name, series) for series in frame.get_columns()]
    elif _library(frame) == "pyarrow":
        named = list(zip(frame.column_names, frame.columns, strict=True))
    elif getattr(frame, "ndim", 1) == 1:
        named = [(name, frame[name]) for name in frame.dtype.names]
    else:
        raise InputError("its records are not a table of numbers; save a plain array")
    if not (named and len(named[0][1])):
        raise InputError("the table is empty; a tree needs at least one value")
    columns = [_column(str(name), series) for name, series in named]
    table = Table(columns, [column.name for column in columns], row_names=index)
    pairs = read_pairs(table, options) if options.kind == "distances" else None
    data = pairs or assembled(table, options)[0]
    # The index of a data frame places a signal, unless rows were left out or it has other dates.
    if index and data.values.shape == (len(index),) and not data.dates:
        for axis in described(frame.iloc[:, 0]).axes:
            data = data.along(axis)
    return data


def read_matrix(data: Data, options: Options) -> Data:
    """Read an array of rows as a table, as it must be to be split by one of its columns."""
    values = with_mask(data.values, "the array")
    if values.ndim != 2:
        raise InputError(
            f"it has shape {values.shape}, and " + option("by", options.by) + " needs a table"
        )
    names = data.column_names
    columns = [_column(names[k] if names else "", column) for k, column in enumerate(values.T)]
    return assembled(Table(columns, names), options)[0]


def _column(name: str, series: Any) -> Column:
    library = _library(series)
    kind = str(series.type if library == "pyarrow" else series.dtype).lower()
    if kind.startswith(("categor", "enum", "dictionary")):
        items = series.to_pylist() if library == "pyarrow" else series.to_list()
        return TextColumn(name, list(map(written, items)), "labels")
    if library == "pandas" and getattr(series.dtype, "tz", None):
        series = series.dt.tz_convert(None)  # local times repeat when clocks go back
    if kind.endswith("int128"):  # which NumPy does not have
        return TextColumn(name, list(map(written, series.to_list())))
    if library and re.match(r"u?int\d", kind):
        # With a value missing, all three libraries would make floats, and round large numbers.
        absent = np.asarray(series.isna() if library == "pandas" else series.is_null())
        filled = series.fillna(0) if library == "pandas" else series.fill_null(0)
        return ArrayColumn(name, np.ma.array(np.asarray(filled), mask=absent))
    stored = with_mask(series, f"column {name!r}")
    if stored.dtype.kind == "c":
        raise InputTypeError(f"column {name!r} holds complex numbers; take their abs() or .real")
    if stored.ndim == 1 and stored.dtype.kind in "biufmM":
        return ArrayColumn(name, stored)
    items = stored.tolist()
    if all(map(is_missing, items)):
        return ArrayColumn(name, np.full(len(items), np.nan))
    strings = any(isinstance(item, str | bytes) for item in items)
    return TextColumn(name, list(map(written, items)), "text" if strings else None)
