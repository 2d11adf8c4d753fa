import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure

import mtkit as mt
from tests.differences.test_changes import dated, peaks
from tests.plot.pictures import AWKWARD, texts
from tests.tree.test_cores import spots

BEFORE = spots((10, 10, 9), (30, 30, 6), (8, 50, 8))
AFTER = spots((10, 10, 9), (28, 60, 5), (8, 50, 4))


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


def test_changes_are_numbered_at_their_places_on_the_users_colours():
    axes = Figure((9, 4)).subplots(1, 2)
    left, _ = mt.plot_changes(peaks(BEFORE, AFTER), axes, cmap="magma", max_changes=3)
    places = {text.get_text(): text.xy for text in left.texts}
    assert places == {"1−": (30, 30), "2+": (60, 28), "3~": (50, 8)}
    pixels = left.images[0].get_array()
    brightest = pixels[:: len(pixels) // 40, :: len(pixels) // 40][10, 10]
    assert np.allclose(brightest, plt.get_cmap("magma")(1.0, bytes=True), atol=3)


def test_a_bright_neighbour_does_not_wash_out_a_close_up():
    before, after = np.zeros((2, 30, 30))
    before[10:13, 10:13], before[11, 15], after[11, 15] = 1, 100, 100
    figure = mt.plot_changes(peaks(before, after), cmap="gray")[0].figure
    close_ups = [ax.images[0].get_array()[..., 0] for ax in figure.axes[-2:]]
    assert np.abs(np.subtract(*close_ups, dtype=int)).max() > 128


def seam(image):
    coords = {"lat": np.arange(40.0), "lon": 5.0 * np.arange(72)}
    return mt.as_tree(xr.DataArray(np.roll(image, 42, 1), coords), periodic="lon", superlevel=True)


BLOBS = np.random.default_rng(0).normal([[[0, 0]], [[9, 0]], [[0, 20]]], 0.3, (3, 30, 2))
PAIRS = {
    "image": lambda: peaks(BEFORE, AFTER),
    "masked": lambda: peaks(BEFORE, AFTER, mask=np.indices(BEFORE.shape)[1] == 31),
    "seam": lambda: mt.changes(seam(BEFORE), seam(AFTER)),
    "dates": lambda: peaks(dated([20, 0, 10, 0]), dated([20, 0, 0, 0])),
    "volume": lambda: peaks(*(np.multiply.outer([1, 3, 4, 3, 1], x) for x in (BEFORE, AFTER))),
    "cloud": lambda: mt.changes(np.vstack(BLOBS), np.vstack(BLOBS[:2]), min_size=10),
}


@pytest.mark.parametrize("kind", PAIRS)
def test_each_kind_of_data_has_close_ups_and_keeps_its_names(kind):
    left, _ = mt.plot_changes(PAIRS[kind](), names=AWKWARD[:2])
    assert {"1− gone", *AWKWARD[:2]} <= set(texts(left))


def test_loaded_changes_need_their_data(tmp_path):
    mt.save(peaks(BEFORE, AFTER), tmp_path / "c.json")
    loaded = mt.load(tmp_path / "c.json")
    with pytest.raises(mt.InputError, match="data="):
        mt.plot_changes(loaded)
    assert "1− gone" in texts(mt.plot_changes(loaded, data=(BEFORE, AFTER))[0])


def test_no_changes():
    assert "No changes" in texts(mt.plot_changes(peaks(BEFORE, BEFORE))[0])
