"""Pictures of a pruning: the branches that it keeps and those that it removes."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ... import _wording
from ..._arrays import Floats, Ints
from ...api.converting import one_tree, refuse_options
from ...errors import InputError
from ...pruning import Pruning
from .. import style
from ..projection import Projection
from ..style import Look
from ..trees.canvas import TreeCanvas
from ..trees.layout import Layout, Window, lay_out, leading_leaves, leaves_showing
from ..trees.tree import MAX_LEAVES, SIZE, lone_canvas, name_vertices, omission
from .components import first_joined
from .drawing import COLOURS, DOT, draw_data, mark
from .features import fill_levels, is_dendrogram

__all__ = ["plot_pruning"]

KEPT: Look = {"color": style.BLUE}
REMOVED: Look = {"color": style.ORANGE, "ls": (0, (2.2, 1.1))}
_MOST_POINTS, PANEL_LEAVES = 300, 100


@style.lettered
def plot_pruning(
    tree: Any,
    epsilon: float | None = None,
    *,
    leaves: int | None = None,
    ax: Axes | None = None,
    max_leaves: int | None = MAX_LEAVES,
    caption: bool = True,
    legend: bool = True,
    **options: Any,
) -> Axes:
    """Draw a tree with the branches that pruning keeps and those that it removes.

    Parameters
    ----------
    tree : MergeTree, data or Pruning
        The tree to prune, or a finished `Pruning`.
    epsilon, leaves
        How to prune a tree, as for `prune`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    max_leaves : int or None, default 150
        Of a larger tree, draw about this many of the most persistent branches of the two kinds.
    caption, legend : bool, default True
        Whether to write the title and the notes, and whether to explain the marks.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from mtkit import MergeTree
    >>> T = MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5])
    >>> plot_pruning(T, leaves=2, ax=Figure().subplots()).get_title()
    '2 of 3 leaves kept; error at most 1'
    """
    if isinstance(tree, Pruning) and (epsilon is not None or leaves is not None):
        raise InputError("a Pruning is pruned already; leave out epsilon and leaves")
    if isinstance(pruning := tree, Pruning):
        refuse_options(options, pruning)
    else:
        pruning = Pruning(one_tree(tree, options), epsilon, leaves=leaves)
    layout = pruning_layout(pruning, max_leaves)
    ax = style.axes(ax, SIZE)
    canvas = lone_canvas(ax, layout)
    draw_pruning(canvas, layout, pruning)
    name_vertices(canvas, layout)
    canvas.finish()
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
    leaves, removed = _longest_of_each_kind(pruning, max_leaves)
    return lay_out(pruning.tree, np.union1d(leaves, leaves_showing(pruning.tree, removed)))


def _longest_of_each_kind(pruning: Pruning, count: int | None) -> tuple[Ints, Ints]:
    """Return the longest branches, and in place of a few the longest removed, if they lack them."""
    tree, kept = pruning.tree, pruning.pruned.n_leaves
    leaves = leading_leaves(tree, count)
    few = len(leaves) // 6
    if len(leaves) < tree.n_leaves and kept > len(leaves) - few and kept < tree.n_leaves:
        return leaves[: len(leaves) - few], leading_leaves(tree, kept + few)[kept:]
    return leaves, leaves[:0]


def draw_pruning(canvas: TreeCanvas, layout: Layout, pruning: Pruning) -> None:
    """Draw the kept and the removed branches of a layout."""
    kept = np.isin(pruning.tree.eldest[layout.vertices], pruning.vertices)
    is_leaf = np.arange(len(kept)) < layout.n_leaves
    canvas.edges(layout, ~kept, **REMOVED)
    canvas.edges(layout, kept, **KEPT)
    canvas.dots(layout, ~kept & is_leaf, color=style.ORANGE, marker="x", ms=0.7 * canvas.dot)
    canvas.dots(layout, kept & is_leaf, color=style.BLUE, ms=0.8 * canvas.dot)


def detailed_canvas(ax: Axes, plain: Layout, detailed: Layout, include: Any = ()) -> TreeCanvas:
    """Return a canvas for a layout with more detail, on the axes of the plain one."""
    lone_canvas(ax, plain)
    return TreeCanvas(ax, [detailed], np.append(plain.shown.height, include))


def draw_whole(ax: Axes, pruning: Pruning, plain: Layout, layout: Layout) -> TreeCanvas:
    """Draw the panel of the tree before pruning, with the detail of `layout`."""
    canvas = detailed_canvas(ax, plain, layout)
    draw_pruning(canvas, layout, pruning)
    name_vertices(canvas, layout)
    canvas.finish()
    style.heading(ax, "Tree", _extent(layout))
    return canvas


def draw_kept(
    ax: Axes, pruning: Pruning, plain: Layout, layout: Layout, include: Any, colour: Ints | None
) -> TreeCanvas:
    """Draw the panel of a pruned tree; in the colours of its regions, if each leaf has one.

    The layouts are of the pruned tree, but vertices are named as the whole tree names them.
    """
    renamed = replace(layout, tree=pruning.tree, vertices=pruning.vertices[layout.vertices])
    canvas = detailed_canvas(ax, plain, renamed, include)
    of_entry = None if colour is None else colour[layout.tree.eldest[layout.vertices]]
    is_leaf = np.arange(len(layout.x)) < layout.n_leaves
    for index in [0] if of_entry is None else np.unique(of_entry).tolist():
        which = np.full(len(is_leaf), True) if of_entry is None else of_entry == index
        canvas.edges(layout, which, color=COLOURS[index])
        canvas.dots(layout, which & is_leaf, color=COLOURS[index], ms=0.8 * canvas.dot)
    name_vertices(canvas, renamed)
    canvas.finish()
    style.heading(ax, "Pruned tree", _extent(layout))
    return canvas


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
    ax: Axes, pruning: Pruning, layout: Layout, epsilon: float, window: Window | None, also: Any
) -> tuple[Ints, Floats]:
    """Draw the diagram of the longest branches and `also` some; return its leaves and places."""
    tree = pruning.tree
    if window is None:
        leaves = np.concatenate(_longest_of_each_kind(pruning, _MOST_POINTS))
    else:
        leaves = leading_leaves(tree, None)
        values = tree.diagram()[leaves] * (-1 if tree.superlevel else 1)
        low, high = np.sort(window).T
        leaves = leaves[(((low <= values) & (values <= high)) | np.isinf(values)).all(axis=1)]
        leaves = leaves[:_MOST_POINTS]
    is_part = len(leaves) == _MOST_POINTS if window else len(leaves) < tree.n_leaves
    note = f"{len(leaves):,} of the longest branches" if is_part else ""
    leaves = np.append(leaves, np.setdiff1d(np.asarray(also, np.int64), leaves))
    birth, death = tree.height[leaves], tree.ancestry.death_height[leaves]
    canvas = TreeCanvas(ax, [layout], np.append(birth, death), infinity=True)
    ends = np.array([canvas.low - 0.04 * canvas.span, canvas.high + 0.04 * canvas.span])
    ax.set(xlim=sorted(canvas.sign * ends))
    canvas.line(canvas.sign * ends, ends, color=style.GREY, lw=0.8)
    shift = min(epsilon, ends[1] - ends[0])
    x, height = [ends[0], ends[1], ends[1] - shift, ends[0]], [*ends, ends[1], ends[0] + shift]
    ax.fill(canvas.sign * np.array(x), canvas.y(height), color=style.ORANGE, alpha=0.15, lw=0)
    kept = np.isin(leaves, pruning.vertices)
    dots = {"ls": "", "ms": 4.5 if len(leaves) < 200 else 2.5}
    canvas.line(canvas.sign * birth[~kept], death[~kept], color=style.ORANGE, marker="x", **dots)
    canvas.line(canvas.sign * birth[kept], death[kept], color=style.BLUE, marker="o", **dots)
    canvas.finish(keep_x_axis=True)
    ax.locator_params(axis="x", nbins=4)
    ax.set(xlabel="birth", ylabel="death")
    style.heading(ax, "Diagram", note or "points in the band are pruned")
    return leaves, np.column_stack([canvas.sign * birth, canvas.y(death)])
