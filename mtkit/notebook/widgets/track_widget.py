"""`TrackWidget`."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ..._arrays import Floats, Ints
from ..._files.spreadsheet import frame_csv
from ..._wording import counted, place, tidied
from ...errors import InputError
from ...pairwise.collection import position_of
from ...plot import style
from ...plot.data.drawing import draw_data, value_range
from ...plot.projection import Projection, project
from ...plot.tracks.layout import TrackLayout, places
from ...plot.tracks.plots import draw_graph, draw_paths, drawable_frames, frame_name, include
from ...tree import MergeTree
from ...tree.positions import axes
from ..base.controls import LABELLED
from ..base.explorer import Explorer
from ..page.items import Item, vertex_key, vertices_of
from ..page.table import Table, frame_column

__all__ = ["TrackWidget"]

_MOST_FEATURES, _MOST_LANES, _TRAIL = 100, 25, 12
_RANGE_FRAMES = 12  # that set the scale of greys
_MILLISECONDS = 700


class TrackWidget(Explorer):
    """Play a series frame by frame, with each feature's trail, beside the graph of the tracks.

    Parameters
    ----------
    table : pandas.DataFrame
        From `track`, or some of its rows.
    trees : list or dict of MergeTree
        What `track` was given.
    frame : int or str, default 0
        Where to start.
    **options
        As for `as_trees`, where an input is data and not yet a tree.

    Attributes
    ----------
    frame : int
        The frame that is shown. It can also be set to a name.
    track : int or None
        The track that is followed. A click on a feature or a track sets it, and `selected` is
        then that track's leaf in each frame.

    Examples
    --------
    >>> import mtkit as mt
    >>> trees = [mt.from_array(np.roll([0, 5, 5, 2, 5, 5], k)) for k in range(3)]
    >>> widget = TrackWidget(mt.track(trees, near=1), trees)
    >>> widget.track, widget.frame = 1, 2
    >>> widget
    <TrackWidget: frame 2 of 3, 2 features, following track 1>
    """

    frame = traitlets.Any(0)
    track = traitlets.Any(None)

    def __init__(self, table: Any, trees: Any, frame: int | str = 0, **options: Any) -> None:
        self._layout, self._frames = TrackLayout(table), drawable_frames(table, trees, options)
        self._rows, count = table.copy(), len(self._frames.trees)
        start = position_of(frame, self._frames.names, "frame")
        sample = [project(tree) for tree in self._frames.trees[:: 1 + count // _RANGE_FRAMES]]
        self._limits = value_range(*sample)
        self._is_wide = sample[0].aspect < 0.45
        boxes = [(0.75, 0.85, 5.3, 4.75), (6.0, 0.85, 9.5, 4.75)]
        if self._is_wide:
            boxes = [(0.75, 4.15, 9.5, 6.35), (0.75, 0.85, 9.5, 3.0)]
        super().__init__((9.6, 6.9 if self._is_wide else 5.3), boxes)
        self.frame = start
        self._play = widgets.Play(max=count - 1, interval=_MILLISECONDS, disabled=count == 1)
        self._slider = widgets.IntSlider(
            max=count - 1, description="frame", style=LABELLED, layout={"width": "420px"}
        )
        self._bind(self._play, "frame")
        self._bind(self._slider, "frame")
        self._start([widgets.HBox([self._play, self._slider])], [], "frame", "track")

    @traitlets.validate("frame")
    def _check_frame(self, proposal: Any) -> int:
        return position_of(proposal["value"], self._frames.names, "frame")

    @traitlets.validate("track")
    def _check_track(self, proposal: Any) -> int | None:
        if (value := proposal["value"]) is None:
            return None
        if not isinstance(value, int | np.integer) or value not in self._layout.ids:
            raise InputError(f"track must be None or a track of the table, not {value!r:.40}")
        return int(value)

    def _pick(self, key: str | None) -> None:
        kind, _, number = (key or "").partition(":")
        if kind == "track":
            self.track = int(number)
        elif vertices := vertices_of(key):
            self.selected = vertices[0]
        else:
            self.track = self.selected = None

    def _now(self) -> Ints:
        return np.flatnonzero(self._layout.frame == self.frame)

    def _update(self, changed: str | None) -> None:
        layout, tree, now = self._layout, self._frames.trees[self.frame], self._now()
        self._play.value = self._slider.value = self.frame
        track = self.track
        if changed == "selected":
            picked = now[layout.leaf[now] == self.selected[1]] if self.selected else []
            track = int(layout.ids[layout.rank[picked[0]]]) if len(picked) else None
        chosen = None if track is None else int(np.argmax(layout.ids == track))
        # The selection goes with the track from tree to tree, so it is not dropped.
        self._picture.marks.trees[0] = self._selected_tree = tree
        if changed in ("frame", "track"):
            leaves = layout.leaf[now[layout.rank[now] == chosen]].tolist()
            self._publish(selected=(0, leaves[0]) if leaves else None)
        self._publish(track=track)
        self._draw_frame(tree, now, chosen)
        self._draw_graph(chosen)
        rows = self._rows.iloc[layout.row[now]]
        rows = rows.assign(
            **{a.name: tidied(rows[a.name], a) for a in axes(tree) if a.name in rows}
        )
        self._picture.table = Table(
            {
                str(name): frame_column(rows[name])
                for name in rows
                if name not in ("frame", "frame_name", "leaf", "time")
            },
            [self._track_key(rank) for rank in layout.rank[now].tolist()],
            "The features of this frame. The CSV file has all the frames.",
            lambda: frame_csv(self._rows),
        )

    def _draw_frame(self, tree: MergeTree, now: Ints, chosen: int | None) -> None:
        ax, layout, trees = self._picture.axes[0], self._layout, self._frames.trees
        window = self._picture.zoom.window(ax)
        projection = project(tree, beside=trees[0], window=window and (window.x, window.y))
        whole = project(tree, beside=trees[0]) if window else projection
        low, high = value_range(whole)
        draw_data(ax, projection, limits=(min(low, self._limits[0]), max(high, self._limits[1])))
        if window:
            ax.set(xlim=window.x, ylim=window.y)
        elif tree.shape is None:
            include(ax, whole, places(whole, trees, layout, np.arange(len(layout.row))))
        shown, age = now[:_MOST_FEATURES], self.frame - layout.frame
        is_recent = np.isin(layout.rank, layout.rank[shown]) & (age >= 0) & (age <= _TRAIL)
        rows = np.flatnonzero(is_recent | (layout.rank == chosen))
        xy = places(whole, trees, layout, rows)
        lines = draw_paths(ax, whole, self._frames, layout, rows, xy, self.frame, chosen)
        self._add_marks(projection, layout.leaf[rows[age[rows] == 0]], xy[age[rows] == 0], lines)
        count = counted(len(now), "feature")
        note = count if len(shown) == len(now) else f"the main {len(shown)} of {count}"
        title = f"Frame {frame_name(self._frames, self.frame)}"
        style.heading(ax, title, "; ".join(filter(None, [note, projection.note])))

    def _add_marks(
        self, projection: Projection, leaves: Ints, xy: Floats, lines: dict[int, Floats]
    ) -> None:
        ax, tree = self._picture.axes[0], projection.tree
        self._picture.marks.add_points(ax, 0, tree, leaves, xy)
        for rank, line in lines.items():
            for part in np.split(line, np.flatnonzero(np.isnan(line[:, 0]))):
                if len(corners := part[~np.isnan(part[:, 0])]) > 1:
                    self._picture.marks.add_lines(ax, [self._track_key(rank)], corners[None])
        if projection.kind == "image":
            owners = np.where(projection.edges < tree.n_leaves, projection.edges, -1)
            self._picture.marks.add_raster(ax, 0, tree, owners, projection.extent)

    def _draw_graph(self, chosen: int | None) -> None:
        ax, layout = self._picture.axes[1], self._layout
        ranks = layout.leading(_MOST_LANES * 2 // 3 if self._is_wide else _MOST_LANES)
        # No line ever moves: a track that has no lane of its own gets a spare one at the bottom.
        lane, has_spare = layout.lanes(ranks), len(ranks) < len(layout.ids)
        if chosen is not None:
            lane.setdefault(chosen, len(ranks))
        draw_graph(ax, layout, lane, len(ranks) + has_spare)
        ax.set_xlim(-0.6, len(self._frames.trees) - 0.4)
        ax.axvline(self.frame, color=style.GREY, lw=1.0, zorder=0)
        if chosen is not None:
            ax.axhline(lane[chosen], color=style.YELLOW, lw=12, zorder=0)
        ends = [[(layout.first[r] - 0.15, y), (layout.last[r] + 0.15, y)] for r, y in lane.items()]
        self._picture.marks.add_lines(ax, [self._track_key(rank) for rank in lane], ends)
        self._picture.marks.zoom(ax, "x")
        if chosen is None:
            shown = f"the main {len(ranks)} of {len(layout.ids):,}; " * has_spare
            style.heading(ax, "Tracks over time", f"{shown}click one to follow it")
        else:
            title = f"Following track {layout.ids[chosen]}"
            style.heading(
                ax, title, "\n".join(style.wrapped(ax, self._story(chosen), style.small()))
            )

    def _story(self, rank: int) -> str:
        """Return when a track ends, where, and how."""
        layout, row = self._layout, self._layout.rows(rank)[-1]
        last, heir = (int(layout.lives[name][rank]) for name in ("last_frame", "merges_into"))
        if last == len(self._frames.trees) - 1:
            return "it lasts to the last frame"
        verb = "ended" if last < self.frame else "ends"
        story = f"it {verb} in frame {frame_name(self._frames, last)}"
        if layout.frame[row] == last:
            story += f", at {place(self._frames.trees[last], int(layout.leaf[row]))}"
        return story + f", and merges into track {heir}" * (heir >= 0)

    def _track_key(self, rank: int) -> str:
        return f"track:{self._layout.ids[rank]}"

    def _item_state(self) -> object:
        return self.frame

    def _other_item(self, key: str) -> Item:
        layout, track = self._layout, int(key.partition(":")[2])
        rank = int(np.argmax(layout.ids == track))
        rows = layout.rows(rank)
        leaves = layout.leaf[rows[layout.frame[rows] == self.frame]].tolist()
        partners = [vertex_key(0, leaf) for leaf in leaves]
        return Item(f"track {track}", self._facts(rank), None, partners)

    def _facts(self, rank: int) -> dict[str, str]:
        first, last, *others = (column[rank] for column in self._layout.lives.values())
        joins = zip(("splits from", "merges into"), others, strict=True)
        return {"frames": f"{first} to {last}"} | {
            text: f"track {k}" for text, k in joins if k >= 0
        }

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        layout, now, items = self._layout, self._now(), super()._items(side, tree, vertices)
        ranks = dict(zip(layout.leaf[now].tolist(), layout.rank[now].tolist(), strict=True))
        for v, item in zip(vertices.tolist(), items, strict=True):
            if v in ranks:
                track = layout.ids[ranks[v]]
                item.facts = {"track": str(track)} | self._facts(ranks[v]) | item.facts
                item.region = (side, (at := int(tree.ancestry.start[v])), at + 1)  # its core
                item.row = self._track_key(ranks[v])
                item.related = [item.row]
        return items

    def _describe(self) -> str:
        features = counted(len(self._now()), "feature")
        following = "" if self.track is None else f", following track {self.track}"
        return f"frame {self.frame} of {len(self._frames.trees):,}, {features}{following}"
