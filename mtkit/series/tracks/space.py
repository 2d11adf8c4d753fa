"""Where the features of a series lie, in the units in which their reach is given."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._arrays import Floats, Ints
from ..._remedies import advice, option
from ..._vocabulary import is_axis, is_coordinate, is_generic
from ...errors import InputError, warn_of_input
from ...matches.proposals import in_tiers, searchable
from ...pairwise.collection import Collection
from ...tree import MergeTree
from ...tree.description import Axis, latitude_first
from ...tree.positions import axes, periods, reordered_axis, same_space

# Cells whose sides differ by this factor make a reach in steps mean very different lengths.
UNEQUAL = 1.9
FEW_NEIGHBOURS = 12
_IN_UNITS = advice("give the reach in the data's units, with `reach=...`")


@dataclass(frozen=True)
class Space:
    """Points among which straight lines measure the moves. A sphere lies in three dimensions."""

    in_units: bool  # whether a grid is measured by its coordinates, and not in steps
    box: Floats | None  # the period of each axis, or 0
    radius: float | None = None  # of a sphere, in the units of its angles

    @classmethod
    def of(cls, tree: MergeTree, in_units: bool) -> "Space":
        """Return the space of a frame."""
        if tree.shape is None:
            return cls(False, None, 1.0 if tree.description.metric == "haversine" else None)
        period = periods(tree)
        if in_units:
            _require_lengths(tree)
            if _is_globe(tree):
                return cls(True, None, math.degrees(1))
            ends = _in_units(tree, np.outer([0, 1], np.ones(len(period))))
            period = period * np.abs(ends[1] - ends[0])
        return cls(in_units, period if period.any() else None)

    def points(self, tree: MergeTree, positions: Floats) -> Floats:
        """Return the points of some rows like those of `tree.position`."""
        at = _in_units(tree, positions) if self.in_units else positions.astype(float)
        if self.radius is None:
            return at
        long = _long_axes(tree)
        north, east = at.T[long][latitude_first([axes(tree)[k] for k in long])] / self.radius
        ring = np.cos(north)
        return self.radius * np.column_stack(
            [ring * np.cos(east), ring * np.sin(east), np.sin(north)]
        )

    def straight(self, length: float) -> float:
        """Return the straight line that spans a length along the sphere, if there is one."""
        if self.radius is None:
            return length
        return 2 * self.radius * math.sin(min(length / self.radius, math.pi) / 2)

    def curved(self, straight: float) -> float:
        """Return the length that a straight line spans."""
        if self.radius is None or straight == math.inf:
            return straight
        return 2 * self.radius * math.asin(min(straight / self.radius / 2, 1))

    def moves(self, start: Floats, end: Floats) -> Floats:
        """Return the steps from rows of points to others, across seams if that is shorter."""
        if self.box is None:
            return end - start
        return end - start - self.box * np.rint((end - start) / np.where(self.box, self.box, 1))

    def lengths(self, start: Floats, end: Floats) -> Floats:
        """Return the lengths of the `moves`."""
        return np.hypot.reduce(np.abs(self.moves(start, end)), axis=-1)

    def pairs(self, start: Floats, end: Floats, near: float) -> Ints:
        """Return near pairs of rows, of two sets of points that go by falling persistence."""
        from scipy.spatial import KDTree

        if not (len(start) and len(end)):
            return np.empty((0, 2), np.int64)
        # A k-d tree squares distances, which must neither overflow nor vanish.
        unit = max(np.abs(start).max(), np.abs(end).max()) or 1.0
        box = None if self.box is None else self.box / unit
        points = searchable([start / unit, end / unit], box)
        index = KDTree(points[1], boxsize=box, balanced_tree=False)
        found = index.query(points[0], FEW_NEIGHBOURS, distance_upper_bound=near / unit + 1e-9)[1]
        if (found[:, -1] == index.n).all():  # these are all that there are
            pairs = np.column_stack([np.nonzero(found < index.n)[0], found[found < index.n]])
        else:
            pairs = in_tiers([np.arange(len(start)), np.arange(len(end))], points, near / unit, box)
        return pairs[self.lengths(start[pairs[:, 0]], end[pairs[:, 1]]) <= near * (1 + 1e-9)]

    def spacings(self, points: Floats, most: int) -> Floats:
        """Return how far the next point is from each of a sample."""
        from scipy.spatial import KDTree

        (points,) = searchable([points], self.box)
        return KDTree(points, boxsize=self.box).query(points[:: 1 + len(points) // most], [2])[0]


def _long_axes(tree: MergeTree) -> list[int]:
    return [k for k in range(len(axes(tree))) if tree.shape is None or tree.shape[k] > 1]


def _is_globe(tree: MergeTree) -> bool:
    long = [axes(tree)[k] for k in _long_axes(tree)]
    roles = sorted(axis.role for axis in long if axis.values is not None)
    return len(long) == 2 and roles == ["latitude", "longitude"]


def _unit(axis: Axis) -> str | None:
    """Return the unit of an axis that has lengths, which may be empty."""
    if axis.values is None:
        return axis.spacing and axis.spacing.unit
    if axis.values.dtype.kind not in "iuf" or axis.indices is not None:
        return None
    return "degrees" if axis.role in ("latitude", "longitude") else axis.unit


def _require_lengths(tree: MergeTree) -> None:
    units = {axes(tree)[k].name: _unit(axes(tree)[k]) for k in _long_axes(tree)}
    in_steps = advice("give the reach in steps, with `near=...`")
    for name, unit in units.items():
        if unit is None:
            raise InputError(f"the axis {name!r} has no numbers for coordinates; " + in_steps)
    is_mixed = "degrees" in units.values() and len(units) > 1 and not _is_globe(tree)
    if is_mixed or len(set(units.values()) - {""}) > 1:
        raise InputError(f"the axes differ in their units, {units}; convert them, or " + in_steps)


def _in_units(tree: MergeTree, positions: Floats) -> Floats:
    at = np.zeros(positions.shape)
    for k in _long_axes(tree):
        axis = axes(tree)[k]
        if axis.role == "longitude" and axis.values is not None:
            axis = replace(axis, values=np.unwrap(axis.values.astype(float), period=360))
        step = axis.spacing.step if axis.spacing and axis.values is None else 1
        at[:, k] = step * axis.between(positions[:, k].astype(float))
    return at


def require_one_space(frames: Collection) -> None:
    """Refuse frames whose leaves have no positions, or none that can be compared."""
    first = frames.trees[0]
    for tree, name in zip(*frames, strict=True):
        both = f"the frames {frames.names[0]!r} and {name!r}"
        if tree.position is None or not np.all(tree.source[: tree.n_leaves] >= 0):
            raise InputError(
                f"the tree of frame {name!r} has no position, so its leaves cannot be followed; "
                "build it from an array, from points, or from a mesh with its points"
            )
        if odd := reordered_axis(first, tree):
            raise InputError(
                f"{both} list the coordinates of {odd!r} in different orders; give all the "
                "frames one order, as xarray's sortby does"
            )
        if not same_space(first, tree) or first.description.periodic != tree.description.periodic:
            raise InputError(
                f"frame {frames.names[0]!r} is {_described(first)}, and frame {name!r} is "
                f"{_described(tree)}; build all the frames in the same way, on one grid or in one "
                "space"
            )
        if _outline(first) != _outline(tree):
            raise InputError(
                f"{both} differ in the names or coordinates of their axes; build all the frames in "
                "the same way"
            )


def _outline(tree: MergeTree) -> Any:
    return [(axis.name, axis.values is None) for axis in axes(tree)]


def _described(tree: MergeTree) -> str:
    names = [axis.name for axis in axes(tree)]
    if tree.shape is None:
        order = f" ({', '.join(names)})" if tree.description.axes else ""
        return f"made of points in {len(names)}-D{order}"
    wraps = tree.description.periodic or [False] * len(names)
    lengths = zip(names, tree.shape, wraps, strict=True)
    return f"a grid ({', '.join(f'{a}: {n}' + ' periodic' * wrap for a, n, wrap in lengths)})"


def warn_of_space(trees: tuple[MergeTree, ...], in_units: bool) -> None:
    """Warn where nearness would be measured in a way that the data belies."""
    first = trees[0]
    if first.shape is None:
        names = first.description.names
        places = [name for name in names if is_coordinate(name) and not name.isdecimal()]
        others = [name for name in names if not (is_generic(name) or is_axis(name))]
        if len(places) > 1 and others:
            warn_of_input(
                f"{', '.join(map(repr, others))} counted towards how far a feature moves; if that "
                "is no place, build the frames with " + option("columns", places)
            )
    elif not in_units and (name := _moving_axis(trees)):
        warn_of_input(
            f"the coordinates of {name!r} change from frame to frame, but the features were linked "
            "by their indices; " + _IN_UNITS
        )
    elif not in_units and (ratio := _unevenness(trees)) > UNEQUAL:
        warn_of_input(
            f"near counts steps of the grid, whose spacing is unequal by a factor of {ratio:.3g} "
            "where the features lie; " + _IN_UNITS
        )


def _moving_axis(trees: tuple[MergeTree, ...]) -> str | None:
    for k in _long_axes(trees[0]):
        own = axes(trees[0])[k]
        if own.values is None or _unit(own) is None or own.role == "time":
            continue
        ends = np.array([0, len(own.values) - 1])
        home = own.index_of(own.at(ends))  # a meridian that is stored twice has its first index
        for other in (axes(tree)[k] for tree in trees):
            if (
                _unit(other) is not None
                and np.abs(own.index_of(other.at(ends)) - home).max() > 0.25
            ):
                return own.name
    return None


def _unevenness(trees: tuple[MergeTree, ...]) -> float:
    """Return how many times longer the longest step is than the shortest, at the features."""
    try:
        space = Space.of(tree := trees[0], in_units=True)
    except InputError:
        return 1.0
    at = np.vstack([np.asarray(one.position)[: one.n_leaves][:100] for one in trees[:100]])
    steps = [
        space.lengths(space.points(tree, at - half), space.points(tree, at + half))
        for half in np.eye(at.shape[1])[_long_axes(tree)] / 2
    ]
    lengths = np.concatenate([[], *steps])
    lengths = lengths[lengths > 0]
    return float(np.divide(*np.percentile(lengths, [90, 10]))) if len(lengths) else 1.0
