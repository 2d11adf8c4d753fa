"""The picture of a centre, with how much each of its branches varies in the ensemble."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from ..._text import printable
from ..._wording import counted, listed, measure
from ...errors import InputTypeError
from ...series import Centre
from ...solvers.result import interval_text
from .. import style
from ..projection import value_label
from ..style import Look
from .layout import lay_out, leading_leaves, polyline
from .tree import lone_canvas, omission

__all__ = ["plot_centre"]

SIZE = (7.0, 4.4)
_SHADES = 12
_MOST_NAMED, _LONGEST_NAME = 4, 30


@style.lettered
def plot_centre(
    centre: Centre,
    ax: Axes | None = None,
    *,
    max_leaves: int | None = 60,
    caption: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw the centre of an ensemble, with how much each branch varies.

    A bar at each end of a branch spans the heights that this end has in the trees. The colour of a
    branch is its `deviation` in `Centre.to_frame`, and it is dashed if some tree lacks it.

    Parameters
    ----------
    centre : Centre
        From `mtkit.centre`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    max_leaves : int or None, default 60
        Of a larger tree, draw this many of the most persistent branches, and say so.
    caption, legend : bool, default True
        Whether to write the title and the notes, and whether to explain the marks.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import mtkit as mt
    >>> from matplotlib.figure import Figure
    >>> trees = [mt.from_array([0, top, 1]) for top in (7, 8, 9)]
    >>> plot_centre(mt.centre(trees), Figure().subplots()).get_title()
    'Centre of 3 trees: radius 1'
    """
    if not isinstance(centre, Centre):
        raise InputTypeError(
            f"plot_centre draws a Centre, not {type(centre).__name__}; pass mtkit.centre(trees)"
        )
    tree, varies = centre.tree, centre.variation
    layout = lay_out(tree, leading_leaves(tree, max_leaves))
    leaves, x = layout.vertices[: layout.n_leaves], layout.x[: layout.n_leaves]
    birth, death = varies.birth[:, leaves], varies.death[:, leaves]
    ax = style.axes(ax, SIZE)
    canvas = lone_canvas(ax, layout, np.append(birth, death))

    bar: Look = {
        "lw": float(np.clip(canvas.pitch / 2, 2, 8)),
        "solid_capstyle": "butt",
        "zorder": 1,
    }
    tips, joins = (
        bar | {"color": style.SKY, "alpha": 0.5},
        bar | {"color": style.GREY, "alpha": 0.4},
    )
    canvas.line(polyline(x, x), polyline(*birth), **tips)
    # In a dendrogram, merges lie between their leaves.
    ends = layout.shown.death
    at = layout.x[ends] if np.ptp(layout.shown.height[: len(x)]) == 0 else x
    canvas.line(polyline(at, at), polyline(*death), **joins)

    colours = ListedColormap(colormaps["plasma"](np.linspace(0, 0.8, _SHADES)))
    scale = Normalize(0, max(centre.upper, varies.deviation.max()) or 1.0)
    shade = np.minimum(scale(varies.deviation[leaves]) * _SHADES, _SHADES - 1).astype(int)
    partial, branch = varies.present[leaves] < len(centre.trees), layout.shown.eldest
    for k, dashed in set(zip(shade.tolist(), partial.tolist(), strict=True)):
        which = (shade == k) & (partial == dashed)
        canvas.edges(layout, which[branch], color=colours(k), ls=(0, (2, 2)) if dashed else "-")
        canvas.dots(layout, np.flatnonzero(which), color=colours(k), ms=0.8 * canvas.dot)
    if tree.labels:
        canvas.name_leaves(layout)
    canvas.finish()
    if len(labels := {value_label(one) for one in centre.trees}) == 1:
        label = labels.pop()
        ax.set_ylabel(label, **style.literal(label))
    key = ax.figure.colorbar(ScalarMappable(scale, colours), ax=ax, fraction=0.04, pad=0.02)
    key.set_label("largest deviation of the branch", size=style.small())

    kind = "labelled radius" if centre.labelled else "radius"
    radius = measure(centre.trees[0], centre.upper)
    title = f"Centre of {counted(len(centre.trees), 'tree')}: {kind} {radius}"
    style.captioned(ax, title, f"{_caption(centre)} {omission(layout)}")
    entries: list[tuple[str, Look]] = [
        ("range of the tip", tips | {"lw": 6}),
        ("range of the merge", joins | {"lw": 6}),
        ("not in every tree, so shrunk", {"color": style.ink(), "ls": (0, (2, 2))}),
    ]
    shown = np.nansum(np.diff(birth, axis=0)) > 0, (death[1] > death[0]).any(), partial.any()
    if any(shown):
        style.legend(ax, [one for one, used in zip(entries, shown, strict=True) if used], below=6)
    style.make_room(ax)
    return ax


def _caption(centre: Centre) -> str:
    """Return sentences on how good a centre is, and which trees set its radius."""
    if not centre.upper:
        return "The trees do not differ."
    names = [f"“{_tail(printable(centre.names[k]))}”" for k in centre.farthest[:_MOST_NAMED]]
    if more := len(centre.farthest) - len(names):
        names.append(f"{more:,} more")
    setters = f"The radius is set by the {'trees' if len(names) > 1 else 'tree'} {listed(names)}."
    if centre.optimal:
        return f"{setters} No centre does better."
    return f"{setters} The least possible is in {interval_text(centre.lower, centre.upper)}."


def _tail(name: str) -> str:
    """Return the end of a long name, since that is where the paths of files differ."""
    return name if len(name) <= _LONGEST_NAME else "…" + name[1 - _LONGEST_NAME :]


plot_center = plot_centre
