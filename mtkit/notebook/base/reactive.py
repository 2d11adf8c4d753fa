"""A box of controls that follows its traits, and shows in place what goes wrong."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets
import traitlets

from ..._text import printable
from ..._warnings import diverted
from ...errors import InexactWarning, MtkitError
from ...plot.display import as_html


class Reactive(widgets.VBox):
    """Base class that turns changes of traits and controls into calls of `_redraw`, one by one."""

    error = traitlets.Unicode(read_only=True)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._message = widgets.HTML().add_class("mtkit-message")
        self._pending: list[str | None] = []  # the changes to follow; the first is under way
        self._published: dict[str, Any] = {}

    def _redraw(self, changed: str | None) -> None:
        """Follow a change of one trait, or for None draw again as things stand."""
        raise NotImplementedError

    def _refresh(self, change: Any = None) -> None:
        if not (change and self._published.get(change["name"], ...) == change["new"]):
            self._enqueue(change and change["name"])

    def _enqueue(self, changed: str | None) -> None:
        # An observer may change the state in the middle of an update; that change waits its turn.
        self._pending.append(changed)
        if len(self._pending) > 1:
            return
        try:
            while self._pending:
                self._redraw(self._pending[0])
                del self._pending[0]
        finally:
            self._pending.clear()

    def _publish(self, **traits: Any) -> None:
        """Set traits together, with no redraw, so that each observer sees all the new values."""
        self._published = traits
        try:
            with self.hold_trait_notifications():
                for name, value in traits.items():
                    self.set_trait(name, value)
        finally:
            self._published = {}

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

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        """Show what goes wrong in the widget: raised in a callback, it would go to a hidden log."""
        self._report("")
        try:
            with diverted(InexactWarning):  # the title says so
                yield
        except KeyboardInterrupt:
            self._report("Interrupted; change a control to go on.")
        except MtkitError as error:
            self._report(str(error))
        except Exception as error:
            self._report(f"{type(error).__name__}: {error}")

    def _report(self, problem: str) -> None:
        self.set_trait("error", problem)
        text = as_html(printable(problem))
        self._message.value = problem and f'<div class="mtkit-error" role="alert">{text}</div>'

    def close(self) -> None:
        """Close the widget and its controls."""
        for part in _parts(self):
            part.close()
        super().close()


def _parts(widget: Any) -> Iterator[Any]:
    """Yield the widgets that a widget is made of."""
    for name in ("layout", "style"):
        if hasattr(widget, name):
            yield getattr(widget, name)
    for child in getattr(widget, "children", ()):
        yield from _parts(child)
        yield child
