"""What a widget has drawn, on its way to the page."""

import contextlib
import gc
from collections.abc import Iterable, Iterator, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plot import style
from ...tree import MergeTree
from . import panels
from .descriptions import Descriptions
from .encoding import encode_frame
from .highlight import highlight
from .items import Item
from .layers import Layer, Layers
from .marks import Marks
from .table import Pager, Table
from .view import View
from .zoom import Zoom


class Presenter:
    """Turns a figure into the traits of a view, and keeps what can be sent again.

    Attributes
    ----------
    layers : Layers
        The axes that need not be drawn again.
    pager : Pager
        The part of the table that is sent.
    edition : int
        How often the trees have been replaced, and with them the meaning of each vertex's key.
    """

    def __init__(self, figure: Figure, axes: Sequence[Axes], zoom: Zoom, view: View) -> None:
        self._figure, self._axes, self._zoom, self._view = figure, axes, zoom, view
        self.layers, self.pager = Layers(figure, axes), Pager()
        self._background, self._drawn = "", list[Layer]()
        self._highlights: list[Artist] = []
        self._trees: list[MergeTree] = []
        self.edition = 0

    def render(self, marks: Marks) -> None:
        """Zoom the figure, and write the layers that have changed."""
        trees = [tree for _, tree in sorted(marks.trees.items())]
        self.edition += list(map(id, trees)) != list(map(id, self._trees))
        self._trees = trees
        self._zoom.apply()
        panels.tag_notes(self._axes)
        self._figure.set_facecolor(style.paper(self._axes[0]))
        self._drawn, self._background = self.layers.drawn(marks), self.layers.background()

    def send(
        self,
        marks: Marks,
        descriptions: Descriptions,
        table: Table | None,
        selection: str,
        text: str,
    ) -> None:
        """Send the last rendering with its tooltips, a table, a selected key and a description."""
        view, pager, items = self._view, self.pager, dict[str, Item]()

        def described(keys: Iterable[str]) -> str:
            found = descriptions.items(keys)
            items.update(found)
            return descriptions.json(found)

        own = described([selection] if selection else [])
        pager.show(table, selection and (items[selection].row or selection))
        page = pager.json, described(pager.keys)
        parts = [(layer.svg, layer.marks, described(layer.keys)) for layer in self._drawn]
        frame = encode_frame(marks, items, self._axes, self._zoom, text, self.edition)
        with view.hold_sync():
            view.frame, view.layers, view.table = (self._background, frame, own), parts, page
            view.selection, view.condition = selection, ""
        self.remove_highlights()
        self._highlights = highlight(marks, items, selection)

    def remove_highlights(self) -> None:
        """Take the selection off the figure. The page paints its own."""
        while self._highlights:
            self._highlights.pop().remove()


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Put off collecting garbage, which in a kernel can take as long as a whole redraw."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
