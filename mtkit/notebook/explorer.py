"""What the widgets share: one picture, errors shown in place, and controls that follow traits."""

import base64
import contextlib
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import ipywidgets as widgets
import traitlets
from matplotlib.axes import Axes

from ..errors import InexactWarning, MtkitError
from ..plot import render, words
from ..plot.display import as_html, pictures_wanted

Box = tuple[float, float, float, float]

_STYLE = """<style>
.mtkit .mtkit-picture { max-width: 100%; border-radius: 4px; margin: 4px 0; }
.mtkit .mtkit-stale { opacity: 0.35; }
.mtkit .mtkit-busy { opacity: 0.35; cursor: progress; transition: opacity 0.2s 0.4s; }
.mtkit .widget-html-content { line-height: 1.5; }
.mtkit .widget-hbox { flex-flow: row wrap; align-items: center; }
.mtkit .mtkit-table select, .mtkit .mtkit-table .widget-html-content {
  font-family: var(--jp-code-font-family, monospace); font-size: 12px; }
.mtkit .mtkit-table .widget-html-content { white-space: pre; padding-left: 6px; font-weight: bold; }
.mtkit .mtkit-table option { padding-left: 5px; }
.mtkit .mtkit-error { border-left: 4px solid #D55E00; padding: 2px 8px; }
</style>"""


class Explorer(widgets.VBox):
    """Base class of the widgets. A subclass brings its state up to date and draws in `_update`.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        What is shown; its ``savefig`` writes the present picture to a file.
    error : str
        A read-only trait: why the last change failed, or "".
    """

    error = traitlets.Unicode(read_only=True)

    def __init__(self, size: tuple[float, float], boxes: Sequence[Box]) -> None:
        """Make a figure of `size` inches, with axes at (left, bottom, right, top), in inches."""
        width, height = size
        super().__init__(layout={"max_width": f"{width * render.PIXELS_PER_INCH + 8:.0f}px"})
        self.add_class("mtkit")
        # Axes are placed once and reused, since new ticks and a layout cost more than the plot.
        self.figure = render.new_figure(size)
        self._axes: list[Axes] = [
            self.figure.add_axes((x0 / width, y0 / height, (x1 - x0) / width, (y1 - y0) / height))
            for x0, y0, x1, y1 in boxes
        ]
        self._picture = widgets.Image(format="svg+xml").add_class("mtkit-picture")
        self._picture.layout.width = "100%"
        self._message = widgets.HTML().add_class("mtkit-message")
        self._pending: list[str | None] = []
        self._published: dict[str, Any] = {}

    def _start(self, above: Sequence[Any], below: Sequence[Any], *state: str) -> None:
        """Show controls around the picture, and redraw when one of the `state` traits changes."""
        sheet = widgets.HTML(_STYLE, layout={"display": "none"})
        self.children = (sheet, *above, self._message, self._picture, *below)
        self.observe(self._refresh, state)
        self._refresh()

    def _update(self, changed: str | None) -> None:
        """Set the dependent traits and the controls, and draw on the empty axes."""
        raise NotImplementedError

    def _refresh(self, change: Any = None) -> None:
        # An observer may change the state in the middle of an update; that change waits its turn.
        if change and self._published.get(change["name"], ...) == change["new"]:
            return
        self._pending.append(change and change["name"])
        if len(self._pending) > 1:
            return
        try:
            while self._pending:
                self._redraw(self._pending[0])
                del self._pending[0]
        finally:
            self._pending.clear()

    def _redraw(self, changed: str | None) -> None:
        with self._reporting():
            for ax in self._axes:
                _empty(ax)
            try:
                self._update(changed)
                self._picture.value = render.svg(self.figure)
            except BaseException:
                self._picture.add_class("mtkit-stale")
                raise
            self._picture.remove_class("mtkit-stale")

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        """Show what goes wrong in the widget: raised in a callback, it would go to a hidden log."""
        self._report("")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InexactWarning)  # the title says so
                yield
        except KeyboardInterrupt:
            self._report("Interrupted; change a control to go on.")
        except MtkitError as error:
            self._report(str(error))
        except Exception as error:
            self._report(f"{type(error).__name__}: {error}")

    def _publish(self, **traits: Any) -> None:
        """Set traits together, with no redraw, so that each observer sees all the new values."""
        self._published = traits
        try:
            with self.hold_trait_notifications():
                for name, value in traits.items():
                    self.set_trait(name, value)
        finally:
            self._published = {}

    @contextlib.contextmanager
    def _busy(self) -> Iterator[None]:
        """Dim the picture during a computation, if that takes long enough to notice."""
        self._picture.add_class("mtkit-busy")
        try:
            yield
        finally:
            self._picture.remove_class("mtkit-busy")

    def _report(self, problem: str) -> None:
        self.set_trait("error", problem)
        text = as_html(words.printable(problem))
        self._message.value = problem and f'<div class="mtkit-error" role="alert">{text}</div>'

    def _on(self, control: Any, action: Callable[[Any], None]) -> None:
        """Call an action with the new value when the user changes a control."""

        def act(change: Any) -> None:
            if not self._pending:  # else it is `_update` that moved the control
                try:
                    action(change["new"])
                except MtkitError as error:
                    self._refresh()  # puts the control back
                    self._report(str(error))

        control.observe(act, "value")

    def _bind(self, control: Any, name: str) -> None:
        """Let a control set a trait. It is for `_update` to set the control."""

        def assign(value: Any) -> None:
            setattr(self, name, value)
            if control.value != getattr(self, name):  # capped at the value that it had
                self._refresh()

        self._on(control, assign)

    def close(self) -> None:
        """Close the widget and its controls."""
        for part in _parts(self):
            part.close()
        super().close()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """Add a still picture, for viewers that have no kernel."""
        live = super()._repr_mimebundle_(**options)
        if self.comm is None or not pictures_wanted():
            return {"text/plain": repr(self)}
        png, size = render.png(self.figure)
        return live | {"image/png": base64.b64encode(png).decode()}, {"image/png": size}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._describe()}>"

    def _describe(self) -> str:
        raise NotImplementedError


def _empty(ax: Axes) -> None:
    """Remove what was drawn, but keep the ticks, which `Axes.clear` would make anew."""
    for artist in (*ax.lines, *ax.texts, *ax.images, *ax.patches, *ax.collections, ax.legend_):
        if artist is not None:
            artist.remove()
    ax.xaxis.label.set_text("")


def _parts(widget: Any) -> Iterator[Any]:
    """Yield the widgets that a widget is made of."""
    for name in ("layout", "style"):
        if hasattr(widget, name):
            yield getattr(widget, name)
    for child in getattr(widget, "children", ()):
        yield from _parts(child)
        yield child
