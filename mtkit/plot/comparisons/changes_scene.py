"""What the picture of some changes shows, and drawing it on one axes."""

from collections.abc import Sequence
from typing import Any

import contourpy
import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from ..._arrays import Floats, Ints
from ..._remedies import advice
from ..._wording import two_names
from ...differences import Changes
from ...errors import InputError, InputTypeError
from ...inputs.reattach import with_their_data
from .. import style
from ..data.drawing import draw_data, hull, size_on_paper, value_range, write_tags
from ..data.features import without_background
from ..projection import Limits, Projection, Window, depth_axis, is_drawable, project

# Gone, new and changed differ in their sign and their dashes, and not only in their colour.
SIGNS = "−", "+", "~"
LOOKS: tuple[style.Look, ...] = (
    {"color": style.COST, "ls": (0, (3, 1.4))},
    {"color": style.BLUE, "ls": "-"},
    {"color": style.BLACK, "ls": (0, (1, 1))},
)
# In points. A line keeps clear of its feature, so as not to hide it. A ring stands for a small one.
_CLEARANCE, _SMALL, _RING = 2.0, 7.0, 4.5
_SURROUNDINGS = 0.5  # of a feature's range of values, that its close-up shows on either side
_CLOSE_UP, _LEAST_CLOSE_UP = 2.2, 12  # times the feature's width, and items across


