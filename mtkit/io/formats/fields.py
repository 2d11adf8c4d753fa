"""Choosing among the named arrays on a mesh or a structured grid."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ..._remedies import advice
from ...errors import InputError
from ...tree.description import Axis, Description, Quantity
from ..data import Data, Mesh, Options
from .common import chosen_channel, chosen_key, damaged, of_channel, spacing

NORMALS = ("nx", "ny", "nz", "normals")
_VALID, _GHOSTS = "vtkValidPointMask", "vtkGhostType"
_HIDDEN_POINT, _HIDDEN_CELL = 2, 32


def on_mesh(
    points: Any,
    blocks: list[Any],
    arrays: dict[str, Any],
    options: Options,
    is_curved: bool = False,
) -> Data:
    """Return the chosen values with the cells, or else the points as a cloud.

    Cells that are *curved* have further points on their edges or faces.
    """
    likely = _likely(arrays)
    if options.kind == "points" or not blocks or (not likely and options.key is None):
        if options.key is not None and options.kind != "points":
            raise InputError(
                advice("it has points but no cells, so no mesh for `key=...`; leave that out")
            )
        data = Data(points, description=Description("points"))
        if blocks and options.kind != "points":
            data = data.noting(
                advice(
                    "its mesh has no values, so its points were read as a cloud; settle it with "
                    "`kind='points'`, or with `key='z'` for the height on the mesh"
                ),
                doubt=True,
            )
        return data
    arrays = arrays | {k: v for k, v in zip("xyz", points.T, strict=False) if k not in arrays}
    key = chosen_key(list(arrays), options.key, "point data", likely)
    values = _component(arrays, key, len(points), options)
    cells = blocks[0] if len(blocks) == 1 else [cell for block in blocks for cell in list(block)]
    description = Description("mesh", quantity=Quantity(key))
    data = Data(values, description=description, mesh=Mesh(cells, points))
    if is_curved:
        data = data.noting(
            "it has cells of higher order, in which all points were taken as neighbours; to see "
            "the ridges within them, make them linear with Tessellate in ParaView or PyVista",
            doubt=True,
        )
    return of_channel(data.noting(f"its point data {key!r}"), options)


def on_grid(
    sizes: Sequence[int],
    at_points: dict[str, Any],
    at_cells: dict[str, Any],
    options: Options,
    steps: Sequence[Any] = (),
) -> Data:
    """Return the chosen point or cell data of a grid whose first axis runs fastest."""
    arrays = at_cells | at_points
    key = chosen_key(list(arrays), options.key, "arrays", _likely(arrays))
    on_points = key in at_points
    sizes = sizes if on_points else [max(size - 1, 1) for size in sizes]
    axes = {name: size for name, size in zip("zyx", sizes[::-1], strict=True) if size > 1}
    hidden = _HIDDEN_POINT if on_points else _HIDDEN_CELL
    values = _component(
        at_points if on_points else at_cells, key, math.prod(sizes), options, hidden
    )
    grid = values.reshape([*axes.values()] or [1])
    stated = dict(zip("xyz", map(spacing, steps), strict=False))
    along = tuple(Axis(name, spacing=stated.get(name)) for name in axes)
    data = Data(grid, description=Description("grid", along, Quantity(key)))
    return of_channel(data.noting(f"its {'point' if on_points else 'cell'} data {key!r}"), options)


def refuse_cell_data(
    at_points: Collection[str], at_cells: Collection[str], options: Options
) -> None:
    """Refuse values on the cells of a mesh, if they are asked for or are all that it has."""
    key = options.key
    if key is None and options.kind != "points" and not _likely(at_points):
        # meshio's own tags have a colon.
        key = next((name for name in _likely(at_cells) if ":" not in name), None)
    if key in at_cells and key not in at_points:
        raise InputError(
            f"{key!r} has a value for each cell, and not for each point; convert it with "
            "ParaView's Cell Data to Point Data"
            + ("" if options.key else advice(", or pass `kind='points'` or `key='z'`"))
        )


def _likely(arrays: Collection[str]) -> list[str]:
    return [name for name in arrays if name.lower() not in NORMALS and name[:3] != "vtk"]


def _component(
    arrays: dict[str, Any], key: str, count: int, options: Options, hidden: int = _HIDDEN_POINT
) -> Any:
    """Return one value for each item, masked where VTK marks it as blank."""
    if len(arrays[key]) != count:
        raise damaged("mesh", f"{key!r} has {len(arrays[key]):,} values, and not {count:,}")
    table = np.reshape(arrays[key], (count, -1))
    blank = np.ravel(arrays.get(_VALID, 1)) == 0
    blank = blank | (np.ravel(arrays.get(_GHOSTS, 0)).astype(int) & hidden > 0)
    values = table[:, chosen_channel(table.shape[1], options, "components")]
    return np.ma.array(values, mask=np.broadcast_to(blank, count))
