"""Where the vertices of trees lie in their data, and how far apart."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats
from .description import Axis, Quantity
from .merge_tree import MergeTree

_GRID_AXES = {1: ("sample",), 2: ("row", "column"), 3: ("slice", "row", "column")}


def axes(tree: MergeTree) -> tuple[Axis, ...]:
    """Return an axis for each column of `tree.position`, with a plain name where it has none."""
    if tree.position is None:
        return ()
    count = tree.position.shape[1]
    if tree.shape is not None:
        plain = _GRID_AXES.get(count) or [f"axis{k}" for k in range(count)]
    else:
        plain = tuple("xyz"[:count]) if count <= 3 else [f"x{k}" for k in range(count)]
    own = zip(tree.description.axes or map(Axis, plain), plain, strict=True)
    return tuple(axis if axis.name else replace(axis, name=name) for axis, name in own)


def quantity(tree: MergeTree) -> Quantity:
    """Return what the tree's values measure: the data's own name and unit, or `tree.unit`."""
    own = tree.description.quantity
    return (
        Quantity(own.name or tree.unit, own.unit) if tree.unit == "value" else Quantity(tree.unit)
    )


def coordinates(tree: MergeTree, vertices: ArrayLike) -> dict[str, NDArray[Any]]:
    """Return where some vertices lie, by the name of each axis; nothing if that is unknown.

    An xarray's own coordinates, which may be dates or text, stand in for indices. The root of a
    forest has no place, so its coordinates mean nothing.
    """
    if tree.position is None:
        return {}
    at = tree.position[np.asarray(vertices, np.int64)]
    return {axis.name: axis.at(at[..., k]) for k, axis in enumerate(axes(tree))}


def same_space(first: MergeTree, second: MergeTree) -> bool:
    """Return whether positions can be compared: on grids of one shape, or as like coordinates."""
    if first.position is None or second.position is None or first.shape != second.shape:
        return False
    ours, theirs = ([axis.name for axis in axes(tree)] for tree in (first, second))
    transposed = ours != theirs and sorted(ours) == sorted(theirs)
    return len(ours) == len(theirs) and not transposed and not reordered_axis(first, second)


def reordered_axis(first: MergeTree, second: MergeTree) -> str | None:
    """Return the name of an axis whose coordinates two grids list in different orders, if any.

    One index then means two places. Coordinates that merely differ, as the dates of two years do,
    leave indices comparable.
    """
    for ours, theirs in zip(axes(first), axes(second), strict=False):
        a, b = ours.values, theirs.values
        if ours.toward and theirs.toward and ours.toward != theirs.toward:
            return ours.name
        if a is None or b is None or ours.name != theirs.name or first.shape != second.shape:
            continue
        if a.dtype.kind in "iuf" and b.dtype.kind in "iuf":
            a, b = a.astype(float), b.astype(float)
            if _direction(a) * _direction(b) < 0:
                return ours.name
            # Files round coordinates, and start longitudes at 0 or at -180.
            step = np.ptp(a) / len(a) / 100
            if not 0 < step < np.inf or len(a) != len(b):
                continue
            if ours.role == "longitude":
                a, b = (a + step) % 360, (b + step) % 360
            if np.abs(a - b).max() > step >= np.abs(np.sort(a) - np.sort(b)).max():
                return ours.name
        elif a.dtype.kind == b.dtype.kind:
            gaps = a.dtype.kind in "Mm"
            if not np.array_equal(a, b, gaps) and np.array_equal(np.sort(a), np.sort(b), gaps):
                return ours.name
    return None


def _direction(values: Floats) -> int:
    """Return 1 if values rise throughout, -1 if they fall, and otherwise 0."""
    return int((values[1:] > values[:-1]).all()) - int((values[1:] < values[:-1]).all())


def in_grid_of(tree: MergeTree, other: MergeTree, positions: Floats) -> Floats:
    """Return where some positions in another grid lie in a tree's, if their coordinates tell."""
    moved = positions.astype(float)
    for k, (ours, theirs) in enumerate(zip(axes(tree), axes(other), strict=True)):
        known = all(axis.values is not None and axis.indices is None for axis in (ours, theirs))
        if known and ours.role != "time" and ours != theirs:
            index = ours.index_of(theirs.between(moved[:, k]))
            moved[:, k] = np.where(np.isnan(index), moved[:, k], index)
    return moved


def periods(tree: MergeTree) -> Floats:
    """Return the length of each periodic axis and 0 for the others, as a k-d tree's `boxsize`."""
    if tree.description.periodic:
        lengths = np.subtract(tree.shape or (), [axis.repeats_first for axis in axes(tree)])
        return np.where(tree.description.periodic, lengths, 0).astype(float)
    return np.zeros(0 if tree.position is None else tree.position.shape[1])


def displacement(tree: MergeTree, p: ArrayLike, q: ArrayLike) -> Floats:
    """Return the steps from rows of positions to others, across seams if that is shorter."""
    step = np.asarray(q, float) - np.asarray(p, float)
    if not tree.description.periodic:
        return step
    period = periods(tree)
    return step - np.sign(step) * period * (np.abs(step) > period / 2)


def separation(tree: MergeTree, p: ArrayLike, q: ArrayLike) -> Floats:
    """Return the lengths of the `displacement` between rows of positions."""
    gap = np.abs(displacement(tree, p, q))
    return np.hypot.reduce(gap, axis=-1)
