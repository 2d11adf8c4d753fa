"""What is known of the data reaches the tree, and survives saving and pickling."""

import json
import pickle
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd
import pytest
import tifffile
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit.tree.description import Quantity, Spacing

VALUES = np.random.default_rng(0).random((3, 6, 8))
FIELD = xr.DataArray(
    VALUES,
    {
        "when": pd.date_range("2021-06-01", periods=3, freq="6h"),
        "north": ("north", np.float32(50.1) + np.arange(6, dtype="f4"), {"units": "degrees_north"}),
        "lon": np.arange(0, 360, 45),
    },
    ("when", "north", "lon"),
    "rain",
    {"units": "mm"},
)
V1 = Path(__file__).parents[1] / "io" / "fixtures" / "v1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def copies(tree):
    mt.save(tree, "tree.json")
    return mt.load("tree.json"), pickle.loads(pickle.dumps(tree))


def test_roles_units_and_neighbours_come_from_an_xarray_and_from_its_file():
    FIELD.to_netcdf("a.nc")
    for value in (FIELD, "a.nc"):
        found = mt.as_tree(value, periodic="lon", diagonals=True).description
        assert [axis.role for axis in found.axes] == ["time", "latitude", "longitude"]
        assert (found.kind, found.quantity) == ("grid", Quantity("rain", "mm"))
        assert (found.diagonals, found.periodic) == (True, (False, False, True))


def test_spacing_and_orientation_come_from_files():
    nibabel.save(nibabel.Nifti1Image(VALUES, np.diag([-2, 1, 0.5, 1])), "a.nii")
    axes = mt.as_tree("a.nii").description.axes
    assert [axis.spacing.step for axis in axes] == [2, 1, 0.5]
    assert [axis.toward for axis in axes] == ["left", "anterior", "superior"]
    nibabel.save(nibabel.as_closest_canonical(nibabel.load("a.nii")), "b.nii")
    with pytest.raises(mt.InputError, match="different orders"):
        mt.match("a.nii", "b.nii", near=1)
    metadata = {"axes": "ZYX", "spacing": 3, "unit": "um"}
    tifffile.imwrite(
        "a.tif", VALUES.astype("f4"), imagej=True, resolution=(4, 2), metadata=metadata
    )
    steps = [axis.spacing for axis in mt.as_tree("a.tif").description.axes]
    assert steps == [Spacing(3, "um"), Spacing(0.5, "um"), Spacing(0.25, "um")]
    for copy in copies(tree := mt.as_tree("a.nii")):
        assert copy.description == tree.description


@pytest.mark.parametrize(
    ("each", "axis"), [("time", 0), ("when", 0), ("row", 0), (1, 1), (-1, 2), ("longitude", 2)]
)
def test_a_stack_splits_along_any_axis(each, axis):
    trees = mt.as_trees(FIELD, each=each)
    assert list(trees.values()) == [mt.from_array(x) for x in np.moveaxis(VALUES, axis, 0)]
    assert list(trees)[1] == ("2021-06-01T06:00", "51.1", "45")[axis]
    (frame,) = list(trees.values())[1].description.frame
    assert frame.values == FIELD[FIELD.dims[axis]].values[1]


def test_a_stack_with_a_time_axis_is_frames_unless_it_is_said_to_be_a_volume():
    assert len(mt.as_trees(FIELD.transpose("north", "lon", "when"))) == 3
    assert list(mt.as_trees(FIELD, kind="volume").values()) == [mt.from_array(VALUES)]
    with pytest.raises(mt.InputError, match="one of 'when', 'north', 'lon'"):
        mt.as_trees(FIELD, each="depth")


COORDINATES = {
    "dates": np.array(["2021-01-01", "NaT", "1900-01-03", "2022-01-01"], "M8[D]"),
    "durations": np.array([1, 2, 3, 4], "m8[ns]"),
    "text": np.array(["=1", "ü", "", "nan"]),
    "floats": np.array([0.1, np.nan, -np.inf, 1e-30], "f4"),
    "large": np.array([2**62 + 1, 0, 1, 2]),
}


