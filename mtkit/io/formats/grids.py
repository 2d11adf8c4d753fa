"""Grids in text with a header of their own: ESRI's and Perseus's."""

import math
import re

import numpy as np

from ..._remedies import advice
from ...errors import InputError
from ...tree.description import Axis, Description
from ..data import Data, Options, require_size
from ..encoding import decode
from ..nodata import holds
from ..source import Source
from .common import damaged, library_errors, spacing

_ESRI_LINE = re.compile(r"\s*([a-z][a-z_]+)[ \t]+(\S+)[ \t]*[\r\n]", re.IGNORECASE)
_PERSEUS_LINES = re.compile(r"\s*[1-9]\s*[\r\n](\s*-?[1-9][0-9]{0,8}[ \t]*[\r\n])")


def read_esri(source: Source, options: Options) -> Data:
    """Return an ESRI ASCII grid. Its rows may be broken over several lines."""
    text, header, at = decode(source.content(), options.encoding), {}, 0
    while (line := _ESRI_LINE.match(text, at)) and line[1].lower() not in ("nan", "inf"):
        header[line[1].lower()], at = line[2].replace(",", "."), line.end()
    with library_errors("ESRI grid"):
        shape = int(header["nrows"]), int(header["ncols"])
        require_size(shape)
        values = np.fromstring(text[at:].replace(",", "."), sep=" ")
        if values.size != math.prod(shape):
            raise damaged("ESRI grid", f"it has {values.size:,} values for its shape {shape}")
        declared = float(header.get("nodata_value", header.get("nodata", "nan")))
    with np.errstate(over="ignore"):
        # Programs that hold such grids in float32 write the same value with different digits.
        absent = holds(values.astype(np.float32) if abs(declared) > 1e30 else values, declared)
    axes = tuple(
        Axis(spacing=spacing(header.get(key, header.get("cellsize"))), toward=side)
        for key, side in (("dy", "south"), ("dx", "east"))
    )
    grid = np.ma.array(values, mask=absent).reshape(shape)
    return Data(grid, description=Description("grid", axes))


def perseus_shape(text: str) -> tuple[list[int], list[str]] | None:
    """Return the sizes and the cells, if a column of numbers starts with its own dimensions."""
    if not _PERSEUS_LINES.match(text):
        return None
    start = text.split(None, 10)
    stated = start[1 : 1 + int(start[0])]
    if len(stated) < int(start[0]) or not all(re.fullmatch(r"-?[0-9]{1,9}", n) for n in stated):
        return None
    sizes = list(map(int, stated))
    count = abs(math.prod(sizes))
    if not 0 < count < len(text) or re.search(r"\S[ \t]+\S|[,;]", text):
        return None
    cells = text.split()[1 + len(sizes) :]
    return (sizes, cells) if len(cells) == count else None


def read_perseus(sizes: list[int], cells: list[str], options: Options) -> Data:
    """Return the top cells of a Perseus file. As in GUDHI, a negative size is a periodic axis."""
    try:
        # The first dimension runs fastest.
        values = np.array(cells, float).reshape([abs(n) for n in sizes], order="F")
    except ValueError as error:
        raise InputError(f"a cell of this Perseus grid is no number ({error}); mend it") from None
    description = Description("grid", diagonals=True, periodic=tuple(size < 0 for size in sizes))
    data = Data(values, description=description).noting(
        (
            f"its first {len(sizes) + 1} lines were taken for the header of a Perseus grid; "
            + advice("settle it with `kind='grid'`, or with `kind='signal'` if they are data")
        ),
        doubt=options.kind != "grid",
    )
    if options.nodata is None and (values == -1).any() and (values[values != -1] >= 0).all():
        note = advice("if it marks absent cubes, pass `nodata=-1`")
        data = data.noting("-1 was read as a value, as GUDHI does; " + note, doubt=True)
    return data
