"""The picture of a tree's features on its data, or on the tree itself if it has none."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ... import _wording
from ..._arrays import Floats, Ints
from ..._checks import positive_integer
from ..._text import printable
from ..._wording import shortened
from ...api.converting import one_tree
from ...errors import InputError
from ...inputs.reattach import with_data
from ...reasons.features import cluster_tops
from ...tree import MergeTree
from ...tree.branches import most_persistent
from .. import style
from ..projection import Limits, Projection, is_drawable, project, value_label
from ..projection.base import entry_heights
from ..trees.layout import lay_out, leading_leaves, leaves_showing
from ..trees.tree import lone_canvas
from .drawing import (
    COLOURS,
    CROSS,
    DOT,
    UNMATCHED,
    colour_scale,
    draw_data,
    mark,
    outline,
    ring,
    value_range,
    write_tags,
)
from .features import MOST_RINGS, Extents, extents, fill_levels, is_dendrogram, owners

__all__ = ["plot_regions"]

MOST_TAGS = 30
_TREE_LEAVES, _LONGEST_TAG = 50, 14
_SPECK: style.Look = {"ls": "", "marker": "o", "ms": 1.6, "mew": 0, "color": style.COST}


@style.lettered
def plot_regions(
    tree: Any,
    ax: Axes | None = None,
    *,
    data: Any = None,
    max_leaves: int = 12,
    caption: bool = True,
    **options: Any,
) -> Axes:
    """Draw the data of a tree, with the regions of its most persistent branches in colour.

    The regions are the cores of ``prune(tree, leaves=max_leaves)``, and for a cloud its clusters.
    A large core that is mostly background is coloured only to half its depth. Each is tagged with
    the label or the id of its leaf. Volumes, and clouds in over two dimensions, are projected.

    Parameters
    ----------
    tree : MergeTree or data
        The tree of a signal, an image, a volume, a cloud, or a mesh with points.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    data : optional
        For a loaded tree, its data, as for `MergeTree.regions`.
    max_leaves : int, default 12
        How many regions to draw. Beyond 12, colours repeat.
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
    >>> from mtkit import from_array
    >>> plot_regions(from_array([3, 1, 4, 0, 2]), Figure().subplots()).get_title()
    'The regions of 2 branches'
    """
    tree = one_tree(tree, options)
    leaves = most_persistent(tree, positive_integer(max_leaves, "max_leaves"))
    tree = with_data(tree, data)
    if not is_drawable(tree):
        raise InputError(f"the tree {why_undrawable(tree)} (plot_tree draws the tree alone)")
    projection = project(tree)
    ax = style.axes(ax, (6.4, float(np.clip(1.2 + 5 * projection.aspect, 3, 5.6))))
    extent = None
    if is_dendrogram(tree):  # a cloud has no background, so each point gets a cluster
        extent = Extents(owners(tree, leaves, whole=True), np.full(len(leaves) + 1, np.inf))
    draw_features(ax, projection, leaves, tags=[tree.name(v) for v in leaves], extent=extent)
    if projection.kind == "image":
        add_scale(ax.inset_axes((1.03, 0, 0.035, 1)), tree, value_range(projection))
    count = _wording.counted(tree.n_leaves, "branch", "branches")
    count = count if len(leaves) == tree.n_leaves else f"the longest {len(leaves):,} of {count}"
    style.heading(ax, f"The regions of {count}", projection.note)
    return ax


def never_had_data(tree: MergeTree) -> bool:
    """Return whether a tree lies between others, as a centre does, and so no data gives it."""
    return bool((tree.source < 0).all())


def why_undrawable(tree: MergeTree) -> str:
    """Return why a tree cannot be drawn on its data, to follow its name."""
    if never_had_data(tree):
        return "has no data behind it"
    if tree.domain is None:
        return "lacks its data, which a saved tree does not keep; pass that as data="
    if tree.description.kind == "mesh":
        return "is of a mesh with no coordinates; give from_mesh the points"
    return "is of data with no coordinates"


def add_scale(ax: Axes, tree: MergeTree, limits: Limits, cmap: Any = None) -> None:
    """Fill some axes with the colour bar of images."""
    bar, label = ax.figure.colorbar(colour_scale(limits, cmap), cax=ax), value_label(tree)
    bar.set_label(shortened(label), size=style.small(), **style.literal(label))
    ax.tick_params(labelsize=style.small())


def feature_colours(count: int, unmatched: int = 0) -> list[str]:
    """Return the colours of some features, of which the last few may be unmatched."""
    return [COLOURS[k % len(COLOURS)] for k in range(count - unmatched)] + [UNMATCHED] * unmatched


def draw_features(
    ax: Axes,
    projection: Projection,
    leaves: Ints,
    *,
    unmatched: int = 0,
    reason: Any = (),
    tags: Sequence[str] | None = None,
    colours: Sequence[str] | None = None,
    extent: Extents | None = None,
    limits: Limits | None = None,
    opacity: float = 0.5,
) -> None:
    """Draw some data with the region of each of some leaves in its colour, and a mark on each.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    projection : Projection
        The data.
    leaves : ndarray
        Different leaves of its tree.
    unmatched : int, default 0
        So many of the last leaves have no partner, and are hatched.
    reason : array_like of int, optional
        Any leaves to ring, the most persistent first. Of many, the rest only get a dot.
    tags : sequence of str, optional
        What to write by the first leaves. By default the coloured ones are numbered from 1.
    colours : sequence, optional
        One for each leaf, instead of `feature_colours`.
    extent : Extents, optional
        The `extents` of these leaves, if they are known or are to be others.
    limits, opacity
        As for `draw_data`.
    """
    tree = projection.tree
    colours = feature_colours(len(leaves), unmatched) if colours is None else colours
    extent = extents(tree, leaves) if extent is None else extent
    colour = extent.owner[projection.edges]
    colour[entry_heights(tree, projection.values) >= extent.rim[colour]] = -1
    levels = fill_levels(tree, *extent)[projection.edges] if projection.kind == "signal" else None
    draw_data(ax, projection, colour, colours, limits=limits, levels=levels, opacity=opacity)
    xy, reason = projection.xy(leaves), np.asarray(reason, np.int64)
    if is_dendrogram(tree):  # the leaf of a cluster is any of its points, so tag a central one
        xy = _centres(projection, colour, xy)
        reason = _outline_clusters(ax, projection, reason)
    else:
        mark(ax, projection.xy(reason[MOST_RINGS:]), **_SPECK)
        reason = reason[:MOST_RINGS]
    hidden = np.zeros(len(leaves), bool)
    if projection.is_behind is not None:
        hidden = projection.is_behind(tree.source[leaves])
    _mark_features(ax, xy, hidden, colours, tags, projection.xy(reason))


def _outline_clusters(ax: Axes, projection: Projection, leaves: Ints) -> Ints:
    """Outline the clusters of some leaves, and return those that are lone points."""
    tree = projection.tree
    tops, leaves = cluster_tops(tree, leaves)[:MOST_RINGS], leaves[:MOST_RINGS]
    larger = np.flatnonzero(tops >= tree.n_leaves)
    for top in tops[larger]:
        inside = (projection.edges >= 0) & tree.ancestry.is_below(projection.edges, top)
        outline(
            ax, projection.place(np.append(projection.items[inside], tree.source[tree.eldest[top]]))
        )
    return np.delete(leaves, larger)


def _centres(projection: Projection, colour: Ints, xy: Floats) -> Floats:
    places, centres = projection.place(projection.items), xy.copy()
    for k in range(min(len(xy), MOST_TAGS)):
        if len(own := places[colour == k]):
            centres[k] = own[np.hypot(*(own - np.median(own, axis=0)).T).argmin()]
    return centres


def _mark_features(
    ax: Axes,
    xy: Floats,
    hidden: Any,
    colours: Sequence[str],
    tags: Sequence[str] | None,
    reason: Floats,
) -> None:
    size = DOT["ms"] if len(xy) <= MOST_TAGS else 3.5
    for one in dict.fromkeys(colours):
        has_it = np.array([colour == one for colour in colours])
        look = CROSS if one == UNMATCHED else DOT | {"mfc": one, "ms": size, "mew": size / 7}
        mark(ax, xy[has_it & ~hidden], **look)
        mark(ax, xy[has_it & hidden], **look | {"mfc": "none", "mec": look["mfc"], "mew": 1.2})
    ring(ax, reason)
    if tags is None:
        tags = [str(k + 1) for k, one in enumerate(colours) if one != UNMATCHED]
    if len(tags) <= MOST_TAGS:
        texts = [printable(tag) for tag in tags]
        texts = [
            text if len(text) <= _LONGEST_TAG else text[: _LONGEST_TAG - 1] + "…" for text in texts
        ]
        inks = [style.BLACK if one == UNMATCHED else one for one in colours]
        write_tags(ax, xy[: len(tags)], texts, inks, np.vstack([reason, xy[len(tags) :]]))


def draw_on_tree(
    ax: Axes,
    tree: MergeTree,
    leaves: Ints,
    *,
    unmatched: int = 0,
    reason: Any = (),
    tags: Sequence[str] | None = None,
    include: Any = (),
) -> None:
    """Draw a tree with the colours and marks that `draw_features` would put on its data."""
    reason = np.asarray(reason, np.int64)[:MOST_RINGS]
    wanted = leaves_showing(tree, np.append(leaves, reason))
    layout = lay_out(tree, np.union1d(leading_leaves(tree, _TREE_LEAVES), wanted))
    canvas = lone_canvas(ax, layout, include)
    colours, owner = feature_colours(len(leaves), unmatched), owners(tree, leaves)[layout.vertices]
    canvas.edges(layout, owner < 0, color=style.GREY, lw=0.8 * canvas.width)
    for k, one in enumerate(colours):
        look = {"color": style.ink(), "ls": (0, (1, 1.5))} if one == UNMATCHED else {"color": one}
        canvas.edges(layout, owner == k, lw=1.2 * canvas.width, **look)
    canvas.finish()
    ax.tick_params(labelsize=style.small())
    ax.yaxis.label.set_fontsize(style.small())
    xy, rings = (
        np.column_stack([layout.x[layout.index(some)], tree.values[some]])
        for some in (leaves, reason)
    )
    _mark_features(ax, xy, np.zeros(len(xy), bool), colours, tags, rings)
    if layout.n_leaves < tree.n_leaves:
        style.footnote(ax, f"{layout.n_leaves:,} of {tree.n_leaves:,} branches")
