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
from mtkit.cli import main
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
        (GRID, {"colums": 1}, "did you mean .columns.. those for data are by, cech"),
        (GRID, {"kind": "photo"}, "kind must be"),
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


def test_a_linkage_matrix_is_recognised_but_other_points_in_4_d_are_not_guessed():
    rows = linkage(np.random.default_rng(0).random((6, 2)), "average")
    assert silently(mt.as_tree, rows) == mt.from_linkage(rows)
    assert mt.as_tree(rows, kind="points") == mt.from_points(rows)
    with pytest.raises(mt.InputError, match="several things"):
        mt.as_tree(rows + 0.5)


def test_a_large_smooth_array_is_an_image_with_a_warning_that_an_option_silences():
    image = mt.datasets.terrain()
    tree, warned = watched(mt.as_tree, image)
    assert tree == mt.from_array(image) and "kind='image'" in warned
    assert silently(mt.as_tree, image, superlevel=True) == mt.from_array(image, True)
    shuffled = np.random.default_rng(0).permutation(image)
    for ambiguous in (image[:40, :50], shuffled, np.abs(np.arange(70) - np.arange(70)[:, None])):
        with pytest.raises(mt.InputError, match="several things"):
            mt.as_tree(ambiguous)


def test_the_colours_of_an_image_are_never_slices():
    colours = np.random.default_rng(0).integers(0, 256, (6, 7, 3))
    for read in (mt.as_tree, mt.as_trees):
        with pytest.raises(mt.InputError, match=r"an image has 2 axes.*grey=True"):
            read(colours, kind="image")
    wanted = mt.from_array(colours @ [299, 587, 114] / 1000)
    assert mt.as_tree(colours, kind="image", grey=True) == mt.as_tree(colours, gray=True) == wanted
    assert mt.as_tree(colours, kind="image", channel=2) == mt.from_array(colours[..., 1])


def test_a_mask_fits_one_frame_or_the_stack_and_is_aligned_by_name(tmp_path):
    stack = np.random.default_rng(0).random((2, 5, 6))
    for mask in (stack[0] > 0.7, stack > 0.7):
        masks = np.broadcast_to(mask, stack.shape)
        wanted = [mt.from_array(image, mask=one) for image, one in zip(stack, masks, strict=True)]
        assert list(mt.as_trees(stack, kind="image", mask=mask).values()) == wanted
    field = xr.DataArray(stack[0], {"y": np.arange(5), "x": np.arange(6)}, ("y", "x"), "v")
    turned = (field > 0.7).T[:, ::-1]
    assert mt.as_tree(field, mask=turned) == wanted[0]
    field.to_netcdf(tmp_path / "a.nc")
    assert mt.as_tree(tmp_path / "a.nc", mask=field > 0.7) == wanted[0]
    with pytest.raises(mt.InputError, match="same coordinates"):
        mt.as_tree(tmp_path / "a.nc", mask=(field > 0.7)[::-1])
    with pytest.raises(mt.InputError, match=r"mask=...` applies to signal"):
        mt.as_tree(stack[0], kind="points", mask=stack[0] > 0.7)


@pytest.mark.parametrize(
    "options", [{"cech": True, "prune": 0.1}, {"filtration": "cech", "epsilon": 0.1}]
)
def test_every_front_end_takes_every_spelling(options, tmp_path, capsys):
    np.save(path := tmp_path / "a.npy", points := np.random.default_rng(0).random((12, 2)))
    wanted = mt.prune(mt.from_points(points, "cech"), 0.1)
    assert mt.as_tree(points, **options) == wanted
    assert mt.MergeTreeTransformer("points", **options).fit_transform([points])[0] == wanted
    flags = [f"--{k}" + f"={v}" * (v is not True) for k, v in options.items()]
    for kind in ("--kind", "--as"):
        main(["tree", str(path), kind, "points", *flags, "--save", str(tmp_path / "a.json")])
        assert mt.load(tmp_path / "a.json") == wanted
    with pytest.raises(mt.InputError, match="contradicts"):
        mt.as_tree(points, prune=1, epsilon=2)
