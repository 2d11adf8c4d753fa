"""Projections of signals, images and volumes."""

import math
from typing import Any

import numpy as np

from ..._arrays import Floats, Ints
from ..._text import printable
from ..._vocabulary import runs_across
from ...tree import MergeTree, positions
from ...tree.description import Axis
from ...tree.domain import Domain
from .base import (
    Limits,
    Projection,
    Scale,
    Window,
    entry_heights,
    first_value,
    padded_limits,
    tick_text,
    value_label,
    with_unit,
)

MOST_PIXELS, MOST_SAMPLES = 640, 4000
_SMALL_BLOCK = 16


def of_signal(tree: MergeTree, domain: Domain, axis: int, window: Window | None) -> Projection:
    """Return the projection of a grid with one long axis."""
    values = domain.floats().ravel()
    at, x = _along(positions.axes(tree)[axis], len(values), evenly=False)
    items = np.arange(len(values))[_within(at, window and window[0])]
    if len(items) > MOST_SAMPLES:
        # The least and the greatest of each stretch draw the same line as all of it would.
        step = -(-2 * len(items) // MOST_SAMPLES)
        stretches = np.pad(items, (0, -len(items) % step), "edge").reshape(-1, step)
        ends = [np.nan_to_num(sign * values[stretches], nan=np.inf).argmin(1) for sign in (1, -1)]
        items = np.unique(np.take_along_axis(stretches, np.column_stack(ends), 1))
    y = Scale(value_label(tree), padded_limits(values, 0.1))
    if window:
        x, y = x._replace(limits=window[0]), y._replace(limits=window[1])
    return Projection(
        tree, "signal", items, values[items], x, y, lambda i: np.column_stack([at[i], values[i]])
    )


def of_image(
    tree: MergeTree, domain: Domain, index: int | None, window: Window | None, most_pixels: int
) -> Projection:
    """Return the projection of a grid with two or more long axes."""
    axes, shape, (down, across) = positions.axes(tree), domain.shape, _plane(tree)
    (rows, y), (columns, x) = (_along(axes[k], shape[k], evenly=True) for k in (down, across))
    if axes[down].values is None:
        y = y._replace(limits=y.limits[::-1])
    crop = [slice(0, length) for length in shape]
    crop[down], crop[across] = (
        _within(rows, window and window[1]),
        _within(columns, window and window[0]),
    )
    depth, note = depth_axis(tree), ""
    if depth is not None and index is not None:
        crop[depth], at = slice(index, index + 1), axes[depth].values
        note = f"{axes[depth].name} {index if at is None else tick_text(at[index])}"
    hidden = [
        k for k, part in enumerate(crop) if k not in (down, across) and part.stop - part.start > 1
    ]
    if hidden:
        names = " and ".join(axes[k].name for k in hidden)
        over = "all slices" if names == "slice" else names
        note += ", " * bool(note) + f"{first_value(tree)} over {over}"

    # Each pixel shows the item that enters first, of all those in its block and behind it.
    values = domain.floats(tuple(crop))
    steps = [
        math.ceil(n / most_pixels) if k in (down, across) else n for k, n in enumerate(values.shape)
    ]
    found = _first_in_blocks(entry_heights(tree, values), steps)
    flat = np.ravel_multi_index(
        [at + part.start for at, part in zip(found, crop, strict=True)], shape
    )
    items: Any
    seen: Any
    items, seen = (
        np.moveaxis(one, (down, across), (0, 1)).reshape(one.shape[down], one.shape[across])
        for one in (flat, values[found])
    )
    (top, bottom), (left, right) = (
        at[0]
        + (at[-1] - at[0]) / (len(at) - 1) * (crop[k].start - 0.5 + np.array([0, n * steps[k]]))
        for at, k, n in zip((rows, columns), (down, across), items.shape, strict=True)
    )

    def place(items: Ints) -> Floats:
        at = np.unravel_index(items, shape)
        return np.column_stack([columns[at[across]], rows[at[down]]])

    equal = image_aspect(tree) is not None
    if window:
        x, y = x._replace(limits=window[0]), y._replace(limits=window[1])
    items, extent = np.where(np.isnan(seen), -1, items), (left, right, bottom, top)
    return Projection(tree, "image", items, seen, x, y, place, extent, equal, printable(note))


def image_aspect(tree: MergeTree) -> float | None:
    """Return the height over the width of a grid's image, or None if it may take any shape."""
    axes, shape = positions.axes(tree), tree.shape or ()
    if sum(length > 1 for length in shape) < 2:
        return None
    y, x = (_along(axes[k], shape[k], evenly=True)[1] for k in _plane(tree))
    units = {axes[k].unit.partition("_")[0].removesuffix("s") for k in _plane(tree)}
    ratio = float(abs(np.diff(y.limits)[0] / np.diff(x.limits)[0]))
    is_equal = len(units) == 1 and x.ticks == y.ticks != "dates" and 1 / 6 <= ratio <= 4
    return ratio if is_equal else None


def depth_axis(tree: MergeTree) -> int | None:
    """Return the longest axis of a grid that its picture looks along, if there is one."""
    shape = tree.shape or ()
    if sum(length > 1 for length in shape) < 3:
        return None
    return max(set(range(len(shape))) - set(_plane(tree)), key=lambda k: (shape[k], -k))


def _plane(tree: MergeTree) -> tuple[int, int]:
    """Return the axes of a grid that run down and across its picture."""
    shape, axes = tree.shape or (), positions.axes(tree)
    long = [k for k, length in enumerate(shape) if length > 1]
    # The last two are those of a frame or a map, unless they are as short as those of colours.
    if min(shape[k] for k in long[-2:]) <= 4:
        long = sorted(sorted(long, key=lambda k: shape[k])[-2:])
    down, across = long[-2:]
    is_turned = axes[down].role == "longitude" or runs_across(axes[down].name)
    return (across, down) if is_turned else (down, across)


def _along(axis: Axis, length: int, evenly: bool) -> tuple[Floats, Scale]:
    """Return where each index of an axis is drawn: at its coordinate, if those are in order."""
    at, label = np.arange(length, dtype=float), with_unit(axis.name, axis.unit)
    scale = Scale(label, (-0.5, length - 0.5), "indices", axis.values)
    if axis.values is None or axis.values.dtype.kind not in "iufM" or length < 2:
        return at, scale
    dates = axis.values.dtype.kind == "M"
    if dates:
        own = (axis.values - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    else:
        own = axis.values.astype(float)
    steps = np.diff(own)
    ordered = np.isfinite(own).all() and ((steps > 0).all() or (steps < 0).all())
    if not ordered or (
        evenly and np.abs(own - np.linspace(own[0], own[-1], length)).max() > abs(steps.mean()) / 4
    ):
        return at, scale
    low, high = sorted((own[0] - steps[0] / 2, own[-1] + steps[-1] / 2))
    return own, Scale(label, (low, high), "dates" if dates else "numbers")


def _within(at: Floats, limits: Limits | None) -> slice:
    """Return the indices that are drawn between two limits, and one more at each end."""
    if limits is None:
        return slice(0, len(at))
    ends = np.abs(at[:, None] - limits).argmin(axis=0)
    return slice(max(int(ends.min()) - 1, 0), min(int(ends.max()) + 2, len(at)))


def _first_in_blocks(heights: Floats, steps: list[int]) -> tuple[Ints, ...]:
    """Return, along each axis, the index of the least height in each block of a given size."""
    counts = [-(-n // step) for n, step in zip(heights.shape, steps, strict=True)]
    spare = [(0, -n % step) for n, step in zip(heights.shape, steps, strict=True)]
    padded = np.pad(heights, spare, constant_values=np.inf) if np.any(spare) else heights
    split = padded.reshape([n for pair in zip(counts, steps, strict=True) for n in pair])
    within, between = range(1, split.ndim, 2), range(0, split.ndim, 2)
    if math.prod(steps) > _SMALL_BLOCK:
        first = split.transpose(*between, *within).reshape(*counts, -1).argmin(axis=-1)
    else:  # argmin is slow along so short an axis
        planes = split.transpose(*within, *between).reshape(-1, *counts)
        least, first = planes.min(axis=0), np.zeros(counts, np.int64)
        for k in reversed(range(len(planes))):
            np.putmask(first, planes[k] == least, k)
    inside = [at.ravel()[first] for at in np.indices(steps)]
    blocks = np.indices(counts, sparse=True)
    return tuple(block * step + at for block, step, at in zip(blocks, steps, inside, strict=True))
