"""Meshes with values at their points: VTK, PLY and OFF files."""

import contextlib
import importlib.util
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._checks import optional_module
from ..._files.disk import write_bytes
from ...errors import InputError, MissingDependencyError
from ..data import Data, Options, require_size
from ..encoding import decode
from ..source import Source
from .common import damaged, library_errors
from .fields import NORMALS, on_grid, on_mesh, refuse_cell_data
from .vtk import loaded, read_dataset

OFF_KEYWORD = r"(ST)?(C)?(N)?(4)?(n)?OFF"
_STRUCTURED = re.compile(
    rb"(?is)\nDATASET\s+(?:STRUCTURED|RECTILINEAR).*?\nDIMENSIONS\s+(\d+)\s+(\d+)\s+(\d+)"
)
_HIGHER_ORDER = re.compile(r"(?!poly)[a-z]+\d+|VTK_(LAGRANGE|BEZIER|HIGHER)\w+")
_SPACING = re.compile(rb"(?i)\nSPACING (.*)")


def read_mesh(source: Source, options: Options) -> Data:
    """Return the values on a mesh or a grid in a VTK or PLY file."""
    content = source.content(remedy="simplify the mesh")
    stated = _stated_counts(content)
    if content.startswith(b"ply"):
        return read_meshio(_by_meshio(source, _with_known_types(content), "PLY", stated), options)
    mesh, has_vtk = None, importlib.util.find_spec("vtkmodules") is not None
    if not re.search(
        rb"(?i)\nDATASET\s+POLYDATA|<VTKFile(?![^>]*\"UnstructuredGrid)", source.start
    ):
        try:
            mesh = _by_meshio(source, content, "VTK", stated)
        except (InputError, MissingDependencyError):
            if not has_vtk:
                raise
    if mesh is None:
        # Where text ends on a digit too early, VTK makes up the rest instead of complaining.
        if re.search(rb"(?i)\nASCII\s", source.start) and not content[-1:].isspace():
            content += b"\n"
        with _on_disk(source, content) as path, library_errors("VTK"):
            dataset = loaded(path, source.start)
        return read_dataset(dataset, options)
    if (sizes := _STRUCTURED.search(source.start)) and options.kind != "points":
        at_cells = {name: blocks[0] for name, blocks in mesh.cell_data.items()}
        steps = found[1].split() if (found := _SPACING.search(source.start)) else ()
        return on_grid(list(map(int, sizes.groups())), mesh.point_data, at_cells, options, steps)
    return read_meshio(mesh, options)


def _by_meshio(source: Source, content: bytes, name: str, stated: dict[bytes, int]) -> Any:
    """Return meshio's mesh, if it could read all of the file."""
    meshio = optional_module("meshio", "meshio", f"reading {name}")
    remedy = "save it again" + " or, if it is sound, run `pip install vtk`" * (name == "VTK")
    # meshio would wait for ever for the end of a header.
    if name == "PLY" and not re.search(rb"\nend_header\s", content):
        raise damaged(name, "its header has no end")
    if len(re.findall(rb"<Piece\s+Number", content)) > 1:
        raise InputError("it has several pieces, of which meshio reads one; run `pip install vtk`")
    with _on_disk(source, content) as path, library_errors(name, remedy):
        legacy = content.startswith(b"#")
        mesh = (meshio.ply if name == "PLY" else meshio.vtk if legacy else meshio.vtu).read(path)
    # It also goes on without the cells or arrays that it cannot read, and only prints that.
    count = sum(len(block) for block in mesh.cells)
    cells = re.search(rb"(?i)NumberOfCells=\" *(\d+)|\nCELL_TYPES +(\d+)", content)
    if name == "VTK" and cells and count < int(cells[1] or cells[2]):
        raise InputError(f"some of its cells cannot be read, such as strips or lines; {remedy}")
    arrays = re.search(rb"(?s)<PointData[^>]*(?<!/)>.*?</PointData>", content)
    if arrays and arrays[0].count(b"<DataArray") > len(mesh.point_data):
        raise InputError(f"some of its point data cannot be read; {remedy}")
    if name == "PLY" and (len(mesh.points), count) != (
        stated.get(b"vertex", 0),
        stated.get(b"face", 0),
    ):
        raise damaged(name, "it has fewer points or faces than it states")
    return mesh


