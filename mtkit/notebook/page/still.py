"""The copy of a widget's picture that a saved notebook keeps, as an output of its own.

It cannot share the widget's, since Jupyter shows nothing else of an output that has a widget.
"""

import sys
from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets
from IPython.display import display, update_display

from ...plot.display import pictures_wanted
from .view import View

Bundle = tuple[dict[str, Any], dict[str, Any]]  # data and metadata, by MIME type


class StillCopy:
    """The outputs that hold a copy of a view. `bundle` gives their content."""

    def __init__(self, view: View, bundle: Callable[[], Bundle]) -> None:
        self._view, self._bundle = view, bundle
        self._copied: Any = None

    def display(self) -> None:
        """Add a copy to the cell that is running."""
        self._send(display)
        if (output := _capturing_output()) is not None:
            self._repeat_after_cell(output)

    def _repeat_after_cell(self, output: Any) -> None:
        """Add a copy outside an `Output`, whose content is not saved, while that shows one."""
        events = sys.modules["IPython"].get_ipython().events

        def repeat(_: Any) -> None:
            events.unregister("post_run_cell", repeat)
            if self._copied is not None:
                self._send(display)

        def follow(change: Any) -> None:
            was_there, is_there = (self._view.still in str(change[when]) for when in ("old", "new"))
            if was_there and not is_there:
                output.unobserve(follow, "outputs")
                self.remove()

        events.register("post_run_cell", repeat)
        output.observe(follow, "outputs")

    def renew(self) -> None:
        """Bring the copies up to date, if there are any."""
        if self._copied not in (None, self._view.content):
            self._send(update_display)

    def remove(self) -> None:
        """Empty the copies, if there are any."""
        if self._copied is not None:
            self.leave()
            update_display({}, raw=True, display_id=self._view.still)

    def leave(self) -> None:
        """Let the copies stay as they are."""
        self._copied = None

    def _send(self, how: Callable[..., Any]) -> None:
        (data, metadata), self._copied = self._bundle(), self._view.content
        how(data, metadata=metadata, raw=True, display_id=self._view.still)


def _capturing_output() -> Any:
    """Return the `Output` that takes what the running cell displays, if one does."""
    shell = sys.modules["IPython"].get_ipython()
    header = shell.get_parent().get("header", {}) if hasattr(shell, "get_parent") else {}
    if header.get("msg_type") != "execute_request":
        return None
    # ipywidgets has no public list of its widgets.
    everything = list(vars(widgets.widgets.widget).get("_instances", {}).values())
    outputs = (one for one in everything if isinstance(one, widgets.Output))
    return next((one for one in outputs if one.msg_id == header["msg_id"]), None)


def copy_within_boxes() -> None:
    """Have IPython add the copies of mtkit's widgets after any box that has some in it."""
    if (shell := sys.modules["IPython"].get_ipython()) is not None:
        formatter = shell.display_formatter.ipython_display_formatter
        if formatter is not None and widgets.Box not in formatter.type_printers:
            formatter.for_type(widgets.Box, _display_box)


def _display_box(box: Any) -> None:
    if hasattr(type(box), "_ipython_display_"):
        box._ipython_display_()
        return
    copies = list(_copies(box))
    if not copies or box.comm is None or not pictures_wanted():
        raise NotImplementedError  # which tells IPython to show it as usual
    display(box._repr_mimebundle_(), raw=True)
    for copy in copies:
        copy.display()


def _copies(widget: Any) -> Iterator[StillCopy]:
    for child in getattr(widget, "children", ()):
        if not isinstance(copy := getattr(child, "_still", None), StillCopy):
            yield from _copies(child)
        elif child.comm is not None:
            yield copy
