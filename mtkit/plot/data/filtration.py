"""The picture of a filtration at one level: the data, and its tree in the same colours."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ... import _wording
from ..._arrays import Floats, Ints
from ..._text import printable
from ..._wording import shortened
from ...tree import MergeTree, positions
from .. import style
from ..projection import Projection
from ..trees.canvas import TreeCanvas
from ..trees.layout import Layout, lay_out, leading_leaves, polyline
from ..trees.tree import MAX_LEAVES, name_vertices, omission
from .components import branch_colours, survivors
from .drawing import COLOURS, draw_data
from .pruning import detailed_canvas

_MOST_BALLS, _MOST_EDGES = 3000, 600
_NOISE, _LEAST_LEAVES, _MOST_NAMED = 0.1, 40, 30


class FiltrationPicture:
    """Draws the data of a tree and the tree itself, at any level.

    Parameters
    ----------
    tree : MergeTree
        A tree that holds its data.
    balls : bool, default False
        Whether it is of points in the plane under the Euclidean metric, so that balls can be drawn.
    """

    def __init__(self, tree: MergeTree, balls: bool = False) -> None:
        assert tree.domain is not None
        self.tree, self.balls, self.is_cloud = tree, balls, tree.description.kind == "points"
        self.sign = -1 if tree.superlevel else 1
        # Noise would squeeze the long branches together, and zooming in brings it up anyway.
        leaves = leading_leaves(tree, MAX_LEAVES)
        lengths = tree.persistence[leaves]
        distinct = lengths >= _NOISE * lengths[lengths < np.inf].max(initial=0.0)
        self.layout = lay_out(tree, leaves[: max(distinct.sum(), _LEAST_LEAVES)])
        self.colour = branch_colours(tree, len(COLOURS))
        heights = self.sign * tree.domain.floats()
        self.low = float(np.nanmin(heights))
        self.high = max(float(np.nanmax(heights)), tree.height[tree.height < np.inf].max())

    def alive_at(self, height: float) -> Ints:
        """Return the eldest leaf of each component."""
        births, deaths = self.tree.diagram().T
        return np.flatnonzero((births <= height) & (height < deaths))

    def sizes_at(self, height: float) -> Ints:
        """Return for each leaf how many items its component has at a height; 0 before its birth."""
        tree, survivor = self.tree, survivors(self.tree, height)
        entered = tree.membership.edges[tree.membership.entry_heights <= height]
        return np.bincount(survivor[tree.eldest[entered]], minlength=tree.n_leaves + 1)[survivor]

    def colours_at(self, projection: Projection, height: float) -> Ints:
        """Return the index in `COLOURS` of each item that is shown, or -1 if it has not entered."""
        tree = self.tree
        entered = tree.membership.entry_heights[projection.items] <= height
        of_edge = np.append(self.colour[survivors(tree, height)[tree.eldest]], -1)
        return np.where(entered, of_edge[projection.edges], -1)

    def draw_tree(self, ax: Axes, layout: Layout, height: float) -> TreeCanvas:
        """Draw `layout`, which is the picture's own or has more detail, coloured up to a height."""
        canvas = detailed_canvas(ax, self.layout, layout, [self.low, self.high])
        # All that lies under a point of the level has the colour of the branch at that point.
        colour = self.colour[survivors(self.tree, height)[self.tree.eldest[layout.vertices]]]
        is_born = (np.arange(len(colour)) < layout.n_leaves) & (layout.shown.height <= height)
        canvas.edges(layout, color=style.GREY, alpha=0.75, lw=0.8 * canvas.width)
        for index in np.unique(colour[is_born])[::-1]:
            look = {"color": COLOURS[index]}
            canvas.edges(layout, colour == index, ceiling=height, lw=1.3 * canvas.width, **look)
            canvas.dots(layout, (colour == index) & is_born, ms=0.8 * canvas.dot, **look)
        if layout.n_leaves <= _MOST_NAMED or layout.window or self.tree.labels:
            name_vertices(canvas, layout)
        _draw_level(ax, self.sign * min(height, canvas.top))
        canvas.finish()
        style.heading(ax, "Merge tree", omission(layout, "the longest"))
        return canvas

    def draw_data(
        self, ax: Axes, projection: Projection, height: float, canvas: TreeCanvas
    ) -> None:
        """Draw the components at a height. A signal gets the scale of the tree on `canvas`."""
        colour, level = self.colours_at(projection, height), self.sign * height
        if self.balls:
            self._draw_balls(ax, projection, colour, height)
        else:
            low, high = sorted((self.sign * self.low, self.sign * self.high))
            draw_data(
                ax,
                projection,
                colour,
                limits=(low, high),
                levels=np.clip(level, low, high),
                opacity=0.8,
            )
        if projection.kind == "signal":
            _draw_level(ax, self.sign * min(height, canvas.top))
            ax.set_ylim(canvas.ax.get_ylim())
        name, unit = positions.quantity(self.tree)
        count = _wording.counted(len(self.alive_at(height)), "component")
        relation = "" if self.is_cloud else "≥ " if self.tree.superlevel else "≤ "
        where = f"{shortened(name)} {relation}{_wording.number(level, canvas.span / 100)} {unit}"
        style.heading(ax, printable(f"{count} at {where}".rstrip()), projection.note)

    def _draw_balls(self, ax: Axes, projection: Projection, colour: Ints, height: float) -> None:
        per_height = 0.5 if self.tree.unit == "distance" else 1.0
        points = projection.place(projection.items)
        low, high = points.min(axis=0), points.max(axis=0)
        margin = (per_height * self.high + 0.03 * (high - low).max()) or 1.0
        frame = np.array(style.size_in_points(ax))
        half = frame * max((high - low + 2 * margin) / frame) / 2
        (left, bottom), (right, top) = (low + high) / 2 - half, (low + high) / 2 + half
        x, y = (
            projection.x._replace(limits=(left, right)),
            projection.y._replace(limits=(bottom, top)),
        )
        draw_data(ax, replace(projection, x=x, y=y, equal=True), colour)
        step, radius = (
            math.ceil(len(points) / _MOST_BALLS),
            min(per_height * height, 4 * half.max()),
        )
        points, colour, circle = points[::step], colour[::step], Path.unit_circle()
        many: style.Look = {"rasterized": len(points) > 500}
        for index in np.unique(colour[colour >= 0]):
            centres = points[colour == index]
            corners = (centres[:, None] + radius * np.asarray(circle.vertices)).reshape(-1, 2)
            balls = Path(corners, np.tile(circle.codes, len(centres)))  # type: ignore[arg-type]
            ax.add_artist(PathPatch(balls, fc=COLOURS[index], lw=0, alpha=0.4, **many))
        if step == 1 and radius >= 0:
            _draw_touching(ax, points, 2 * radius)
        note = f"balls of radius {_wording.number(max(radius, 0))}"
        style.footnote(ax, note + f", around one point in {step:,}" * (step > 1))


def _draw_level(ax: Axes, value: float) -> None:
    line = Line2D([0, 1], [value] * 2, color=style.ink(), lw=0.8, ls="--", zorder=5)
    line.set_transform(ax.get_yaxis_transform())
    ax.add_artist(line)


def _draw_touching(ax: Axes, points: Floats, reach: float) -> None:
    """Join the points whose balls touch, while those edges are few enough to see."""
    from scipy.spatial import KDTree

    index = KDTree(points)
    if index.count_neighbors(index, reach) - len(points) <= 2 * _MOST_EDGES:
        ends = points[index.query_pairs(reach, output_type="ndarray")]
        x, y = (polyline(ends[:, 0, axis], ends[:, 1, axis]) for axis in (0, 1))
        ax.plot(x, y, "-", color=style.ink(), lw=0.5, alpha=0.45)
