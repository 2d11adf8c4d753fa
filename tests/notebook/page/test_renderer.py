"""The SVG for the page, against matplotlib's own."""

import base64
import io
import re
from xml.etree import ElementTree

import numpy as np
from hypothesis import given
from PIL import Image

from mtkit.notebook.page.renderer import page_svg, quick_png
from mtkit.plot import render
from tests.plot.pictures import svg_texts
from tests.strategies import rngs


def elements(svg, tag):
    return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def numbers(text):
    return [float(part) for part in re.findall(r"-?[\d.]+(?:e-?\d+)?", text)]


@given(rngs)
def test_pillow_reads_back_the_pixels(rng):
    pixels = rng.integers(0, 256, (*rng.integers(1, 9, 2), 4), np.uint8)[::-1]
    assert np.array_equal(Image.open(io.BytesIO(quick_png(pixels))), pixels)


def test_markers_images_and_text_are_where_matplotlib_puts_them():
    rng, figure = np.random.default_rng(0), render.new_figure((4, 3))
    ax = figure.subplots()
    ax.imshow(rng.random((5, 7)), interpolation="none")
    ax.plot([1, np.nan, 5.5, 2], [0.5, 1, 3, 4], "o")
    ax.set(title="<b> & $", xlim=(0.7, 6))
    ours, theirs = page_svg(figure, "name"), render.svg(figure).decode()
    assert svg_texts(ours) == svg_texts(theirs) and figure.dpi == render.PIXELS_PER_INCH

    (line,), dots = elements(ours, "polyline"), elements(theirs, "use")[-3:]
    places = [float(dot.get(name)) for dot in dots for name in "xy"]
    assert np.allclose(numbers(line.get("points")), places, atol=0.01)
    (image,), (expected,) = elements(ours, "image"), elements(theirs, "image")
    assert np.allclose(*(numbers(one.get("transform")) for one in (image, expected)), atol=1e-4)
    files = (
        one.get("{http://www.w3.org/1999/xlink}href").split(",")[1] for one in (image, expected)
    )
    assert np.array_equal(*(Image.open(io.BytesIO(base64.b64decode(file))) for file in files))
