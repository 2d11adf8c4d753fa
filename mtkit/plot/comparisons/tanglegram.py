"""The picture of a match by names: two trees face to face, with a line between equal names."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ... import _wording
from ..._arrays import Floats, Ints
from ...matches import Match
from .. import captions, style
from ..projection import value_label
from ..trees.layout import Layout, lay_out, polyline, untangle

_WIDTH, _INCHES_A_NAME, _TALLEST = 8.4, 0.15, 11.0
_MOST_MARKED, _LONGEST_NAME = 5, 22
_MARKED_FROM = 2.0  # times the median disagreement
_LINKS = 0.22  # the share of each axes that the lines take


def plot_tanglegram(match: Match, axes: Sequence[Axes] | None, names: Any) -> Any:
    """Draw the two halves on some axes, or in a new pyplot figure, and return the axes."""
    if axes is None:
        from matplotlib import pyplot

        axes = tanglegram_figure(match, names, lambda size: pyplot.figure(figsize=size)).axes
    else:
        _draw(axes, match, _wording.two_names(names))
    return np.array(axes, object)


def tanglegram_figure(match: Match, names: Any, make: Callable[..., Figure]) -> Figure:
    """Return a figure that is tall enough for the names, if they are not too many."""
    count = max(match.first.n_leaves, match.second.n_leaves)
    height = float(np.clip(1.6 + _INCHES_A_NAME * count, 3.0, _TALLEST))
    figure = make((_WIDTH, height))
    figure.set_layout_engine("none")
    margins = {"left": 0.03, "right": 0.97, "bottom": 0.6 / height, "top": 1 - 0.95 / height}
    axes = figure.subplots(1, 2, gridspec_kw={"wspace": 0, **margins})
    _draw(axes, match, _wording.two_names(names))
    if style.has_caption():
        figure.suptitle(
            captions.reach(match).capitalize(), y=1 - 0.1 / height, size=style.title_size()
        )
    notes = ["Crimson: the names that disagree most."] * bool(len(_marked(match)))
    if len(match.pairs) < count:
        notes.append("Grey, with no line: in one tree only.")
    figure.text(0.5, 1 - 0.38 / height, " ".join(notes), ha="center", va="top", size=style.small())
    return figure


def _marked(match: Match) -> Ints:
    """Return the rows of the few pairs that disagree far more than most."""
    worst = np.argsort(-match.disagreement, kind="stable")[:_MOST_MARKED]
    return worst[match.disagreement[worst] > _MARKED_FROM * np.median(match.disagreement)]


def _draw(axes: Sequence[Axes], match: Match, names: tuple[str, str]) -> None:
    first, second = (
        lay_out(tree, np.arange(tree.n_leaves)) for tree in (match.first, match.second)
    )
    layouts = [
        one.moved(1 / one.n_leaves, 0.5 / one.n_leaves)
        for one in untangle(first, second, match.pairs)
    ]
    ends = np.array([one.x[leaves] for one, leaves in zip(layouts, match.pairs.T, strict=True)])
    marked = _marked(match)
    for side, (ax, layout) in enumerate(zip(axes, layouts, strict=True)):
        colours = np.full(layout.n_leaves, style.GREY, object)
        colours[match.pairs[:, side]] = style.ink()
        colours[match.pairs[marked, side]] = style.COST
        _draw_tree(ax, side, layout, colours)
        # Each axes has its half of every line, so that any two axes side by side will do.
        x = np.array([[1 - _LINKS], [1.0]]) * np.ones(len(match.pairs))
        x, y = 1 - x if side else x, np.array([ends[side], ends.mean(axis=0)])
        width = min(0.9, 60 / len(match.pairs) + 0.15)
        for rows, look in ((slice(None), (style.GREY, width)), (marked, (style.COST, 1.6))):
            line = Line2D(polyline(*x[:, rows]), polyline(*y[:, rows]), color=look[0], lw=look[1])
            ax.add_artist(line).set(transform=ax.get_yaxis_transform(), solid_capstyle="butt")
        style.heading(ax, _wording.shortened(names[side]), is_name=True)


def _draw_tree(ax: Axes, side: int, layout: Layout, colours: Any) -> None:
    """Draw a tree with its root at the outer edge, and its names if there is room."""
    tree, (width, height), size = layout.tree, style.size_in_points(ax), style.small()
    texts = [
        _wording.shortened(_wording.name(tree, v), _LONGEST_NAME) for v in range(tree.n_leaves)
    ]
    fits = 1.1 * height / tree.n_leaves
    named = np.arange(tree.n_leaves) if fits > 0.6 * size else np.flatnonzero(colours == style.COST)
    size = min(size, fits) if len(named) == tree.n_leaves else size
    room = min(max((len(texts[v]) for v in named), default=0) * 0.6 * size + 8, 0.4 * width) / width
    share = 1 - _LINKS - room
    finite = tree.height[tree.height < np.inf]
    low, span = finite.min(), 1.04 * np.ptp(finite) or 1.0
    sign = -1 if tree.superlevel else 1

    def across(heights: Floats) -> Floats:
        return sign * heights.clip(max=low + span)

    partner, end = layout.edge_ends()
    x = polyline(across(layout.shown.height), across(end), across(end))
    lw = min(1.1, 80 / tree.n_leaves + 0.25)
    ax.add_line(Line2D(x, polyline(layout.x, layout.x, partner), color=style.BLUE, lw=lw))
    limits = sign * (low + span), sign * (low + span - span / share)
    ax.set(xlim=limits[::-1] if side else limits, ylim=(1, 0), yticks=[])
    ticks = ax.xaxis.get_major_locator().tick_values(*sorted((sign * low, limits[0])))
    ax.set_xticks([t for t in ticks[:: 1 + len(ticks) // 6] if 0 <= sign * t - low <= span])
    ax.spines[["left", "right", "top"]].set_visible(False)
    ax.spines["bottom"].set_bounds(sign * low, limits[0])
    ax.tick_params(labelsize=style.small())
    label, middle = value_label(tree), 1 - share / 2 if side else share / 2
    ax.set_xlabel(label, x=middle, size=style.small(), **style.literal(label))
    at, align = (1 - share - 3 / width, "right") if side else (share + 3 / width, "left")
    for v in named.tolist():
        look = {"ha": align, "va": "center", "size": size, "color": colours[v]}
        look |= style.literal(texts[v])
        ax.text(at, layout.x[v], texts[v], transform=ax.get_yaxis_transform(), **look)
