"""The progress of a solve, shown by a widget that its cell has not displayed yet."""

import contextlib
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import ipywidgets as widgets

from ...solvers.progress import CellOutput, in_notebook, reported_to
from .view import View

# False under ipywidgets 7, which Colab has loaded.
IS_LIVE = hasattr(widgets.Widget, "_repr_mimebundle_")


@contextlib.contextmanager
def shown_while_waiting(parts: Callable[[], tuple[Any, View]]) -> Iterator[None]:
    """From the first line of progress until the end, show a widget whose view has that line.

    `parts` gives the widget and its view, and is called only if there is progress to show.
    """
    if not (in_notebook() and IS_LIVE):
        yield
        return
    output = CellOutput()

    def show(line: str) -> None:
        widget, view = parts()
        view.status = line
        if line and output.is_empty:
            output.show(widgets.Widget._repr_mimebundle_(widget))

    try:
        with reported_to(show):
            yield
    finally:
        output.show({})


@contextlib.contextmanager
def empty_view_while_waiting() -> Iterator[None]:
    """Show progress in a view with no picture, for a widget that needs the result to be made."""
    with contextlib.ExitStack() as stack:

        @cache
        def parts() -> tuple[View, View]:
            view = View(condition="busy")
            stack.callback(view.close)
            stack.callback(view.layout.close)
            return view, view

        with shown_while_waiting(parts):
            yield
