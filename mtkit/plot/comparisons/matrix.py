"""The picture of a matrix of distances."""

import itertools
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ... import _wording
from ..._arrays import Bools, Floats, Ints
from ..._checks import one_of
from ..._text import naturally, printable
from ...errors import InputError, InputTypeError
from ...methods import INTERLEAVING
from ...pairwise import DistanceMatrix
from ...tree.positions import quantity
from .. import style
from ..data.drawing import COLOURS
from ..projection.base import with_unit
from ..style import Look
from ..trees.layout import Window

__all__ = ["plot_matrix"]

SIZE = (5.8, 4.8)
LONGEST_CHOICE = 14  # letters of a name beside a widget's matrix
_STRIP = 0.04  # of the width of the matrix
_INFINITE = "#DDDDDD"
_MOST_NUMBERS, _MOST_CORNERS, _MOST_NAMES, _MOST_ORDERED = 12, 3000, 40, 300


@dataclass(frozen=True)
class Entries:
    """A matrix with its rows and its columns in the order in which they are drawn."""

    matrix: DistanceMatrix
    rows: Ints
    columns: Ints

    @classmethod
    def as_given(cls, matrix: DistanceMatrix) -> "Entries":
        """Return the entries in the matrix's own order."""
        return cls(matrix, *map(np.arange, matrix.shape))

    @classmethod
    def clustered(cls, matrix: DistanceMatrix) -> "Entries":
        """Return the entries with alike trees side by side, by average linkage."""
        from scipy.spatial.distance import pdist, squareform

        finite = np.isfinite(matrix.upper)
        scaled = np.where(finite, matrix.upper / (matrix.upper[finite].max(initial=0) or 1), 2)
        if matrix.others is None:
            order = _cluster_order(squareform(scaled, checks=False))
            return cls(matrix, order, order)
        # Rows are not compared with each other, so they are alike if their distances are.
        return cls(matrix, *(_cluster_order(pdist(one)) for one in (scaled, scaled.T)))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.matrix.shape

    @cached_property
    def lower(self) -> Floats:
        """The lower ends, as drawn."""
        return self.matrix.lower[np.ix_(self.rows, self.columns)]

    @cached_property
    def upper(self) -> Floats:
        """The upper ends, as drawn."""
        return self.matrix.upper[np.ix_(self.rows, self.columns)]

    @cached_property
    def names(self) -> tuple[list[str], list[str]]:
        """The names of the rows and of the columns, as drawn."""
        matrix = self.matrix
        rows = [printable(matrix.row_names[i]) for i in self.rows]
        return rows, [printable(matrix.column_names[j]) for j in self.columns]


def _cluster_order(distances: Floats) -> Ints:
    from scipy.cluster.hierarchy import leaves_list, linkage

    if not len(distances):
        return np.zeros(1, np.int64)
    is_small = len(distances) <= _MOST_ORDERED**2 / 2  # the best order takes cubic time
    return leaves_list(linkage(distances, "average", optimal_ordering=is_small)).astype(np.int64)


@style.lettered
def plot_matrix(
    matrix: DistanceMatrix,
    ax: Axes | None = None,
    *,
    cmap: Any = "viridis",
    order: Literal["given", "clustering"] = "given",
    classes: Any = None,
    caption: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw a matrix of distances, with a mark on each entry that is only an upper bound.

    Parameters
    ----------
    matrix : DistanceMatrix
        From `pairwise`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    cmap : str or Colormap, default "viridis"
        The colours of the distances.
    order : {"given", "clustering"}, default "given"
        How the rows and columns are drawn: as in the matrix, or with alike trees side by side.
    classes : sequence or dict, optional
        The class of each row, in order or by its name. A strip beside the rows shows it.
    caption, legend : bool, default True
        Whether to write the title and the notes, and whether to explain the marks.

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
    one_of(order, "order", ("given", "clustering"))
    classes = None if classes is None else _classes_of(matrix, classes)
    ax = style.axes(ax, SIZE)
    cells = Entries.as_given(matrix) if order == "given" else Entries.clustered(matrix)
    image, entries = draw_entries(ax, cells, cmap)
    if classes is not None:
        entries += _draw_classes(ax, cells, classes)
    scale = ScalarMappable(image.norm, image.cmap)
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.04, 0, 0.045, 1)))
    units = {quantity(tree).unit for tree in (*matrix.trees, *(matrix.others or ()))}
    label = with_unit("distance", units.pop() if len(units) == 1 else "")
    bar.set_label(label + ", or its upper bound" * (not matrix.exact.all()), **style.literal(label))
    room = name_entries(ax, cells, longest=LONGEST_CHOICE if style.is_compact() else None)
    style.heading(ax, _title(matrix))
    if entries:
        style.legend(ax, entries, below=room + 12)
    style.make_room(ax)
    return ax


