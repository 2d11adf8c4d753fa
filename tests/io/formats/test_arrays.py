"""Each format, as its own library writes it."""

import gzip
import pickle
import sys
import zipfile

import netCDF4
import nibabel
import numpy as np
import openpyxl
import polars as pl
import pytest
import xarray as xr
from astropy.io import fits
from astropy.table import Table
from PIL import Image
from scipy import io as sio
from scipy import sparse

import mtkit as mt
from mtkit.io import data
from mtkit.io.formats import excel
from tests.optional import optional
from tests.reading import silently

h5py = optional("h5py")

GRID = np.random.default_rng(0).integers(5, 100, (40, 50))
HOLES = GRID < 9
TREE, HOLED = mt.from_array(GRID), mt.from_array(GRID, mask=HOLES)
V = [1.5, 4.25, 0.5, 3.5]


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_hdf5(name):
    with h5py.File(name, "w") as file:
        file.create_dataset("run/grid", data=GRID, compression="gzip")


def write_workbook(name):
    book = openpyxl.Workbook()
    for row in GRID.tolist():
        book.active.append(row)
    book.save(name)


FIELD = xr.DataArray(GRID.astype("i4"), dims=("lat", "lon"), name="grid")
WRITERS = {
    "classic.nc": (lambda name: FIELD.to_netcdf(name, engine="scipy"), "xarray"),
    "four.nc": (lambda name: FIELD.to_netcdf(name, engine="netcdf4"), "xarray"),
    "five.nc": (
        lambda name: FIELD.to_netcdf(name, format="NETCDF3_64BIT_DATA", engine="netcdf4"),
        "netCDF4",
    ),
    "a.h5": (write_hdf5, "h5py"),
    "one.nii": (
        lambda name: nibabel.Nifti1Image(GRID.astype("i2"), None).to_filename(name),
        "nibabel",
    ),
    "two.nii": (
        lambda name: nibabel.Nifti2Image(GRID.astype("f4"), None).to_filename(name),
        "nibabel",
    ),
    "a.fits": (lambda name: fits.writeto(name, GRID.astype("u2")), "astropy.io.fits"),
    "packed.fits": (
        lambda name: fits.CompImageHDU(GRID.astype("i4")).writeto(name),
        "astropy.io.fits",
    ),
    "five.mat": (
        lambda name: sio.savemat(name, {"a": GRID, "n": 3, "s": "x"}, do_compression=True),
        None,
    ),
    "four.mat": (lambda name: sio.savemat(name, {"a": GRID * 1.0}, format="4"), None),
    "a.mtx": (lambda name: sio.mmwrite(name, GRID), None),
    "a.xlsx": (write_workbook, "openpyxl"),
}


@pytest.mark.parametrize("name", WRITERS)
class TestEveryFormat:
    @pytest.fixture(autouse=True)
    def written(self, name, in_a_new_folder):
        WRITERS[name][0](name)

    def test_plain_compressed_and_misnamed(self, name, tmp_path):
        assert silently(mt.as_tree, name, kind="grid") == TREE
        content = (tmp_path / name).read_bytes()
        (tmp_path / f"{name}.gz").write_bytes(gzip.compress(content))
        assert mt.as_tree(f"{name}.gz", kind="grid") == TREE
        if name != "four.mat":
            assert mt.as_tree((tmp_path / name).rename("data"), kind="grid") == TREE

    def test_cut_short(self, name, tmp_path):
        content = (tmp_path / name).read_bytes()
        for share in (0.09, 0.2, 0.6, 0.75):
            (tmp_path / name).write_bytes(content[: int(share * len(content))])
            with pytest.raises(mt.InputError, match=name):
                mt.as_tree(name, kind="grid")

    def test_the_limit(self, name, monkeypatch):
        monkeypatch.setattr(data, "MAX_VALUES", 1999)
        monkeypatch.setattr(excel, "MAX_CELLS", 1999)
        with pytest.raises(mt.InputError, match="limit of 1,999"):
            mt.as_tree(name, kind="grid")


@pytest.mark.parametrize("name", [name for name, (_, library) in WRITERS.items() if library])
def test_without_its_library(name, monkeypatch):
    write, library = WRITERS[name]
    write(name)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(mt.MissingDependencyError, match=f"pip install {library.split('.')[0]}"):
        mt.as_tree(name, kind="grid")


