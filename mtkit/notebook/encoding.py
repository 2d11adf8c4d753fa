"""Marks as the script in the browser reads them: JSON, in the units of the figure's SVG."""

import base64
import json
import math
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from .._arrays import Floats, Ints, follow
from ..plot import style
from ..plot.matrix import Entries
from ..tree import MergeTree
from .items import Item, vertex_key
from .marks import Marks, in_view
from .zoom import WHOLE, Zoom

_MOST_CELLS, _MOST_POINTS, _MOST_ENTRIES = 200_000, 20_000, 40_000
_NO_REGION = 2**16 - 1


def panel_id(index: int) -> str:
    """Return the id in the SVG of one of a widget's axes."""
    return f"panel_{index}"


def as_json(value: Any) -> str:
    """Return compact JSON."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def encode(
    marks: Marks, items: dict[str, Item], axes: Sequence[Axes], zoom: Zoom, description: str
) -> str:
    """Return the marks of a figure that has been drawn, so that its axes are in their places."""
    panel = {ax: index for index, ax in enumerate(axes)}
    regions = {side: _Regions(side, tree, items) for side, tree in marks.trees.items()}
    points = [
        {"panel": panel[ax], "key": vertex_key(side, v), "side": side, "vertex": v, "at": at}
        for ax, side, vertices, xy in marks.points
        for v, at in zip(vertices.tolist(), _placed(ax, xy).round(2).tolist(), strict=True)
    ]
    lines = [
        {"panel": panel[ax], "key": key, "path": path}
        for ax, keys, xy in marks.lines
        for key, path in zip(keys, _placed(ax, xy).round(1).tolist(), strict=True)
    ]
    rasters = [
        {"panel": panel[ax], **_raster(ax, regions[side], leaves, extent)}
        for ax, side, leaves, extent in map(in_view, marks.rasters)
    ]
    clouds = [
        {"panel": panel[ax], **_cloud(ax, regions[side], leaves, xy)}
        for ax, side, leaves, xy in map(in_view, marks.clouds)
    ]
    grids = [{"panel": panel[ax], **_grid(ax, matrix)} for ax, matrix in marks.grids]
    places = []
    for ax, side, place in marks.places:
        vertices = regions[side].vertices
        xy = _placed(ax, place(vertices)).round(1)
        known = np.isfinite(xy).all(axis=1)
        keys = (vertex_key(side, v) for v in vertices[known].tolist())
        places.append({"panel": panel[ax], "at": dict(zip(keys, xy[known].tolist(), strict=True))})
    used = {mark["panel"] for mark in (*points, *lines, *rasters, *clouds, *grids)}
    panels = []
    for ax, index in panel.items():
        how, like = marks.zooms.get(ax, ("xy" if index in used else "", ax))
        panels.append(
            {
                "id": panel_id(index),
                "box": _box(ax, (*ax.get_xlim(), *ax.get_ylim())),
                "viewport": zoom.viewports.get(ax, WHOLE),
                "zoom": "free" if how == "xy" and ax.get_aspect() == "auto" else how,
                "group": panel[like],
            }
        )
    level = None
    if marks.level is not None:
        ax, y, name = marks.level
        ends = sorted((y, zoom.y_at(ax, 0), zoom.y_at(ax, 1)))[::2]
        share = float(np.clip(zoom.share_of(ax, y), -1, 2))
        level = {"panel": panel[ax], "name": name, "value": y, "range": ends, "share": share}
    return as_json(
        {
            "size": (np.array(axes[0].figure.bbox.size) * 72 / axes[0].figure.dpi).tolist(),
            "description": description,
            "colours": {"paper": to_hex(style.paper(axes[0])), "ink": to_hex(style.ink())},
            "items": {key: _without_defaults(item) for key, item in items.items()},
            "panels": panels,
            "points": points,
            "lines": lines,
            "rasters": rasters,
            "clouds": clouds,
            "grids": grids,
            "places": places,
            "level": level,
        }
    )


def _without_defaults(item: Item) -> dict[str, Any]:
    return {
        name: value for name, value in vars(item).items() if value or name in ("title", "facts")
    }


def answering_leaves(tree: MergeTree, described: Ints) -> Ints:
    """Return, for each leaf and then for -1, the first of some leaves whose branch it joins.

    That is an index into `described`, or -1 if it joins none of them.
    """
    pointer = np.where(tree.persistence < np.inf, tree.eldest[tree.death], np.arange(tree.n_leaves))
    pointer[described] = described
    index = np.full(tree.n_leaves, -1)
    index[described] = np.arange(len(described))
    return np.append(index[follow(pointer)], -1)


class _Regions:
    """The vertices of one tree that have an item. Those that are leaves label its data."""

    def __init__(self, side: int, tree: MergeTree, items: dict[str, Item]) -> None:
        self.side, self.tree, prefix = side, tree, f"{side}:"
        vertices = [int(key[len(prefix) :]) for key in items if key.startswith(prefix)]
        self.vertices = np.array(sorted(vertices), np.int64)

    def labelled(self, leaves: Ints) -> dict[str, Any]:
        described = self.vertices[self.vertices < self.tree.n_leaves]
        labels = answering_leaves(self.tree, described)[leaves]
        return {
            "side": self.side,
            "leaves": described.tolist(),
            "ranks": self.tree._ancestry.start[described].tolist(),
            "labels": _packed(np.where(labels < 0, _NO_REGION, labels), "uint16"),
        }


def _raster(ax: Axes, regions: _Regions, leaves: Ints, extent: Sequence[float]) -> dict[str, Any]:
    (left, right, bottom, top), (rows, columns) = extent, leaves.shape
    # The browser counts cells from the top left of the screen.
    corners = _placed(ax, [(left, top), (right, bottom)])
    across, down = np.where(corners[1] < corners[0], -1, 1)
    most = 2000 if rows == 1 else max(math.isqrt(_MOST_CELLS), _MOST_CELLS // min(rows, columns))
    leaves = leaves[::down, ::across][np.ix_(_sample(rows, most), _sample(columns, most))]
    return {"box": _box(ax, extent), "shape": leaves.shape, **regions.labelled(leaves)}


def _cloud(ax: Axes, regions: _Regions, leaves: Ints, xy: Floats) -> dict[str, Any]:
    some = _sample(len(leaves), _MOST_POINTS)
    # Few binary digits, for the sake of compression.
    places = np.round(_placed(ax, xy[some]) * 16) / 16
    return {"xy": _packed(places, "float32"), **regions.labelled(leaves[some])}


def _grid(ax: Axes, matrix: Entries) -> dict[str, Any]:
    rows, columns = matrix.shape
    (top, bottom), (left, right) = (
        np.clip(np.floor(np.sort(limits) + np.array([0.5, 1.5])), 0, count).astype(int).tolist()
        for limits, count in ((ax.get_ylim(), rows), (ax.get_xlim(), columns))
    )
    if (bottom - top) * (right - left) > _MOST_ENTRIES:
        bottom, right = top, left
    return {
        "box": _box(ax, (-0.5, columns - 0.5, rows - 0.5, -0.5)),
        "shape": matrix.shape,
        "names": matrix.names,
        "known": [top, left, bottom - top, right - left],
        "lower": _packed(matrix.lower[top:bottom, left:right], "float64"),
        "upper": _packed(matrix.upper[top:bottom, left:right], "float64"),
    }


def _sample(count: int, most: int) -> Ints:
    """Return the middles of at most `most` equal stretches of the indices below `count`."""
    size = min(count, most)
    return ((np.arange(size) + 0.5) * count / max(size, 1)).astype(np.int64)


def _placed(ax: Axes, xy: Any) -> Floats:
    """Return places on some axes in points from the top left of their figure."""
    xy = np.asarray(xy, float)
    pixels = ax.transData.transform(xy.reshape(-1, 2)).reshape(xy.shape)
    return (pixels * (1, -1) + (0, ax.figure.bbox.height)) * 72 / ax.figure.dpi


def _box(ax: Axes, extent: Sequence[float]) -> list[float]:
    corners = np.sort(_placed(ax, np.reshape(extent, (2, 2)).T), axis=0)
    return np.append(corners[0], corners[1] - corners[0]).round(2).tolist()


def _packed(array: Any, kind: str) -> dict[str, str]:
    data = zlib.compress(np.asarray(array, np.dtype(kind).newbyteorder("<")).tobytes(), 2)
    return {"type": kind, "data": base64.b64encode(data).decode()}
