"""The data of a tree in a widget: its projection as it is zoomed, its marks, and its table."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..._arrays import Ints
from ..._wording import tidied
from ...plot import render
from ...plot.comparisons.scene import Vertex
from ...plot.projection import Projection, image_aspect, project, tick_text
from ...tree import MergeTree, branches
from ...tree.merge_tree import MOST_COORDINATES
from ...tree.positions import axes
from ..page.items import VertexKeys
from ..page.marks import Marks
from ..page.table import Table, Texts
from ..page.zoom import Zoom


class DataPanel:
    """Axes that show some data. The projection is kept until the view changes."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self._view: Any = None
        self._facing: Any = None
        self._projection: Projection | None = None

    def projection(
        self, tree: MergeTree, zoom: Zoom, selected: Vertex | None, index: int | None = None
    ) -> Projection:
        """Return what is in view of a tree's data. A surface turns to show a selected vertex."""
        last = self._projection if self._projection and self._projection.tree is tree else None
        if last and last.is_behind and selected:
            item = tree.source[[selected[1]]]
            if item[0] >= 0 and last.is_behind(item)[0]:
                self._facing, last = np.asarray(tree.position)[selected[1]], None
                zoom.reset(self.ax)
        window = zoom.window(self.ax)
        view: Any = {"window": window, "index": index, "most_pixels": most_pixels(self.ax, tree)}
        if last is None or self._view != view:
            last = self._projection = project(tree, facing=self._facing, **view)
            self._view = view
        return last


def most_pixels(ax: Axes, tree: MergeTree) -> int:
    """Return how many pixels the image of a tree's grid needs along a side, to fill some axes."""
    width, height = ax.get_position(original=True).size * np.asarray(ax.figure.bbox.size)
    aspect = image_aspect(tree)
    pixels = (
        max(width, height)
        if aspect is None
        else min(width * max(aspect, 1), height / min(aspect, 1))
    )
    return round(pixels * render.DPI / ax.figure.dpi)


def branch_leaves(projection: Projection) -> Ints:
    """Return for each item that is shown the leaf of the branch that it enters on, or -1."""
    return np.append(projection.tree.eldest, -1)[projection.edges]


def add_projection(
    marks: Marks, ax: Axes, side: int, projection: Projection, leaves: Ints | None = None
) -> None:
    """Let the pointer meet the regions of some data: by default, those of `branch_leaves`."""
    tree, leaves = projection.tree, branch_leaves(projection) if leaves is None else leaves
    marks.add_places(ax, side, projection.xy)
    if projection.kind == "image":
        marks.add_raster(ax, side, tree, leaves, projection.extent)
    elif projection.kind == "points":
        marks.add_cloud(ax, side, tree, leaves, projection.place(projection.items))
    else:  # samples may be unevenly spaced, and cells may not
        marks.add_raster(
            ax, side, tree, np.append(leaves, -1)[projection.lookup()], projection.x.limits
        )
        marks.zoom(ax, "x")


def branch_table(tree: MergeTree, leaves: Ints, what: str, sizes: Ints | None = None) -> Table:
    """Return a table of some branches, the most persistent first. `sizes` is by leaf."""
    leaves = leaves[np.lexsort((tree.height[leaves], -tree.persistence[leaves]))]
    columns = branches.branch_table(tree, leaves, most_axes=MOST_COORDINATES).columns
    if sizes is not None:
        columns["size"] = sizes[leaves]
    columns |= {
        axis.name: tidied(columns[axis.name], axis) for axis in axes(tree) if axis.name in columns
    }
    for name, values in columns.items():
        if values.dtype.kind not in "iufO":
            columns[name] = _coordinate_texts(values)
    return Table(columns, VertexKeys(0, leaves), f"The {what}.")


def _coordinate_texts(values: Any) -> Texts:
    order = values.astype(np.int64).astype(float) if values.dtype.kind in "Mm" else None
    return Texts(lambda row: tick_text(values[row]), order)
