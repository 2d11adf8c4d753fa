"""Columns that look like ids or classes by their numbers, where no name tells."""

import re

import numpy as np

from ..io.data import Data
from ..io.tables import vocabulary
from ..io.tables.columns import called, example
from .settings import Settings


def without_classes(data: Data) -> Data:
    """Leave out a first column of whole numbers before curves that have next to none."""
    whole, first = data.values == np.floor(data.values), data.values[:, 0]
    if data.values.shape[1] < 4 or not whole[:, 0].all() or not first.any():
        return data
    name = called(data.column_names, 0)
    chance = whole[:, 1:].mean() ** len(first)
    stems = {re.sub(r"[\d.]+", "", name) for name in (data.column_names or ())[:2]}
    distinct = len(np.unique(first))
    like_classes = distinct < len(first) or np.abs(first).max() <= 100 or whole[:, 1:].mean() < 0.05
    if chance < 0.02 and distinct > 1 and like_classes and len(stems) != 1:
        note = f"{name} looks like classes, and was left out; to keep it, pass `index=False`"
        return data._columns(range(1, data.values.shape[1]))._noting(note, doubt=True)
    if chance < 0.3:
        note = f"{name} holds whole numbers, like classes, but was read as data; settle it with"
        return data._noting(f"{note} `index=True` or `index=False`", doubt=True)
    return data


def doubting_coordinates(data: Data, settings: Settings) -> Data:
    """Warn of a column of points that looks like ids or classes, though its name does not tell."""
    options, values, names = settings.reading, data.values, data.column_names
    if options.columns is not None or data._kind or values.ndim != 2 or min(values.shape) < 3:
        return data
    whole = (values == np.floor(values)).all(axis=0)
    for k in np.flatnonzero(whole).tolist() if whole.sum() == 1 else ():
        distinct, settled = len(np.unique(values[:, k])), k == 0 and options.index is False
        if settled or (names and vocabulary.is_coordinate(names[k]) and not names[k].isdecimal()):
            continue
        if len(values) > 4 and (
            distinct == len(values) or 1 < distinct <= min(0.6 * len(values), 50)
        ):
            others = [j for j in range(values.shape[1]) if j != k]
            return data._noting(
                f"{called(names, k)} holds whole numbers, like ids or classes, but was read as a "
                f"coordinate; settle it by choosing the columns, as in {example(names, others)}",
                doubt=True,
            )
    return data