class ChangesScene:
    """Some changes with their data.

    Attributes
    ----------
    wholes : pair of Projection
        The two inputs laid flat.
    limits : pair of float
        One range of values for both. A hot pixel that was pruned does not stretch it.
    """

    def __init__(self, changes: Any, names: Sequence[str] | None, data: Any, cmap: Any) -> None:
        if not isinstance(changes, Changes):
            raise InputTypeError(
                f"expected Changes or two inputs, not one {type(changes).__name__}; "
                "get them with mt.changes(before, after)"
            )
        names = changes.input_names if names is None else names
        self.names = two_names(("before", "after") if names is None else names)
        self.changes, self.rows = changes, changes.rows
        self.trees = with_their_data(changes.trees, data, self.names)
        if not all(map(is_drawable, self.trees)):
            raise InputError(
                advice("saved changes do not hold their data; pass `data=...` as (before, after)")
            )
        try:
            self.cmap = mpl.colormaps.get_cmap(cmap)
        except (TypeError, ValueError) as error:
            raise InputError(f"cmap must be a colour map or its name, not {cmap!r:.40}") from error
        self.wholes = self.projected(0), self.projected(1)
        self.limits = self._range(self.wholes)
        self._items: dict[int, Ints] = {}

    def projected(self, side: int, **options: Any) -> Projection:
        """Return one side's data laid flat, with the options of `project`."""
        facing = self.position(0) if len(self.changes) else None
        return project(self.trees[side], beside=self.trees[1 - side], facing=facing, **options)

    def position(self, k: int) -> Any:
        """Return where in the data the feature of one row lies."""
        row = self.rows.take(slice(k, k + 1))
        return np.asarray(self.trees[row.side[0]].position)[row.leaf[0]]

    def _range(self, projections: Sequence[Projection]) -> Limits:
        shown = [
            one.tree.membership.entry_heights[one.items[one.items >= 0]] for one in projections
        ]
        heights, (low, high) = np.concatenate(shown), value_range(*projections)
        if projections[0].kind != "image" or np.isnan(heights).all():
            return low, high
        first = float(np.nanmin(heights))
        return (low, -first) if self.trees[0].superlevel else (first, high)

    def items(self, k: int) -> Ints:
        """Return the items of the feature in one row, in the input that shows it best."""
        if k not in self._items:
            side = self.rows.extent_side[k]
            leaf = (self.rows.first, self.rows.second)[side][k]
            self._items[k] = without_background(self.trees[side], leaf, self.rows.extent_top[k])
        return self._items[k]

    def xy(self, rows: Sequence[int]) -> Floats:
        """Return where the features of some rows are drawn."""
        sides, leaves = self.rows.side[rows], self.rows.leaf[rows]
        places = [self.wholes[s].xy(v) for s, v in zip(sides, leaves, strict=True)]
        return np.vstack([np.empty((0, 2)), *places])

    def tag(self, k: int) -> str:
        """Return the number of a row in the table, with the sign of its kind."""
        return f"{k + 1}{SIGNS[self.rows.change[k]]}"

    def draw(self, ax: Axes, projection: Projection, rows: Sequence[int]) -> list[list[Floats]]:
        """Draw an input with the outline and the number of some rows, and return the outlines."""
        draw_data(ax, projection, limits=self.limits, cmap=self.cmap)
        outlines = [self._outline(ax, projection, k, whole=True) for k in rows]
        colours = [LOOKS[self.rows.change[k]]["color"] for k in rows]
        xy = self.xy(rows)
        write_tags(ax, xy, [self.tag(k) for k in rows], colours, xy)
        return outlines

    def draw_close_up(self, axes: Sequence[Axes], k: int) -> None:
        """Draw both inputs around one feature, on a scale of their own. A volume is cut there."""
        depth, window = depth_axis(self.trees[0]), self._window(k)
        index = None if depth is None else int(self.position(k)[depth])
        parts = [self.projected(s, window=window, index=index) for s in (0, 1)]
        limits = self._range(parts)
        if parts[0].kind == "image":
            limits = self._around_feature(k, limits)
        for ax, part in zip(axes, parts, strict=True):
            draw_data(ax, part, limits=limits, cmap=self.cmap)
            self._outline(ax, part, k, whole=False)
            ax.set(xticks=[], yticks=[], xlabel="", ylabel="", aspect="auto")
            for axis in (ax.xaxis, ax.yaxis):  # that of dates fails without ticks
                axis.set_major_formatter(NullFormatter())

    def _around_feature(self, k: int, limits: Limits) -> Limits:
        """Narrow a range of values, so that a bright neighbour does not wash a feature out."""
        heights = np.concatenate([t.membership.entry_heights[self.items(k)] for t in self.trees])
        values = heights[np.isfinite(heights)] * (-1 if self.trees[0].superlevel else 1)
        if not len(values):
            return limits
        room = _SURROUNDINGS * np.ptp(values)
        low, high = max(limits[0], values.min() - room), min(limits[1], values.max() + room)
        return (float(low), float(high)) if low < high else limits

    def _window(self, k: int) -> Window:
        whole = self.wholes[self.rows.extent_side[k]]
        xy, limits = whole.place(self.items(k)), np.array([whole.x.limits, whole.y.limits])
        shares = (xy - limits[:, 0]) / (limits[:, 1] - limits[:, 0])
        if any(whole.tree.description.periodic):  # of a feature on the seam, show its leaf's side
            here = (self.xy([k]) - limits[:, 0]) / (limits[:, 1] - limits[:, 0])
            shares = np.vstack([here, shares[np.abs(shares - here).max(axis=1) < 0.5]])
        # Equally wide on paper along both axes, if they have one scale.
        aspect = whole.aspect if whole.equal else 1.0
        stretch = np.array([min(aspect, 1), 1 / max(aspect, 1)])
        across = min(whole.items.shape) if whole.kind != "points" else 100
        widths = (np.ptp(shares, axis=0) / stretch)[: 1 if whole.kind == "signal" else 2]
        size = max(_CLOSE_UP * widths.max(), _LEAST_CLOSE_UP / across)
        half = min(size, 1.0) * stretch / 2
        middle = np.clip((shares.min(axis=0) + shares.max(axis=0)) / 2, half, 1 - half)
        ends = [limits[:, 0] + (limits[:, 1] - limits[:, 0]) * (middle + s * half) for s in (-1, 1)]
        (left, bottom), (right, top) = ends
        return (left, right), (bottom, top)

    def _outline(self, ax: Axes, projection: Projection, k: int, whole: bool) -> list[Floats]:
        """Draw the outline of one row's feature, and return its closed lines."""
        items = self.items(k)
        xy = self.wholes[self.rows.extent_side[k]].place(items)
        lines = []
        if projection.kind == "image" and not (whole and size_on_paper(ax, xy) < _SMALL):
            covered = np.isin(projection.items, items)
            if whole and projection.tree.shape:  # it may lie behind what a pixel shows
                found = projection.shown_at(*xy.T)
                covered.flat[found[found >= 0]] = True
            pixel = size_on_paper(ax, np.reshape(projection.extent, (2, 2)).T) / max(covered.shape)
            lines = _contours(covered, projection.extent, _CLEARANCE / pixel)
        if not lines:  # also if this input has a mask there
            corners = hull(ax, xy, _RING)
            lines = [np.vstack([corners, corners[:1]])]
        x, y = np.vstack([np.empty((0, 2)), *(np.vstack([one, [np.nan] * 2]) for one in lines)]).T
        casing: style.Look = {"color": style.WHITE, "lw": 2.6}
        for look in (casing, LOOKS[self.rows.change[k]] | {"lw": 1.2}):
            ax.add_artist(Line2D(x, y, zorder=4, **look)).set_in_layout(False)
        return lines


def _contours(covered: Any, extent: Sequence[float], clearance: float) -> list[Floats]:
    """Return the lines that run so many pixels clear of some pixels of an image."""
    from scipy import ndimage

    if not covered.any():
        return []
    (left, right, bottom, top), (rows, columns) = extent, covered.shape
    i, j = (np.flatnonzero(covered.any(axis))[[0, -1]] for axis in (1, 0))
    margin = int(clearance) + 2
    part = np.pad(ndimage.binary_fill_holes(covered[i[0] : i[1] + 1, j[0] : j[1] + 1]), margin)
    x = left + (right - left) / columns * (np.arange(part.shape[1]) + j[0] - margin + 0.5)
    y = top + (bottom - top) / rows * (np.arange(part.shape[0]) + i[0] - margin + 0.5)
    distance = ndimage.distance_transform_edt(~part)
    lines: Any = contourpy.contour_generator(x, y, distance).lines(0.5 + clearance)
    return list(lines)
