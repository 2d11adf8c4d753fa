"""A widget's picture: its figure, what the pointer can meet there, and its view in the page."""

import threading
import uuid
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from ..._files.spreadsheet import csv_bytes
from ...plot import render
from . import panels
from .encoding import panel_id
from .marks import Marks
from .panels import Box
from .presenter import Presenter
from .table import Table
from .view import View
from .zoom import Zoom

_NARROWEST = 5.0  # inches


class Picture:
    """A figure of `size` inches, with axes at boxes (left, bottom, right, top), also in inches.

    Attributes
    ----------
    width : float
        That of the figure now, which is less than at first in a narrow page.
    marks, table
        What the pointer can meet, and the table under the figure. Whoever draws sets them.
    lock : threading.RLock
        Jupyter may serve the page in one thread while a cell sets a trait in another.
    """

    def __init__(self, size: tuple[float, float], boxes: Sequence[Box]) -> None:
        self._size, self._boxes, self.width = size, boxes, size[0]
        self.figure = render.new_figure(size)
        self.axes: list[Axes] = [
            self.figure.add_axes((0, 0, 1, 1), gid=panel_id(index)) for index in range(len(boxes))
        ]
        self.zoom, self.view = Zoom(self.axes), View(still=uuid.uuid4().hex)
        self.presenter = Presenter(self.figure, self.axes, self.zoom, self.view)
        self.marks = self.marks_before = Marks()
        self.table: Table | None = None
        self.lock = threading.RLock()

    def clear(self) -> None:
        """Empty the axes that keep no layer of their own, and put all in their first places."""
        self.marks_before, self.marks, self.table = self.marks, Marks(), None
        self.presenter.remove_highlights()
        self.zoom.undo()
        for ax in self.axes:
            if ax not in self.presenter.layers:
                panels.empty(ax)
        self.place(self._size[1], panels.narrowed(self._boxes, self._size[0], self.width))

    def place(self, height: float, boxes: Sequence[Box | None]) -> None:
        """Arrange the axes otherwise, for a figure `width` inches wide. None hides one."""
        panels.place(self.figure, self.axes, (self.width, height), boxes)

    def needs_drawing(self, ax: Axes, *state: Any) -> bool:
        """Empty some axes and return True, unless they show this state already and can stay.

        Whoever asks this of some axes must ask it on every redraw that shows them.
        """
        place = self.width, self.figure.get_figheight(), ax.get_position(original=True).bounds
        if self.presenter.layers.renew(ax, (state, place, self.zoom.viewports.get(ax))):
            panels.empty(ax)
            return True
        self.marks.take(self.marks_before, ax)
        return False

    def fit(self, pixels: float) -> bool:
        """Be narrower in a narrow page, so that text need not shrink. Return whether to redraw."""
        width = min(max(round(pixels / render.PIXELS_PER_INCH, 1), _NARROWEST), self._size[0])
        if abs(width - self.width) <= 0.15:
            return False
        self.width = width
        self.zoom.reset()
        return True

    def file(self, kind: str) -> tuple[str, bytes]:
        """Return the media type and the content of a file to save."""
        if kind == "csv":
            return "text/csv", csv_bytes(self.table.csv() if self.table else "")
        if kind == "svg":
            return "image/svg+xml", render.svg(self.figure)
        if kind == "pdf":
            return "application/pdf", render.pdf(self.figure)
        return "image/png", render.png(self.figure)[0]
