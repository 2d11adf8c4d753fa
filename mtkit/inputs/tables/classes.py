"""Columns that look like ids or classes by their numbers, where no name tells."""

import re

import numpy as np

from ... import _vocabulary as vocabulary
from ..._arrays import Floats
from ..._remedies import advice
from ...io.data import Data
from ...io.tables.columns import called, example
from ..settings import Settings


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
        note = f"{name} looks like classes, and was left out; " + advice(
            "to keep it, pass `index=False`"
        )
        return data.take_columns(range(1, data.values.shape[1])).noting(note, doubt=True)
    if chance < 0.3:
        note = f"{name} holds whole numbers, like classes, but was read as data; settle it with"
        return data.noting((f"{note} " + advice("`index=True` or `index=False`")), doubt=True)
    return data


def doubting_coordinates(data: Data, settings: Settings) -> Data:
    """Warn of a column of points that looks like ids or classes, though its name does not tell."""
    options, values, names = settings.reading, data.values, data.column_names
    if (
        options.columns is not None
        or data.description.kind
        or values.ndim != 2
        or min(values.shape) < 3
    ):
        return data
    whole, width = (values == np.floor(values)).all(axis=0), values.shape[1]
    placed = [_is_placed(name, names) for name in names] if names else [False] * width
    for k in range(width):
        if placed[k] or (k == 0 and options.index is False):
            continue
        named = names and (vocabulary.is_index(names[k]) or vocabulary.is_label(names[k]))
        stray = whole[k] and sum(placed) == width - 1
        if named and options.index is not False:
            reason = "is named like ids or classes"
        elif stray or (whole[k] and whole.sum() == 1 and _spreads_like_labels(values[:, k])):
            reason = "holds whole numbers, like ids or classes"
        else:
            continue
        others = [j for j in range(width) if j != k]
        return data.noting(
            f"{called(names, k)} {reason}, but was read as a coordinate; settle it by choosing "
            f"the columns, as in " + example(names, others),
            doubt=True,
        )
    return data


def _is_placed(name: str, names: tuple[str, ...]) -> bool:
    """Return whether a name is that of a coordinate. Beside x1 and x2, y is a class."""
    if name.casefold() == "y" and "x" not in map(str.casefold, names):
        return False
    return vocabulary.is_coordinate(name) and not name.isdecimal()


def _spreads_like_labels(column: Floats) -> bool:
    """Return whether enough values are all different, as ids are, or few, as classes are."""
    count, distinct = len(column), len(np.unique(column))
    return count > 4 and (distinct == count or 1 < distinct <= min(0.6 * count, 50))