def _title(matrix: DistanceMatrix) -> str:
    return f"{matrix.settings.distance.capitalize()} distances"


def _classes_of(matrix: DistanceMatrix, classes: Any) -> list[str]:
    """Return the class of each row as text."""
    if hasattr(classes, "items"):
        by_name = {str(name): value for name, value in classes.items()}
        if all(name in by_name for name in matrix.row_names):
            classes = [by_name[name] for name in matrix.row_names]
        elif isinstance(classes, Mapping):
            lacking = next(name for name in matrix.row_names if name not in by_name)
            raise InputError(f"classes has none for the row {lacking!r}; give one for each row")
    if (
        isinstance(classes, str)
        or not isinstance(classes, Collection)
        or len(classes) != len(matrix)
    ):
        raise InputError(f"classes must have one for each of the {len(matrix):,} rows")
    texts = [printable(value) for value in classes]
    if len(set(texts)) > len(COLOURS):
        raise InputError(f"colours can tell only {len(COLOURS)} classes apart; group them")
    return texts


def _draw_classes(ax: Axes, cells: Entries, classes: list[str]) -> list[tuple[str, Look]]:
    """Draw a strip of colours beside the rows, and return its legend."""
    colour = dict(zip(sorted(set(classes), key=naturally), COLOURS, strict=False))
    strip, width = (
        ax.inset_axes((-_STRIP, 0, 0.8 * _STRIP, 1)),
        _STRIP * min(style.size_in_points(ax)),
    )
    rows = [[to_rgb(colour[classes[i]])] for i in cells.rows]
    strip.imshow(rows, aspect="auto", interpolation="nearest", origin="upper")
    strip.set_axis_off()
    ax.tick_params("y", length=0, pad=width + 3)
    return [
        (name, {"marker": "s", "color": one, "ls": "", "ms": 8}) for name, one in colour.items()
    ]


def require_matrix(matrix: Any) -> None:
    """Refuse anything but a `DistanceMatrix`."""
    if not isinstance(matrix, DistanceMatrix):
        raise InputTypeError(
            f"expected a DistanceMatrix, not {type(matrix).__name__}; get one with mt.pairwise"
        )


def draw_entries(
    ax: Axes, cells: Entries, cmap: Any = "viridis", window: Window | None = None
) -> tuple[AxesImage, list[tuple[str, Look]]]:
    """Draw the cells; return their image, and the legend of the marks on them."""
    upper, exact = cells.upper, cells.lower == cells.upper
    colours = mpl.colormaps.get_cmap(cmap).with_extremes(bad=_INFINITE)
    largest = upper[np.isfinite(upper)].max(initial=0.0) or 1.0
    aspect: Any = "equal" if max(upper.shape) <= 3 * min(upper.shape) else "auto"
    image = ax.imshow(
        upper, colours, vmin=0, vmax=largest, aspect=aspect, interpolation="nearest", origin="upper"
    )
    ax.grid(False)
    rows, columns = _in_view(cells, window)
    cell = min(np.divide(style.size_in_points(ax), (len(columns), len(rows))))
    entries: list[tuple[str, Look]] = []
    if not exact.all():
        entries.append(_mark_inexact(ax, image, exact, cell))
    if np.isinf(upper).any():
        entries.append(("infinite", {"marker": "s", "color": _INFINITE, "ls": "", "ms": 8}))
    if max(len(rows), len(columns)) <= _MOST_NUMBERS and cell >= 3.2 * style.small():
        for i, j in itertools.product(rows, columns):
            value = upper[i, j]
            is_dark = value < np.inf and np.dot(colours(value / largest)[:3], (0.3, 0.6, 0.1)) < 0.5
            text = f"{value:.3g}".replace("inf", "∞") if exact[i, j] else _wording.at_most(value, 3)
            size = min(style.small(), cell / (0.7 * len(text)))
            colour = style.WHITE if is_dark else style.BLACK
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
    ax.add_artist(PathPatch(triangles, fc=style.WHITE, ec=style.BLACK, lw=0.5 * (cell > 12)))
    corner = [(-1, 1), (1, 1), (1, -1), (-1, 1)]
    return "not exact: an upper bound", {
        "marker": corner,
        "mfc": style.WHITE,
        "mec": style.BLACK,
        "ls": "",
    }


