"""The hook by which Jupyter shows mtkit's objects as pictures."""

import importlib
from typing import Any


class Pictured:
    """Mixin for objects that show a picture and a summary at the end of a cell."""

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        # Looked up at display time, so that the mathematics does not depend on the drawing.
        return importlib.import_module("mtkit.plot.display").mimebundle(self, include, exclude)
