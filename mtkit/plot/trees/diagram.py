"""The picture of a persistence diagram."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..._wording import counted
from ...api.converting import one_tree
from .. import style
from ..projection import padded_limits, value_label

_SIZE = (4.4, 4.4)
_MANY_POINTS = 2000  # above which dots are small, and a vector file holds them as one picture


@style.lettered
def plot_diagram(
    tree: Any,
    ax: Axes | None = None,
    *,
    color: Any = style.BLUE,
    caption: bool = True,
    **options: Any,
) -> Axes:
    """Draw the persistence diagram: a dot for each branch, at its birth and its death.

    Both are in the data's own values. The further a dot lies from the diagonal, the longer its
    branch. A branch that never ends is a triangle at the edge.

    Parameters
    ----------
    tree : MergeTree or data
        The tree.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    color : color, optional
        The colour of the dots.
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
    >>> plot_diagram([3, 1, 4, 0, 2], Figure().subplots()).get_title()
    'Persistence diagram of 2 branches'
    """
    tree = one_tree(tree, options)
    birth, death = (-tree.diagram() if tree.superlevel else tree.diagram()).T
    ends = np.isfinite(death)
    low, high = padded_limits(np.append(birth, death[ends]), 0.08)
    ax, is_many = style.axes(ax, _SIZE), tree.n_leaves > _MANY_POINTS
    ax.plot([low, high], [low, high], color=style.GREY, lw=0.8, zorder=1)
    look = {"ls": "", "color": color, "mew": 0}
    size, opacity = (2, 0.5) if is_many else (5, 0.8)
    ax.plot(
        birth[ends], death[ends], marker="o", ms=size, alpha=opacity, rasterized=is_many, **look
    )
    edge, marker = (low, "v") if tree.superlevel else (high, "^")
    ax.plot(birth[~ends], np.full((~ends).sum(), edge), marker=marker, ms=7, clip_on=False, **look)
    ax.set(xlim=(low, high), ylim=(low, high), aspect="equal")
    for write, end in ((ax.set_xlabel, "birth"), (ax.set_ylabel, "death")):
        label = f"{end}: {value_label(tree)}"
        write(label, **style.literal(label))
    style.heading(ax, f"Persistence diagram of {counted(tree.n_leaves, 'branch', 'branches')}")
    return ax
