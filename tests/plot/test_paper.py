"""Every plot fits a journal's column and a page, and the main ones stay as they look.

After a change that is meant, look at the new pictures, which MTKIT_RENEW_PICTURES=1 writes.
"""

import functools
import inspect
import itertools
import os
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from scipy import ndimage

import mtkit as mt
from tests.tree.test_cores import spots

BEFORE = spots((10, 10, 9), (30, 30, 6), (8, 50, 8))
AFTER = spots((10, 10, 9), (28, 60, 5), (8, 50, 4))
SIGNALS = [0, 9, 2, 7, 4, 8, 6.5, 10, 1], [0, 9, 3, 10, 1], [0, 8, 3, 9, 2]


@functools.cache
def subjects():
    first, second = (mt.from_array(image, True) for image in (BEFORE, AFTER))
    frames = [mt.from_array(spots((10, 10 + 3 * k, 9), (30 - k, 30, 6)), True) for k in range(5)]
    tracks, result = mt.track(frames, 5), mt.distance(*SIGNALS[:2])
    return {
        "tree": [SIGNALS[0]],
        "diagram": [SIGNALS[0]],
        "pruning": [SIGNALS[0], 4],
        "coupling": [result],
        "interleaving": [result],
        "matrix": [mt.pairwise({f"subject_{k:02}_rest.csv": x for k, x in enumerate(SIGNALS)})],
        "centre": [mt.centre([mt.from_array(x) for x in SIGNALS])],
        "regions": [first],
        "match": [mt.match(first, second, near=5)],
        "far match": [mt.match(first, mt.from_array(AFTER[::-1, ::-1], True))],
        "changes": [mt.changes(first, second)],
        "tracks": [tracks, frames],
        "track_graph": [tracks],
    }


PLOTS = sorted({name[5:] for name in dir(mt) if name.startswith("plot_")} - {"center"})


def drawn(name, width, **options):
    plot = getattr(mt, f"plot_{name.split()[-1]}")
    parameters = inspect.signature(plot).parameters
    figure = Figure((width, 2.8 if width < 5 else 4), dpi=100, layout="constrained")
    where = "axes" if "axes" in parameters else "ax"
    options = {key: value for key, value in options.items() if key in parameters}
    plot(*subjects()[name], **{where: figure.subplots(1, 1 + (where == "axes"))}, **options)
    FigureCanvasAgg(figure).draw()
    return figure


def lettering(figure):
    """Return the boxes of the titles, the labels of the axes, and the legends."""
    texts = [t for ax in figure.axes for t in (ax.title, ax.xaxis.label, ax.yaxis.label)]
    parts = [t for t in texts if t.get_text().strip() and "\n " not in t.get_text()]
    parts += [ax.get_legend() for ax in figure.axes if ax.get_legend()]
    return [part.get_window_extent() for part in parts]


@pytest.mark.parametrize("width", [3.5, 7])
@pytest.mark.parametrize("name", [*PLOTS, "far match"])
def test_a_plot_fits_its_figure(name, width):
    figure = drawn(name, width)
    areas = [ax.get_position(original=True).size.prod() for ax in figure.axes]
    assert sum(areas) > 0.25
    boxes, page = lettering(figure), figure.bbox.padded(1)
    assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes)
    assert not any(a.padded(-1).overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert not any("mt." in t.get_text() or "max_" in t.get_text() for t in figure.findobj(Text))


@pytest.mark.parametrize("seed", range(6))
def test_a_long_caption_leaves_the_trees_a_third_of_a_column(seed):
    random = np.random.default_rng(seed)
    images = [ndimage.gaussian_filter(random.normal(size=(60, 60)), 1.5) for _ in range(2)]
    figure = Figure((3.5, 2.6), layout="constrained")
    ax = mt.plot_coupling(*(mt.from_array(image, True) for image in images), ax=figure.subplots())
    FigureCanvasAgg(figure).draw()
    assert ax.get_position().size.prod() > 1 / 3
    assert all(figure.bbox.padded(1).count_contains(b.corners()) == 4 for b in lettering(figure))


@pytest.mark.parametrize("name", PLOTS)
def test_captions_and_legends_can_be_left_out(name):
    figure = drawn(name, 3.5, caption=False, legend=False)
    assert not any(ax.get_legend() for ax in figure.axes)
    is_pair = name in ("match", "changes")  # their titles only name the inputs
    assert is_pair or not figure.axes[0].get_title()


@pytest.mark.parametrize("name", ["coupling", "match", "changes", "matrix", "tracks", "pruning"])
def test_a_main_figure_looks_as_it_did(name):
    path = Path(__file__).with_name("expected") / f"{name}.png"
    with mpl.rc_context(mpl.rcParamsDefault | {"backend": "agg"}):
        picture = Image.fromarray(np.asarray(drawn(name, 3.5).canvas.buffer_rgba())).convert("RGB")
    if os.environ.get("MTKIT_RENEW_PICTURES"):
        picture.save(path, optimize=True)
    # Blurred, since letters and the layout move by a pixel between versions of the libraries.
    difference = np.asarray(picture, float) - np.asarray(Image.open(path), float)
    assert np.abs(ndimage.gaussian_filter(difference, (4, 4, 0))).max() < 45
