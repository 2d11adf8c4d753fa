"""Pictures of one tree: alone, or over its signal."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ... import _wording
from ..._arrays import Floats
from ..._checks import real_array
from ...api.converting import one_tree
from ...errors import InputError
from ...tree import MergeTree
from .. import style
from .canvas import TreeCanvas
from .layout import Layout, lay_out, leading_leaves

__all__ = ["plot_tree"]

MAX_LEAVES = 150
SIZE = (6.4, 3.8)


@style.lettered
def plot_tree(
    tree: Any,
    ax: Axes | None = None,
    *,
    signal: Any = None,
    max_leaves: int | None = MAX_LEAVES,
    color: Any = style.BLUE,
    caption: bool = True,
    **options: Any,
) -> Axes:
    """Draw a merge tree, with its heights in the data's own values.

    Each branch runs straight from its leaf to where the elder rule ends it. Where there is room,
    leaves carry their label, or else their sample, pixel or point.

    Parameters
    ----------
    tree : MergeTree or data
        The tree.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    signal : array_like, optional
        The 1-D data that `from_array` made the tree from. The tree is drawn over it.
    max_leaves : int or None, default 150
        Of a larger tree, draw this many of the most persistent branches, and say so.
    color : color, optional
        The colour of the tree.
    caption : bool, default True
        Whether to write the title and the notes.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> T = MergeTree([2, 2, -1], [0, 1, 4], unit="metres")
    >>> plot_tree(T, Figure().subplots()).get_ylabel()
    'metres'
    """
    tree = one_tree(tree, options)
    layout = lay_out(tree, leading_leaves(tree, max_leaves))
    samples = None if signal is None else _signal_of(tree, signal)
    ax = style.axes(ax, SIZE)
    if samples is None:
        canvas = lone_canvas(ax, layout)
    else:
        layout = layout.at_sources()
        canvas = signal_canvas(ax, layout, samples)
    canvas.edges(layout, color=color)
    canvas.dots(layout, slice(layout.n_leaves), color=color, ms=0.8 * canvas.dot)
    if samples is None:
        name_vertices(canvas, layout)
    elif tree.labels:
        canvas.name_leaves(layout)
    canvas.finish(keep_x_axis=samples is not None)
    style.footnote(ax, omission(layout))
    style.make_room(ax)
    return ax


def lone_canvas(ax: Axes, layout: Layout, include: Any = ()) -> TreeCanvas:
    """Return a canvas for one tree whose leaves are at 0, 1, 2, …."""
    margin = 0.6 + 0.01 * layout.n_leaves
    ax.set_xlim(-margin, layout.n_leaves - 1 + margin)
    return TreeCanvas(ax, [layout], include)


def signal_canvas(ax: Axes, layout: Layout, samples: Floats) -> TreeCanvas:
    """Return a canvas with a signal drawn on it."""
    heights = -samples if layout.tree.superlevel else samples
    heights = np.where(np.isfinite(heights), heights, np.nan)
    margin = max(0.5, 0.015 * len(samples))
    ax.set_xlim(-margin, len(samples) - 1 + margin)
    canvas = TreeCanvas(ax, [layout], [np.nanmin(heights), np.nanmax(heights)])
    canvas.line(np.arange(len(samples)), heights, color=style.GREY, lw=1.0, zorder=1)
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.set_xlabel("sample")
    return canvas


def name_vertices(canvas: TreeCanvas, layout: Layout) -> None:
    """Name the vertices of a lone tree if there is room, and say what the names count."""
    if canvas.name_leaves(layout):
        canvas.name_merges(layout, _wording.label)
        if not layout.tree.labels:
            style.footnote(canvas.ax, f"leaves, by {_wording.item_noun(layout.tree)}")


def omission(layout: Layout, which: str = "the most persistent") -> str:
    """Return a sentence on the branches that a layout leaves out, if it does."""
    if layout.n_leaves == layout.tree.n_leaves:
        return ""
    return f"Showing {layout.n_leaves:,} of {layout.tree.n_leaves:,} branches: {which}."


def _signal_of(tree: MergeTree, signal: Any) -> Floats:
    samples = real_array(signal, "signal")
    if samples.ndim != 1:
        raise InputError(f"signal has shape {samples.shape}; a tree is drawn only over 1-D data")
    sources = tree.source[: tree.n_leaves]
    # A leaf that was pruned by size or to the floor starts later than its sample.
    may_differ = tree.description.min_size or tree.description.floor is not None
    if tree.shape != samples.shape or (
        not may_differ and (samples[sources] != tree.values[: tree.n_leaves]).any()
    ):
        raise InputError(
            "the tree did not come from this signal; pass the array that you gave to from_array"
        )
    return samples
