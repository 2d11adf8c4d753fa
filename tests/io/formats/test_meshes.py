import gzip
import sys

import meshio
import numpy as np
import pytest
from scipy.spatial import Delaunay

import mtkit as mt
from mtkit.io import data
from tests.optional import optional
from tests.reading import silently, watched

gudhi = optional("gudhi")

rng = np.random.default_rng(0)
POINTS, VALUES = rng.random((60, 3)), rng.random(60)
FACES = Delaunay(POINTS[:, :2]).simplices
TREE = mt.from_mesh(FACES, VALUES)


def written(path, arrays, cells=(("triangle", FACES),), **options):
    meshio.Mesh(POINTS, list(cells), arrays).write(path, **options)
    return path


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("suffix", ["vtk", "vtu", "ply"])
def test_point_data(tmp_path, suffix, binary, monkeypatch):
    path = written(tmp_path / f"a.{suffix}", {"f": VALUES}, binary=binary)
    np.testing.assert_allclose(silently(mt.as_tree, path).diagram(), TREE.diagram(), rtol=1e-10)
    content = path.read_bytes()
    (tmp_path / "packed").write_bytes(gzip.compress(content))
    assert mt.as_tree(tmp_path / "packed") == mt.as_tree(path)
    for size in (40, 100, len(content) // 2, len(content) - 90):
        (tmp_path / "cut").write_bytes(content[:size])
        with pytest.raises(mt.InputError):
            mt.as_tree(tmp_path / "cut")
    monkeypatch.setattr(data, "MAX_VALUES", 59)
    with pytest.raises(mt.InputError, match="limit of 59"):
        mt.as_tree(path)


def test_choosing_among_point_data(tmp_path):
    cells = [("tetra", Delaunay(POINTS).simplices), ("line", [[0, 1]])]
    holed = np.where(VALUES < 0.1, np.nan, VALUES)
    path = written(tmp_path / "a.vtu", {"f": holed, "flow": POINTS * 2}, cells)
    blocks = meshio.Mesh(POINTS, cells).cells
    expected = mt.from_mesh(blocks, VALUES, superlevel=True, mask=VALUES < 0.1)
    assert mt.as_tree(path, key="f", superlevel=True, missing="mask") == expected
    assert mt.as_tree(path, key="flow", channel=2) == mt.from_mesh(blocks, 2 * POINTS[:, 1])
    assert mt.as_tree(path, kind="points") == mt.from_points(POINTS)
    for options, message in [
        ({}, "key='f'"),
        ({"key": "flow"}, "3 components"),
        ({"key": "z", "kind": "grid"}, "is a mesh"),
    ]:
        with pytest.raises(mt.InputError, match=message):
            mt.as_tree(path, **options)
    assert "on a mesh" in watched(mt.read_data, path, key="z")[1]


@pytest.mark.parametrize("suffix", ["off", "ply"])
def test_a_mesh_with_no_values(tmp_path, suffix):
    path = written(tmp_path / f"a.{suffix}", {})
    tree, warned = watched(mt.as_tree, path)
    assert tree == mt.from_points(POINTS) and "key='z'" in warned
    assert silently(mt.as_tree, path, key="z") == mt.from_mesh(FACES, POINTS[:, 2])


@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_the_clouds_that_gudhi_writes(tmp_path, dimension):
    cloud = np.random.default_rng(0).random((9, dimension))
    gudhi.write_points_to_off_file(str(tmp_path / "a.off"), cloud)
    assert silently(mt.as_tree, tmp_path / "a.off") == mt.from_points(cloud)


def test_off_with_comments_colours_and_polygons(tmp_path):
    path, red = tmp_path / "a.off", [0, 5, 4, 6, 1]
    points = "".join(f"{k} 0 0 {value} 0 0 255\n" for k, value in enumerate(red))
    path.write_text(f"# made today\nCOFF 5 2 0\n\n{points}3 0 1 2 # first\n4 1 2 3 4 9 9 9\n")
    assert mt.as_tree(path, key="red") == mt.from_mesh([[0, 1, 2], [1, 2, 3, 4]], red)
    path.write_text(f"COFF\n6 0 0\n{points}")
    with pytest.raises(mt.InputError, match="states 6 points"):
        mt.as_tree(path)
    path.write_text("OFF\n3\n1\n2\n")
    assert mt.as_tree(path) == mt.from_array([3, 1, 2])


def test_a_structured_grid_is_a_grid(tmp_path):
    header = "ASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 1\nORIGIN 0 0 0\nSPACING 1 1 1\n"
    values = "POINT_DATA 6\nSCALARS f float 1\nLOOKUP_TABLE default\n0 7 2 8 1 9\n"
    (path := tmp_path / "a.vtk").write_text(f"# vtk DataFile Version 3.0\nf\n{header}{values}")
    assert silently(mt.as_tree, path) == mt.from_array([[0, 7, 2], [8, 1, 9]])


@pytest.fixture
def without_vtk(monkeypatch):
    for name in ("vtkmodules", "vtkmodules.vtkIOXML"):
        monkeypatch.setitem(sys.modules, name, None)


def test_the_way_to_read_polygonal_data(tmp_path, without_vtk):
    (path := tmp_path / "a.vtp").write_text('<VTKFile type="PolyData"></VTKFile>')
    with pytest.raises(mt.MtkitError, match="pip install vtk"):
        mt.as_tree(path)


def test_cells_that_meshio_would_drop_are_refused(tmp_path, without_vtk):
    path = written(tmp_path / "a.vtu", {"f": VALUES}, binary=False)
    start, types, rest = path.read_text().partition('Name="types"')
    path.write_text(start + types + rest.replace("\n5\n", "\n6\n", 1))
    with pytest.raises(mt.InputError, match="cannot be read"):
        mt.as_tree(path)
