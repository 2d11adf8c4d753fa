"""Pictures of a pruning: the branches that it keeps and those that it removes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import _wording
from .._arrays import Floats, Ints
from ..errors import InputError
from ..pruning import Pruning
from ..tree import MergeTree
from . import style
from .components import first_joined
from .data import COLOURS, DOT, draw_data, mark
from .features import fill_levels, is_dendrogram
from .layout import Layout, Window, lay_out, leading_leaves, leaves_showing
from .projection import Projection
from .stage import Stage
from .style import Look
from .tree import MAX_LEAVES, SIZE, lone_stage, name_vertices, omission

__all__ = ["plot_pruning"]

KEPT: Look = {"color": style.BLUE}
REMOVED: Look = {"color": style.ORANGE, "ls": (0, (2.2, 1.1))}
_MOST_POINTS, PANEL_LEAVES = 400, 100


def plot_pruning(
    tree: MergeTree | Pruning,
    epsilon: float | None = None,
    *,
    leaves: int | None = None,
    ax: Axes | None = None,
    max_leaves: int | None = MAX_LEAVES,
) -> Axes:
    """Draw a tree with the branches that pruning keeps and those that it removes.

    Parameters
    ----------
    tree : MergeTree or Pruning
        The tree to prune, or a finished `Pruning`.
    epsilon, leaves
        How to prune a tree, as for `prune`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    max_leaves : int or None, default 150
        Of a larger tree, draw about this many of the most persistent branches of the two kinds.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> T = MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5])
    >>> plot_pruning(T, leaves=2, ax=Figure().subplots()).get_title()
    '2 of 3 leaves kept; error at most 1'
    """
    if isinstance(tree, Pruning) and (epsilon is not None or leaves is not None):
        raise InputError("a Pruning is pruned already; leave out epsilon and leaves")
    pruning = tree if isinstance(tree, Pruning) else Pruning(tree, epsilon, leaves=leaves)
    layout = pruning_layout(pruning, max_leaves)
    ax = style.axes(ax, SIZE)
    stage = lone_stage(ax, layout)
    draw_pruning(stage, layout, pruning)
    name_vertices(stage, layout)
    stage.finish()
    total = _wording.counted(pruning.tree.n_leaves, "leaf", "leaves")
    title = f"{pruning.pruned.n_leaves:,} of {total} kept; error at most {pruning.error_bound:.6g}"
    style.heading(ax, title)
    style.footnote(ax, omission(layout, "the most persistent of each kind"))
    below = 8 + 1.5 * style.small() * len(ax.get_xlabel().splitlines())
    style.legend(ax, [("kept", KEPT), ("removed", REMOVED)], below)
    style.make_room(ax)
    return ax


def pruning_layout(pruning: Pruning, max_leaves: int | None) -> Layout:
    """Return a layout with the longest kept branches and the longest removed ones."""
    tree, kept = pruning.tree, pruning.pruned.n_leaves
    leaves = leading_leaves(tree, max_leaves)
    few = len(leaves) // 6
    if len(leaves) < tree.n_leaves and kept > len(leaves) - few and kept < tree.n_leaves:
        removed = leading_leaves(tree, kept + few)[kept:]
        leaves = np.union1d(leaves[: len(leaves) - few], leaves_showing(tree, removed))
    return lay_out(tree, leaves)


def draw_pruning(stage: Stage, layout: Layout, pruning: Pruning) -> None:
    """Draw the kept and the removed branches of a layout."""
    kept = np.isin(pruning.tree.eldest[layout.vertices], pruning.vertices)
    is_leaf = np.arange(len(kept)) < layout.n_leaves
    stage.edges(layout, ~kept, **REMOVED)
    stage.edges(layout, kept, **KEPT)
    stage.dots(layout, ~kept & is_leaf, color=style.ORANGE, marker="x", ms=0.7 * stage.dot)
    stage.dots(layout, kept & is_leaf, color=style.BLUE, ms=0.8 * stage.dot)


def detailed_stage(ax: Axes, plain: Layout, detailed: Layout, include: Any = ()) -> Stage:
    """Return a stage for a layout with more detail, on the axes of the plain one."""
    lone_stage(ax, plain)
    return Stage(ax, [detailed], np.append(plain.shown.height, include))


def draw_whole(ax: Axes, pruning: Pruning, plain: Layout, layout: Layout) -> Stage:
    """Draw the panel of the tree before pruning, with the detail of `layout`."""
    stage = detailed_stage(ax, plain, layout)
    draw_pruning(stage, layout, pruning)
    name_vertices(stage, layout)
    stage.finish()
    style.heading(ax, "Tree", _extent(layout))
    return stage


def draw_kept(ax: Axes, plain: Layout, layout: Layout, include: Any, colour: Ints | None) -> Stage:
    """Draw the panel of a pruned tree; in the colours of its regions, if each leaf has one."""
    stage = detailed_stage(ax, plain, layout, include)
    of_entry = None if colour is None else colour[layout.tree.eldest[layout.vertices]]
    is_leaf = np.arange(len(layout.x)) < layout.n_leaves
    for index in [0] if of_entry is None else np.unique(of_entry).tolist():
        which = np.full(len(is_leaf), True) if of_entry is None else of_entry == index
        stage.edges(layout, which, color=COLOURS[index])
        stage.dots(layout, which & is_leaf, color=COLOURS[index], ms=0.8 * stage.dot)
    name_vertices(stage, layout)
    stage.finish()
    style.heading(ax, "Pruned tree", _extent(layout))
    return stage


def draw_remaining(ax: Axes, projection: Projection, kept: Ints, colour: Ints) -> None:
    """Draw the regions of the kept leaves, each in its `colour`."""
    tree = projection.tree
    owner = first_joined(tree, kept)[np.append(tree.eldest, -1)]
    levels = fill_levels(tree, owner)[projection.edges] if projection.kind == "signal" else None
    draw_data(ax, projection, np.append(colour, -1)[owner][projection.edges], levels=levels)
    if len(kept) <= PANEL_LEAVES and not is_dendrogram(tree):
        size = 6.0 if len(kept) <= 30 else 4.0
        for index in np.unique(colour).tolist():
            look = DOT | {"mfc": COLOURS[index], "ms": size}
            mark(ax, projection.xy(kept[colour == index]), **look)
    style.heading(ax, _wording.counted(len(kept), "region"), projection.note)


def _extent(layout: Layout) -> str:
    total = _wording.counted(layout.tree.n_leaves, "leaf", "leaves")
    is_whole = layout.n_leaves == layout.tree.n_leaves
    return total if is_whole else f"the longest {layout.n_leaves:,} of {total}"


def draw_diagram(
    ax: Axes, pruning: Pruning, layout: Layout, epsilon: float, window: Window | None = None
) -> tuple[Ints, Floats]:
    """Draw the persistence diagram; return the leaves in it, and their places."""
    tree = pruning.tree
    leaves = leading_leaves(tree, None if window else _MOST_POINTS)
    if window is not None:
        values = tree.diagram()[leaves] * (-1 if tree.superlevel else 1)
        low, high = np.sort(window).T
        leaves = leaves[(((low <= values) & (values <= high)) | np.isinf(values)).all(axis=1)]
        leaves = leaves[:_MOST_POINTS]
    birth, death = tree.height[leaves], tree._death_heights[leaves]
    stage = Stage(ax, [layout], np.append(birth, death), infinity=True)
    ends = np.array([stage.low - 0.04 * stage.span, stage.high + 0.04 * stage.span])
    ax.set(xlim=sorted(stage.sign * ends))
    stage.line(stage.sign * ends, ends, color=style.GREY, lw=0.8)
    shift = min(epsilon, ends[1] - ends[0])
    x, height = [ends[0], ends[1], ends[1] - shift, ends[0]], [*ends, ends[1], ends[0] + shift]
    ax.fill(stage.sign * np.array(x), stage.y(height), color=style.ORANGE, alpha=0.15, lw=0)
    kept = np.isin(leaves, pruning.vertices)
    dots = {"ls": "", "ms": 4.5 if len(leaves) < 200 else 2.5}
    stage.line(stage.sign * birth[~kept], death[~kept], color=style.ORANGE, marker="x", **dots)
    stage.line(stage.sign * birth[kept], death[kept], color=style.BLUE, marker="o", **dots)
    stage.finish(keep_x_axis=True)
    ax.locator_params(axis="x", nbins=4)
    ax.set(xlabel="birth", ylabel="death")
    caption = f"the longest {_MOST_POINTS:,} branches" if len(leaves) == _MOST_POINTS else ""
    style.heading(ax, "Diagram", caption or "points in the band are pruned")
    return leaves, np.column_stack([stage.sign * birth, stage.y(death)])