def _with_known_types(content: bytes) -> bytes:
    """Return a PLY file with uint8 for uchar and so on. meshio reads a binary uchar as signed."""
    header, end, body = content.partition(b"end_header")
    for theirs, ours in ((b"uchar", b"uint8"), (b"char", b"int8"), (b"ushort", b"uint16")):
        header = re.sub(rb"(?m)^(property +(?:list +)?)%b " % theirs, rb"\1%b " % ours, header)
    return header + end + body


def read_meshio(mesh: Any, options: Options) -> Data:
    """Return the values on a mesh of meshio's."""
    cells = [block.data for block in mesh.cells if block.type != "vertex"]
    refuse_cell_data(mesh.point_data, mesh.cell_data, options)
    is_curved = any(_HIGHER_ORDER.fullmatch(block.type) for block in mesh.cells)
    # A polyhedron is a list of its faces.
    cells = [
        b if isinstance(b, np.ndarray) else [np.unique(np.concatenate(c)) for c in b] for b in cells
    ]
    return on_mesh(mesh.points, cells, mesh.point_data, options, is_curved)


def _stated_counts(content: bytes) -> dict[bytes, int]:
    """Refuse the sizes that a file states, and return those of a PLY file's elements."""
    for counts in re.findall(rb"(?i)\nDIMENSIONS\s+(\d+)\s+(\d+)\s+(\d+)", content):
        require_size(tuple(map(int, counts)))
    for extent in re.findall(rb"Extent=\"\s*(-?\d+(?:\s+-?\d+){5})", content):
        require_size(tuple(np.diff([int(n) for n in extent.split()])[::2] + 1))
    keywords = rb"POINTS|CELLS|POLYGONS|LINES|VERTICES|TRIANGLE_STRIPS|POINT_DATA|CELL_DATA"
    counted = re.findall(rb"(?i)(?:\n(?:%b) +|NumberOf\w+=\" *)(\d+)" % keywords, content)
    require_size((max(map(int, counted), default=0),))
    header = content.partition(b"end_header")[0] if content.startswith(b"ply") else b""
    elements = {name: int(n) for name, n in re.findall(rb"element (\w+) (\d+)", header)}
    require_size((max(elements.values(), default=0),))
    return elements


@contextlib.contextmanager
def _on_disk(source: Source, content: bytes) -> Iterator[Path]:
    """Give a path to the content, since the libraries read nothing else."""
    if source.path and len(content) == source.size and content.startswith(source.start):
        yield source.path
        return
    with tempfile.TemporaryDirectory() as folder:
        write_bytes(Path(folder, "mesh"), content)
        yield Path(folder, "mesh")


def read_off(source: Source, options: Options) -> Data:
    """Return the points or the mesh in an OFF file. Numbers after a point's are its values."""
    text = re.sub(r"#.*", "", decode(source.content(), options.encoding))
    text = re.sub(r"\A\s*(?i:off\b|(?=\d))", "OFF ", text)
    keyword = re.match(rf"\s*{OFF_KEYWORD}", text)
    assert keyword
    rows = [words for line in text[keyword.end() :].splitlines() if (words := line.split())]
    with library_errors("OFF"):
        header = rows.pop(0)
        if keyword[5] and len(header) == 1:
            header += rows.pop(0)
        dimension = (int(header.pop(0)) if keyword[5] else 3) + bool(keyword[4])
        n_points, n_faces = int(header[0]), int(header[1])
        if len(rows) < n_points + n_faces or not n_points:
            raise damaged("OFF", f"it states {n_points:,} points and {n_faces:,} faces")
        table = np.array(rows[:n_points], float)
        faces = [[int(v) for v in row[1 : 1 + int(row[0])]] for row in rows[n_points:][:n_faces]]
        if any(len(face) != int(row[0]) for face, row in zip(faces, rows[n_points:], strict=False)):
            raise damaged("OFF", "a face lacks some of its vertices")
    if len(rows) > n_points + n_faces + (
        int(header[2]) if header[2:] and header[2].isdecimal() else 0
    ):
        raise damaged("OFF", f"it has more than the {n_points:,} points that it states")
    # Point clouds of any dimension are often written under the plain keyword.
    dimension = dimension if faces or keyword[0].strip() != "OFF" else table.shape[1]
    extra = table[:, dimension:].T
    names = [*NORMALS[:3]] * bool(keyword[3])
    rest = len(extra) - len(names)
    names += ["value"] if rest == 1 else ["red", "green", "blue", "alpha", "s", "t"][:rest]
    values = dict(zip(names, extra, strict=False))
    return on_mesh(table[:, :dimension], [faces] if faces else [], values, options)
