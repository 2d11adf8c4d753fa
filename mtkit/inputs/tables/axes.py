"""What to do with the axis of a table: leave it out, sort by it, or warn that it is unclear."""

from dataclasses import replace

import numpy as np

from ... import _vocabulary as vocabulary
from ..._remedies import advice, option
from ...build.describing import named_axis
from ...errors import InputError
from ...io.data import Data
from ...io.tables.columns import called, example
from ..settings import Settings
from .axis_columns import AxisColumns, is_even, is_ordered, named_columns, unnamed_columns
from .classes import without_classes

_SETTLE = advice("settle it with `kind='signal'` or `kind='points'`")


def without_axis(data: Data, settings: Settings) -> Data:
    """Return the signal of an axis beside one column of values. Warn where a table is unclear."""
    options, values = settings.reading, data.values
    if values.ndim == 1 and options.kind in (None, "signal", "grid"):
        name = data.column_names[0] if data.column_names and options.columns is None else ""
        if vocabulary.is_time(name) and not (options.kind or data.dates) and is_even(values):
            note = f"column {name!r} looks like an axis, but there are no values beside it; if it"
            data = data.noting(
                (f"{note} " + advice("is the signal, pass `kind='signal'`")), doubt=True
            )
        return _in_date_order(data)
    if values.ndim != 2 or values.shape[1] < 2 or options.index is False or data.description.kind:
        return data
    axis = named_columns(data)
    if axis and values.shape[1] == len(axis.columns) + 1:
        if options.kind in ("points", "distances"):
            return data
        if signal := _beside_named_axis(data, axis, settings):
            return signal
    elif options.columns is not None and values.shape[1] > 2:
        return data
    elif axis and (axis.is_time or (_is_sure(axis) and options.kind != "points")):
        others = [k for k in range(values.shape[1]) if k not in axis.columns]
        return data.noting(
            (
                f"{axis.called} looks like an axis, but was read as data; choose the others, "
                "as in "
                + example(data.column_names, others)
                + advice(", or pass `each='column'` for several signals")
                + _long_table(data)
            ),
            doubt=True,
        )
    elif data.dates and options.kind is None:
        note = f"{data.dates.called} holds dates, but the rows were not read as a signal; choose"
        remedy = advice("one column with `columns=...`, or pass `each='column'` or `kind='points'`")
        return data.noting(f"{note} " + remedy, doubt=True)
    return _beside_unnamed_axis(data, settings) if values.shape[1] == 2 else data


def _is_sure(axis: AxisColumns) -> bool:
    """Return whether a named column is a time, or is in order for too long to be so by chance."""
    position = axis.position
    return axis.is_time or is_even(position) or (len(position) > 3 and is_ordered(position))


def _wants_signal(settings: Settings) -> bool:
    kind = settings.reading.kind
    return kind == "signal" or (kind is None and (settings.superlevel or settings.has_seams))


def _beside_named_axis(data: Data, axis: AxisColumns, settings: Settings) -> Data | None:
    position, options = axis.position, settings.reading
    distinct = len(np.unique(position))
    repeats = distinct < len(position)
    long_table = data.groups is not None and repeats
    in_order = (len(position) == 1 or is_ordered(position)) and not long_table
    if settings.cech or settings.metric or options.kind == "grid":
        note = f"{axis.called} looks like an axis, but was read as data; "
        remedy = advice("pass `kind='signal'`, or `index=False` to keep it")
        return data.noting((note + remedy), doubt=True) if in_order else data
    if in_order and not (_is_sure(axis) or _wants_signal(settings) or options.by is not None):
        note = f"{axis.called} may be an axis, but was read as data; " + _SETTLE
        return data.noting(note, doubt=True)
    if in_order:
        signal = _dropped(data, axis)
        if 2 * distinct <= len(position):
            return signal.noting(
                (f"{axis.called} repeats; " + advice("if it is no axis, pass `kind='points'`")),
                doubt=True,
            )
        return signal
    surely = axis.is_time and (options.by is not None or is_even(np.sort(position)))
    if not repeats and (surely or _wants_signal(settings)):
        signal = _dropped(data.take_rows(np.argsort(position, kind="stable")), axis)
        note = f"its rows were sorted by {axis.called}; " + advice(
            "to keep their order, pass `columns=...`"
        )
        return signal.noting(note, doubt=True)
    if _wants_signal(settings):
        raise InputError(
            f"{axis.called} repeats, so the rows are not one signal; "
            + advice("choose one column with `columns=...`")
            + _long_table(data)
        )
    if axis.is_time or long_table:
        note = (
            f"{axis.called} looks like an axis, but {'repeats' if repeats else 'is out of order'}"
        )
        return data.noting(
            f"{note}, and was read as data; " + _SETTLE + _long_table(data), doubt=True
        )
    return None


