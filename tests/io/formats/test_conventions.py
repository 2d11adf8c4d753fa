"""What formats and other programs mean by their numbers, beyond scales and gaps."""

import struct
import zlib
from pathlib import Path

import meshio
import numpy as np
import openpyxl
import pandas as pd
import pytest
import tifffile
import xarray as xr
from astropy.io import fits
from PIL import Image, ImageOps
from scipy import sparse
from scipy.cluster.hierarchy import linkage
from scipy.io import savemat

import mtkit as mt
from tests.optional import optional
from tests.reading import silently, watched

h5py = optional("h5py")

GRID = np.random.default_rng(5).permutation(30).reshape(5, 6).astype("u1")


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_an_image_is_read_as_it_is_shown(orientation):
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(GRID).save("a.png", exif=exif)
    tifffile.imwrite("a.tif", GRID, extratags=[(274, "H", 1, orientation)])
    with Image.open("a.png") as image:
        shown = np.array(ImageOps.exif_transpose(image))
    for name in ("a.png", "a.tif"):
        assert np.array_equal(silently(mt.read_data, name).values, shown)


def test_only_the_first_picture_of_a_camera_counts():
    other = Image.new("L", (6, 5), 255)
    Image.fromarray(GRID).save("a.jpg", "MPO", save_all=True, append_images=[other])
    with Image.open("a.jpg") as image:
        assert np.array_equal(mt.read_data("a.jpg").values, np.array(image))


