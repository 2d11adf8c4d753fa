"""Projections of clouds and meshes."""

import math
from typing import Any

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ...tree import MergeTree, positions
from ...tree.domain import Domain
from . import raster
from .base import (
    Projection,
    Scale,
    Window,
    entry_heights,
    first_value,
    padded_limits,
    value_label,
    with_unit,
)

MOST_POINTS, _MESH_PIXELS = 40_000, 480


def of_points(
    tree: MergeTree,
    domain: Domain,
    beside: MergeTree | None,
    facing: Floats | None,
    window: Window | None,
) -> Projection:
    """Return the projection of a cloud or a mesh."""
    assert domain.points is not None
    # In a fixed order, so that each of two trees arrives at the very same view.
    parts = [one.domain.places() for one in (tree, beside) if one and one.domain]
    both = np.vstack(sorted(parts, key=lambda part: (len(part), part[:99].tobytes())))
    origin, directions, labels, note = _basis(tree, both, facing)
    flat, outline = (domain.points - origin) @ directions.T, (both - origin) @ directions.T
    values, margin = domain.floats(), 0.07 if domain.cells is None else 0.02
    x, y = (Scale(labels[k], padded_limits(outline[:, k], margin)) for k in (0, 1))
    if both.shape[1] == 1 and tree.description.kind == "mesh":
        flat[:, 1], y = values, Scale(value_label(tree), padded_limits(values, 0.1))
    elif both.shape[1] == 1:
        flat[:, 1] = np.arange(len(flat)) * (math.sqrt(5) - 1) / 2 % 1
        y, note = Scale("", (-0.5, 1.5), "none"), "spread upward, to be told apart"
    ratio = np.diff(y.limits)[0] / np.diff(x.limits)[0]
    equal = both.shape[1] > 1 and 1 / 6 <= ratio <= 4
    if (
        both.shape[1] == 3
        and tree.description.kind == "mesh"
        and np.linalg.det(directions) < 0
        and note
    ):
        x = x._replace(limits=x.limits[::-1])  # or the reader would see its mirror image
    if window:
        x, y = x._replace(limits=window[0]), y._replace(limits=window[1])
    common: dict[str, Any] = {"x": x, "y": y, "place": lambda i: flat[i, :2], "equal": equal}
    shown, links = ~np.isnan(values), None
    if domain.cells is not None:
        solid = raster.is_solid(domain.cells, domain.points)
        faces = raster.triangles(domain.cells, solid)
        faces = faces[shown[faces].all(axis=1)]
        if len(faces) and both.shape[1] > 1:
            if solid:
                note = f"{first_value(tree)}, {note}"
            return _surface(tree, values, flat, faces, solid, common | {"note": note})
        starts = (np.cumsum(domain.cells.sizes) - domain.cells.sizes)[domain.cells.sizes > 1]
        links = domain.cells.corners[starts[:, None] + [0, 1]].astype(np.int64)
        links = links[shown[links].all(axis=1)]
    items = np.flatnonzero(shown)
    if len(items) > MOST_POINTS:
        note += "; " * bool(note) + f"{MOST_POINTS:,} of {len(items):,} points"
        items = np.sort(np.random.default_rng(0).choice(items, MOST_POINTS, replace=False))
    return Projection(tree, "points", items, values[items], note=note, links=links, **common)


def _basis(
    tree: MergeTree, both: Floats, facing: Floats | None
) -> tuple[Floats, Floats, list[str], str]:
    """Return an origin, the directions right, up and forward, their labels, and a note."""
    count, labels = (
        both.shape[1],
        [with_unit(axis.name, axis.unit) for axis in positions.axes(tree)],
    )
    spread = np.ptp(both, axis=0)
    is_mesh = tree.description.kind == "mesh"
    if (spread > 0).sum() <= 2 or (is_mesh and count == 3):
        # Look along the thinnest axis; along z, unless another is clearly thinner.
        order = np.argsort(-spread * 0.6 ** (np.arange(count) == 2), kind="stable")
        side = 1
        if facing is not None and count == 3 and spread.min() > 0.3 * spread.max():
            offset = (facing - both.min(axis=0)) / spread - 0.5
            order = np.argsort(np.abs(offset), kind="stable")
            side = -1 if offset[order[2]] < 0 else 1
        order = np.append(np.sort(order[:2]), order[2:3])
        directions = np.pad(np.eye(count)[order], ((0, 3 - len(order)), (0, 0)))
        directions[2] *= side
        note = f"seen from {'− +'[side + 1]}{labels[order[2]]}" if (spread > 0).sum() > 2 else ""
        return np.zeros(count), directions, [*(labels[k] for k in order), ""][:2], note
    origin = both.mean(axis=0)
    sample = (both[:: 1 + len(both) // 2000] - origin) / spread.max()
    _, sizes, directions = np.linalg.svd(sample, full_matrices=False)
    directions = np.pad(directions[:3], ((0, 3 - len(sizes[:3])), (0, 0)))
    # The long tail points right and up, so that like clouds look alike whatever their axes.
    directions *= np.where(((sample @ directions.T) ** 3).sum(axis=0) < 0, -1, 1)[:, None]
    share = (sizes[:2] ** 2).sum() / ((sizes**2).sum() or 1)
    labels = ["principal axis 1", "principal axis 2"]
    return origin, directions, labels, f"{count} dimensions; {share:.0%} of the variance shown"


def _surface(
    tree: MergeTree, values: Floats, flat: Floats, faces: Ints, solid: bool, common: dict[str, Any]
) -> Projection:
    """Return the image of a mesh: its nearest faces or, of a solid, the values that enter first."""
    (left, right), (bottom, top) = common["x"].limits, common["y"].limits
    unit = (flat[:, :2] - (left, top)) / (right - left, bottom - top)
    ratio = abs((top - bottom) / (right - left)) if common["equal"] else 0.62
    side = raster.affordable_side(unit, faces, _MESH_PIXELS)
    shape = round(side * min(ratio, 1)), round(side / max(ratio, 1))
    pixels = unit * shape[::-1] - 0.5
    triangle, weights = raster.rasterise(
        pixels, faces, entry_heights(tree, values) if solid else -flat[:, 2], shape
    )
    corners, empty = faces[triangle], triangle < 0
    nearest = np.take_along_axis(corners, weights.argmax(axis=2)[..., None], 2)[..., 0]
    seen = np.where(empty, np.nan, (values[corners] * weights).sum(axis=2))
    if not solid and np.ptp(flat[faces, 2]) > 0:
        spokes = (flat[faces[:, 1:]] - flat[faces[:, :1]]) / abs(right - left)
        normal = np.cross(spokes[:, 0], spokes[:, 1])
        light = np.abs(normal[:, 2]) / np.maximum(np.linalg.norm(normal, axis=1), 1e-300)
        front = np.where(empty, -np.inf, (flat[corners, 2] * weights).sum(axis=2))

        def is_behind(items: Ints) -> Bools:
            column, row = (
                np.clip(np.round(pixels[items]), 0, np.array(shape[::-1]) - 1).astype(int).T
            )
            return front[row, column] - flat[items, 2] > 0.04 * abs(right - left)

        common = common | {"light": light[triangle], "is_behind": is_behind}
    extent = (left, right, bottom, top)
    return Projection(tree, "image", np.where(empty, -1, nearest), seen, extent=extent, **common)
