"""What a widget has sent to the page, and the requests that the page would send back."""

import base64
import json
import zlib

import numpy as np

from tests.plot.pictures import svg_texts


def shown(widget):
    assert widget.error == ""
    return svg_texts(widget._picture.view.svg)


def marks(widget):
    """Return the frame, the items and the marks of all the layers, as js/marks.js joins them."""
    assert widget.error == ""
    view = widget._picture.view
    layers = [json.loads(text) for _, text, _ in view.layers if text]
    parts = [json.loads(part[-1]) for part in (view.frame, view.table, *view.layers) if part[-1]]
    items = {key: item for part in parts for key, item in part.items()}
    kinds = {
        kind: [mark | {"panel": layer["panel"]} for layer in layers for mark in layer[kind]]
        for kind in ("points", "lines", "rasters", "clouds", "grids")
    }
    return json.loads(view.frame[1]) | {"items": items} | kinds


def leaves_at(widget, raster):
    """Return the leaf that answers for each cell of a raster, as js/picking.js finds it."""
    packed, answers = raster["ranks"], marks(widget)["answers"][str(raster["side"])]
    ranks = np.frombuffer(zlib.decompress(base64.b64decode(packed["data"])), packed["type"])
    found = np.searchsorted(answers["starts"], ranks, "right") - 1
    return np.array(answers["leaves"])[found].reshape(raster["shape"])


def table(widget):
    """Return the rows by key, each as a dict of the texts in its cells."""
    sent = json.loads(widget._picture.view.table[0])
    return {
        row["key"]: {
            name: cell if isinstance(cell, str) else cell[0]
            for name, cell in zip(sent["columns"], row["cells"], strict=True)
        }
        for row in sent["rows"]
    }


def request(widget, kind, sender="page", serial=1, **content):
    content.setdefault("edition", json.loads(widget._picture.view.frame[1])["edition"])
    message = {"type": kind, "sender": sender, "serial": serial, **content}
    widget._picture.view._handle_custom_msg(message, [])


def zoom(widget, panel, viewport):
    viewports = [viewport if i == panel else [0, 0, 1, 1] for i in range(len(widget._picture.axes))]
    request(widget, "zoom", viewports=viewports)
