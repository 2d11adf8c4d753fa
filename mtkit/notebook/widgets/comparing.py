"""What `CouplingWidget` and `MatrixWidget` share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import ipywidgets as widgets

from ..._arrays import Ints
from ...errors import InputError
from ...matches import Match
from ...plot.captions import counterpart
from ...plot.display import as_html
from ...plot.trees.detail import refined
from ...plot.trees.layout import Layout
from ...tree import MergeTree
from ..base.explorer import Explorer
from ..content.comparison import Comparison
from ..page.items import Item

if TYPE_CHECKING:
    import pandas


class ComparingWidget(Explorer):
    """A widget whose first three axes show a `Comparison`, with its table and a line of detail."""

    def __init__(self, width: float, n_axes: int) -> None:
        super().__init__((width, 4.7), [(0.8, 0.7, width - 0.1, 4.0)] * n_axes)
        self._comparison: Comparison | None = None
        self._drawn: Sequence[Layout] = ()
        self._detail = widgets.HTML().add_class("mtkit-detail")

    @property
    def match(self) -> Match | None:
        """The `Match` whose pairs and costs the pointer and the table show; None for a coupling."""
        self._complete()
        return None if self._comparison is None else self._comparison.scene.match

    @property
    def table(self) -> "pandas.DataFrame":
        """The table under the picture, as its CSV file has it."""
        import pandas

        if (match := self.match) is not None:
            return match.to_frame()
        if (table := self._picture.table) is None:
            raise InputError("the widget shows no table; see its error")
        return pandas.DataFrame({name: table.cells(name) for name in table.columns})

    def _draw_comparison(self, title: str) -> None:
        """Draw `_comparison`, on axes that are in their places."""
        comparison, (ax, *sides) = self._comparison, self._picture.axes[:3]
        assert comparison is not None
        if not self._is_opening:
            comparison.complete()
        extra = None if self._shows_selected(comparison.layouts) else self.selected
        if self._picture.needs_drawing(ax, comparison.scene, title, extra):
            layouts = [self._detailed(ax, one, k) for k, one in enumerate(comparison.layouts)]
            if self.selected:
                side, v = self.selected
                other, partner = layouts[1 - side], counterpart(comparison.scene.coupling, side, v)
                layouts[1 - side] = refined(other, [partner], other.window)
            comparison.draw_trees(ax, layouts, title, self._picture.marks)
            self._drawn = layouts
        for side, ax in enumerate(sides):
            if ax.get_visible() and self._picture.needs_drawing(ax, comparison.scene):
                comparison.draw_data(sides, side, self._picture.marks, self._picture.zoom)
        self._picture.table = None if comparison.is_preview else comparison.table
        self._detail.value = as_html(comparison.detail(self.selected))

    def _shows_selected(self, layouts: Sequence[Layout]) -> bool:
        """Return whether some layouts have the selected vertex, and the one that it is sent to."""
        if self.selected is None or self._comparison is None:
            return True
        side, v = self.selected
        partner = counterpart(self._comparison.scene.coupling, side, v)
        return bool(layouts[side].has(v) and layouts[1 - side].has(partner))

    def _reselect(self) -> bool:
        if self._comparison is None or not self._shows_selected(self._drawn):
            return False
        self._detail.value = as_html(self._comparison.detail(self.selected))
        return True

    def _item_state(self) -> object:
        return self._comparison and self._comparison.scene

    def _is_preview(self) -> bool:
        return self._comparison is not None and self._comparison.is_preview

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        assert self._comparison is not None
        return self._comparison.items(side, vertices)
