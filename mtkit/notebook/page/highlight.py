"""The selection, drawn on a widget's figure so that a saved file has it too.

In the page the browser paints it, since that cannot wait for the kernel.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from ..._arrays import Bools, Ints
from ...plot import style
from ...plot.trees.layout import polyline
from .items import Item, vertex_key, vertices_of
from .marks import Marks, in_view

_DISC: style.Look = {"ls": "", "marker": "o", "mfc": style.YELLOW, "mec": style.BLACK}


def highlight(marks: Marks, items: dict[str, Item], key: str) -> list[Artist]:
    """Put yellow behind the marks of an item and over its regions; return what was added."""
    added: list[Artist] = []
    if key not in items:
        return added
    whole = [key, *items[key].partners]
    lit = {*whole, *items[key].related, *(name for name in items if items[name].group == key)}
    of_data = [ax for ax, _, _ in marks.places]
    for ax, side, vertices, xy in marks.points:
        dotted = lit if ax in of_data else {*lit, items[key].target}
        if chosen := [k for k, v in enumerate(vertices.tolist()) if vertex_key(side, v) in dotted]:
            added.append(ax.add_artist(Line2D(*xy[chosen].T, ms=14, mew=0.8, zorder=3.5, **_DISC)))
    for ax, side, place in marks.places:
        if own := [v for name in whole for whose, v in vertices_of(name) if whose == side]:
            x, y = place(np.array(own)).T
            ring: style.Look = {"mfc": "none", "mec": style.YELLOW, "ms": 11, "mew": 2}
            added.append(ax.add_artist(Line2D(x, y, ls="", marker="o", zorder=5.5, **ring)))
    for ax, keys, xy in marks.lines:
        if chosen := [k for k, name in enumerate(keys) if name in lit]:
            x, y = (polyline(*corners) for corners in xy[chosen].T)
            added.append(
                ax.add_artist(Line2D(x, y, color=style.YELLOW, lw=6, ls="-", marker="", zorder=1.4))
            )

    def inside(side: int, leaves: Ints) -> Bools:
        tree = marks.trees[side]
        is_lit = np.zeros(tree.n_leaves + 1, bool)  # the last entry serves -1
        for region in (items[name].region for name in whole):
            if region is not None and region[0] == side:
                is_lit[tree.ancestry.leaves[region[1] : region[2]]] = True
        return is_lit[leaves]

    for ax, side, leaves, extent in map(in_view, marks.rasters):
        if (cells := inside(side, leaves)).any():
            added.append(ax.add_image(_tint(ax, cells, extent)))
    for ax, side, leaves, xy in marks.clouds:
        if (points := inside(side, leaves)).any():
            look: style.Look = {"ms": 5, "mew": 0.3, "rasterized": points.sum() > 500}
            added.append(
                ax.add_artist(Line2D(xy[points, 0], xy[points, 1], zorder=3.5, **look, **_DISC))
            )
    return added


def _tint(ax: Axes, cells: Bools, extent: Sequence[float]) -> AxesImage:
    """Return an image that is yellow at some cells of a raster, and no larger than they need."""
    (top, bottom), (left, right) = (
        np.flatnonzero(cells.any(axis))[[0, -1]] + (0, 1) for axis in (1, 0)
    )
    x = np.interp([left, right], [0, cells.shape[1]], extent[:2])
    y = np.interp([bottom, top], [0, cells.shape[0]], extent[:1:-1])
    image = AxesImage(ax, extent=(*x, *y), origin="upper", interpolation="nearest", zorder=1.3)
    opacity = 0.45 if cells.mean() < 0.1 else 0.15  # as in the page, or a large one hides the data
    colours = np.array([(0, 0, 0, 0), to_rgba(style.YELLOW, opacity)])
    colours = np.rint(255 * colours).astype(np.uint8)
    image.set_data(colours.take(cells[top:bottom, left:right].view(np.uint8), axis=0))
    image.set_clip_path(ax.patch)
    return image
