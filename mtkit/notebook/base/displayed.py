"""How a widget appears in a notebook: live, and with a copy that needs no kernel."""

import base64
import contextlib
from collections.abc import Iterator
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure

from ...plot import render
from ...plot.display import pictures_wanted
from ...solvers.progress import reported_to
from ..page import panels
from ..page.picture import Picture
from ..page.still import Bundle, StillCopy, copy_within_boxes
from ..page.waiting import IS_LIVE, shown_while_waiting
from .reactive import Reactive

_TOO_OLD = (
    "This is a still picture, since ipywidgets 7 is loaded and the controls need version 8. "
    "Install that, and restart the kernel."
)


class Displayed(Reactive):
    """Base class of a widget with a picture, which may open as a preview that it completes."""

    def __init__(self, picture: Picture) -> None:
        super().__init__(
            layout={"max_width": f"{picture.width * render.PIXELS_PER_INCH + 8:.0f}px"}
        )
        self.add_class("mtkit")
        self._picture, self._is_shown = picture, False
        self._still = StillCopy(picture.view, self._still_bundle)
        copy_within_boxes()

    @property
    def figure(self) -> Figure:
        """What is shown, as a Matplotlib figure. Its ``savefig`` writes the picture to a file."""
        self._complete()
        return self._picture.figure

    @figure.setter
    def figure(self, figure: Figure) -> None:
        self._picture.figure = figure

    def _describe(self) -> str:
        """Return the state in a few words."""
        raise NotImplementedError

    def _description(self) -> str:
        return panels.description(self._picture.axes) or self._describe()

    def _complete(self) -> None:
        """Replace a preview, now that the page has it or someone wants the whole picture."""
        if self._picture.view.condition != "preview":
            return  # without waiting for a solve that another thread has under way
        with self._picture.lock:
            if self._picture.view.condition == "preview" and not self._pending:
                self._refresh()

    @contextlib.contextmanager
    def _busy(self) -> Iterator[None]:
        """Dim the picture during a computation that takes long, and show the solver's progress."""
        view = self._picture.view
        view.condition = "busy"
        try:
            with (
                reported_to(lambda line: setattr(view, "status", line))
                if self._is_shown
                else shown_while_waiting(lambda: (self, view))
            ):
                yield
        finally:
            view.condition = view.status = ""

    def close(self) -> None:
        """Close the widget and its controls."""
        if hasattr(self, "_still"):
            self._still.remove()
        super().close()

    def __del__(self) -> None:
        if hasattr(self, "_still"):
            self._still.leave()  # the kernel is ending, and the notebook keeps its picture
        super().__del__()

    def _ipython_display_(self) -> None:
        """Show the widget, and after it a copy of its picture that a saved notebook can keep."""
        if self.comm is None or not pictures_wanted():
            display({"text/plain": repr(self)}, raw=True)
            return
        if IS_LIVE:
            display(super()._repr_mimebundle_(), raw=True)
        self._still.display()
        if not IS_LIVE:
            display({"text/plain": _TOO_OLD}, raw=True)

    def _still_bundle(self) -> Bundle:
        with self._picture.lock:
            self._complete()
            if not self._picture.view.frame[0]:
                html = self._picture.view.still_error(self.error)
                return {"text/plain": self.error, "text/html": html}, {}
            data, metadata = self._png_bundle()
            name, width = type(self).__name__, self.layout.max_width
            html = self._picture.view.still_html(name, self._description(), width)
        return data | {"text/html": html}, metadata

    def _png_bundle(self) -> Bundle:
        png, size = render.png(self.figure)
        data = {"text/plain": repr(self), "image/png": base64.b64encode(png).decode()}
        return data, {"image/png": size}

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """Add a still picture, for front ends that do not call `_ipython_display_`."""
        if self.comm is None or not pictures_wanted():
            return {"text/plain": repr(self)}
        data, metadata = self._png_bundle()
        return (super()._repr_mimebundle_(**options) if IS_LIVE else {}) | data, metadata

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._describe()}>"