@pytest.mark.parametrize(("bits", "row"), [(1, 0b01000000), (2, 0b00011000), (4, 0x21)])
def test_transparency_in_few_bits(bits, row):
    def chunk(name, data):
        return (
            struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        )

    parts = {
        b"IHDR": struct.pack(">2I5B", 2, 1, bits, 0, 0, 0, 0),
        b"tRNS": b"\0\1",
        b"IDAT": zlib.compress(bytes([0, row])),
        b"IEND": b"",
    }
    Path("a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, parts, parts.values())))
    assert np.isnan(mt.read_data("a.png", missing="mask").values).tolist() == [[False, True]]


def test_polarisations_are_channels():
    planes = np.stack([GRID, GRID[::-1]])[None]
    fits.writeto("a.fits", planes, fits.Header({"CTYPE3": "STOKES", "CTYPE4": "FREQ"}))
    with pytest.raises(mt.InputError, match="2 channels"):
        mt.as_tree("a.fits")
    assert mt.as_tree("a.fits", channel=2) == mt.from_array(GRID[None, ::-1])


def test_formats_that_would_be_misread_are_named():
    table = fits.BinTableHDU.from_columns([fits.Column("T", "E", array=np.arange(12.0))])
    table.header["PIXTYPE"] = "HEALPIX"
    table.writeto("a.fits")
    xr.Dataset({"image": (("y", "x"), GRID * 1.0, {"varid": "MINC standard"})}).to_netcdf("a.mnc")
    Path("a.swc").write_text("# a cell\n1 1 0 0 0 2 -1\n2 3 0 4 0 1 1\n")
    Path("store").mkdir()
    Path("store/zarr.json").write_text("{}")
    for name, word in {
        "a.fits": "HEALPix",
        "a.mnc": "MINC",
        "a.swc": "SWC",
        "store": "Zarr",
    }.items():
        with pytest.raises(mt.InputError, match=word):
            mt.as_tree(name)


TRIANGLES = np.array([[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 5]])
POINTS = np.array([(k // 2, k % 2, 0.0) for k in range(6)])
AT_POINTS = np.array([0, 5, 7, 6, 8, 1.0])


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.ply"])
@pytest.mark.parametrize("jump", [0, 0.01])
def test_cells_with_their_own_corners_touch(name, jump):
    corners, own = TRIANGLES.ravel(), np.arange(12, dtype="i4").reshape(4, 3)
    values = AT_POINTS[corners] + jump * (own.ravel() // 3)
    meshio.Mesh(POINTS[corners], [("triangle", own)], {"u": values}).write(name)
    tree = silently(mt.as_tree, name)
    assert mt.distance(tree, mt.from_mesh(TRIANGLES, AT_POINTS)).upper <= 3 * jump + 1e-9


def test_the_sides_of_a_crack_stay_apart():
    cells, points = [[0, 1, 2], [1, 2, 3], [4, 5, 6]], POINTS[[0, 1, 2, 3, 2, 3, 4]]
    mesh = meshio.Mesh(points, [("triangle", cells)], {"u": np.arange(7.0)})
    with pytest.warns(mt.ReadingWarning, match="crack"):
        assert mt.as_tree(mesh) == mt.from_mesh(cells, np.arange(7))


def test_curved_cells_and_values_on_cells_are_named():
    meshio.Mesh(POINTS, [("line3", [[0, 2, 1], [2, 4, 3]])], {"u": AT_POINTS}).write("a.vtu")
    assert "higher order" in watched(mt.as_tree, "a.vtu")[1]
    meshio.Mesh(POINTS, [("triangle", TRIANGLES)], cell_data={"p": [np.arange(4.0)]}).write("a.vtk")
    with pytest.raises(mt.InputError, match="'p' has a value for each cell"):
        mt.as_tree("a.vtk")
    assert silently(mt.as_tree, "a.vtk", kind="points") == mt.from_points(POINTS)


@pytest.mark.parametrize(
    ("kind", "code", "value"), [("uchar", "B", 200), ("char", "b", -3), ("ushort", "H", 60000)]
)
def test_the_signs_of_a_binary_ply(kind, code, value):
    header = (
        "ply\nformat binary_big_endian 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"
        f"property float z\nproperty {kind} q\nelement face 1\n"
        "property list uchar int vertex_indices\nend_header\n"
    )
    rows = [struct.pack(f">3f{code}", *p, n) for p, n in zip(POINTS, (1, value, 2), strict=False)]
    Path("a.ply").write_bytes(header.encode() + b"".join(rows) + struct.pack(">B3i", 3, 0, 1, 2))
    assert watched(mt.read_data, "a.ply")[0].values.tolist() == [1, value, 2]


def test_a_list_of_cells_is_no_image():
    rows = np.column_stack([*np.indices(GRID.shape).reshape(2, -1) / 4, GRID.ravel()])
    for value in (rows[::-1], pd.DataFrame(rows[::7], columns=["lon", "lat", "height"])):
        with pytest.warns(mt.ReadingWarning, match="pivot"):
            mt.as_tree(value, kind="image")
        silently(mt.as_tree, value, kind="image", index=False)
    silently(mt.as_tree, GRID.reshape(10, 3), kind="image")


@pytest.mark.parametrize("names", [("clon", "clat"), ("lonCell", "latCell"), ("node_x", "node_y")])
def test_cells_with_scattered_places_are_no_signal(names):
    values, *places = np.random.default_rng(0).random((3, 9))
    coordinates = {name: ("cell", one) for name, one in zip(names, places, strict=True)}
    with pytest.warns(mt.ReadingWarning, match="scattered places"):
        mt.as_tree(xr.DataArray(values, coordinates, "cell"))


@pytest.mark.parametrize("form", ["{}", "decimal{}", "pickup_{}", "{} (rad)"])
def test_longitude_may_come_first(form):
    places = np.random.default_rng(0).uniform(-1, 1, (6, 2)) * [1.4, 3]
    named = pd.DataFrame({"Longitude": places[:, 1], "Latitude": places[:, 0]})
    named = named.rename(columns=form.format)
    assert mt.from_points(named, metric="haversine") == mt.from_points(places, metric="haversine")


@pytest.mark.parametrize("program", ["MATLAB", "R"])
def test_linkages_of_other_programs(program):
    Z = linkage(np.random.default_rng(2).random((7, 2)), "average")
    ids = Z[:, :2]
    theirs = ids + 1 if program == "MATLAB" else np.where(ids < 7, -1 - ids, ids - 6)
    np.savetxt("a.csv", rows := np.column_stack([theirs, Z[:, 2]]), "%.17g", ",")
    assert mt.from_linkage(rows) == mt.as_tree("a.csv", kind="linkage") == mt.from_linkage(Z)
    with pytest.warns(mt.ReadingWarning, match=f"linkage of {program}"):
        mt.as_tree(rows)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_several_rows_of_names(count):
    names = ["POS_X,POS_Y,AREA", "X,Y,Area", "x pos,y pos,a"][:count]
    Path("a.csv").write_text(
        "\n".join([*names, "(µm),(µm),", "0.5,0,9", "3.5,4,7", "3.5,5,8"]), "utf-8"
    )
    for options in ({}, {"header": 1}):
        tree, warned = watched(mt.as_tree, "a.csv", columns=["POS_X", "POS_Y"], **options)
        assert tree == mt.from_points([[0.5, 0], [3.5, 4], [3.5, 5]]) and "left out" in warned


def test_names_come_back_from_our_own_matrix():
    names = ["007", "'a", "=1+1", "MARCH1", "plain"]
    mt.pairwise({name: [0, 9, k] for k, name in enumerate(names)}).to_csv("a.csv")
    data = mt.read_data("a.csv", index=True)
    assert list(data.row_names) == list(data.column_names) == names
    assert list(mt.as_tree("a.csv").labels[:5]) == names


def test_years_in_an_index_name_the_rows():
    table = pd.DataFrame(GRID[:3] + 0.5, pd.RangeIndex(2000, 2030, 10)).add_prefix("v")
    assert list(mt.as_trees(table, each="row")) == ["2000", "2010", "2020"]


def test_a_formula_with_no_value_is_named():
    for rows in ([[1], ["=A2"], [2]], [[1, "=A2"], [5, "=A3"]]):
        book = openpyxl.Workbook()
        for row in [["level", "twice"][: len(rows[0])], *rows]:
            book.active.append(row)
        book.save("a.xlsx")
        with pytest.warns(mt.ReadingWarning, match="formulas were never computed"):
            mt.as_tree("a.xlsx")


def test_trees_of_one_leaf_in_newick():
    trees = [mt.from_array([1, 2]), mt.from_array([0, 5, 1]), mt.from_array([3])]
    mt.save(trees, "a.nwk")
    assert [tree.height.tolist() for tree in mt.load("a.nwk")] == [[1], [0, 1, 5], [3]]


def test_a_path_may_lead_through_links_within_the_file():
    with h5py.File("a.h5", "w") as file:
        file["raw/detector/counts"] = GRID
        file["entry"], file["loop"] = h5py.SoftLink("raw/detector"), h5py.SoftLink("/loop")
        file["twin"], file["out"] = file["raw/detector/counts"], h5py.ExternalLink("b.h5", "/v")
    for key in ("entry/counts", "/twin", None):
        assert np.array_equal(mt.read_data("a.h5", key=key).values, GRID)
    for key in ("loop", "out"):
        with pytest.raises(mt.InputError, match=f"but not '{key}'"):
            mt.read_data("a.h5", key=key)


@pytest.mark.parametrize("compressed", [False, True])
def test_a_matlab_workspace_with_a_string_and_a_sparse_logical(compressed):
    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + b"\0" * (-len(content) % 8)

    savemat("a.mat", {"A": sparse.eye(20_000, k=1, dtype=bool)}, do_compression=compressed)
    names = b"".join(element(1, name) for name in (b"title", b"MCOS", b"string"))
    string, saved = element(14, element(6, struct.pack("<II", 17, 0)) + names), Path("a.mat")
    saved.write_bytes(saved.read_bytes()[:128] + string + saved.read_bytes()[128:])
    assert mt.as_tree("a.mat").n_leaves == 20_000
    assert sparse.issparse(mt.read_data("a.mat").values)


def test_a_refused_netcdf_file_does_not_haunt_the_next():
    xr.DataArray(GRID / 7, {"y": range(5), "x": range(6)}, name="v").to_netcdf("good.nc")
    good = Path("good.nc").read_bytes()
    for broken in (good[:96] + bytes(8) + good[104:], good[:3000]):
        Path("a.nc").write_bytes(broken)
        with pytest.raises(mt.InputError, match="damaged"):
            mt.as_tree("a.nc")
        Path("a.nc").write_bytes(good)
        assert mt.as_tree("a.nc") == mt.from_array(GRID / 7)
