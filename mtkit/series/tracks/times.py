"""When the frames of a series are, by their descriptions or by their names."""

import re
from typing import NamedTuple

import numpy as np

from ..._arrays import Ints
from ..._remedies import option
from ..._text import naturally
from ..._wording import coordinate_names, counted
from ...build.describing import time_axis
from ...build.ordering import is_monotonic, true_order
from ...errors import warn_of_input
from ...pairwise.collection import Collection
from ...tree.description import Axis


class Series(NamedTuple):
    """Frames in the order of time."""

    frames: Collection
    times: Axis | None
    is_reordered: bool


def in_time_order(frames: Collection) -> Series:
    """Return the frames, sorted if their times or their numbered names are out of order."""
    times, names = _times(frames), frames.names
    if times is not None:
        order = true_order(times)
    else:
        # As a shell lists f1, f10, f2. Any other order is the user's choice.
        is_listed = (
            list(names) == sorted(names) and len({re.sub(r"\d+", "", n) for n in names}) == 1
        )
        natural = sorted(range(len(names)), key=lambda k: naturally(names[k]))
        order = np.array(natural) if is_listed and natural != sorted(natural) else None
    if times is not None and times.values is not None and _only_counts(names):
        names = tuple(coordinate_names(times.values))
        names = names if len(set(names)) == len(names) else frames.names
    if order is None:
        return Series(Collection(frames.trees, names), times, False)
    trees, names = (tuple(items[k] for k in order.tolist()) for items in (frames.trees, names))
    return Series(Collection(trees, names), times and times.take(order), True)


def _only_counts(names: tuple[str, ...]) -> bool:
    return names == tuple(map(str, range(len(names))))


def _times(frames: Collection) -> Axis | None:
    stated = [
        next((axis for axis in tree.description.frame if axis.role == "time"), Axis())
        for tree in frames.trees
    ]
    values = [axis.values for axis in stated if axis.values is not None]
    kinds = {(one.dtype.kind in "iuf" or one.dtype.kind) for one in values}
    if len(values) == len(stated) and len(kinds) == 1:
        joined = np.concatenate(values)
        if len(np.unique(joined)) == len(joined):
            return Axis(stated[0].name, joined, stated[0].unit, "time")
    return None if _only_counts(frames.names) else time_axis("time", frames.names)


def ticks(series: Series, memory: int | None) -> Ints:
    """Return when each frame is, in usual steps, if `memory` says what to do at missing frames."""
    count, values = len(series.frames.trees), series.times.values if series.times else None
    if values is None or values.dtype.kind == "U" or count < 3 or not is_monotonic(values):
        return np.arange(count)
    steps = np.abs(np.diff(values).astype(float))
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    if not 0 < usual <= steps.max() < np.inf:
        return np.arange(count)
    whole = np.floor(steps / usual + 0.5).clip(1, 2**40).astype(np.int64)
    if memory is None and (longest := int(whole.max())) > 1:
        warn_of_input(
            f"the times are uneven, with a gap of {counted(longest - 1, 'missing frame')} after "
            f"{series.frames.names[whole.argmax()]!r}, but each frame was linked to the next; pass "
            + option("memory", 0)
            + " to end the tracks at gaps, or "
            + option("memory", longest - 1)
            + " to follow them across"
        )
    return np.arange(count) if memory is None else np.cumsum([0, *whole])


def warn_of_time(series: Series) -> None:
    """Warn if the frames were sorted, or if time runs backwards or within them."""
    names, first = series.frames.names, series.frames.trees[0]
    times = series.times.values if series.times else None
    if series.is_reordered:
        warn_of_input(
            f"the frames were put in the order of their times or numbers, from {names[0]!r} to "
            f"{names[-1]!r}, and the column frame counts them so; pass them in that order"
        )
    elif times is not None and times.dtype.kind == "M" and times[0] > times[-1]:
        warn_of_input(
            f"the frames run backwards in time, from {names[0]!r} to {names[-1]!r}, so merges are "
            "listed as splits; pass them in the opposite order"
        )
    long = [a for a, n in zip(first.description.axes, first.shape or (), strict=False) if n > 1]
    within = [axis.name for axis in long if axis.role == "time"]
    if within and len(long) > 1 and not any(a.role == "time" for a in first.description.frame):
        warn_of_input(
            "time runs within each frame, and not from one to the next; split the data with "
            + option("each", within[0] or "time")
        )
