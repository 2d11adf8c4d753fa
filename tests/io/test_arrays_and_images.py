import numpy as np
import pytest
from numpy.lib import format as npy
from PIL import Image

import mtkit as mt
from mtkit.io import data

GRID = np.arange(30).reshape(5, 6) * 7 % 23


@pytest.mark.parametrize("dtype", ["u1", ">i4", "f4", "f8", "?"])
def test_npy(tmp_path, dtype):
    array = np.asfortranarray(GRID.astype(dtype))
    np.save(tmp_path / "a.npy", array)
    assert mt.from_array(mt.read_data(tmp_path / "a.npy")) == mt.from_array(array)
    assert mt.read_data(tmp_path / "a.npy", columns=2).values.tolist() == array[:, 1].tolist()


def test_the_fields_of_records_are_columns(tmp_path):
    np.save(tmp_path / "a.npy", np.array([("a", 1, 2.5)], [("n", "U1"), ("x", int), ("y", float)]))
    with pytest.warns(mt.ReadingWarning, match="'n' holds text"):
        assert mt.read_data(tmp_path / "a.npy").values.tolist() == [[1, 2.5]]
    assert mt.read_data(tmp_path / "a.npy", columns="y").values.tolist() == [2.5]


def test_npz_with_several_arrays_asks_which(tmp_path):
    np.savez_compressed(tmp_path / "one.npz", GRID)
    np.savez(tmp_path / "two.npz", a=GRID, b=GRID.T)
    assert mt.read_data(tmp_path / "one.npz").values.tolist() == GRID.tolist()
    assert mt.read_data(tmp_path / "two.npz", key="b").values.tolist() == GRID.T.tolist()
    with pytest.raises(mt.InputError, match=r"'a', 'b'.*`key='a'`"):
        mt.read_data(tmp_path / "two.npz")
    with pytest.raises(mt.InputError, match="but not 'c'"):
        mt.read_data(tmp_path / "one.npz", key="c")


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([{}, 1], object), "pickle"),
        (np.array(["a"]), "holds text"),
        (np.array([1j]), "complex"),
        (np.zeros((0, 3)), r"shape \(0, 3\)"),
        (np.array([[1, 2], [3, np.inf]]), r"cell \[1, 1\].*`missing='mask'`"),
    ],
)
def test_unusable_arrays(tmp_path, array, message):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(mt.MtkitError, match=message):
        mt.read_data(tmp_path / "a.npy")


def test_missing_cells_of_an_array(tmp_path):
    np.save(tmp_path / "a.npy", [[1, 2], [3, np.inf]])
    assert mt.read_data(tmp_path / "a.npy", missing="skip").values.tolist() == [[1, 2]]
    assert np.isnan(mt.read_data(tmp_path / "a.npy", missing="mask").values[1, 1])


def test_a_huge_array_is_refused_by_its_header(tmp_path):
    with open(tmp_path / "a.npy", "wb") as file:
        npy.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
        )
    with pytest.raises(mt.InputError, match="limit of 150,000,000 values"):
        mt.read_data(tmp_path / "a.npy")


@pytest.mark.parametrize("suffix", [".npy", ".npz", ".png", ".tif"])
def test_files_cut_short(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    if suffix in (".npy", ".npz"):
        (np.save if suffix == ".npy" else np.savez)(path, GRID)
    else:
        Image.fromarray(GRID.astype("u1")).save(path)
    content = path.read_bytes()
    for size in range(8, len(content) - 25, 7):
        path.write_bytes(content[:size])
        with pytest.raises(mt.InputError, match="cut short"):
            mt.read_data(path)


@pytest.mark.parametrize(
    ("name", "pixels"),
    [
        ("a.png", GRID.astype("u1")),
        ("a.bmp", GRID.astype("u1")),
        ("a.gif", GRID.astype("u1")),
        ("a.png", GRID.astype("u2") * 2000),
        ("a.png", GRID > 9),
        ("a.tif", GRID.astype("f4") / 3 - 2),
    ],
)
def test_images_keep_their_values(tmp_path, name, pixels):
    Image.fromarray(pixels).save(tmp_path / name)
    assert mt.read_data(tmp_path / name).values.tolist() == pixels.tolist()


def test_colour_and_transparency(tmp_path):
    path, image = tmp_path / "a.png", Image.fromarray(GRID.astype("u1")).convert("RGBA")
    image.save(path)
    assert mt.read_data(path).values.tolist() == GRID.tolist()
    image.putpixel((0, 0), (100, 0, 0, 255))
    image.putpixel((2, 1), (0, 0, 0, 0))
    image.save(path)
    with pytest.raises(mt.InputError, match="`grey=True`"):
        mt.read_data(path)
    with pytest.raises(mt.InputError, match=r"cell \[1, 2\] .*transparent"):
        mt.read_data(path, grey=True)
    assert mt.read_data(path, grey=True, missing="mask").values[0, :2].tolist() == [29.9, 7]


def test_pages_make_a_volume(tmp_path, monkeypatch):
    first, second = (Image.fromarray(page.astype("u1")) for page in (GRID, GRID + 1))
    first.save(tmp_path / "a.tif", save_all=True, append_images=[second])
    assert mt.read_data(tmp_path / "a.tif").values.tolist() == [GRID.tolist(), (GRID + 1).tolist()]
    monkeypatch.setattr(data, "MAX_VALUES", 59)
    with pytest.raises(mt.InputError, match="limit of 59"):
        mt.read_data(tmp_path / "a.tif")


def test_paths_that_are_no_files(tmp_path):
    for path, message in [(tmp_path / "no.csv", "no such file"), (tmp_path, "cannot read")]:
        with pytest.raises(mt.InputError, match=message):
            mt.read_data(path)
    with pytest.raises(mt.InputTypeError, match="file name"):
        mt.read_data(3)
