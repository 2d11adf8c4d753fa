"""A widget's picture in the page: live, and as a copy that needs no kernel."""

import base64
import html
import re
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import Any

import anywidget
import traitlets

from ..._text import printable
from ...plot.display import as_html
from .encoding import as_json
from .layers import joined

_LAYERS = [f"layer_{index}" for index in range(5)]
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
# With no kernel, Jupyter shows an error or a line of text for the widget that precedes the copy.
_HIDE_DEAD_WIDGET = (
    ".jp-OutputArea-child:has(+ .jp-OutputArea-child [data-mtkit-still])"
    ":not(:has(.mtkit, [data-mtkit-still])) { display: none }"
)


def _source(name: str) -> str:
    return (resources.files("mtkit.notebook") / "js" / name).read_text("utf-8")


@cache
def script(entry: str) -> str:
    """Return a module of js/ joined with all that it imports, since a page gets only one text."""
    parts: dict[str, str] = {}

    def add(name: str) -> None:
        source = _source(name)
        for imported in _IMPORT.findall(source):
            if imported not in parts:
                add(imported)
        parts[name] = re.sub(r"(?m)^export (?!default)", "", _IMPORT.sub("", source))

    add(entry)
    return "".join(parts.values())


class View(anywidget.AnyWidget):
    """The state that js/live.js shows. Its requests come back as custom messages.

    Attributes
    ----------
    frame : (str, str, str)
        The SVG behind the axes, the JSON of `encode_frame`, and the items of the selection.
    layer_0, layer_1, ... : (str, str, str)
        The SVG, the marks and the items of each of the axes. Only traits that change are sent.
    table : (str, str)
        The JSON of a `Pager`, and the items of its rows.
    selection : str
        The key of what is selected, or "".
    status : str
        The progress of a long computation.
    condition : {"", "preview", "busy", "stale"}
        Whether the picture is about to be completed, is about to be replaced, or could not be.
    served : dict
        For each view that has made requests, the serial of the last one that has been dealt with.
    still : str
        The id of the copy, which a live view hides.
    """

    _esm = script("live.js")
    _css = _source("view.css")

    frame = traitlets.Tuple(default_value=("", "", "")).tag(sync=True)
    layer_0, layer_1, layer_2, layer_3, layer_4 = (
        traitlets.Tuple(default_value=("", "", "")).tag(sync=True) for _ in _LAYERS
    )
    table = traitlets.Tuple(default_value=("", "")).tag(sync=True)
    selection = traitlets.Unicode().tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)
    condition = traitlets.Unicode().tag(sync=True)
    served = traitlets.Dict().tag(sync=True)
    still = traitlets.Unicode().tag(sync=True)

    @property
    def layers(self) -> list[tuple[str, str, str]]:
        """The SVG, the marks and the items of each of the axes."""
        return [getattr(self, name) for name in _LAYERS]

    @layers.setter
    def layers(self, layers: Sequence[tuple[str, str, str]]) -> None:
        for index, layer in enumerate(layers):
            setattr(self, _LAYERS[index], layer)

    @property
    def svg(self) -> str:
        """The whole picture as one file, or "" if there is none yet."""
        return self.frame[0] and joined(self.frame[0], [layer[0] for layer in self.layers])

    @property
    def content(self) -> tuple[Any, ...]:
        """All that a copy of the view shows."""
        return self.frame, self.layers, self.table, self.selection

    def acknowledge(self, request: dict[str, Any]) -> None:
        """Tell the view that made a request that it has been dealt with."""
        self.served = self.served | {request["sender"]: request["serial"]}

    def send_file(self, request: dict[str, Any], name: str, kind: str, content: bytes) -> None:
        """Have the browser that made a request download a file."""
        data = base64.b64encode(content).decode()
        self.send({"to": request["sender"], "file": name, "type": kind, "content": data})

    def still_error(self, problem: str) -> str:
        """Return the copy of a widget that has no picture, which a live view hides like any."""
        return f'<div data-mtkit-still="{self.still}">{as_html(printable(problem))}</div>'

    def still_html(self, name: str, description: str, max_width: str) -> str:
        """Return the picture as an image, with a script that gives it hover, selection and zoom.

        Jupyter strips all but the image from a notebook that is not trusted.
        """
        state = {trait: getattr(self, trait) for trait in ("table", "selection", "condition")}
        state |= {"name": name, "status": "Saved picture: run the cell to change it."}
        state |= {"parts": [["", *part[1:]] for part in (self.frame, *self.layers)]}
        data = as_json(state).replace("<", "\\u003c")
        image = base64.b64encode(self.svg.encode()).decode()
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" data-mtkit-still="{self.still}" '
            f'style="max-width: {max_width}">'
            f"<style>{_source('view.css')}{_HIDE_DEAD_WIDGET}</style>"
            f'<img src="data:image/svg+xml;base64,{image}" style="max-width: 100%" '
            f'alt="{html.escape(description)}">'
            f'<script type="application/json">{data}</script>'
            f'<script>(() => {{"use strict";\n{script("still.js")}}})();</script></div>'
        )
