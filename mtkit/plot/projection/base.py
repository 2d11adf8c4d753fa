"""What a projection is, and the labels of its axes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Bools, Floats, Ints
from ..._text import printable
from ...tree import MergeTree, positions

Limits = tuple[float, float]
Window = tuple[Limits, Limits]


class Scale(NamedTuple):
    """One axis of a picture: its label and limits, and how to write the ticks."""

    label: str
    limits: Limits  # left and right, or bottom and top
    ticks: Literal["numbers", "indices", "dates", "none"] = "numbers"
    names: NDArray[Any] | None = None  # what to write at each index, if not the index


@dataclass(frozen=True, eq=False)
class Projection:
    """What a picture of some data shows, and where. Get one from `project`.

    Attributes
    ----------
    tree : MergeTree
        The tree, which holds the data.
    kind : {"signal", "image", "points"}
        How it is drawn. Volumes and meshes become images.
    items : ndarray
        The item of the data behind each sample, pixel or point that is shown, or -1.
    values : ndarray
        The value there, or NaN.
    x, y : Scale
        The axes.
    place : callable
        Gives the x and y of some items, shown or not, one row an item.
    extent : tuple
        Of an image: where its first and last columns end, then its last and first rows.
    equal : bool
        Whether a unit is as long along x as along y.
    note : str
        How the data was brought down to two dimensions, if it was.
    light : ndarray or None
        Of a curved surface: how squarely each pixel faces the reader, from 0 to 1.
    is_behind : callable or None
        Of a curved surface: tells which items it hides.
    links : ndarray or None
        Of a mesh of lines: the pairs of items that they join.
    """

    tree: MergeTree
    kind: Literal["signal", "image", "points"]
    items: Ints
    values: Floats
    x: Scale
    y: Scale
    place: Callable[[Ints], Floats] = field(repr=False)
    extent: tuple[float, float, float, float] = (0, 1, 0, 1)
    equal: bool = False
    note: str = ""
    light: Floats | None = None
    is_behind: Callable[[Ints], Bools] | None = None
    links: Ints | None = None

    @cached_property
    def edges(self) -> Ints:
        """For each of `items`, the vertex at the foot of the edge that it enters on, or -1."""
        return np.where(self.items < 0, -1, self.tree.membership.edges[self.items])

    @property
    def aspect(self) -> float:
        """The height of a fitting picture over its width."""
        width, height = (abs(scale.limits[1] - scale.limits[0]) for scale in (self.x, self.y))
        return height / width if self.equal else 0.62

    def xy(self, vertices: Any) -> Floats:
        """Return where some vertices of the tree are drawn; NaN for the root of a forest."""
        source = self.tree.source[np.asarray(vertices, np.int64)].ravel()
        return np.where(source[:, None] < 0, np.nan, self.place(np.maximum(source, 0)))

    def shown_at(self, x: Any, y: Any) -> Ints:
        """Return the flat index in `items` of what is drawn at some places, or -1 for nothing."""
        x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        if self.kind == "image":
            (left, right, bottom, top), (rows, columns) = self.extent, self.items.shape
            row = np.floor((y - top) / (bottom - top) * rows).astype(np.int64)
            column = np.floor((x - left) / (right - left) * columns).astype(np.int64)
            inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
            found = np.where(inside, row * columns + column, -1)
        else:
            from scipy.spatial import KDTree

            spans = np.diff([self.x.limits, self.y.limits]).ravel()
            used = slice(1 if self.kind == "signal" else 2)
            drawn = (self.place(self.items) / spans)[:, used]
            apart, found = KDTree(drawn).query((np.stack([x, y], axis=-1) / spans)[..., used])
            found = np.where((apart < 0.025) | (self.kind == "signal"), found, -1)
        return np.where(self.items.ravel()[found] >= 0, found, -1)

    def lookup(self, side: int = 256) -> Ints:
        """Return `shown_at` on a grid that fills the axes, with its first row at the top."""
        rows = 1 if self.kind == "signal" else max(round(side * min(self.aspect, 1)), 1)
        columns = 4 * side if self.kind == "signal" else max(round(side / max(self.aspect, 1)), 1)
        x = np.interp(np.arange(columns) + 0.5, [0, columns], self.x.limits)
        y = np.interp(np.arange(rows) + 0.5, [0, rows], self.y.limits[::-1])
        return self.shown_at(x[None, :], y[:, None])


def value_label(tree: MergeTree) -> str:
    """Return what the values of a tree measure, with their unit."""
    return with_unit(*positions.quantity(tree))


def with_unit(name: str, unit: str) -> str:
    """Return the label of an axis."""
    return printable(f"{name} ({unit})" if unit else name)


def tick_text(value: Any) -> str:
    """Return a coordinate as short text, be it a number, a date or a name."""
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, "auto"))
    if isinstance(value, np.timedelta64):
        return str(value.astype("m8[s]").item())
    return f"{value:.5g}" if isinstance(value, np.floating) else printable(str(value))


def first_value(tree: MergeTree) -> str:
    """Return the words for the value that enters first."""
    return "highest value" if tree.superlevel else "lowest value"


def entry_heights(tree: MergeTree, values: Floats) -> Floats:
    """Return the heights at which some values enter; inf for NaN."""
    return np.where(np.isnan(values), np.inf, -values if tree.superlevel else values)


def padded_limits(values: Floats, share: float) -> Limits:
    """Return the range of some values, widened by a share of it."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = share * (high - low) or max(abs(low) * 1e-6, 0.5)
    return low - margin, high + margin
