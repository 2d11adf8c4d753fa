import contextlib
import logging

import numpy as np
import pytest
import tifffile
from PIL import Image

import mtkit as mt
from mtkit.io import data
from tests.reading import silently, watched

GRID = np.random.default_rng(0).integers(0, 100, (18, 20))
VOLUME = np.stack([GRID + k for k in range(5)]).astype("u2")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


def values(path, **options):
    return silently(mt.read_data, path, **options).values.tolist()


@pytest.mark.parametrize("compression", [None, "zlib", "lzw", "packbits", "zstd"])
@pytest.mark.parametrize("order", "<>")
def test_every_type_byte_order_and_compression(path, order, compression):
    for kind in ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"):
        top = np.iinfo(kind[0] + str(min(int(kind[1]), 4))).max // 100 if kind[0] != "f" else 1 / 3
        stored = ((GRID - 50 * (kind[0] != "u")) * top).astype(kind)
        predicted = compression in ("zlib", "lzw") and kind[1] != "8"
        settings = {"byteorder": order, "compression": compression, "predictor": predicted}
        tifffile.imwrite(path, stored, tile=(16, 16) if order == ">" else None, **settings)
        assert values(path) == stored.tolist()


@pytest.mark.parametrize("compression", ["tiff_lzw", "jpeg", "group4"])
def test_what_pillow_writes(path, compression):
    pixels = GRID > 50 if compression == "group4" else GRID.astype("u1")
    Image.fromarray(pixels).save(path, compression=compression)
    np.testing.assert_allclose(
        values(path), np.asarray(Image.open(path)) * 1, atol=compression == "jpeg"
    )


@pytest.mark.parametrize(
    ("mode", "compression"), [("RGB", "tiff_lzw"), ("CMYK", None), ("RGB", "jpeg")]
)
def test_the_brightness_of_colours(path, mode, compression):
    colours = Image.fromarray(np.dstack([GRID, GRID + 9, GRID + 50]).astype("u1"))
    colours.convert(mode).save(path, compression=compression)
    np.testing.assert_allclose(values(path, grey=True), Image.open(path).convert("L"), atol=1)


def test_stored_values_and_not_their_looks(path):
    stored, ramp = GRID.astype("u1"), np.arange(256, dtype="u2") * 257
    tifffile.imwrite(path, stored, photometric="miniswhite")
    assert values(path) == GRID.tolist()
    tifffile.imwrite(path, stored, colormap=[ramp[::-1]] * 3)
    assert values(path) == GRID.tolist()
    tifffile.imwrite(path, stored, colormap=[ramp, 0 * ramp, 0 * ramp])
    found, warned = watched(mt.read_data, path)
    assert found.values.tolist() == GRID.tolist() and "grey=True" in warned
    np.testing.assert_allclose(values(path, grey=True), GRID * 0.299)
    greys = np.random.default_rng(0).permutation(ramp)
    tifffile.imwrite(path, stored, colormap=[greys] * 3)
    assert watched(mt.read_data, path)[0].values.tolist() == (greys[GRID] >> 8).tolist()


