"""The base class of the widgets: what a subclass provides, the selection, and one redraw."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import traitlets
from matplotlib.axes import Axes

from ..._arrays import Ints
from ...errors import InputError
from ...plot.comparisons.scene import Vertex
from ...plot.trees.detail import leaves_within, refined
from ...plot.trees.layout import Layout
from ...tree import MergeTree
from ..page.descriptions import Descriptions
from ..page.items import Item, vertex_items, vertex_key, vertices_of
from ..page.panels import Box
from ..page.picture import Picture
from ..page.presenter import collector_paused
from .requests import Interactive

_ZOOMED_LEAVES = 80


class Explorer(Interactive):
    """Base class of the widgets.

    A subclass brings its state up to date and draws in `_update`. There it also gives `_picture`
    the marks that the pointer can meet, and perhaps a table.

    Attributes
    ----------
    selected : (int, int) or None
        The highlighted vertex: the number of its tree in the picture, and its id.
    error : str
        A read-only trait: why the last change failed, or "".
    """

    selected = traitlets.Any(None)

    def __init__(self, size: tuple[float, float], boxes: Sequence[Box]) -> None:
        super().__init__(Picture(size, boxes))
        self._selected_tree: MergeTree | None = None
        self._descriptions: Descriptions | None = None
        self._is_opening = True

    def _start(self, above: Sequence[Any], below: Sequence[Any], *state: str) -> None:
        """Show controls around the picture, and redraw when one of the `state` traits changes."""
        self.children = (*above, self._message, self._picture.view, *below)
        self.observe(self._refresh, list({*state, "selected"}))
        self._refresh()
        self._is_opening = False

    # What a subclass provides, beside `_describe` and `_drag`.

    def _update(self, changed: str | None) -> None:
        """Set the dependent traits and the controls, and draw on the empty axes.

        `changed` is the trait that was set, or None for a zoom or any other redraw.
        """
        raise NotImplementedError

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        """Return the tooltips of some vertices."""
        return vertex_items(side, tree, vertices)

    def _other_item(self, key: str) -> Item:
        """Return the tooltip of a line or a row that is neither a vertex nor a link."""
        raise NotImplementedError

    def _item_state(self) -> object:
        """Return what tooltips depend on beside the trees. They are kept while it is the same."""
        return None

    def _pick(self, key: str | None) -> None:
        """Respond to a click on a mark, a region or a row; or on nothing, for None."""
        self.selected = next(iter(vertices_of(key)), None)

    def _reselect(self) -> bool:
        """Follow `selected` without drawing, if the picture allows; return whether it did."""
        return False

    def _is_preview(self) -> bool:
        """Return whether `_update` has left out something slow, as it may while `_is_opening`."""
        return False

    # The selection, and drawing.

    def _detailed(self, ax: Axes, layout: Layout, side: int = 0) -> Layout:
        """Return a layout with the selected vertex, and more branches where it is zoomed in on."""
        window = self._picture.zoom.window(ax)
        wanted = [] if window is None else leaves_within(layout, window, _ZOOMED_LEAVES).tolist()
        if self.selected and self.selected[0] == side and self._selected_tree is layout.tree:
            wanted.append(self.selected[1])
        return refined(layout, wanted, window)

    @traitlets.validate("selected")
    def _check_selected(self, proposal: Any) -> Vertex | None:
        if (value := proposal["value"]) is None:
            return None
        trees = self._picture.marks.trees or (
            self._picture.marks_before.trees if self._pending else {}
        )
        if not trees:
            raise InputError("there is no tree to select from; see the widget's error")
        is_pair = isinstance(value, tuple | list) and len(value) == 2
        if not is_pair or np.ndim(value[0]) or value[0] not in list(trees):
            sides = " or ".join(map(str, sorted(trees)))
            raise InputError(f"selected must be None or ({sides}, a vertex), not {value!r:.40}")
        side = int(value[0])
        vertex, self._selected_tree = trees[side].vertex(value[1]), trees[side]
        return side, vertex

    def _redraw(self, changed: str | None) -> None:
        picture, view = self._picture, self._picture.view
        with picture.lock, self._reporting():
            is_kept = changed == "table" or (changed == "selected" and self._reselect())
            if is_kept and not view.condition:
                self._present()
                return
            picture.clear()
            try:
                self._update(changed)
                with collector_paused():
                    picture.presenter.render(picture.marks)
                    self._present()
                if self._is_preview():
                    view.condition = "preview"
            except BaseException:
                picture.presenter.layers.clear()
                view.condition = "stale"
                if self.selected is None:
                    view.selection = ""
                raise

    def _present(self) -> None:
        marks, state = self._picture.marks, self._item_state()
        if self.selected and marks.trees.get(self.selected[0]) is not self._selected_tree:
            self._publish(selected=None)
        if self._descriptions is None or not self._descriptions.are_for(marks.trees, state):
            self._descriptions = Descriptions(marks.trees, state, self._items, self._other_item)
        selection = "" if self.selected is None else vertex_key(*self.selected)
        self._picture.presenter.send(
            marks, self._descriptions, self._picture.table, selection, self._description()
        )
