"""Meshes with values at their points: VTK and PLY through meshio, and OFF."""

import contextlib
import io
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._checks import optional_module
from ..._files.disk import write_bytes
from ...errors import InputError
from ..data import Data, Options, require_size
from ..encoding import decode
from ..selection import chosen_channel, narrowed
from ..source import Source
from .common import chosen_key, damaged, library_errors
from .unread import VTK_REMEDY

OFF_KEYWORD = r"(ST)?(C)?(N)?(4)?(n)?OFF"
_NORMALS = ("nx", "ny", "nz", "normals")


def read_mesh(source: Source, options: Options) -> Data:
    """Return the values on a mesh in a .vtk, .vtu or .ply file."""
    content = source.content(remedy="simplify the mesh")
    name = "PLY" if content.startswith(b"ply") else "VTK"
    if re.search(rb"(?i)DATASET\s+POLYDATA", source.start):
        raise InputError(f"mtkit does not read VTK's POLYDATA; {VTK_REMEDY}")
    meshio = optional_module("meshio", "meshio", f"reading {name}")
    stated = _stated_counts(content)
    # meshio would wait for ever for the end of a header.
    if name == "PLY" and not re.search(rb"\nend_header\s", content):
        raise damaged(name, "its header has no end")
    with (
        _on_disk(source, content) as path,
        library_errors(name, VTK_REMEDY if content.startswith(b"#") else "save it again"),
        contextlib.redirect_stderr(io.StringIO()) as complaints,
    ):
        legacy = content.startswith(b"#")
        mesh = (meshio.ply if name == "PLY" else meshio.vtk if legacy else meshio.vtu).read(path)
    # It also goes on without the cells or arrays that it cannot read, and only prints that.
    if complaint := " ".join(complaints.getvalue().split()):
        raise InputError(f"part of it cannot be read ({complaint:.100}); save it with triangles")
    count = sum(len(block) for block in mesh.cells)
    if name == "PLY" and (len(mesh.points), count) != (
        stated.get(b"vertex", 0),
        stated.get(b"face", 0),
    ):
        raise damaged(name, "it has fewer points or faces than it states")
    return read_meshio(mesh, options)


def read_meshio(mesh: Any, options: Options) -> Data:
    """Return the values on a mesh of meshio's."""
    cells = [block.data for block in mesh.cells if block.type != "vertex"]
    if options.key in mesh.cell_data and options.key not in mesh.point_data:
        raise InputError(
            f"{options.key!r} has a value for each cell, and not for each point; convert it with "
            "ParaView's Cell Data to Point Data"
        )
    # A polyhedron is a list of its faces.
    cells = [
        b if isinstance(b, np.ndarray) else [np.unique(np.concatenate(c)) for c in b] for b in cells
    ]
    return _on_mesh(mesh.points, cells, mesh.point_data, options)


def _stated_counts(content: bytes) -> dict[bytes, int]:
    """Refuse the sizes that a file states, and return those of a PLY file's elements."""
    for counts in re.findall(
        rb"(?:\n(?:POINTS|CELLS|DIMENSIONS) |NumberOf(?:Points|Cells)=\")([\d ]+)", content
    ):
        require_size(tuple(int(n) for n in counts.split()[: 3 if len(counts.split()) == 3 else 1]))
    header = content.partition(b"end_header")[0] if content.startswith(b"ply") else b""
    elements = {name: int(n) for name, n in re.findall(rb"element (\w+) (\d+)", header)}
    require_size((max(elements.values(), default=0),))
    return elements


@contextlib.contextmanager
def _on_disk(source: Source, content: bytes) -> Iterator[Path]:
    """Give a path to the content, since meshio reads nothing else."""
    if source.path:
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
    names = [*_NORMALS[:3]] * bool(keyword[3])
    rest = len(extra) - len(names)
    names += ["value"] if rest == 1 else ["red", "green", "blue", "alpha", "s", "t"][:rest]
    values = dict(zip(names, extra, strict=False))
    return _on_mesh(table[:, :dimension], [faces] if faces else [], values, options)


def _on_mesh(points: Any, blocks: list[Any], arrays: dict[str, Any], options: Options) -> Data:
    """Return the chosen values with the cells, or else the points as a cloud."""
    likely = [name for name in arrays if name.lower() not in _NORMALS]
    if options.kind == "points" or not blocks or (not likely and options.key is None):
        if options.key is not None and options.kind != "points":
            raise InputError("it has points but no cells, so no mesh for `key=...`; leave that out")
        data = Data(points, _kind="points")
        if blocks and options.kind != "points":
            data = data._noting(
                "its mesh has no values, so its points were read as a cloud; settle it with "
                "`kind='points'`, or with `key='z'` for the height on the mesh",
                doubt=True,
            )
        return narrowed(data, options)
    arrays = arrays | {k: v for k, v in zip("xyz", points.T, strict=False) if k not in arrays}
    key = chosen_key(list(arrays), options.key, "point data", likely)
    table = np.reshape(arrays[key], (len(points), -1))
    values = table[:, chosen_channel(table.shape[1], options, "components")]
    cells = blocks[0] if len(blocks) == 1 else [cell for block in blocks for cell in list(block)]
    return narrowed(
        Data(values, notes=(f"its point data {key!r}",), _kind="mesh", _cells=cells), options
    )