@pytest.mark.parametrize("format_", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_netcdf_masks_and_unpacks_as_its_library_does(format_):
    cases = {
        "packed": ("i2", -999, {"scale_factor": 0.5, "add_offset": 10.0}),
        "missing": ("f4", 1e20, {"missing_value": np.float32(1e20)}),
        "ranged": ("i2", 2000, {"valid_range": np.array([0, 1000], "i2")}),
        "unwritten": ("f4", netCDF4.default_fillvals["f4"], {}),
        "unsigned": ("i1", -1, {"_Unsigned": "true"}),
    }
    with netCDF4.Dataset("a.nc", "w", format=format_) as file:
        for axis, length in zip(("time", "lat", "lon"), (1, *GRID.shape), strict=True):
            file.createDimension(axis, length)
            file.createVariable(axis, "f4", axis)[:] = np.arange(length)
        for name, (kind, hole, attributes) in cases.items():
            fill = hole if name in ("packed", "unsigned") else None
            variable = file.createVariable(name, kind, ("time", "lat", "lon"), fill_value=fill)
            variable.setncatts(attributes)
            variable.set_auto_maskandscale(False)
            variable[0] = np.where(HOLES, hole, GRID + 100 * (name == "unsigned")).astype(kind)
    with netCDF4.Dataset("a.nc") as file:
        for name in cases:
            assert np.array_equal(file[name][0].mask, HOLES)
            expected = mt.from_array(file[name][:], periodic=[2])
            assert (
                silently(mt.as_tree, "a.nc", key=name, missing="mask", periodic="lon") == expected
            )
    with pytest.raises(mt.InputError, match="key='packed'"):
        mt.as_tree("a.nc")


def test_netcdf_4_is_read_through_h5netcdf_if_only_that_is_installed(monkeypatch):
    pytest.importorskip("h5netcdf")
    FIELD.to_netcdf("a.nc", engine="netcdf4")
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    assert mt.as_tree("a.nc") == mt.from_array(FIELD)


def test_netcdf_groups_and_variables_that_only_describe_others():
    described = FIELD.to_dataset().assign(lat_bounds=(("lat", "two"), GRID[:, :2] * 1.0))
    described.assign_coords(lat=("lat", np.arange(40), {"bounds": "lat_bounds"})).to_netcdf("a.nc")
    assert mt.as_tree("a.nc") == TREE
    (-FIELD).to_netcdf("a.nc", mode="a", group="run/2")
    assert mt.as_tree("a.nc", key="/run/2/grid") == mt.from_array(-GRID)


def test_hdf5_attributes_tables_and_links():
    with h5py.File("a.h5", "w") as file:
        file["grid"] = np.where(HOLES, -1, 2 * GRID)
        file["grid"].attrs.update(_FillValue=-1, scale_factor=0.5)
        file["table"] = np.rec.fromarrays([range(4), V], names="time,level")
        file.create_dataset("outside", (4,), "f8", external=[("other.bin", 0, 32)])
        file.create_dataset("huge", (10**6, 10**6), "f8", chunks=True)
    assert mt.as_tree("a.h5", key="grid", kind="grid", missing="mask") == HOLED
    assert mt.as_tree("a.h5", key="table") == mt.from_array(V)
    for key, message in [(None, "choose one"), ("outside", "other files"), ("huge", "limit")]:
        with pytest.raises(mt.InputError, match=message):
            mt.as_tree("a.h5", key=key)


def test_matlab_vectors_structs_and_version_7_3():
    sio.savemat("a.mat", {"row": V[:3], "s": {"x": 1}})
    assert mt.as_tree("a.mat") == mt.from_array(V[:3])
    with pytest.raises(mt.InputError, match="class struct"):
        mt.as_tree("a.mat", key="s")
    with h5py.File("b.mat", "w", userblock_size=512) as file:
        for name, array, kind in (("grid", GRID.T, b"int64"), ("title", [[72], [105]], b"char")):
            file.create_dataset(name, data=array).attrs["MATLAB_class"] = np.bytes_(kind)
    with open("b.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    assert mt.as_tree("b.mat", kind="grid") == TREE


def test_sparse_distances_keep_their_stored_zeros():
    matrix = sparse.coo_array(([0.0, 2, 5], ([1, 2, 4], [0, 1, 3])), (5, 5))
    sparse.save_npz("a.npz", matrix.tocsr())
    sio.mmwrite("a.mtx", matrix)
    sio.savemat("a.mat", {"D": matrix})
    for name in ("a.npz", "a.mtx", "a.mat"):
        tree = mt.as_tree(name)
        assert tree.diagram()[:, 1].tolist() == [np.inf, 2, np.inf, 5]
        assert mt.from_distances(mt.read_data(name)).diagram().tolist() == tree.diagram().tolist()


def test_a_wrong_tag_does_not_reach_scipys_parser(tmp_path):
    sio.savemat("a.mat", {"a": GRID})
    content = bytearray((tmp_path / "a.mat").read_bytes())
    content[-GRID.nbytes - 8] = 255
    (tmp_path / "a.mat").write_bytes(content)
    with pytest.raises(mt.InputError, match="no known type"):
        mt.as_tree("a.mat", kind="grid")


def test_a_zero_byte_does_not_reach_scipys_parser(tmp_path):
    sio.mmwrite("a.mtx", GRID)
    (tmp_path / "a.mtx").write_bytes((tmp_path / "a.mtx").read_bytes()[:-9] + bytes(9))
    with pytest.raises(mt.InputError, match="not all text"):
        mt.as_tree("a.mtx", kind="grid")


def test_nifti_is_scaled_and_its_fourth_axis_is_not_space():
    volumes = np.random.default_rng(0).random((4, 5, 3, 6))
    nibabel.Nifti1Image(volumes, np.eye(4), dtype="i2").to_filename("a.nii.gz")
    with pytest.raises(mt.InputError, match=r"6 volumes.*channel=1"):
        mt.as_tree("a.nii.gz", kind="grid")
    expected = nibabel.load("a.nii.gz").get_fdata()[..., 2]
    assert mt.as_tree("a.nii.gz", channel=3) == mt.from_array(expected)


@pytest.mark.parametrize(("kind", "hole", "blank"), [("i2", -1, -1), ("u2", 0, -32768)])
def test_fits_blanks_extensions_and_tables(kind, hole, blank):
    image = fits.ImageHDU(np.where(HOLES, hole, GRID).astype(kind), name="SCI")
    image.header["BLANK"] = blank
    spectrum = fits.table_to_hdu(Table({"WAVELENGTH": [4, 5, 7, 8], "FLUX": V}))
    fits.HDUList([fits.PrimaryHDU(), image, spectrum]).writeto("a.fits")
    for key in ("sci", "1"):
        assert mt.as_tree("a.fits", key=key, missing="mask") == HOLED
    assert mt.as_tree("a.fits", key="2") == mt.from_array(V)
    with pytest.raises(mt.InputError, match="key='SCI'"):
        mt.as_tree("a.fits")


def test_sheets_margins_and_formulas(monkeypatch):
    book = openpyxl.Workbook()
    for name, cells in (("tide", V), ("sums", [1, "=1+1", 3])):
        sheet = book.create_sheet(name)
        for row, cell in enumerate([("time", "level"), *enumerate(cells)], 3):
            sheet.cell(row, 2, cell[0]), sheet.cell(row, 3, cell[1])
    book.save("a.xlsx")
    assert silently(mt.as_tree, "a.xlsx", key="tide") == mt.from_array(V)
    with pytest.raises(mt.InputError, match="sheets 'tide', 'sums'"):
        mt.as_tree("a.xlsx")
    with pytest.raises(mt.InputError, match="line 5, column 'level'"):
        mt.as_tree("a.xlsx", key="sums")
    monkeypatch.setattr(excel, "MAX_TEXT_BYTES", 1000)
    with pytest.raises(mt.InputError, match="unpacks to more"):
        mt.as_tree("a.xlsx", key="tide")


def test_formats_that_are_not_read_are_named(tmp_path):
    pl.DataFrame({"v": V}).write_parquet("Parquet")
    pl.DataFrame({"v": V}).write_ipc("Feather")
    Image.fromarray(GRID.astype("u1")).save("Netpbm", "PPM")
    sio.wavfile.write("WAV", 8000, np.array(V))
    (tmp_path / "pickle").write_bytes(pickle.dumps(V))
    (tmp_path / "DICOM").write_bytes(bytes(128) + b"DICM")
    with zipfile.ZipFile("archive", "w") as archive:
        archive.writestr("a.csv", "1")
    for path in tmp_path.iterdir():
        with pytest.raises(mt.InputError, match=f"does not read .*{path.name}.* files; .+"):
            mt.as_tree(path)
