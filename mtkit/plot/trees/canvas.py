"""Axes with a height scale, and the strokes that pictures of trees are made of."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ... import _wording
from ..._arrays import Floats, Ints
from ..._wording import shortened
from .. import style
from ..projection import value_label
from ..style import Look
from .layout import Layout, polyline

# Shares of the range of heights: the stem above a root, and the dip of the longest link.
_STEM, _SAG = 0.08, 0.2
_MOST_TICKS = 6
_RING_ROOM = 7  # points under the lowest leaf, for a ring around it


class _TicksWithin(MaxNLocator):
    """Ticks only where there are heights, and none in the room left for names or for ∞."""

    def __init__(self, low: float, high: float) -> None:
        super().__init__(nbins=_MOST_TICKS, steps=[1, 2, 2.5, 5, 10])
        self.low, self.high = low, high

    def tick_values(self, vmin: float, vmax: float) -> Any:
        """Return round values in the part of the view that has heights."""
        low, high = max(min(vmin, vmax), self.low), min(max(vmin, vmax), self.high)
        if self.axis is not None and vmin != vmax:  # names may leave the heights little room
            room = 1.5 * self.axis.get_tick_space() * (high - low) / abs(vmax - vmin)
            self.set_params(nbins=int(np.clip(room, 2, _MOST_TICKS)))
        ticks = np.asarray(super().tick_values(low, high))
        return ticks[(low <= ticks) & (ticks <= high)]


class TreeCanvas:
    """Draws layouts on one height scale. Methods take heights; the axis shows the data's values.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    layouts : sequence of Layout
        The trees that will be drawn, already in their places.
    include : array_like, optional
        Further heights that must be in view.
    infinity : bool, default False
        Whether to mark the height ∞ even if no tree is a forest.
    """

    def __init__(
        self, ax: Axes, layouts: Sequence[Layout], include: Any = (), *, infinity: bool = False
    ) -> None:
        self.ax, self.layouts = ax, layouts
        self.sign = -1.0 if layouts[0].tree.superlevel else 1.0
        heights = np.concatenate([*(layout.shown.height for layout in layouts), include])
        finite = heights[np.isfinite(heights)]
        self.low, self.high = float(finite.min()), float(finite.max())
        if self.high == self.low:  # leaves alone: any range will do
            self.high += max(abs(self.low) / 2, 1.0)
        self.span = max(self.high - self.low, 1e-12 * abs(self.low))
        self.has_infinity = infinity or any(one.shown.height[-1] == np.inf for one in layouts)
        self.top = self.high + self.span * _STEM * (1 + self.has_infinity)
        self._bottom = self.low
        self.links_rise = False  # toward the root, and so away from the names at the tips
        self._names: list[tuple[float, float]] = []
        # For a widget: the pairs of each call of `links`, and the corners of their curves.
        self.drawn_links: list[tuple[Ints, Floats]] = []
        # Strokes and dots shrink as the leaves crowd.
        self.pitch = style.size_in_points(ax)[0] / max(
            sum(len(_in_view(one)) for one in layouts), 1
        )
        self.width = float(np.clip(self.pitch / 4, 0.7, 1.7))
        self.dot = float(np.clip(self.pitch / 1.7, 2.4, 6.0))

    def y(self, height: Any) -> Floats:
        """Return where heights are drawn; inf is at the top of the stems."""
        return self.sign * np.minimum(height, self.top)

    def line(self, x: Any, height: Any, **look: Any) -> None:
        """Draw one line, broken at each NaN. One artist is far quicker than a collection."""
        if len(x):
            defaults: Look = {"lw": self.width, "ls": "-", "marker": "", "solid_capstyle": "round"}
            self.ax.add_line(Line2D(x, self.y(height), **defaults | look))

    def edges(
        self,
        layout: Layout,
        which: Any = slice(None),
        *,
        floor: Any = -np.inf,
        ceiling: float = np.inf,
        **look: Any,
    ) -> None:
        """Draw the edges above some entries of a layout, between two heights."""
        lower = np.arange(len(layout.x))[which]
        x, start = layout.x[lower], np.maximum(layout.shown.height[lower], floor)
        across, end = (ends[lower] for ends in layout.edge_ends())
        across, end = np.where(end > ceiling, x, across), np.minimum(end, ceiling)
        keep = (start <= end) & (start < np.inf)
        x, across, start, end = x[keep], across[keep], start[keep], end[keep]
        self.line(polyline(x, x, across), polyline(start, end, end), **look)

    def dots(self, layout: Layout, which: Any, **look: Any) -> None:
        """Mark some entries of a layout."""
        defaults: Look = {"ls": "", "marker": "o", "ms": self.dot, "zorder": 4}
        x, height = np.atleast_1d(layout.x[which], layout.shown.height[which])
        self.line(x, height, **defaults | look)

    def arcs(self, start: Any, end: Any, dip: Any) -> tuple[Floats, Floats]:
        """Return curves, one a row, between points given as (x, height).

        The dip grows with the width, so that curves between leaves of one height nest.
        """
        (x0, h0), (x1, h1) = ((np.reshape(a, (-1, 1)) for a in point) for point in (start, end))
        h0, h1, t = np.minimum(h0, self.top), np.minimum(h1, self.top), np.linspace(0, 1, 25)
        depth = np.reshape(dip, (-1, 1)) * _SAG * self.span * np.abs(x1 - x0) / 2
        height = h0 + (h1 - h0) * t - depth * 4 * t * (1 - t)
        self._bottom = float(height.min(initial=self._bottom))
        return x0 + (x1 - x0) * t, height

    def links(self, pairs: Ints, **look: Any) -> None:
        """Join vertices of the first layout to vertices of the second, given by id."""
        ends = []
        for layout, vertices in zip(self.layouts, pairs.T, strict=True):
            at = layout.index(vertices)
            ends.append((layout.x[at], layout.shown.height[at]))
        of_leaves = -0.6 if self.links_rise else 1.0
        dip = np.where(pairs[:, 0] < self.layouts[0].tree.n_leaves, of_leaves, -0.25)
        x, height = self.arcs(ends[0], ends[1], dip)
        self.drawn_links.append((pairs, np.stack([x, self.y(height)], axis=-1)[:, ::2]))
        self.line(polyline(*x.T), polyline(*height.T), **{"zorder": 1.5} | look)

    def text(self, x: float, height: float, text: str, offset: Any, **look: Any) -> None:
        """Write beside a point. The offset is in points, and upward means toward the root."""
        backing = {"fc": style.paper(self.ax), "ec": "none", "pad": 0.6, "alpha": 0.9}
        defaults: Look = {"size": style.small(), "bbox": backing, "zorder": 6} | style.literal(text)
        at, shift = (x, float(self.y(height))), (offset[0], self.sign * offset[1])
        note = self.ax.annotate(text, at, shift, textcoords="offset points", **defaults | look)
        note.set_in_layout(False)

    def name_leaves(self, layout: Layout, name: Callable[[Any, int], str] = _wording.tag) -> bool:
        """Write the names of the leaves at their tips, and return whether there was room."""
        leaves = _in_view(layout)
        x, (left, right) = (
            layout.x[leaves],
            layout.window.x if layout.window else self.ax.get_xlim(),
        )
        scale = style.size_in_points(self.ax)[0] / (right - left)
        pitch = np.diff(np.sort(x)).min(initial=(right - left) / 2) * scale
        size = min(style.small() * (1.0 if layout.tree.labels else 0.88), pitch * 0.95)
        if size < 0.7 * style.small() or not len(leaves):
            return False
        texts = [shortened(name(layout.tree, v)) for v in layout.vertices[leaves].tolist()]
        length = max(map(style.ems, texts)) * size
        upright = 1.25 * length > pitch
        look = {"ha": "center", "va": "top" if self.sign > 0 else "bottom", "size": size}
        for at, height, text in zip(x, layout.shown.height[leaves], texts, strict=True):
            self.text(at, height, text, (0, -self.dot / 2 - 4), rotation=90 * upright, **look)
            room = style.ems(text) * size if upright else size
            self._names.append((height, room + self.dot + 4))
        return True

    def name_merges(
        self, layout: Layout, name: Callable[[Any, int], str | None], only: Ints | None = None
    ) -> None:
        """Write names beside the inner vertices that have one, or `only` some of them."""
        look = {"ha": "left", "va": "bottom" if self.sign > 0 else "top"}
        entries = np.arange(len(layout.x)) if only is None else np.unique(layout.index(only))
        for i in entries[entries >= layout.n_leaves]:
            if (text := name(layout.tree, int(layout.vertices[i]))) is not None:
                self.text(layout.x[i], layout.shown.height[i], shortened(text), (4, 3), **look)

    def finish(self, *, keep_x_axis: bool = False) -> None:
        """Set the limits, the ticks and the label of the height axis."""
        ax, top = self.ax, self.top + (0.1 if self.has_infinity else 0.05) * self.span
        bottom = self._bottom - max(0.04, _RING_ROOM / style.free_height(ax)) * self.span
        for height, points in self._names:
            share = min(points / style.free_height(ax), 0.6)
            bottom = min(bottom, top - (top - height) / (1 - share))
        last = self.high + 0.04 * self.span if self.has_infinity else self.top
        ends = sorted((self.sign * (self.low - 0.04 * self.span), self.sign * last))
        _set_scale(ax, [self.sign * bottom, self.sign * top], ends)
        units = " / ".join(dict.fromkeys(value_label(one.tree) for one in self.layouts))
        ax.set_ylabel(units, **style.literal(units))
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines["bottom"].set_visible(keep_x_axis)
        if not keep_x_axis:
            ax.set_xticks([])
        if self.has_infinity:
            left, right = ax.get_xlim()
            self.line([left, right], [np.inf] * 2, color=style.GREY, lw=0.8, ls=":", zorder=1)
            text = "∞" if self.sign > 0 else "−∞"
            look = {"ha": "right", "va": "center", "size": 1.4 * style.small(), "bbox": None}
            self.text(left, np.inf, text, (-7, 0), annotation_clip=False, **look)

    def name_trees(self, names: Sequence[str]) -> None:
        """Write under each of two trees its name, and how much of it is shown."""
        window = self.layouts[0].window
        left, right = window.x if window else self.ax.get_xlim()
        gap = float(np.clip(-left / (right - left), 0, 1))
        size, width = 1.1 * style.small(), style.size_in_points(self.ax)[0]
        sides = [
            (middle, share * width / size, name, f"{shortened(name)}: {_leaves_shown(layout)}")
            for middle, share, name, layout in zip(
                (gap / 2, (1 + gap) / 2), (gap, 1 - gap), names, self.layouts, strict=True
            )
            if share >= 0.2  # or the view is zoomed in on the other tree
        ]
        all_fit = all(style.ems(text) <= room for _, room, _, text in sides)
        for middle, room, name, text in sides:
            brief = shortened(name, max(int(room / style.CHARACTER), 8))
            style.beside(self.ax, text if all_fit else brief, (middle, 0), -3, va="top", size=size)


def _leaves_shown(layout: Layout) -> str:
    leaves = _wording.counted(layout.tree.n_leaves, "leaf", "leaves")
    return leaves if layout.n_leaves == layout.tree.n_leaves else f"{layout.n_leaves:,} of {leaves}"


def _in_view(layout: Layout) -> Ints:
    """Return the entries of the leaves that are not beside the window."""
    left, right = layout.window.x if layout.window else (-np.inf, np.inf)
    x = layout.x[: layout.n_leaves]
    return np.flatnonzero((left <= x) & (x <= right))


def _set_scale(ax: Axes, view: list[float], ends: list[float]) -> None:
    """Set the limits and where the ticks end, keeping in view what shares the height axis."""
    sharing: list[Any] = ax.get_shared_y_axes().get_siblings(ax)
    drawn = [other for other in sharing if other is not ax and other.has_data()]
    if drawn:
        ticks = ax.yaxis.get_major_locator()
        view = [*view, *ax.get_ylim()]
        ends = [*ends, *((ticks.low, ticks.high) if isinstance(ticks, _TicksWithin) else view)]
    ax.set_ylim(min(view), max(view))
    ax.yaxis.set_major_locator(_TicksWithin(min(ends), max(ends)))
    for one in (ax, *(other for other in drawn if other.spines["left"].get_bounds())):
        one.spines["left"].set_bounds(min(ends), max(ends))
