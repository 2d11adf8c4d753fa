import numpy as np
import pytest
import tifffile
import xarray as xr
from astropy import units
from astropy.io import fits
from astropy.nddata import CCDData

import mtkit as mt
from tests.optional import optional
from tests.reading import silently

h5py, netCDF4 = optional("h5py"), optional("netCDF4")

GRID = np.random.default_rng(3).permutation(30).reshape(5, 6)
GAP = GRID == 7
MASKING = {"kind": "grid", "missing": "mask"}

pytestmark = pytest.mark.usefixtures("in_tmp_path")


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def labelled(values, **attributes):
    return xr.DataArray(values, dims=("y", "x"), name="v", attrs=attributes)


def test_each_band_of_a_geotiff_has_its_own_line_and_unit():
    items = [("scale", 0, 2), ("scale", 1, -0.5), ("offset", 1, 10), ("unittype", 1, "K")]
    xml = "".join(f'<Item sample="{k}" role="{role}">{text}</Item>' for role, k, text in items)
    tags = [(42112, "s", 0, f"<GDALMetadata>{xml}</GDALMetadata>"), (42113, "s", 0, "7")]
    bands = np.stack([GRID, GRID]).astype("i2")
    layout = {"photometric": "minisblack", "planarconfig": "separate", "metadata": None}
    tifffile.imwrite("a.tif", bands, extratags=tags, **layout)
    first, second = (silently(mt.as_tree, "a.tif", channel=k, **MASKING) for k in (1, 2))
    assert first == mt.from_array(2 * GRID, mask=GAP)
    assert second == mt.from_array(10 - GRID / 2, mask=GAP)
    assert second.description.quantity.unit == "K"


def test_a_line_of_imagej_is_applied_and_a_curve_is_named():
    line = {"cf": 0, "c0": -3.0, "c1": 0.5, "vunit": "HU"}
    tifffile.imwrite("a.tif", GRID.astype("u2"), imagej=True, metadata=line)
    assert silently(mt.as_tree, "a.tif") == mt.from_array(GRID / 2 - 3)
    tifffile.imwrite("a.tif", GRID.astype("u2"), imagej=True, metadata=line | {"cf": 4})
    with pytest.warns(mt.ReadingWarning, match="calibration"):
        mt.as_tree("a.tif")


def test_a_packed_xarray_is_unpacked_once():
    packed = labelled(GRID.astype("i2"), scale_factor=0.5, add_offset=4.0, _FillValue=7)
    wanted = mt.from_array(GRID / 2 + 4, mask=GAP)
    packed.to_netcdf("a.nc")
    opened = [xr.load_dataarray("a.nc", mask_and_scale=flag) for flag in (True, False)]
    for value in (packed, packed.to_dataset(), "a.nc", *opened):
        key = "v" if isinstance(value, xr.Dataset) else None
        assert silently(mt.as_tree, value, key=key, **MASKING) == wanted
    assert mt.as_tree(mt.simplify(packed, 3, missing="mask"), **MASKING) == mt.prune(wanted, 3)
    by_hand = labelled(GRID / 2 + 4, scale_factor=0.5, add_offset=4.0)
    for build in (mt.as_tree, mt.from_array):
        with pytest.warns(mt.ReadingWarning, match="not applied"):
            assert build(by_hand) == mt.from_array(GRID / 2 + 4)


@pytest.mark.parametrize("limits", [{"valid_max": np.int16(28)}, {"valid_max": np.float32(2.8)}])
def test_a_valid_range_holds_in_the_file_and_once_xarray_has_opened_it(limits):
    labelled(GRID.astype("i2"), scale_factor=np.float32(0.1), **limits).to_netcdf("a.nc")
    opened = xr.load_dataarray("a.nc")
    wanted = mt.from_array(opened.values, True, mask=GRID > 28)
    for value in ("a.nc", opened):
        assert silently(mt.as_tree, value, superlevel=True, **MASKING) == wanted


def test_a_valid_range_that_may_be_stale_hides_nothing():
    assert silently(mt.as_tree, labelled(GRID - 15.0, valid_min=270)) == mt.from_array(GRID - 15)
    with pytest.warns(mt.ReadingWarning, match="valid range"):
        mt.as_tree(labelled(GRID, valid_min=1))
    silently(mt.as_tree, labelled(GRID, valid_min=1), mask=GRID < 1)


