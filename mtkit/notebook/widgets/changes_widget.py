"""`ChangesWidget`."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ..._arrays import Floats, Ints
from ..._checks import non_negative
from ..._files.spreadsheet import frame_csv
from ..._wording import measure, shortened
from ...api import pairs
from ...api.converting import refuse_options
from ...differences.wording import sentence, sizes
from ...plot import style
from ...plot.comparisons.changes import MAX_CHANGES, legend_entries, title
from ...plot.comparisons.changes_scene import ChangesScene
from ...plot.display import as_html
from ...plot.projection import depth_axis
from ...tree import MergeTree
from ..base.controls import Dial, count_stops, round_between
from ..base.explorer import Explorer
from ..content.data_panel import most_pixels
from ..page.items import Item, VertexKeys, size_text, vertex_key
from ..page.table import Table, frame_column

_WIDTH, _TICKS, _TALLEST = 9.6, 0.8, 4.2  # inches
_MOST_DRAWN, _CORNERS = 30, 32
_HIDDEN = ("item", "other_item", "leaf_1", "leaf_2")


class ChangesWidget(Explorer):
    """Explore what changed: a row of the table and its place in both inputs light each other.

    Parameters
    ----------
    subject : Changes, MergeTree or data
        From `changes`, or the first of two inputs.
    second : MergeTree or data, optional
        The second of two inputs.
    min_amount : float, optional
        The first value of that trait. By default it leaves the eight largest changes.
    cmap, names, data : optional
        As in `plot_changes`.
    **options
        As for `changes`, with two inputs.

    Attributes
    ----------
    min_amount : float
        Smaller changes are left out. Of the rest, the 30 largest are drawn, and any that is
        selected.
    selected : (int, int) or None
        The leaf of the highlighted change: in the second tree, 1, if it is new, and otherwise in
        the first, 0. A volume is cut there.
    changes : Changes
        All the changes.

    Examples
    --------
    >>> widget = ChangesWidget([0, 9, 1, 9, 7, 9], [0, 9, 9, 9, 9, 9])
    >>> widget.min_amount = 5
    >>> widget
    <ChangesWidget: The largest of 2 changes>
    """

    min_amount = traitlets.Float()

    def __init__(
        self,
        subject: Any,
        second: Any = None,
        *,
        min_amount: float | None = None,
        cmap: Any = None,
        names: Sequence[str] | None = None,
        data: Any = None,
        **options: Any,
    ) -> None:
        if second is None:
            refuse_options(options, subject)
        self.changes = subject if second is None else pairs.changes(subject, second, **options)
        self._scene, rows = ChangesScene(self.changes, names, data, cmap), self.changes.rows
        self._frame, self._keys = self.changes.to_frame(), VertexKeys(rows.side, rows.leaf)
        stops, start = _stops(rows.amount), _keeping(rows.amount, rows.notable(MAX_CHANGES))
        start = start if min_amount is None else non_negative(min_amount, "min_amount")
        super().__init__((_WIDTH, 5.0), [(_TICKS, 1.0, 4.7, 4.4), (5.6, 1.0, 9.5, 4.4)])
        self.min_amount = start
        self._listed = (-1, Table({}, []))  # the table, with the number of its rows
        self._dial, self._detail = Dial("least amount"), widgets.HTML().add_class("mtkit-detail")
        self._dial.show(start, stops)
        self._bind(self._dial, "min_amount")
        self._start([self._dial], [self._detail], "min_amount")

    @traitlets.validate("min_amount")
    def _check_min_amount(self, proposal: Any) -> float:
        return non_negative(proposal["value"], "min_amount")

    @property
    def _count(self) -> int:
        return int(np.count_nonzero(self._scene.rows.amount >= self.min_amount))

    def _row(self, side: int, vertex: int) -> int | None:
        key = vertex_key(side, vertex)
        return self._keys.index(key) if key in self._keys else None

    def _update(self, changed: str | None) -> None:
        picture, scene, count = self._picture, self._scene, self._count
        self._dial.show(self.min_amount)
        chosen = None if self.selected is None else self._row(*self.selected)
        drawn = list(range(min(count, _MOST_DRAWN)))
        if chosen is not None and chosen not in drawn:
            drawn.append(chosen)
        width = (picture.width - 2 * _TICKS - 0.1) / 2
        top = 1.0 + min(width * scene.wholes[0].aspect, _TALLEST)
        lefts = _TICKS, 2 * _TICKS + width
        picture.place(top + 0.6, [(left, 1.0, left + width, top) for left in lefts])
        picture.marks.trees.update(enumerate(scene.trees))
        for side in (0, 1):
            self._draw_side(side, drawn, chosen)
        style.legend(picture.axes[0], legend_entries(), 22 + 1.3 * style.small())
        if self._listed[0] != count:
            self._listed = count, self._table(count)
        picture.table = self._listed[1]
        text = self._describe() if chosen is None else f"{chosen + 1}: {self._said(chosen)}"
        self._detail.value = as_html(f"{text}.")

    def _draw_side(self, side: int, drawn: list[int], chosen: int | None) -> None:
        picture, scene, rows = self._picture, self._scene, self._scene.rows
        ax, depth, index = picture.axes[side], depth_axis(scene.trees[side]), None
        if depth is not None and chosen is not None:
            index, drawn = scene.position(chosen)[depth].item(), [chosen]
        view = {
            "window": picture.zoom.window(ax),
            "most_pixels": most_pixels(ax, scene.trees[side]),
        }
        projection = scene.projected(side, index=index, **view)
        outlines = scene.draw(ax, projection, drawn)
        style.heading(ax, shortened(scene.names[side]), projection.note)
        for k, xy, lines in zip(drawn, scene.xy(drawn), outlines, strict=True):
            own = int(rows.side[k])
            picture.marks.add_points(ax, own, scene.trees[own], rows.leaf[[k]], xy)
            picture.marks.add_lines(ax, [self._keys[k]] * len(lines), list(map(_thinned, lines)))
        picture.marks.zoom(ax, "x" if projection.kind == "signal" else "xy", like=picture.axes[0])

    def _table(self, count: int) -> Table:
        rows, frame = self._scene.rows.take(slice(count)), self._frame.iloc[:count]
        shown = (name for name in frame if name not in _HIDDEN and not frame[name].isna().all())
        columns = {name: frame_column(frame[name]) for name in shown}
        return Table(columns, VertexKeys(rows.side, rows.leaf), "", lambda: frame_csv(frame))

    def _said(self, k: int) -> str:
        return sentence(self._scene.trees, self._scene.rows, k)

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        items = super()._items(side, tree, vertices)
        for v, item in zip(vertices.tolist(), items, strict=True):
            if (k := self._row(side, v)) is not None:
                row = self._scene.rows.take(slice(k, k + 1))
                item.title, item.region = f"{k + 1}: {self._frame['what'].iloc[k]}", None
                item.facts = {key: item.facts[key] for key in ("position", "value")} | {
                    "amount": measure(tree, float(row.amount[0])),
                    "size": size_text(tree, int(sizes(self._scene.trees, row)[0])),
                }
        return items

    def _describe(self) -> str:
        return title(self._scene, self._count)


def _keeping(amounts: Floats, count: int) -> float:
    """Return a round number that so many of some falling amounts reach, but for ties."""
    if count >= len(amounts):
        return 0.0
    return round_between(float(amounts[count]), float(amounts[count - 1]))


def _stops(amounts: Floats) -> Floats:
    counts = count_stops(1, max(len(amounts), 1)).tolist()
    return np.unique([_keeping(amounts, count) for count in counts])


def _thinned(line: Floats) -> Floats:
    """Return a line with the number of corners that all the marks of outlines have."""
    return line[np.linspace(0, len(line) - 1, _CORNERS).round().astype(np.int64)]
