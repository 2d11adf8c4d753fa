"""Where progress is shown: on standard error, in a notebook's cell, or in a widget."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

Listener = Callable[[str], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def progress_bar(**options: Any) -> Any:
    """Return a tqdm bar that leaves nothing behind when it is closed."""
    from tqdm import tqdm

    listener = _listener.get() or (CellOutput() if in_notebook() else None)
    return tqdm(file=listener and _LineWriter(listener), leave=False, **options)


@contextlib.contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    """Pass each line of progress to a function, and "" when the work has ended."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def in_notebook() -> bool:
    """Return whether progress belongs in the output of a cell."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    # A stream that the user has redirected or captured should still get the progress.
    return hasattr(shell, "kernel") and type(sys.stderr).__module__.startswith("ipykernel")


class _LineWriter:
    """A file for tqdm, which writes each state of its line after a carriage return."""

    encoding = "utf-8"

    def __init__(self, listener: Listener) -> None:
        self._listener = listener

    def write(self, text: str) -> None:
        if text.startswith("\r"):
            self._listener(text.strip())

    def flush(self) -> None:
        pass


class CellOutput:
    """An output that can be emptied. Jupyter keeps the red box of standard error, even blank."""

    def __init__(self) -> None:
        self._handle: Any = None
        self.is_empty = True

    def __call__(self, line: str) -> None:
        """Show a line of text."""
        self.show({"text/plain": line} if line else {})

    def show(self, data: dict[str, Any]) -> None:
        """Show some data, by MIME type, in place of what was there."""
        from IPython.display import display

        self.is_empty = not data
        if self._handle is not None:
            self._handle.update(data, raw=True)
        elif data:
            self._handle = display(data, raw=True, display_id=True)
