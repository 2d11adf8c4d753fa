"""Meshes as images whose pixels know their vertex: arrays only."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ...tree.domain import Cells

# Solids lie many triangles deep, so their images are made coarser to stay within this.
_MOST_FRAGMENTS = 2_500_000


class Fragments(NamedTuple):
    """What is seen at each pixel: a triangle, or -1, and the weights of its three corners."""

    triangle: Ints
    weights: Floats


def is_solid(cells: Cells, points: Floats) -> bool:
    """Return whether cells fill space, as tetrahedra do, and are not pieces of a surface."""
    starts = (np.cumsum(cells.sizes) - cells.sizes)[cells.sizes > 3]
    if points.shape[1] < 3 or not starts.size:
        return False
    some = slice(None, None, 1 + len(starts) // 500)
    last = cells.sizes[cells.sizes > 3][some] - 1
    places = starts[some, None] + np.column_stack(np.broadcast_arrays(0, 1, 2, last))
    corners = points[cells.corners[places], :3]
    edges = corners[:, 1:] - corners[:, :1]
    with np.errstate(all="ignore"):
        edges /= np.linalg.norm(edges, axis=2, keepdims=True)
        return bool(np.median(np.abs(np.linalg.det(np.nan_to_num(edges)))) > 0.15)


def triangles(cells: Cells, solid: bool) -> Ints:
    """Return triangles that cover the cells: a fan for each, and for a solid its far faces too."""
    sizes = cells.sizes.astype(np.int64)
    cell, k = _runs(np.maximum(sizes - 2, 0))
    first, size = (np.cumsum(sizes) - sizes)[cell], sizes[cell]
    places = [np.column_stack([first, first + k + 1, first + k + 2])]
    if solid:
        places.append(first[:, None] + (k[:, None] + [1, 2, 3]) % size[:, None])
    found = cells.corners[np.concatenate(places)].astype(np.int64)
    if not solid:
        return found
    found.sort(axis=1)
    found = found[np.lexsort(found.T)]
    return found[np.append(True, np.diff(found, axis=0).any(axis=1))]


def rasterise(xy: Floats, faces: Ints, depth: Floats, shape: tuple[int, int]) -> Fragments:
    """Return the face of least depth at each pixel. `xy` is in pixels, with centres at 0, 1, …."""
    x, y = xy[faces, 0], xy[faces, 1]
    area = _twice_areas(x, y)
    top = np.maximum(np.ceil(y.min(axis=1)), 0).astype(np.int64)
    bottom = np.minimum(np.floor(y.max(axis=1)), shape[0] - 1).astype(np.int64)
    face, row = _runs(np.where(np.abs(area) > 1e-12, np.maximum(bottom - top + 1, 0), 0))
    row += top[face]
    # Along a row, the weight of each corner is offset + slope * column, and must not be negative.
    (x1, y1), (x2, y2) = ((np.roll(x, -k, 1)[face], np.roll(y, -k, 1)[face]) for k in (1, 2))
    slope = (y1 - y2) / area[face, None]
    offset = (x1 * y2 - x2 * y1 + (x2 - x1) * row[:, None]) / area[face, None]
    with np.errstate(all="ignore"):
        zero = -(offset + 1e-9) / slope
    left = np.ceil(np.where(slope > 0, zero, 0).max(axis=1, initial=0).clip(0, shape[1]))
    right = np.floor(np.where(slope < 0, zero, np.inf).min(axis=1).clip(-1, shape[1] - 1))
    span, column = _runs(np.maximum(right - left + 1, 0).astype(np.int64))
    column += left.astype(np.int64)[span]
    corners = depth[faces[face]]
    level = (offset * corners).sum(axis=1)[span] + (slope * corners).sum(axis=1)[span] * column
    pixel = row[span] * shape[1] + column
    least = np.full(shape[0] * shape[1], np.inf)
    np.minimum.at(least, pixel, level)
    seen = np.flatnonzero(level == least[pixel])
    triangle, weights = np.full(len(least), -1), np.zeros((len(least), 3))
    triangle[pixel[seen]] = face[span[seen]]
    weights[pixel[seen]] = offset[span[seen]] + slope[span[seen]] * column[seen, None]
    return Fragments(triangle.reshape(shape), weights.reshape(*shape, 3))


def affordable_side(unit_xy: Floats, faces: Ints, most: int) -> int:
    """Return how many pixels a side can have, for a mesh that is scaled to fit a unit square."""
    covered = np.abs(_twice_areas(unit_xy[faces, 0], unit_xy[faces, 1])).sum() / 2
    return int(np.clip(np.sqrt(_MOST_FRAGMENTS / max(covered, 1e-9)), 40, most))


def _twice_areas(x: Floats, y: Floats) -> Floats:
    return (x[:, 1] - x[:, 0]) * (y[:, 2] - y[:, 0]) - (x[:, 2] - x[:, 0]) * (y[:, 1] - y[:, 0])


def _runs(lengths: Ints) -> tuple[Ints, Ints]:
    """Return, for runs of some lengths laid end to end, the run of each entry and its place."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]
