"""Marks as the script in the browser reads them: JSON, in the units of the figure's SVG."""

import base64
import json
import zlib
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from ..._arrays import Floats, Ints
from ...plot import style
from ...plot.comparisons.matrix import Entries
from ...plot.data.components import first_joined
from ...tree import MergeTree
from .items import vertex_key
from .marks import Cloud, Marks, Raster, in_view
from .zoom import WHOLE, Zoom

_CELLS_PER_POINT, _MOST_POINTS, _MOST_ENTRIES = 1.5, 20_000, 40_000
_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False)


def panel_id(index: int) -> str:
    """Return the id in the SVG of one of a widget's axes."""
    return f"panel_{index}"


def as_json(value: Any) -> str:
    """Return compact JSON."""
    return _ENCODER.encode(value)


def encode_marks(marks: Marks, ax: Axes, panel: int) -> str:
    """Return the marks on some axes that have been drawn, and so are in their final place."""

    def here(kind: list[Any]) -> list[Any]:
        return [mark for mark in kind if mark[0] is ax]

    kinds = {
        "points": [
            {"key": vertex_key(side, v), "side": side, "vertex": v, "at": at}
            for _, side, vertices, xy in here(marks.points)
            for v, at in zip(vertices.tolist(), _placed(ax, xy).round(2).tolist(), strict=True)
        ],
        "lines": [
            {"key": key, "path": path}
            for _, keys, xy in here(marks.lines)
            for key, path in zip(keys, _placed(ax, xy).round(1).tolist(), strict=True)
        ],
        "rasters": [_raster(in_view(one), marks.trees[one.side]) for one in here(marks.rasters)],
        "clouds": [_cloud(in_view(one), marks.trees[one.side]) for one in here(marks.clouds)],
        "grids": [_grid(ax, matrix) for _, matrix in here(marks.grids)],
    }
    return as_json({"panel": panel, **kinds})


def encode_frame(
    marks: Marks,
    keys: Iterable[str],
    axes: Sequence[Axes],
    zoom: Zoom,
    description: str,
    edition: int,
) -> str:
    """Return what concerns a whole figure, given the keys of all that has an item."""
    panel = {ax: index for index, ax in enumerate(axes)}
    described: dict[int, list[int]] = {side: [] for side in marks.trees}
    for whose, _, v in (key.partition(":") for key in keys if key[0].isdigit()):
        described[int(whose)].append(int(v))
    vertices = {side: np.array(some, np.int64) for side, some in described.items()}
    places = []
    for ax, side, place in marks.places:
        xy = _placed(ax, place(vertices[side])).round(1)
        known = np.isfinite(xy).all(axis=1)
        names = (vertex_key(side, v) for v in vertices[side][known].tolist())
        places.append({"panel": panel[ax], "at": dict(zip(names, xy[known].tolist(), strict=True))})
    parts: list[Raster | Cloud] = [*marks.rasters, *marks.clouds]
    used = {mark[0] for mark in (*marks.points, *marks.lines, *parts, *marks.grids)}
    panels = []
    for ax, index in panel.items():
        how, like = marks.zooms.get(ax, ("xy" if ax in used else "", ax))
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
            "edition": edition,
            "colours": {"paper": to_hex(style.paper(axes[0])), "ink": to_hex(style.ink())},
            "panels": panels,
            "places": places,
            "answers": {s: _answers(marks, s, vertices[s]) for s in {one.side for one in parts}},
            "level": level,
        }
    )


def _answers(marks: Marks, side: int, described: Ints) -> dict[str, list[int]]:
    """Return which leaf answers for each run of ranks, or -1, and where those runs start."""
    tree = marks.trees[side]
    leaves = described[described < tree.n_leaves]
    if marks.answering is not None:
        leaves = np.intersect1d(leaves, marks.answering)
    answers = np.append(leaves, -1)[first_joined(tree, leaves)]
    by_rank = answers[np.append(tree.ancestry.leaves, -1)]
    starts = np.flatnonzero(np.diff(by_rank, prepend=-2))
    return {"starts": starts.tolist(), "leaves": by_rank[starts].tolist()}


def _ranked(side: int, tree: MergeTree, leaves: Ints) -> dict[str, Any]:
    """Return places in the data by their leaves' depth-first ranks, in which a region is a range.

    A place with no leaf comes after all the others.
    """
    ranks = np.append(tree.ancestry.start[: tree.n_leaves], tree.n_leaves)[leaves]
    kind = "uint16" if tree.n_leaves < 2**16 else "uint32"
    return {"side": side, "ranks": _packed(ranks, kind)}


def _raster(raster: Raster, tree: MergeTree) -> dict[str, Any]:
    ax, side, leaves, extent = raster
    (left, right, bottom, top), (rows, columns) = extent, leaves.shape
    # The browser counts cells from the top left of the screen.
    corners = _placed(ax, [(left, top), (right, bottom)])
    across, down = np.where(corners[1] < corners[0], -1, 1)
    # No more cells than the pointer can tell apart.
    wide, high = np.ceil(np.abs(corners[1] - corners[0]) * _CELLS_PER_POINT).clip(1, 4000)
    leaves = leaves[::down, ::across][_sample(rows, int(high))][:, _sample(columns, int(wide))]
    return {"box": _box(ax, extent), "shape": leaves.shape, **_ranked(side, tree, leaves)}


def _cloud(cloud: Cloud, tree: MergeTree) -> dict[str, Any]:
    some = _sample(len(cloud.leaves), _MOST_POINTS)
    # Few binary digits, for the sake of compression.
    places = np.round(_placed(cloud.ax, cloud.xy[some]) * 16) / 16
    return {"xy": _packed(places, "float32"), **_ranked(cloud.side, tree, cloud.leaves[some])}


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
    data = zlib.compress(np.asarray(array, np.dtype(kind).newbyteorder("<")).tobytes(), 1)
    return {"type": kind, "data": base64.b64encode(data).decode()}
