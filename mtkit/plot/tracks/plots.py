"""Pictures of tracks: on the data, and as a graph over time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ..._arrays import Floats, Ints
from ..._text import printable
from ..._wording import counted, shortened
from ...api.converting import collections
from ...errors import InputError
from ...pairwise.collection import Collection, position_of
from ...series.tracks.table import frames_of
from ...tree import MergeTree
from ...tree.positions import axes
from .. import render, style
from ..data.drawing import COLOURS, DOT, colour_scale, draw_data, mark, value_range, write_tags
from ..data.regions import add_scale
from ..projection import Limits, Projection, is_drawable, project
from ..style import Look
from ..trees.layout import polyline
from .layout import TrackLayout, path, places

__all__ = ["plot_track_graph", "plot_tracks"]

GRAPH_SIZE = (7.0, 5.0)
_TAGS, _SIGNAL_COLUMNS, _LONGEST_NAME = 12, 1000, 20
_LEGIBLE = 5  # points; lanes that are closer are not named
_MERGE: Look = {"lw": 1.1, "ls": "-"}
_SPLIT: Look = {"lw": 1.1, "ls": (0, (2, 1.5))}


@style.lettered
def plot_tracks(
    table: Any,
    trees: Any,
    ax: Axes | None = None,
    *,
    frame: int | str = -1,
    max_tracks: int | None = 100,
    caption: bool = True,
    **options: Any,
) -> Axes:
    """Draw tracks on the data of one frame.

    A line follows each feature, and a ring marks where it is in that frame. A
    series of signals is drawn whole, as an image with a row for each frame.

    Parameters
    ----------
    table : pandas.DataFrame
        From `track`, or some of its rows.
    trees : list or dict of MergeTree
        What `track` was given. They must hold their data, as loaded trees do not.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    frame : int or str, default -1
        The position or the name of the frame to show; by default the last.
    max_tracks : int or None, default 100
        Draw this many: those whose persistence, summed over the frames, is largest.
    caption : bool, default True
        Whether to write the title and the notes.
    **options
        As for `as_trees`, where an input is data and not yet a tree.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import mtkit as mt
    >>> from matplotlib.figure import Figure
    >>> trees = [mt.from_array(np.roll(-np.eye(1, 36).reshape(6, 6), k)) for k in range(4)]
    >>> plot_tracks(mt.track(trees, near=2), trees, Figure().subplots()).get_title()
    '1 track through 4 frames'
    """
    layout = TrackLayout(table)
    frames = drawable_frames(table, trees, options)
    k, ranks = position_of(frame, frames.names, "frame"), layout.leading(max_tracks)
    projection = project(frames.trees[k])
    ax = style.axes(ax, _size_for(projection))
    rows = np.flatnonzero(layout.rank < len(ranks))
    xy = places(projection, frames.trees, layout, rows)
    if projection.kind == "signal":
        limits, note = _draw_signals(ax, projection, frames), ""
        xy[:, 1] = layout.frame[rows]
    else:
        limits, note = value_range(projection), f"on frame {frame_name(frames, k)}"
        draw_data(ax, projection)
        include(ax, projection, xy)
    draw_paths(ax, projection, frames, layout, rows, xy, k)
    if projection.kind != "points":
        add_scale(ax.inset_axes((1.03, 0, 0.035, 1)), projection.tree, limits)
    title = f"{_how_many(layout, ranks)} through {counted(len(frames.trees), 'frame')}"
    style.heading(ax, title, "; ".join(filter(None, [note, projection.note])))
    return ax


@style.lettered
def plot_track_graph(
    table: Any,
    ax: Axes | None = None,
    *,
    max_tracks: int | None = 30,
    caption: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw when each track lives, and which it merges into or splits from.

    Each track is a line along the frames, the thicker the more persistent its feature is, and
    dotted where that is missing. Its colour is the one that `plot_tracks` gives it.

    Parameters
    ----------
    table : pandas.DataFrame
        From `track`, or some of its rows.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    max_tracks : int or None, default 30
        Draw this many: those whose persistence, summed over the frames, is largest.
    caption, legend : bool, default True
        Whether to write the title and the notes, and whether to explain the marks.

    Returns
    -------
    matplotlib.axes.Axes
    """
    layout = TrackLayout(table)
    ranks = layout.leading(max_tracks)
    ax = style.axes(ax, GRAPH_SIZE)
    style.heading(ax, f"{_how_many(layout, ranks)} over time", "thicker where more persistent")
    draw_graph(ax, layout, layout.lanes(ranks), len(ranks))
    style.make_room(ax)
    return ax