@pytest.mark.parametrize("name", COORDINATES)
def test_coordinates_of_every_type_come_back(name):
    tree = mt.from_array(xr.DataArray([1, 0, 3, 2], {name: COORDINATES[name]}, name))
    for copy in copies(tree):
        assert copy.description == tree.description
        assert copy.to_frame().equals(tree.to_frame())


@pytest.mark.parametrize(
    "tree",
    [
        mt.from_array(FIELD[1], True, True, VALUES[1] > 0.8, periodic="lon"),
        mt.from_points(pd.DataFrame(VALUES[0, :, :2], columns=["lat", "lon"]), metric="haversine"),
        mt.from_mesh([[0, 1], [1, 2], [3, 4]], [0, 3, 1, 2, 5], VALUES[0, :5, :3]),
        mt.from_linkage([[0, 1, 1.0, 2], [2, 3, 2.5, 3]], labels=list("abc")),
    ],
    ids=["field", "cloud", "mesh", "linkage"],
)
def test_tables_and_reasons_of_a_copy_are_those_of_the_tree(tree):
    def said(one):
        fewer = mt.prune(one, leaves=one.n_components)
        result = mt.distance(one, fewer)
        table = mt.match(result).to_frame()
        sizes = fewer.to_frame().loc[:, :"core_size"].to_csv()
        return table.to_csv(), table.attrs, str(result.reason), one.to_frame().to_csv(), sizes

    for copy in copies(tree):
        assert copy.domain is None and copy.description == tree.description
        assert said(copy) == said(tree)


@given(st.integers(1, 30))
def test_a_long_axis_keeps_only_the_coordinates_of_the_vertices(leaves):
    rng = np.random.default_rng(leaves)
    signal = pd.Series(rng.random(20_000), pd.Index(rng.random(20_000).cumsum(), name="depth"))
    tree = mt.prune(mt.from_array(signal), leaves=leaves)
    for copy in copies(tree):
        assert copy.to_frame().equals(tree.to_frame())
        assert mt.match(copy, tree, near=1).cost == 0
    assert Path("tree.json").stat().st_size < 6000
    assert np.array_equal(copy.regions(data=signal.to_numpy()), tree.regions())


def test_a_saved_metric_builds_the_same_tree_again():
    tree = mt.from_points(VALUES[0], metric="cityblock")
    assert np.array_equal(copies(tree)[0].regions(data=VALUES[0]), tree.regions())


@pytest.mark.parametrize(
    "edit",
    [
        {"counts": [1]},
        {"axes": [{"name": "y"}]},
        {"axes": [{}, {"type": "int64", "values": [1]}]},
        {"axes": [{}, {"type": "int64", "values": [1], "indices": [0]}]},
        {"axes": [{}, {"type": "int64", "values": ["a"]}]},
        {"axes": [3, 4]},
        {"frame": [{"name": "time"}]},
        {"quantity": {"unit": 3}},
        {"diagonals": 2},
        {"shape": None, "axes": [], "points": [[1.0]]},
    ],
    ids=str,
)
def test_a_damaged_description_is_refused(edit):
    mt.save(mt.from_array(FIELD[0]), path := Path("tree.json"))
    path.write_text(json.dumps(json.loads(path.read_text()) | edit))
    with pytest.raises(mt.InputError, match=r"must be|lacks"):
        mt.load(path)


def test_what_earlier_releases_saved_and_pickled_equals_trees_built_anew():
    image = np.array([[0, 9, 9, 3], [9, 1, 9, 9], [9, 9, 9, 2]])
    mask = np.arange(12).reshape(3, 4) == 8
    fresh = mt.from_array(image, diagonals=True, mask=mask, periodic=[0])
    first, second = (
        pickle.loads((V1 / f"{name}-release.pickle").read_bytes()) for name in ("first", "second")
    )
    for tree in (mt.load(V1 / "periodic.json"), second["tree"]):
        assert tree == fresh and tree.sizes is None and tree.description.n_masked == 1
        assert np.array_equal(tree.regions(data=np.ma.array(image, mask=mask)), fresh.regions())
    for old in (first, second):
        assert old["matrix"].trees[0] == mt.from_array(image)
        assert old["result"].upper == old["matrix"].result(0, 1).upper == 1
        assert old["result"].reason.verify()
    assert second["centre"].upper == 0.5 and len(second["centre"].to_frame())
