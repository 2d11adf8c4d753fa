"""The picture of a filtration at one level: the data, and its tree in the same colours."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from .._arrays import Floats, Ints
from ..tree import MergeTree
from . import style, words
from .components import branch_colours, survivors
from .layout import lay_out, leading_leaves, polyline
from .stage import Stage
from .tree import MAX_LEAVES, lone_stage, name_vertices, omission, signal_stage

# The last colour is for components whose branch is too short to be shown.
COLOURS = (*style.BRANCH_COLOURS, "#555555")
_PALE = "#C8C8C8"
_MOST_PIXELS, _MOST_SAMPLES, _MOST_BALLS, _MOST_EDGES = 360, 4000, 3000, 600


class FiltrationPicture:
    """Draws a signal, an image or a planar cloud beside its tree, at any level.

    Parameters
    ----------
    kind : {"signal", "image", "points"}
        What the data is.
    data : ndarray
        The data, with NaN in the cells that the tree leaves out.
    tree : MergeTree
        The tree that a builder made of it.
    """

    def __init__(self, kind: str, data: Floats, tree: MergeTree) -> None:
        self.kind, self.data, self.tree = kind, data, tree
        self.layout = lay_out(tree, leading_leaves(tree, MAX_LEAVES))
        self.colour = branch_colours(self.layout, len(COLOURS) - 1)
        self.heights = np.zeros(len(data)) if kind == "points" else data * (-1) ** tree.superlevel
        self.low = float(tree.height.min())
        self.high = max(float(np.nanmax(self.heights)), tree.height[tree.height < np.inf].max())

    def colours_at(self, height: float) -> Ints:
        """Return the index in `COLOURS` of each item of the data, or -1 if it has not entered."""
        assert self.tree._home is not None
        of_leaf = self.colour[survivors(self.tree, height)]
        return np.where(
            self.heights <= height, of_leaf[self.tree._home.reshape(self.heights.shape)], -1
        )

    def count_at(self, height: float) -> int:
        """Return the number of components."""
        births, deaths = self.tree.diagram().T
        return int(((births <= height) & (height < deaths)).sum())

    def draw(self, data_ax: Axes, tree_ax: Axes, height: float) -> None:
        """Draw the data and the tree at a height."""
        stage = lone_stage(tree_ax, self.layout, [self.low, self.high])
        self._draw_tree(stage, height)
        if self.kind == "signal":
            self._draw_signal(data_ax, height)
            data_ax.set_ylim(tree_ax.get_ylim())
        elif self.kind == "image":
            self._draw_image(data_ax, height)
        else:
            self._draw_cloud(data_ax, height)
        tree, count = self.tree, words.counted(self.count_at(height), "component")
        level = words.number(stage.sign * height, stage.span / 100)
        relation = "" if self.kind == "points" else "≥ " if tree.superlevel else "≤ "
        style.heading(data_ax, f"{count} at {tree.unit} {relation}{level}")
        style.heading(tree_ax, "Merge tree", omission(self.layout, "the longest"))

    def _draw_tree(self, stage: Stage, height: float) -> None:
        layout = self.layout
        # All that lies under a point of the level has the colour of the branch at that point.
        colour = self.colour[survivors(self.tree, height)[self.tree.eldest[layout.vertices]]]
        is_born = (np.arange(len(colour)) < layout.n_leaves) & (layout.shown.height <= height)
        stage.edges(layout, color=_PALE, lw=0.8 * stage.width)
        for index in np.unique(colour[is_born])[::-1]:
            look = {"color": COLOURS[index]}
            stage.edges(layout, colour == index, ceiling=height, lw=1.3 * stage.width, **look)
            stage.dots(layout, (colour == index) & is_born, ms=0.8 * stage.dot, **look)
        name_vertices(stage, layout)
        _draw_level(stage, height)
        stage.finish()

    def _draw_signal(self, ax: Axes, height: float) -> None:
        stage = signal_stage(ax, self.layout, self.data)
        step = math.ceil(len(self.data) / _MOST_SAMPLES)
        colour, heights = self.colours_at(height)[::step], self.heights[::step]
        x = np.arange(len(self.data))[::step]
        for index in np.unique(colour[colour >= 0]):
            pools = _pools(x, heights, np.flatnonzero(colour == index), min(height, stage.top))
            pools = pools.transformed(Affine2D().scale(1, stage.sign))
            ax.add_artist(PathPatch(pools, fc=COLOURS[index], ec=COLOURS[index], lw=0.8, alpha=0.8))
        _draw_level(stage, height)
        stage.finish(keep_x_axis=True)

    def _draw_image(self, ax: Axes, height: float) -> None:
        step = math.ceil(max(self.data.shape) / _MOST_PIXELS)
        colour, values = self.colours_at(height)[::step, ::step], self.data[::step, ::step]
        shade = (values - np.nanmin(self.data)) / ((self.high - self.low) or 1.0)
        # What has not entered is grey, and keeps its relief; cells that are left out stay blank.
        pixels = np.ones((*values.shape, 4))
        pixels[..., :3] = 0.5 + 0.4 * np.nan_to_num(shade)[..., None]
        pixels[..., 3] = ~np.isnan(values)
        pixels[colour >= 0] = to_rgba_array(COLOURS)[colour[colour >= 0]]
        rows, columns = self.data.shape
        extent = (-0.5, step * values.shape[1] - 0.5, step * values.shape[0] - 0.5, -0.5)
        aspect: Any = "equal" if max(rows, columns) <= 4 * min(rows, columns) else "auto"
        picture = (255 * pixels).astype(np.uint8)
        ax.imshow(picture, extent=extent, aspect=aspect, interpolation="none", origin="upper")
        ax.set(xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, -0.5), xlabel="column", ylabel="row")
        ax.locator_params(nbins=5, integer=True, min_n_ticks=1)

    def _draw_cloud(self, ax: Axes, height: float) -> None:
        per_height = 0.5 if self.tree.unit == "distance" else 1.0
        colour, step = self.colours_at(height), math.ceil(len(self.data) / _MOST_BALLS)
        low, high = self.data.min(axis=0), self.data.max(axis=0)
        margin = (per_height * self.high + 0.03 * (high - low).max()) or 1.0
        width, depth = style.size_in_points(ax)
        half = np.array([width, depth]) * max((high - low + 2 * margin) / (width, depth)) / 2
        left, bottom = (low + high) / 2 - half
        ax.set(xlim=(left, left + 2 * half[0]), ylim=(bottom, bottom + 2 * half[1]))
        ax.locator_params(nbins=5)
        radius = min(per_height * height, 4 * half.max())
        points, colour, circle = self.data[::step], colour[::step], Path.unit_circle()
        many: style.Look = {"rasterized": len(points) > 500}
        for index in np.unique(colour[colour >= 0]):
            centres = points[colour == index]
            corners = (centres[:, None] + radius * np.asarray(circle.vertices)).reshape(-1, 2)
            balls = Path(corners, np.tile(circle.codes, len(centres)))  # type: ignore[arg-type]
            ax.add_artist(PathPatch(balls, fc=COLOURS[index], lw=0, alpha=0.4, **many))
            dot = 3.5 if len(points) < 300 else 1.2
            ax.plot(*centres.T, "o", color=COLOURS[index], ms=dot, mew=0, zorder=3, **many)
        if step == 1 and radius >= 0:
            _draw_touching(ax, points, 2 * radius)
        note = f"balls of radius {words.number(max(radius, 0))}"
        ax.set_xlabel(note + f", around one point in {step:,}" * (step > 1))


def _draw_level(stage: Stage, height: float) -> None:
    stage.line(stage.ax.get_xlim(), [height] * 2, color=style.ink(), lw=0.8, ls="--", zorder=5)


def _pools(x: Ints, heights: Floats, wet: Ints, level: float) -> Path:
    """Return the regions between a level and the runs of samples under it."""
    pools = []
    for run in np.split(wet, np.flatnonzero(np.diff(wet) > 1) + 1):
        shores = []
        for inside, outside in ((run[0], run[0] - 1), (run[-1], run[-1] + 1)):
            shore = float(x[inside])
            if 0 <= outside < len(x) and heights[outside] > level:
                share = (level - heights[inside]) / (heights[outside] - heights[inside])
                shore += share * (x[outside] - x[inside])
            shores.append([(shore, level)])
        bed = np.column_stack([x[run], heights[run]])
        pools.append(Path(np.vstack([shores[0], bed, shores[1], shores[0]]), closed=True))
    return Path.make_compound_path(*pools)


def _draw_touching(ax: Axes, points: Floats, reach: float) -> None:
    """Join the points whose balls touch, while those edges are few enough to see."""
    from scipy.spatial import KDTree

    index = KDTree(points)
    if index.count_neighbors(index, reach) - len(points) <= 2 * _MOST_EDGES:
        ends = points[index.query_pairs(reach, output_type="ndarray")]
        x, y = (polyline(ends[:, 0, axis], ends[:, 1, axis]) for axis in (0, 1))
        ax.plot(x, y, "-", color=style.ink(), lw=0.5, alpha=0.45)
