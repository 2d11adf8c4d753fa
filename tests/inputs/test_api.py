import collections

import meshio
import networkx as nx
import numpy as np
import pytest
import xarray as xr
from scipy import sparse
from scipy.cluster.hierarchy import linkage, to_tree
from scipy.spatial.distance import pdist, squareform
from sklearn.cluster import AgglomerativeClustering

import mtkit as mt
from tests.optional import optional
from tests.reading import same, silently, watched

gudhi = optional("gudhi")

rng = np.random.default_rng(0)
GRID, X = rng.random((5, 6)), rng.random((7, 2))
D, STRIP = squareform(pdist(X)), [[0, 1, 2], [1, 2, 3], [2, 3, 4]]
FIELD = xr.DataArray(GRID, dims=("lat", "lon"))
BANDS = xr.DataArray([GRID, -GRID], dims=("band", "y", "x"))
MASKED = np.ma.masked_less(GRID, 0.1)
MODEL = AgglomerativeClustering(linkage="single", compute_distances=True).fit(X)


@pytest.mark.parametrize(
    ("value", "options", "expected"),
    [
        (
            GRID[0],
            {"superlevel": True, "leaves": 1},
            mt.prune(mt.from_array(GRID[0], True), leaves=1),
        ),
        (X, {"cech": True, "metric": "manhattan"}, mt.from_points(X, "cech", "cityblock")),
        (GRID, {"periodic": [1]}, mt.from_array(GRID, periodic=[1])),
        (GRID[:, :1], {"periodic": 0}, mt.from_array(GRID[:, 0], periodic=True)),
        (FIELD, {"periodic": "lon"}, mt.from_array(GRID, periodic=[1])),
        (xr.Dataset({"a": FIELD, "b": -FIELD}), {"key": "b"}, mt.from_array(-GRID)),
        (BANDS, {"channel": 2}, mt.from_array(-GRID)),
        (np.dstack([GRID, -GRID, GRID]), {"channel": 2}, mt.from_array(-GRID)),
        (list(MASKED), {"kind": "grid"}, mt.from_array(MASKED)),
        (
            MASKED.filled(-9),
            {"kind": "grid", "nodata": -9, "missing": "mask"},
            mt.from_array(MASKED),
        ),
        (sparse.csr_array(D), {}, mt.from_distances(sparse.csr_array(D))),
        (sparse.csr_array(X), {"kind": "points"}, mt.from_points(X)),
        ([row[:k] for k, row in enumerate(D)], {"kind": "distances"}, mt.from_distances(D)),
        (np.where(D > 0.7, np.inf, D), {"kind": "distances"}, mt.from_distances(D)),
        (MODEL, {}, mt.from_linkage(MODEL)),
        (to_tree(linkage(X)), {}, mt.from_linkage(linkage(X))),
        (mt.to_networkx(mt.from_array(GRID)), {}, mt.from_array(GRID)),
        (
            meshio.Mesh(X[:5], [("triangle", STRIP)], {"f": GRID[:, 0]}),
            {},
            mt.from_mesh(STRIP, GRID[:, 0]),
        ),
    ],
)
def test_each_value_goes_to_its_builder(value, options, expected):
    assert silently(mt.as_tree, value, **options) == expected


@pytest.mark.parametrize(
    ("value", "options", "message"),
    [
        (GRID, {}, "kind='grid'"),
        (GRID, {"each": "row"}, "gives 5 trees.*as_trees"),
        (GRID, {"each": "row", "by": 1}, "give one of them"),
        (GRID, {"colums": 1}, "not an option; they are by, cech"),
        (GRID, {"kind": "image"}, "kind must be"),
        (GRID, {"kind": "grid", "channel": 2}, "no channel 2"),
        (GRID, {"nodata": "x"}, "must be a number"),
        (X, {"periodic": True}, "applies to signal and grid"),
        (BANDS, {}, "2 channels.*channel=1"),
        (sparse.csr_array(X), {}, "sparse"),
        (nx.path_graph(3), {}, "no attribute 'height'"),
        (None, {}, "NoneType"),
    ],
)
def test_bad_input(value, options, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.as_tree(value, **options)


def test_gudhis_complexes():
    assert silently(mt.as_tree, gudhi.CubicalComplex(vertices=GRID)) == mt.from_array(GRID)
    with pytest.raises(mt.InputTypeError, match="create_simplex_tree"):
        mt.as_tree(gudhi.RipsComplex(points=X))


def test_distances_taken_for_points_get_a_warning():
    tree, warned = watched(mt.as_tree, D[:3, :3])
    assert tree.n_leaves == 3 and "distance matrix" in warned


def test_several_inputs_keep_their_names(tmp_path):
    for k in range(2):
        np.save(tmp_path / f"{k}.npy", GRID[k])
    expected = [mt.from_array(row) for row in GRID[:2]]
    names = [str(tmp_path / f"{k}.npy") for k in range(2)]
    assert mt.as_trees(tmp_path / "*.npy") == dict(zip(names, expected, strict=True))
    assert mt.as_trees({"a": GRID[0], "b": names[1]}) == {"a": expected[0], names[1]: expected[1]}
    frames = mt.as_trees(BANDS.rename(band="time"), each="row", periodic="x")
    assert same(frames["input row 2"], mt.from_array(-GRID, periodic=[1]))


def test_distances_as_a_dok_matrix_or_by_the_name_that_sklearn_has():
    square = np.array([[0, 1, 5], [1, 0, 3], [5, 3, 0]])
    assert same(mt.as_tree(sparse.dok_array(square)), mt.from_distances(square))
    assert mt.as_tree(square, metric="precomputed") == mt.from_distances(square)


def test_masks_survive_a_deque():
    layer = np.ma.masked_less([[3, -9, 1], [4, 5, 6]], 0)
    assert mt.from_array(collections.deque(layer)) == mt.from_array(layer)