@pytest.mark.parametrize("kind", ["i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"])
def test_cells_that_were_never_written(kind):
    with netCDF4.Dataset("a.nc", "w") as file:
        file.createDimension("x", 4)
        file.createVariable("v", kind, ("x",))[:3] = [1, 5, 2]
    np.testing.assert_equal(mt.read_data("a.nc", missing="mask").values, [1, 5, 2, np.nan])


@pytest.mark.parametrize(("true", "stored", "said"), [("u2", "i2", b"true"), ("i1", "u1", "false")])
def test_the_sign_that_an_attribute_states(true, stored, said):
    values = np.array([1, -100, 2, -90]).astype(true)
    with h5py.File("a.h5", "w") as file:
        file.create_dataset("v", data=values.view(stored)).attrs["_Unsigned"] = said
    assert mt.read_data("a.h5").values.tolist() == values.tolist()


@pytest.mark.parametrize("group", ["dataset1/what", "dataset1/data1/what"])
def test_radar_states_its_line_in_a_group(group):
    with h5py.File("a.h5", "w") as file:
        file["dataset1/data1/data"] = GRID.astype("u1")
        file.create_group(group).attrs.update(gain=0.5, offset=-32.0, nodata=7.0)
    assert silently(mt.as_tree, "a.h5", **MASKING) == mt.from_array(GRID / 2 - 32, mask=GAP)


def test_a_mask_saved_beside_a_fits_image():
    CCDData(GRID * 1.0, mask=GAP, unit="adu").write("a.fits")
    assert silently(mt.as_tree, "a.fits", **MASKING) == mt.from_array(GRID, mask=GAP)
    images = [fits.ImageHDU(GRID, name="SCI"), fits.ImageHDU(GAP * 16, name="DQ")]
    fits.HDUList([fits.PrimaryHDU(), *images]).writeto("b.fits")
    with pytest.warns(mt.ReadingWarning, match="'DQ' flags"):
        assert mt.as_tree("b.fits") == mt.from_array(GRID)
    assert silently(mt.as_tree, "b.fits", mask=GAP) == mt.from_array(GRID, mask=GAP)


def test_the_null_of_an_unsigned_fits_column_is_a_stored_number():
    values = np.array([1, 2**32 - 1, 2**31 - 1, 0], "u4")
    column = fits.Column("v", "J", null=2**31 - 1, bzero=2**31, array=values)
    fits.BinTableHDU.from_columns([column]).writeto("a.fits")
    read = mt.read_data("a.fits", missing="mask", nodata=np.nan).values
    np.testing.assert_equal(read, [1, np.nan, 2**31 - 1, 0])


def test_two_units_are_named_wherever_they_are_stated(tmp_path):
    for unit in ("m", "cm"):
        fits.writeto(f"{unit}.fits", GRID, fits.Header({"BUNIT": unit}))
        (tmp_path / f"{unit}.csv").write_text(f"level ({unit})\n1\n5\n2\n")
        with h5py.File(f"{unit}.h5", "w") as file:
            file.create_dataset("v", data=GRID).attrs["units"] = np.bytes_(unit)
    pairs = [(f"m.{suffix}", f"cm.{suffix}") for suffix in ("fits", "csv", "h5")]
    for pair in (*pairs, (GRID * units.m, GRID * units.cm)):
        with pytest.warns(mt.ReadingWarning, match="different units: 'cm', 'm'"):
            mt.distance(*pair, kind="grid")


@pytest.mark.parametrize("mark", [-9999, -999.9, 9999, -32768, 1e35, -3.4028235e38, 9.96921e36])
def test_a_mark_of_gaps_that_nothing_declares(mark):
    np.save("a.npy", np.where(GAP, mark, GRID).astype("f4"))
    np.savetxt("a.csv", np.where(GAP, mark, GRID), delimiter=",")
    for name in ("a.npy", "a.csv"):
        with pytest.warns(mt.ReadingWarning, match="no-data") as caught:
            mt.as_tree(name, kind="grid")
        advised = caught[0].message.remedies[0].value
        tree = silently(mt.as_tree, name, nodata=advised, **MASKING)
        assert tree == mt.from_array(GRID, mask=GAP)
        silently(mt.as_tree, name, kind="grid", nodata=np.nan)


@pytest.mark.parametrize("values", [[-9999, -8000, -500], [3, 999, 700], [1e30, 3e30, 2e30], [-99]])
def test_such_a_number_among_its_like_is_data(values):
    assert silently(mt.as_tree, values) == mt.from_array(values)