def _in_view(cells: Entries, window: Window | None) -> list[range]:
    """Return the rows and the columns whose centres are in view; at least one of each."""
    if window is None:
        return [range(count) for count in cells.shape]
    ends = [(math.ceil(min(limits)), math.floor(max(limits))) for limits in (window.y, window.x)]
    return [range(min(first, last), last + 1) for first, last in np.clip(ends, 0, None).tolist()]


def name_entries(
    ax: Axes, cells: Entries, window: Window | None = None, longest: int | None = None
) -> float:
    """Name the rows and columns, or every few of them; return the points used under the axes."""
    length, used = min(style.size_in_points(ax)), 1.5 * style.small()
    for axis, names, seen in zip(
        (ax.yaxis, ax.xaxis), cells.names, _in_view(cells, window), strict=True
    ):
        most = max(min(int(length / (0.9 * style.small())), _MOST_NAMES), 1)
        named = seen if len(seen) <= most else seen[:: math.ceil(len(seen) / min(most, 12))]
        short = _wording.told_apart(names, longest)
        texts, pitch = [short[k] for k in named], length / len(named)
        size = min(style.small(), pitch)
        width = max(map(style.ems, texts)) * size
        look: Look = style.literal(*texts) | {"size": size, "rotation": 0}
        if axis is ax.xaxis and width > pitch:
            look["rotation"], used = 90, width
        axis.set_ticks(named, texts, **look)
    return used


def draw_choice(
    ax: Axes, scale: Axes, cells: Entries, chosen: tuple[int, int], window: Window | None = None
) -> None:
    """Draw a small matrix with one cell picked out, and its scale of colours on other axes."""
    image, entries = draw_entries(ax, cells, window=window)
    (rows, columns), (row, column) = cells.shape, chosen
    ax.set(xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, -0.5))
    name_entries(ax, cells, window, LONGEST_CHOICE)
    x, y = column + np.array([-1, 1, 1, -1, -1]) / 2, row + np.array([-1, -1, 1, 1, -1]) / 2
    if max(map(len, _in_view(cells, window))) > 40:  # a frame around so small a cell would be lost
        x, y = [-0.5, columns - 0.5, np.nan, column, column], [row, row, np.nan, -0.5, rows - 0.5]
    for colour, width in ((style.BLACK, 3.2), (style.WHITE, 1.4)):
        ax.plot(x, y, "-", color=colour, lw=width, scalex=False, scaley=False)
    is_usual = cells.matrix.settings.distance == INTERLEAVING
    style.heading(ax, "Distances" if is_usual else _title(cells.matrix))

    largest = image.get_clim()[1]
    gradient = image.cmap(np.linspace(0, 1, 128)[None], bytes=True)
    scale.imshow(gradient, extent=(0, largest, 0, 1), aspect="auto", interpolation="none")
    scale.set_yticks([])
    scale.set_xticks([0, largest], ["0", _wording.number(largest)], size=style.small())
    if entries:
        style.legend(scale, entries)