@pytest.mark.parametrize("metadata", [None, {}])
@pytest.mark.parametrize("nested", [0, 1])
def test_overviews_are_left_out(path, metadata, nested):
    with tifffile.TiffWriter(path) as file:
        file.write(VOLUME[0], subifds=nested, metadata=metadata)
        file.write(VOLUME[0, ::3, ::3], subfiletype=1, metadata=metadata)
    assert values(path) == GRID.tolist()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"metadata": None},
        {"imagej": True},
        {"imagej": True, "truncate": True},
        {"ome": True},
        {"bigtiff": True},
    ],
)
def test_stacks(path, settings):
    tifffile.imwrite(path, VOLUME, **{"metadata": {"axes": "ZYX"}} | settings)
    assert mt.as_tree(path) == mt.from_array(VOLUME)
    content = path.read_bytes()
    for size in (len(content) // 4, len(content) // 2):
        path.write_bytes(content[:size])
        with pytest.raises(mt.InputError, match=r"cut short|missing"):
            mt.as_tree(path)


def test_pages_written_one_by_one_and_images_that_differ(path):
    for page in VOLUME:
        tifffile.imwrite(path, page, append=True)
    assert values(path) == VOLUME.tolist()
    tifffile.imwrite(path, VOLUME[0, :4], append=True)
    with pytest.raises(mt.InputError, match="key='1'"):
        mt.read_data(path)
    assert values(path, key="6") == GRID[:4].tolist()


@pytest.mark.parametrize(
    ("axes", "settings"),
    [
        ("ZCYX", {"imagej": True}),
        ("CZYX", {"ome": True}),
        ("SYX", {"planarconfig": "separate", "photometric": "minisblack"}),
        ("YXS", {"planarconfig": "contig", "photometric": "minisblack"}),
        ("YXS", {"photometric": "rgb"}),
    ],
)
def test_channels_are_never_slices(path, axes, settings):
    one = VOLUME if "Z" in axes else VOLUME[0]
    channels = np.stack([one * 0, one, one * 2], axes.index("C" if "C" in axes else "S"))
    tifffile.imwrite(path, channels, metadata={"axes": axes}, **settings)
    with pytest.raises(mt.InputError, match="channel=1"):
        mt.as_tree(path, kind="grid")
    assert values(path, channel=2) == one.tolist()
    with pytest.raises(mt.InputError, match="no channel 4"):
        mt.as_tree(path, channel=4)


@pytest.mark.parametrize(
    ("kind", "value", "declared"),
    [
        ("i2", -9999, "-9999"),
        ("f4", -9999.9, "-9999.9"),
        ("f4", np.finfo("f4").min, "-3.40282e+38"),
        ("u1", 255, "255.0"),
    ],
)
def test_no_data_cells(path, kind, value, declared):
    stored, expected = (
        np.where(GRID < 5, value, GRID).astype(kind),
        mt.from_array(GRID, mask=GRID < 5),
    )
    tifffile.imwrite(path, stored, extratags=[(42113, "s", 0, declared, True)])
    assert mt.as_tree(path, missing="mask") == expected
    with pytest.raises(mt.InputError, match="no-data"):
        mt.as_tree(path)
    tifffile.imwrite(path, stored)
    assert mt.as_tree(path, nodata=float(declared), missing="mask") == expected


def test_transparency_by_a_channel_or_a_page(path):
    expected = mt.from_array(GRID, mask=GRID < 5)
    tifffile.imwrite(path, np.dstack([GRID] * 3 + [GRID >= 5]).astype("u2"), photometric="rgb")
    assert mt.as_tree(path, missing="mask") == expected
    with tifffile.TiffWriter(path) as file:
        file.write(VOLUME[0], metadata=None)
        file.write(GRID >= 5, subfiletype=4, photometric="mask", metadata=None)
    assert mt.as_tree(path, missing="mask") == expected


def test_the_limit_holds_before_any_pixel_is_read(path, monkeypatch):
    tifffile.imwrite(path, VOLUME, compression="zlib")
    monkeypatch.setattr(data, "MAX_VALUES", 1000)
    monkeypatch.delattr(tifffile.TiffPageSeries, "asarray")
    with pytest.raises(mt.InputError, match="limit of 1,000"):
        mt.as_tree(path)


def test_bands_that_were_written_as_a_last_axis(tmp_path):
    bands = np.random.default_rng(0).random((7, 9, 2))
    tifffile.imwrite(path := tmp_path / "a.tif", bands)
    assert "channel=1" in watched(mt.as_tree, path)[1]
    assert silently(mt.as_tree, path, channel=2) == mt.from_array(bands[..., 1])


@pytest.mark.parametrize("level", [logging.NOTSET, logging.CRITICAL])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"truncate": True},
        {"metadata": None},
        {"metadata": None, "compression": "zlib", "rowsperstrip": 4},
        {"bigtiff": True, "tile": (16, 16)},
        {"imagej": True},
        {"imagej": True, "truncate": True},
        {"imagej": True, "compression": "zlib"},
        {"ome": True},
    ],
    ids=str,
)
def test_a_stack_that_is_cut_short_is_refused_whatever_the_log_shows(path, caplog, settings, level):
    caplog.set_level(level, "tifffile")
    tifffile.imwrite(path, VOLUME, **{"metadata": {"axes": "ZYX"}} | settings)
    assert values(path) == VOLUME.tolist()
    content, refused = path.read_bytes(), 0
    for size in range(9, len(content), 41):
        path.write_bytes(content[:size])
        refused += 1
        with contextlib.suppress(mt.InputError):
            assert values(path) == VOLUME.tolist(), size
            refused -= 1
    assert refused > len(content) / 50
