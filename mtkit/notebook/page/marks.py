"""What the pointer can meet in a picture. A widget lists it here as it draws."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..._arrays import Floats, Ints
from ...pairwise import DistanceMatrix
from ...plot.comparisons.matrix import Entries
from ...plot.data.components import first_joined
from ...plot.trees.canvas import TreeCanvas
from ...tree import MergeTree
from .items import link_key, vertex_key

# The regions of a panel that answer for themselves. The others answer as the branch they join.
_MOST_REGIONS = 120


class Points(NamedTuple):
    """Vertices of one tree, and where they are drawn."""

    ax: Axes
    side: int
    vertices: Ints
    xy: Floats


class Lines(NamedTuple):
    """Lines of equally many corners, of shape (lines, corners, 2), and a key for each."""

    ax: Axes
    keys: list[str]
    xy: Floats


class Raster(NamedTuple):
    """The leaf of each cell of an image or of a signal."""

    ax: Axes
    side: int
    leaves: Ints
    extent: tuple[float, ...]


class Cloud(NamedTuple):
    """The leaf of each point of a cloud or a mesh."""

    ax: Axes
    side: int
    leaves: Ints
    xy: Floats


class Level(NamedTuple):
    """A horizontal line that can be dragged."""

    ax: Axes
    y: float
    name: str


class Marks:
    """The marks of one picture, in the coordinates of their axes. A side is a tree's number.

    Attributes
    ----------
    trees : dict
        The tree of each side.
    answering : ndarray or None
        If only some leaves are to answer for places in the data, those.
    """

    def __init__(self) -> None:
        self.trees: dict[int, MergeTree] = {}
        self.answering: Ints | None = None
        self.points: list[Points] = []
        self.lines: list[Lines] = []
        self.rasters: list[Raster] = []
        self.clouds: list[Cloud] = []
        self.grids: list[tuple[Axes, Entries]] = []
        self.places: list[tuple[Axes, int, Callable[[Ints], Floats]]] = []
        self.level: Level | None = None
        self.zooms: dict[Axes, tuple[str, Axes]] = {}

    def add_canvas(self, canvas: TreeCanvas, sides: Iterable[int] = (0, 1)) -> None:
        """Add the vertices, branches and links that were drawn on a canvas."""
        for side, layout in zip(sides, canvas.layouts, strict=False):
            tree, x, y = layout.tree, layout.x, canvas.y(layout.shown.height)
            self.add_points(canvas.ax, side, tree, layout.vertices, np.column_stack([x, y]))
            keys = [vertex_key(side, leaf) for leaf in tree.eldest[layout.vertices].tolist()]
            across, end = layout.edge_ends()
            corners = np.array([[x, y], [x, canvas.y(end)], [across, canvas.y(end)]])
            self.add_lines(canvas.ax, keys, corners.transpose(2, 0, 1))
        for pairs, xy in canvas.drawn_links:
            self.add_lines(canvas.ax, [link_key(a, b) for a, b in pairs.tolist()], xy)

    def add_points(self, ax: Axes, side: int, tree: MergeTree, vertices: Any, xy: Any) -> None:
        """Add vertices at any places, such as those of a persistence diagram."""
        self.trees[side] = tree
        self.points.append(Points(ax, side, np.asarray(vertices), np.reshape(xy, (-1, 2))))

    def add_lines(self, ax: Axes, keys: list[str], xy: Any) -> None:
        """Add lines, of shape (lines, corners, 2), each for a vertex, a link or another item."""
        if keys:
            self.lines.append(Lines(ax, keys, np.asarray(xy, float)))

    def add_raster(self, ax: Axes, side: int, tree: MergeTree, leaves: Any, extent: Any) -> None:
        """Add an image of leaves, with -1 for none, whose extent is as for ``imshow``.

        Row 0 is at the extent's top. For a signal, give one row and only the left and the right.
        """
        self.trees[side] = tree
        self.rasters.append(Raster(ax, side, np.atleast_2d(leaves), tuple(extent)))

    def add_cloud(self, ax: Axes, side: int, tree: MergeTree, leaves: Any, xy: Any) -> None:
        """Add points of the data, each with its leaf or -1."""
        self.trees[side] = tree
        self.clouds.append(Cloud(ax, side, np.asarray(leaves), np.asarray(xy, float)))

    def add_grid(self, ax: Axes, cells: Entries | DistanceMatrix) -> None:
        """Add the cells of a matrix that is drawn with cell (i, j) at x = j and y = i."""
        self.grids.append((ax, cells if isinstance(cells, Entries) else Entries.as_given(cells)))

    def add_level(self, ax: Axes, y: float, name: str = "level") -> None:
        """Let the user drag a level. A picture has at most one."""
        self.level = Level(ax, float(y), name)

    def zoom(self, ax: Axes, how: Literal["x", "xy", ""] = "xy", like: Axes | None = None) -> None:
        """Say along which axes a panel zooms, and with which other. By default it is "xy"."""
        self.zooms[ax] = how, like or ax

    def add_places(self, ax: Axes, side: int, place: Callable[[Ints], Floats]) -> None:
        """Say where in the data vertices lie, so that one that is lit gets a ring there."""
        self.places.append((ax, side, place))

    def take(self, other: "Marks", ax: Axes) -> None:
        """Add all the marks that another picture has on some axes."""
        for kind in ("points", "lines", "rasters", "clouds", "grids", "places"):
            getattr(self, kind).extend(mark for mark in getattr(other, kind) if mark[0] is ax)
        self.trees = other.trees | self.trees
        if ax in other.zooms:
            self.zooms[ax] = other.zooms[ax]

    def keys(self, ax: Axes) -> frozenset[str]:
        """Return the key of each mark on some axes, and those of the main regions in view."""
        keys = {key for lines in self.lines if lines.ax is ax for key in lines.keys}
        for points in (one for one in self.points if one.ax is ax):
            keys.update(vertex_key(points.side, v) for v in points.vertices.tolist())
        parts: list[Raster | Cloud] = [*self.rasters, *self.clouds]
        for part in (in_view(one) for one in parts if one.ax is ax):
            tree, leaves = self.trees[part.side], _distinct(part.leaves)
            if self.answering is not None:
                leaves = self.answering[_distinct(first_joined(tree, self.answering)[leaves])]
            longest = leaves[np.argsort(-tree.persistence[leaves], kind="stable")[:_MOST_REGIONS]]
            keys.update(vertex_key(part.side, v) for v in longest.tolist())
        return frozenset(keys)


def _distinct(indices: Ints) -> Ints:
    """Return each of some indices once, without -1."""
    return np.flatnonzero(np.bincount(indices.ravel() + 1)[1:])


def in_view(part: Any) -> Any:
    """Return the part of a raster or a cloud that lies within the limits of its axes."""
    limits = np.sort([part.ax.get_xlim(), part.ax.get_ylim()])
    if isinstance(part, Cloud):
        seen = ((limits[:, 0] <= part.xy) & (part.xy <= limits[:, 1])).all(axis=1)
        return part._replace(leaves=part.leaves[seen], xy=part.xy[seen])
    left, right, bottom, top = (*part.extent, *part.ax.get_ylim())[:4]
    cuts, ends = [], []
    for (start, stop), seen, count in zip(
        ((left, right), (top, bottom)), limits, part.leaves.shape[::-1], strict=True
    ):
        low, high = sorted((seen - start) / (stop - start) * count)
        first = int(np.clip(np.floor(low), 0, count - 1))
        last = int(np.clip(np.ceil(high), first + 1, count))
        cuts.append(slice(first, last))
        ends.append([start + (stop - start) * index / count for index in (first, last)])
    return part._replace(leaves=part.leaves[cuts[1], cuts[0]], extent=(*ends[0], *ends[1][::-1]))
