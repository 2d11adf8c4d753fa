"""The axis of a table: a time, a depth or the like, along which its other columns are measured."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ... import _vocabulary as vocabulary
from ..._arrays import Floats
from ...io.data import Data
from ...io.tables.columns import called


class AxisColumns(NamedTuple):
    """The columns that make an axis, and the position of each row along it."""

    columns: list[int]
    position: Floats
    called: str
    is_time: bool


def is_ordered(position: Floats, strictly: bool = False) -> bool:
    """Return whether values only rise or only fall, leaving aside those that are missing."""
    with np.errstate(all="ignore"):
        steps = np.sign(np.diff(position[~np.isnan(position)]))
    one_way = steps.any() and abs(steps.sum()) == np.abs(steps).sum()
    return bool(one_way and (steps.all() or not strictly))


def is_even(position: Floats) -> bool:
    """Return whether three values or more rise or fall in even steps, but for rounding."""
    if len(position) < 3 or not is_ordered(position, strictly=True):
        return False
    with np.errstate(all="ignore"):
        steps = np.abs(np.diff(position))
        return bool(steps.max() <= 1.05 * steps.min())


def named_columns(data: Data) -> AxisColumns | None:
    """Return the axis that the header names. Its rows need not be in order."""
    values, names = data.values, data.column_names
    if not names or values.ndim != 2:
        return None
    # Names that differ only in a number, such as 400nm and 410nm, are the samples of a curve.
    stems = [re.sub(r"[\d.]+", "", name) for name in names]
    alike = Counter(stems)
    candidates = [
        k for k, stem in enumerate(stems) if alike[stem] == 1 and vocabulary.is_axis(names[k])
    ]
    if not candidates:
        return None
    if (calendar := _calendar(data)) is not None:
        return calendar
    ordered = [k for k in candidates if is_ordered(values[:, k])]
    times = [k for k in candidates if vocabulary.is_time(names[k])]
    evenly = [k for k in ordered if is_even(values[:, k])]
    k = (evenly or ordered or times or candidates)[0]
    # An axis seldom stands after its values, so there it must win any tie with the first column.
    tied = is_ordered(values[:, 0], strictly=True) and is_even(values[:, 0]) >= (k in evenly)
    wins = k in times and 0 not in candidates and not is_even(values[:, 0])
    if k > 0 and ((tied and not wins) or (k not in times + evenly and len(values) < 4)):
        return None
    # The same axis may be given twice, as depth and age are.
    others = [j for j in range(len(names)) if j not in ordered]
    twice = len(others) == 1 and k in ordered and not vocabulary.is_coordinate(names[others[0]])
    return AxisColumns(ordered if twice else [k], values[:, k], called(names, k), k in times)


def _calendar(data: Data) -> AxisColumns | None:
    """Return the axis that columns such as year, month and day, or date and hour, make together."""
    names = data.column_names or ()
    folded = [name.strip().casefold() for name in names]
    parts = [folded.index(unit) for unit in vocabulary.CALENDAR if unit in folded][: len(names) - 1]
    dated = [data.dates.rank] if data.dates and data.dates.rank is not None else []
    if not parts or len(parts) + len(dated) < 2:
        return None
    moments = np.column_stack([*dated, data.values[:, parts]])
    rank = np.unique(moments, axis=0, return_inverse=True)[1].ravel().astype(float)
    return AxisColumns(parts, rank, f"the date in {', '.join(repr(names[k]) for k in parts)}", True)


def unnamed_columns(data: Data) -> AxisColumns | None:
    """Return the first column if it is in order for too long to be so by chance."""
    if data.values.ndim != 2 or data.values.shape[1] < 2 or data.description.kind:
        return None
    position = data.values[:, 0]
    if is_even(position) or (len(position) > 3 and is_ordered(position, strictly=True)):
        return AxisColumns([0], position, called(data.column_names, 0), False)
    return None
