"""The picture of a matrix of distances."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from .._arrays import Bools
from ..errors import InputTypeError
from ..pairwise import DistanceMatrix
from . import style, words
from .stage import shortened
from .style import Look

__all__ = ["plot_matrix"]

SIZE = (5.8, 4.8)
_INFINITE = "#DDDDDD"
_MOST_NUMBERS, _MOST_CORNERS = 12, 3000


def plot_matrix(matrix: DistanceMatrix, ax: Axes | None = None, *, cmap: Any = "viridis") -> Axes:
    """Draw a matrix of distances, with a mark on each entry that is only an upper bound.

    Parameters
    ----------
    matrix : DistanceMatrix
        From `pairwise`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    cmap : str or Colormap, default "viridis"
        The colours of the distances.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import mtkit as mt
    >>> from matplotlib.figure import Figure
    >>> matrix = mt.pairwise([mt.from_array([0, 3, k]) for k in range(3)])
    >>> plot_matrix(matrix, Figure().subplots()).get_title()
    'Interleaving distances'
    """
    require_matrix(matrix)
    ax = style.axes(ax, SIZE)
    image, entries = draw_entries(ax, matrix, cmap)
    scale = ScalarMappable(image.norm, image.cmap)
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.04, 0, 0.045, 1)))
    bar.set_label("distance" if matrix.exact.all() else "distance, or its upper bound")
    room = name_entries(ax, matrix)
    style.heading(ax, "Interleaving distances")
    if entries:
        style.legend(ax, entries, below=room + 12)
    style.make_room(ax)
    return ax


def require_matrix(matrix: Any) -> None:
    """Refuse anything but a `DistanceMatrix`."""
    if not isinstance(matrix, DistanceMatrix):
        raise InputTypeError(
            f"expected a DistanceMatrix, not {type(matrix).__name__}; get one with mt.pairwise"
        )


def draw_entries(
    ax: Axes, matrix: DistanceMatrix, cmap: Any = "viridis"
) -> tuple[AxesImage, list[tuple[str, Look]]]:
    """Draw the cells; return their image, and the legend of the marks on them."""
    upper, exact = matrix.upper, matrix.exact
    colours = mpl.colormaps.get_cmap(cmap).with_extremes(bad=_INFINITE)
    largest = upper[np.isfinite(upper)].max(initial=0.0) or 1.0
    aspect: Any = "equal" if max(upper.shape) <= 3 * min(upper.shape) else "auto"
    image = ax.imshow(
        upper, colours, vmin=0, vmax=largest, aspect=aspect, interpolation="nearest", origin="upper"
    )
    ax.grid(False)
    cell = min(np.divide(style.size_in_points(ax), upper.shape[::-1]))
    entries: list[tuple[str, Look]] = []
    if not exact.all():
        entries.append(_mark_inexact(ax, image, exact, cell))
    if np.isinf(upper).any():
        entries.append(("infinite", {"marker": "s", "color": _INFINITE, "ls": "", "ms": 8}))
    if max(upper.shape) <= _MOST_NUMBERS and cell >= 3.2 * style.small():
        for (i, j), value in np.ndenumerate(upper):
            is_dark = value < np.inf and np.dot(colours(value / largest)[:3], (0.3, 0.6, 0.1)) < 0.5
            text = ("" if exact[i, j] else "≤") + f"{value:.3g}".replace("inf", "∞")
            size = min(style.small(), cell / (0.7 * len(text)))
            colour = "white" if is_dark else "black"
            ax.text(j, i, text, ha="center", va="center", size=size, color=colour, usetex=False)
    return image, entries


def _mark_inexact(ax: Axes, image: AxesImage, exact: Bools, cell: float) -> tuple[str, Look]:
    """Turn down a white corner of each inexact cell; fade them if they are too many for that."""
    rows, columns = np.nonzero(~exact)
    if len(rows) > _MOST_CORNERS:
        image.set_alpha(np.where(exact, 1.0, 0.4))
        look = {"marker": "s", "color": image.cmap(0.5), "alpha": 0.4, "ls": "", "ms": 8}
        return "faded: not exact, an upper bound", look
    side = max(float(np.clip(4 / cell, 0.3, 0.8)), 2.5 / cell)
    right, top = columns + max(0.5, side / 3), rows - max(0.5, side / 3)
    corners = np.array([[right - side, top], [right, top], [right, top + side]])
    triangles = Path.make_compound_path_from_polys(corners.transpose(2, 0, 1))
    ax.add_artist(PathPatch(triangles, fc="white", ec="black", lw=0.5 * (cell > 12)))
    corner = [(-1, 1), (1, 1), (1, -1), (-1, 1)]
    return "not exact: an upper bound", {"marker": corner, "mfc": "white", "mec": "k", "ls": ""}


def name_entries(ax: Axes, matrix: DistanceMatrix) -> float:
    """Name the rows and columns that have room; return the points used under the axes."""
    length, used = min(style.size_in_points(ax)), 1.5 * style.small()
    for axis, names in ((ax.yaxis, matrix.row_names), (ax.xaxis, matrix.column_names)):
        pitch = length / len(names)
        if pitch < 0.8 * style.small():
            axis.set_major_locator(MaxNLocator(6, integer=True))
            continue
        texts = [shortened(words.printable(name)) for name in names]
        size = min(style.small(), 0.9 * pitch)
        longest = max(map(len, texts)) * style.CHARACTER * size * 1.1
        look: Look = style.literal(*texts) | {"size": size}
        if axis is ax.xaxis and longest > pitch:
            look["rotation"], used = 90, longest
        axis.set_ticks(range(len(texts)), texts, **look)
    return used


def draw_choice(ax: Axes, scale: Axes, matrix: DistanceMatrix, row: int, column: int) -> None:
    """Draw a small matrix with one entry picked out, and its scale of colours on other axes."""
    image, entries = draw_entries(ax, matrix)
    rows, columns = matrix.shape
    ax.locator_params(nbins=5, integer=True, min_n_ticks=1)
    ax.tick_params(labelsize=style.small())
    x, y = column + np.array([-1, 1, 1, -1, -1]) / 2, row + np.array([-1, -1, 1, 1, -1]) / 2
    if max(rows, columns) > 25:  # a frame around so small a cell would be lost
        x, y = [-0.5, columns - 0.5, np.nan, column, column], [row, row, np.nan, -0.5, rows - 0.5]
    for colour, width in (("black", 3.2), ("white", 1.4)):
        ax.plot(x, y, "-", color=colour, lw=width, scalex=False, scaley=False, clip_on=False)
    style.heading(ax, "Distances")

    largest = image.get_clim()[1]
    gradient = image.cmap(np.linspace(0, 1, 128)[None], bytes=True)
    scale.imshow(gradient, extent=(0, largest, 0, 1), aspect="auto", interpolation="none")
    scale.set_yticks([])
    scale.set_xticks([0, largest], ["0", words.number(largest)], size=style.small())
    if entries:
        style.legend(scale, entries)