def tracks_figure(table: Any, trees: dict[str, MergeTree]) -> Figure:
    """Return the graph of some tracks, under their picture on the data if that can be drawn."""
    if not all(map(is_drawable, trees.values())):
        figure = render.new_figure(GRAPH_SIZE, fitted=True)
        plot_track_graph(table, figure.subplots())
        return figure
    width, height = _size_for(project(next(iter(trees.values()))))
    figure = render.new_figure((width, height + GRAPH_SIZE[1]), fitted=True)
    above, below = np.ravel(figure.subplots(2, height_ratios=(height, GRAPH_SIZE[1])))
    plot_tracks(table, trees, above)
    plot_track_graph(table, below)
    return figure


def _size_for(projection: Projection) -> tuple[float, float]:
    """Return the size of a figure for tracks on some data."""
    return 7.0, float(np.clip(1.3 + 5.4 * projection.aspect, 3, 6.2))


def drawable_frames(table: Any, trees: Any, options: Mapping[str, Any]) -> Collection:
    """Return the trees of a table, if their data can be drawn."""
    frames = frames_of(table, *collections({"trees": trees}, options))
    for tree, name in zip(*frames, strict=True):
        if not is_drawable(tree):
            raise InputError(
                f"the tree of frame {name!r} does not hold its data, as no loaded tree does; build "
                "the trees again from the data, or use plot_track_graph, which needs none"
            )
    return frames


def frame_name(frames: Collection, k: int) -> str:
    """Return the number of a frame, with its name if it has one."""
    name = frames.names[k]
    return name if name == str(k) else f"{k} ({shortened(printable(name))})"


def colour(rank: int) -> str:
    """Return the colour of a track."""
    return COLOURS[rank % len(COLOURS)]


def include(ax: Axes, projection: Projection, xy: Floats) -> None:
    """Widen the picture of a cloud or a mesh to hold the places of other frames."""
    if projection.tree.shape is None:
        margin = 0.04 * np.ptp(xy, axis=0)
        own = np.transpose([projection.x.limits, projection.y.limits])
        corners = np.vstack([own, xy - margin, xy + margin])
        low, high = corners.min(axis=0), corners.max(axis=0)
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))


def draw_paths(
    ax: Axes,
    projection: Projection,
    frames: Collection,
    layout: TrackLayout,
    rows: Ints,
    xy: Floats,
    frame: int,
    chosen: int | None = None,
) -> dict[int, Floats]:
    """Draw some rows, in increasing order and at `xy`, and return the line of each rank."""
    rank, lines = layout.rank[rows], {}
    positions = np.empty((len(rows), len(axes(projection.tree))))
    for k in np.unique(layout.frame[rows]).tolist():
        is_of_frame = layout.frame[rows] == k
        positions[is_of_frame] = layout.positions(frames.trees[k], rows[is_of_frame])
    starts = np.flatnonzero(np.diff(rank, prepend=-1))
    for part in np.split(np.arange(len(rows)), starts)[1:]:
        lines[int(rank[part[0]])] = path(projection, positions[part], xy[part])
    width = 1.7 if len(lines) <= 40 else 1.2
    halo = [patheffects.withStroke(linewidth=width + 1.1, foreground=style.WHITE, alpha=0.7)]
    is_now, is_alone = layout.frame[rows] == frame, layout.first[rank] == layout.last[rank]
    for k, one in enumerate(COLOURS):
        own = [np.vstack([line, [np.nan] * 2]) for r, line in lines.items() if colour(r) == one]
        if own:
            look: Look = {"color": one, "lw": width, "path_effects": halo, "zorder": 3}
            ax.add_line(Line2D(*np.vstack(own).T, **look))
            has_it = rank % len(COLOURS) == k
            # Rings are open and lie under the lines, since a path may be shorter than their width.
            ring = DOT | {"ms": 6.5 * width, "mfc": "none", "mec": one, "mew": 0.6 * width}
            mark(ax, xy[has_it & is_now], **ring | {"zorder": 2.8})
            mark(ax, xy[has_it & is_alone], **DOT | {"mfc": one, "ms": 2 * width, "mew": 0.4})
    if chosen in lines:
        ax.add_line(Line2D(*lines[chosen].T, color=style.YELLOW, lw=4 * width, zorder=2.5))
    # A tag stands at the place of its track that is nearest in time to the frame.
    nearest = np.lexsort((np.abs(layout.frame[rows] - frame), rank))[starts]
    tagged = nearest[(np.arange(len(starts)) < _TAGS) | (rank[starts] == chosen)]
    texts = [str(layout.ids[r]) for r in rank[tagged]]
    write_tags(ax, xy[tagged], texts, [colour(r) for r in rank[tagged]])
    return lines