def _beside_unnamed_axis(data: Data, settings: Settings) -> Data:
    options, names = settings.reading, data.column_names
    if options.kind == "signal" and len(data.values) > 1 and is_ordered(data.values[:, 0]):
        return _dropped(data, AxisColumns([0], data.values[:, 0], called(names, 0), False))
    axis = unnamed_columns(data)
    if not axis or options.kind or settings.cech or settings.metric:
        return data
    if settings.kind_by_shape and not names:
        return data
    # No cloud has a measured quantity in even steps.
    measured = names and not vocabulary.is_generic(names[0]) and len(axis.position) > 4
    if _wants_signal(settings) or (measured and is_even(axis.position)):
        return _dropped(data, axis)
    return data.noting(
        f"{axis.called} is in order like an axis, but was read as data; " + _SETTLE, doubt=True
    )


def _dropped(data: Data, axis: AxisColumns) -> Data:
    others = [k for k in range(data.values.shape[1]) if k not in axis.columns]
    rest = replace(data.take_columns(others), rounded=None)
    if data.column_names and len(axis.columns) == 1 and not data.rounded:
        name = data.column_names[axis.columns[0]] or "position"
        rest = rest.along(named_axis(name, data.values[:, axis.columns[0]]))
    return rest.noting(f"{axis.called} is its axis")


def _long_table(data: Data) -> str:
    return (
        "" if data.groups is None else ", or split a long table with " + option("by", data.groups)
    )


def _in_date_order(data: Data) -> Data:
    """Return rows in the order of their dates. Warn if they seem to be several signals."""
    dates = data.dates
    rank = dates.rank if dates else None
    repeats = rank is not None and len(np.unique(rank[rank == rank])) < (rank == rank).sum()
    if data.groups is not None and (repeats or rank is None):
        note = "its rows were read as one signal; if they are several, pass "
        return data.noting(note + option("by", data.groups), doubt=True)
    if not dates:
        return data
    if rank is None or len(rank) < 2 or is_ordered(rank):
        return data.noting(f"{dates.called} is its axis")
    if repeats or np.isnan(rank).any():
        note = f"{dates.called} is out of order, and the rows were read as they stand; sort them"
        return data.noting(
            (f"{note}, " + advice("or split a long table with `by=...`")), doubt=True
        )
    note = f"its rows were sorted by {dates.called}; " + advice(
        "to keep their order, choose `columns=...`"
    )
    return data.take_rows(np.argsort(rank)).noting(note, doubt=True)


def curves_of(data: Data, settings: Settings, by_rows: bool) -> Data:
    """Return a table whose rows or columns are curves, without its axis or its classes."""
    options = settings.reading
    if data.values.ndim > 2 or data.description.kind or options.columns is not None:
        return data
    data = data if by_rows or not data.dates else _in_date_order(data)
    if data.values.ndim < 2 or data.values.shape[1] < 2 or options.index is not None:
        return data
    axis = named_columns(data)
    if axis and _is_sure(axis):
        curves = _dropped(data, axis)
        if by_rows or is_ordered(axis.position):
            return curves
        note = f"{axis.called} is out of order, and the rows were read as they stand; sort them"
        return curves.noting(note, doubt=True)
    if by_rows:
        return without_classes(data)
    if (axis := unnamed_columns(data)) and (is_even(axis.position) or len(axis.position) > 6):
        note = f"{axis.called} is in order like an axis, but was read as a signal; settle it with"
        return data.noting((f"{note} " + advice("`index=True` or `index=False`")), doubt=True)
    return data
