"""Files that VTK wrote. These run only where PyVista is installed."""

import numpy as np
import pytest

import mtkit as mt
from mtkit.io import data
from tests.reading import silently

pv = pytest.importorskip("pyvista")

VOLUME = np.random.default_rng(0).random((3, 4, 5))


def image():
    grid = pv.ImageData(dimensions=(5, 4, 3))
    grid["f"] = VOLUME.ravel()
    return grid


def sphere():
    mesh = pv.Sphere(theta_resolution=12, phi_resolution=9)
    mesh["f"] = np.random.default_rng(0).random(mesh.n_points)
    return mesh


ON_GRID, ON_SPHERE = mt.from_array(VOLUME), mt.from_mesh(sphere().regular_faces, sphere()["f"])
KINDS = [
    (sphere(), "vtp", ON_SPHERE),
    (sphere().strip(), "vtp", ON_SPHERE),
    (sphere().strip().cast_to_unstructured_grid(), "vtu", ON_SPHERE),
    (image(), "vti", ON_GRID),
    (image().cast_to_rectilinear_grid(), "vtr", ON_GRID),
    (image().cast_to_structured_grid(), "vts", ON_GRID),
]


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("legacy", [False, True])
@pytest.mark.parametrize(("dataset", "suffix", "tree"), KINDS)
def test_every_kind(tmp_path, monkeypatch, capfd, dataset, suffix, tree, legacy, binary):
    dataset.save(path := tmp_path / f"a.{'vtk' if legacy else suffix}", binary=binary)
    for value in (dataset, path):
        np.testing.assert_allclose(silently(mt.as_tree, value).diagram(), tree.diagram(), 1e-9)
    content = path.read_bytes()
    for size in (150, len(content) // 2):
        (tmp_path / "cut").write_bytes(content[:size])
        with pytest.raises(mt.InputError):
            mt.as_tree(tmp_path / "cut", key="f")
    # meshio, which is tried first, has no switch for its remark on strips. VTK must be silent.
    assert all("meshio" in line for line in capfd.readouterr().err.splitlines())
    monkeypatch.setattr(data, "MAX_VALUES", 59)
    with pytest.raises(mt.InputError, match="limit of 59"):
        mt.as_tree(path)


def test_a_line_joins_only_its_neighbours():
    line = pv.PolyData(np.eye(4, 3), lines=[4, 0, 1, 2, 3])
    line["f"] = [0, 5, 1, 3]
    assert mt.as_tree(line).diagram().tolist() == [[0, np.inf], [1, 5]]


def test_cell_data_and_invalid_points_of_an_image():
    grid = image()
    grid.cell_data["g"] = VOLUME[1:, 1:, 1:].ravel()
    grid["vtkValidPointMask"] = (VOLUME.ravel() > 0.1).astype("i1")
    assert mt.as_tree(grid, key="g") == mt.from_array(VOLUME[1:, 1:, 1:])
    expected = mt.from_array(VOLUME, mask=VOLUME <= 0.1, periodic=[2])
    assert mt.as_tree(grid, key="f", missing="mask", periodic="x") == expected
    assert mt.as_tree(grid, kind="points") == mt.from_points(grid.points)
