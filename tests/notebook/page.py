"""What a widget has sent to the page, and the requests that the page would send back."""

import json

from tests.plot.pictures import svg_texts


def shown(widget):
    assert widget.error == ""
    return svg_texts(widget._view.svg)


def marks(widget):
    assert widget.error == ""
    return json.loads(widget._view.marks)


def table(widget):
    """Return the rows by key, each as a dict of the texts in its cells."""
    sent = json.loads(widget._view.table)
    return {
        row["key"]: {
            name: cell if isinstance(cell, str) else cell[0]
            for name, cell in zip(sent["columns"], row["cells"], strict=True)
        }
        for row in sent["rows"]
    }


def request(widget, kind, **content):
    widget._view._handle_custom_msg({"type": kind, "id": "page:1", **content}, [])


def zoom(widget, panel, viewport):
    viewports = [viewport if i == panel else [0, 0, 1, 1] for i in range(len(widget._axes))]
    request(widget, "zoom", viewports=viewports)
