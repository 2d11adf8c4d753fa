"""The selection, drawn on a widget's figure so that a saved file has it too.

In the page the browser paints it, since that cannot wait for the kernel.
"""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from .._arrays import Bools, Ints
from ..plot import style
from ..plot.layout import polyline
from .items import Item, vertex_key, vertices_of
from .marks import Marks, in_view, ranks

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
        rank = ranks(marks.trees[side], leaves)
        found = np.zeros(leaves.shape, bool)
        for region in (items[name].region for name in whole):
            if region is not None and region[0] == side:
                found |= (region[1] <= rank) & (rank < region[2])
        return found

    for ax, side, leaves, extent in map(in_view, marks.rasters):
        if (cells := inside(side, leaves)).any():
            image = AxesImage(
                ax, extent=extent, origin="upper", interpolation="nearest", zorder=1.3
            )
            tint = np.rint(255 * np.array(to_rgba(style.YELLOW, 0.6))).astype(np.uint8)
            image.set_data(cells[..., None] * tint)
            image.set_clip_path(ax.patch)
            added.append(ax.add_image(image))
    for ax, side, leaves, xy in marks.clouds:
        if (points := inside(side, leaves)).any():
            look: style.Look = {"ms": 5, "mew": 0.3, "rasterized": points.sum() > 500}
            added.append(
                ax.add_artist(Line2D(xy[points, 0], xy[points, 1], zorder=3.5, **look, **_DISC))
            )
    return added
