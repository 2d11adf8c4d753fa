"""The picture of the two maps of an interleaving."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ... import _wording
from ..._arrays import Floats, Ints
from ...coupling import Coupling
from ...coupling.extension import extend
from ...errors import InputTypeError
from ...interleaving import Interleaving
from ...solvers.result import Result
from .. import style
from ..style import Look
from ..trees.canvas import TreeCanvas
from ..trees.layout import Layout, lay_out, leading_leaves, leaves_showing, side_by_side, untangle
from .coupling import SIZE, is_sparse, pair_canvas
from .scene import MAX_LEAVES
from .subjects import subject_and_axes

__all__ = ["plot_interleaving"]

_MOST_ARROWS = 5
_MAPS: tuple[tuple[str, Look], ...] = (
    ("α", {"color": style.BLUE, "ls": "-"}),
    ("β", {"color": style.VERMILION, "ls": (0, (4, 2))}),
)


@style.lettered
def plot_interleaving(
    maps: Any,
    second: Any = None,
    *,
    ax: Axes | None = None,
    names: Sequence[str] | None = None,
    max_leaves: int | None = MAX_LEAVES,
    caption: bool = True,
    legend: bool = True,
    **options: Any,
) -> Axes:
    """Draw two trees and the maps α and β between them, which move every point by ε.

    Arrows show where the five most persistent leaves of each tree go, and a band on the other
    tree shows the image of all the branches drawn.

    Parameters
    ----------
    maps : Interleaving, Coupling, Result, MergeTree or data
        The maps, something that induces them, or the first of two inputs.
    second : MergeTree or data, optional
        The second of two inputs, which are then compared by `distance`. After anything else, the
        second argument is `ax`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    names : pair of str, optional
        What to call the two trees.
    max_leaves : int or None, default 50
        Of a larger tree, draw this many of the most persistent branches, and those on which
        the other tree lands.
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
    >>> T, G = MergeTree([2, 2, -1], [0, 1, 4]), MergeTree([2, 2, -1], [0, 2, 6])
    >>> C = Coupling(T, G, [(0, 0), (1, 1), (2, 2)])
    >>> plot_interleaving(C, Figure().subplots()).get_title()
    'Interleaving with ε = 2'
    """
    maps, ax = subject_and_axes(maps, second, ax, options)
    maps, names = _as_maps(maps), _wording.two_names(names)
    leaves = [leading_leaves(one.domain, max_leaves) for one in maps]
    images = [one(some) for one, some in zip(maps, leaves, strict=True)]
    feet = [one.target.eldest[image.vertex] for one, image in zip(maps, images, strict=True)]
    first, second = (
        lay_out(one.domain, np.union1d(some, leaves_showing(one.domain, landed)))
        for one, some, landed in zip(maps, leaves, feet[::-1], strict=True)
    )
    links = np.column_stack([leaves[0], feet[0]])[:_MOST_ARROWS]
    layouts = side_by_side(*untangle(first, second, links))

    ax = style.axes(ax, SIZE)
    canvas = pair_canvas(ax, layouts, np.concatenate([image.height for image in images]))
    entries = []
    for side, (letter, look) in enumerate(_MAPS):
        here, there = layouts[side], layouts[1 - side]
        canvas.edges(here, color=style.ink(), lw=0.7 * canvas.width)
        canvas.dots(here, slice(here.n_leaves), color=style.ink(), ms=0.6 * canvas.dot)
        if is_sparse(layouts):
            canvas.name_leaves(here)
            canvas.name_merges(here, _wording.label)
        heights = images[side].height
        edges = there.shown.climb(there.index(feet[side]), heights, 0.0)
        band = {"color": look["color"], "lw": 3.5 * canvas.width, "alpha": 0.3, "zorder": 1.2}
        _draw_image(canvas, there, edges, heights, band)
        starts, few = here.index(leaves[side][:_MOST_ARROWS]), slice(_MOST_ARROWS)
        _draw_arrows(canvas, here, starts, there.x[edges[few]], heights[few], look)
        entries.append((f"{letter}: {names[side]} → {names[1 - side]}", look | {"lw": 1.1}))
        entries.append((f"image of {letter}", band | {"lw": 5}))
    canvas.finish()
    canvas.name_trees(names)
    note = "Each map moves every point by ε toward the root."
    if max(map(len, leaves)) > _MOST_ARROWS:
        note += f" Arrows start at the {_MOST_ARROWS} most persistent leaves."
    if any(layout.n_leaves < layout.tree.n_leaves for layout in layouts):
        note += " The least persistent branches are left out."
    style.captioned(ax, f"Interleaving with ε = {maps.epsilon:.6g}", note)
    style.legend(ax, entries)
    style.make_room(ax)
    return ax


def _as_maps(subject: Any) -> Interleaving:
    subject = extend(subject.coupling) if isinstance(subject, Result) else subject
    subject = subject.interleaving() if isinstance(subject, Coupling) else subject
    if not isinstance(subject, Interleaving):
        raise InputTypeError(
            f"expected an Interleaving, a Coupling or a Result, not {type(subject).__name__}; "
            "get one with mt.distance(T, G)"
        )
    return subject


def _draw_image(
    canvas: TreeCanvas, layout: Layout, edges: Ints, heights: Floats, look: Look
) -> None:
    """Draw everything at or above some points of a tree."""
    floor = np.full(len(layout.x), np.inf)
    np.minimum.at(floor, edges, heights)
    for entry, parent in enumerate(layout.shown.parent[:-1].tolist()):
        floor[parent] = min(floor[parent], floor[entry])
    canvas.edges(layout, floor=floor, solid_capstyle="butt", **look)


def _draw_arrows(
    canvas: TreeCanvas, layout: Layout, starts: Ints, x: Floats, heights: Floats, look: Look
) -> None:
    for start, end in zip(starts, zip(x, canvas.y(heights), strict=True), strict=True):
        tail = (layout.x[start], float(canvas.y(layout.shown.height[start])))
        canvas.ax.plot(*zip(tail, end, strict=True), lw=1.0, marker="", zorder=3, **look)
        # The head is drawn apart, or a dashed arrow would get a dashed head.
        neck = tuple(np.add(end, np.subtract(tail, end) * 1e-3))
        head = {"arrowstyle": "-|>", "color": look["color"], "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
        canvas.ax.annotate("", end, neck, arrowprops=head, zorder=5).set_in_layout(False)
