import json
import pickle

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from scipy import ndimage

import mtkit as mt
from tests.strategies import rngs


def spots(*places, shape=(40, 72)):
    """Return spots at (row, column, height), on a grid whose columns wrap."""
    rows, columns = np.indices(shape)
    half = shape[1] / 2
    return sum(
        height * np.exp(-((rows - i) ** 2 + ((columns - j + half) % shape[1] - half) ** 2) / 8)
        for i, j, height in places
    )


@given(rngs)
def test_a_core_is_a_leafs_component_just_before_it_meets_another(rng):
    image, floor = rng.integers(1, 12, (7, 7)), 0.5 + rng.integers(3)
    tree = mt.prune(mt.from_array(image, True), rng.integers(4), floor=floor)
    cores, table = tree.regions(cores=True), tree.to_frame().set_index("leaf")
    for leaf in range(tree.n_leaves):
        rim = tree.values[tree.parent[leaf]] if tree.n_leaves > 1 else floor
        labels = ndimage.label(image > rim)[0]
        core = labels == labels.flat[tree.source[leaf]]
        assert np.array_equal(cores == leaf, core)
        assert table.loc[leaf, ["core_size", "core_sum"]].tolist() == [
            core.sum(),
            image[core].sum(),
        ]


@pytest.mark.parametrize("ceiling", [np.inf, 2.0], ids=["round", "saturated"])
def test_centroids_lie_between_cells(ceiling):
    image = np.minimum(spots((10.3, 20.6, 5), (28.7, 50.2, 4)), ceiling)
    table = mt.prune(image, 1, kind="image", superlevel=True).to_frame().sort_values("row")
    found = table[["centroid_row", "centroid_column"]].to_numpy()
    assert found == pytest.approx(np.array([[10.3, 20.6], [28.7, 50.2]]), abs=0.06)


@pytest.fixture
def globe():
    coords = {"lat": 78 - 4.0 * np.arange(40), "lon": 5.0 * np.arange(72)}
    rain = xr.DataArray(spots((10.5, 71.2, 5), (28, 30.4, 4)), coords, attrs={"units": "mm"})
    return mt.prune(rain, 1, floor=0.1, superlevel=True, periodic="lon")


def test_centroids_have_the_datas_coordinates_also_across_a_seam(globe):
    table = globe.to_frame()
    found = table[["centroid_lat", "centroid_lon"]].to_numpy()
    assert found == pytest.approx(np.array([[36, 356], [-34, 152]]), abs=0.25)  # of 5°
    assert table.attrs["units"]["core_sum"] == "mm"


def test_the_catalogue_is_saved_and_pickled(globe, tmp_path):
    mt.save(globe, path := tmp_path / "tree.json")
    for copy in (mt.load(path), pickle.loads(pickle.dumps(globe))):
        assert copy.to_frame().equals(globe.to_frame())
    # The sums of merged cores are not known without the data.
    assert "core_sum" not in mt.prune(mt.load(path), leaves=1).to_frame()
    record = json.loads(path.read_text())
    record["cores"][0]["values"].pop()
    path.write_text(json.dumps(record))
    with pytest.raises(mt.InputError, match="cores"):
        mt.load(path)