def draw_graph(ax: Axes, layout: TrackLayout, lane: dict[int, int], count: int) -> None:
    """Draw the graph of some tracks, given the lane of each rank and how many lanes there are."""
    rows = np.flatnonzero(np.isin(layout.rank, list(lane)))
    rank, frame = layout.rank[rows], layout.frame[rows]
    y = np.array([lane[r] for r in rank.tolist()])
    thickest = float(np.clip(0.75 * style.size_in_points(ax)[1] / count, 1.0, 9.0))
    weight = layout.weight[rows] / (layout.weight[rows].max() or 1.0)
    # A frame reaches halfway to the next, and a little way at the ends of a track.
    left = frame - np.where(frame == layout.first[rank], 0.15, 0.5)
    right = frame + np.where(frame == layout.last[rank], 0.15, 0.5)
    stretches = np.array([[left, y], [right, y]]).transpose(2, 0, 1)
    lives = [[(layout.first[r], at), (layout.last[r], at)] for r, at in lane.items()]
    dotted: Look = {"color": [colour(r) for r in lane], "lw": 0.8, "ls": ":", "zorder": 1}
    ax.add_collection(LineCollection(lives, **dotted))  # seen only in the gaps
    look: Look = {
        "capstyle": "butt",
        "zorder": 2,
        "antialiased": False,
        "rasterized": len(rows) > 3000,
    }
    widths = np.maximum(thickest * np.sqrt(weight), 0.8)
    ax.add_collection(
        LineCollection(list(stretches), lw=widths, color=[colour(r) for r in rank], **look)
    )

    entries = []
    for text, others, when, way, look in (
        ("merges into", layout.merges_into, layout.last, 1, _MERGE),
        ("splits from", layout.splits_from, layout.first, -1, _SPLIT),
    ):
        joining = [r for r in lane if others[r] in lane]
        for one in dict.fromkeys(map(colour, joining)):
            own = [r for r in joining if colour(r) == one]
            x = when[own] + 0.15 * way, when[own] + way
            ends = [lane[r] for r in own], [lane[others[r]] for r in own]
            ax.add_line(Line2D(polyline(*x), polyline(*ends), color=one, zorder=1, **look))
            dot: Look = DOT | {"mfc": one, "ms": 4.5, "mew": 0.6, "zorder": 3}
            ax.add_line(Line2D(x[1], ends[1], **dot))
        if joining:
            entries.append((text, look | {"color": style.ink()}))
    ax.set(xlim=(layout.first.min() - 0.6, layout.last.max() + 0.6), ylim=(count - 0.3, -0.7))
    _name_frames(ax, layout.frame_names)
    ax.set_ylabel("track", size=style.small())
    ax.spines[["top", "right", "left"]].set_visible(False)
    if entries:
        style.legend(ax, entries, below=32)
    pitch = 0.9 * style.free_height(ax) / count
    named = list(lane) if pitch >= _LEGIBLE else []
    ax.set_yticks([lane[r] for r in named], [str(layout.ids[r]) for r in named])
    ax.tick_params("x", labelsize=style.small())
    ax.tick_params("y", length=0, labelsize=min(style.small(), pitch))


def _name_frames(ax: Axes, names: dict[int, Any]) -> None:
    """Write the frames' names along the graph if they are short, and else their numbers."""
    texts = {k: printable(str(name)) for k, name in names.items()}
    longest = max(map(len, texts.values()), default=0)
    if not 0 < longest <= _LONGEST_NAME or not all(map(style.has_glyphs, texts.values())):
        texts, longest = {}, 4
    room = style.size_in_points(ax)[0] / (style.CHARACTER * style.small() * (longest + 4))
    ticks = MaxNLocator(max(int(room), 2), integer=True, steps=[1, 2, 3, 5, 10], min_n_ticks=1)
    ax.xaxis.set_major_locator(ticks)
    if texts:
        ax.xaxis.set_major_formatter(lambda x, _: texts.get(round(x), "").replace("$", r"\$"))
    ax.set_xlabel("frame", size=style.small())


def _draw_signals(ax: Axes, projection: Projection, frames: Collection) -> Limits:
    """Draw signals as the rows of an image, and return the range of its values."""
    draw_data(ax, projection)  # for its axis
    for line in list(ax.lines):
        line.remove()
    domains = [tree.domain for tree in frames.trees if tree.domain is not None]
    count = int(np.prod(domains[0].shape))
    items = np.unique(np.linspace(0, count - 1, _SIGNAL_COLUMNS).astype(np.int64))
    values = np.array([domain.floats().ravel()[items] for domain in domains])
    limits = float(np.nanmin(values)), float(np.nanmax(values))
    scale, x = colour_scale(limits), projection.place(items)[:, 0]
    ax.pcolormesh(
        x,
        np.arange(len(values)),
        values,
        cmap=scale.cmap,
        vmin=limits[0],
        vmax=limits[1],
        rasterized=True,
    )
    ax.set_ylim(len(values) - 0.5, -0.5)
    ax.set_ylabel("frame")
    ax.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    return limits


def _how_many(layout: TrackLayout, ranks: Ints) -> str:
    count = counted(len(layout.ids), "track")
    return count if len(ranks) == len(layout.ids) else f"The main {len(ranks):,} of {count}"
