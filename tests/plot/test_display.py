import base64
import io
import re
import subprocess
import sys

import pytest
from matplotlib import pyplot
from PIL import Image

import mtkit as mt
from mtkit.plot import display
from tests.plot.pictures import awkward_tree, svg_texts

T, G = awkward_tree(), awkward_tree(0.5)


@pytest.fixture(autouse=True)
def no_shell(monkeypatch):
    """Another test may have left a shell behind, which would decide what is shown."""
    monkeypatch.setattr("IPython.get_ipython", lambda: None)


@pytest.mark.parametrize(
    ("make", "summary"),
    [
        (lambda: T, "Merge tree: 5 leaves, value 0 to 7"),
        (lambda: mt.distance(T, G), "Distance 0.5 (exact)"),
        (lambda: mt.Coupling(T, G, [(0, 0)]), "Coupling: 1 pair, cost 2.75"),
        (lambda: mt.pairwise([T, G]), "2 × 2 distances up to 0.5, all exact"),
    ],
)
def test_a_cell_shows_an_opaque_picture_and_a_summary(make, summary):
    subject, figures = make(), pyplot.get_fignums()
    data, _ = subject._repr_mimebundle_()
    picture = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).convert("RGBA")
    assert len(picture.getcolors(10**6)) > 50 and picture.getextrema()[3] == (255, 255)
    assert summary in data["text/html"] and data["image/png"] in data["text/html"]
    assert data["text/plain"] == repr(subject)
    assert pyplot.get_fignums() == figures


def test_include_and_exclude_are_obeyed():
    assert T._repr_mimebundle_(include=["text/plain"]) == ({"text/plain": repr(T)}, {})
    assert set(T._repr_mimebundle_(exclude=["text/html"])[0]) == {"text/plain", "image/png"}


def test_markup_in_a_unit_stays_text():
    page = mt.MergeTree([-1], [0], unit='"><b>$x$')._repr_mimebundle_()[0]["text/html"]
    assert "<b>" not in page and "&quot;&gt;&lt;b&gt;<span>$</span>x" in page


def test_letters_that_no_installed_font_has_are_left_to_the_browser(monkeypatch):
    monkeypatch.setattr("mtkit.plot.style._fallback", lambda *_: None)
    page = display.mimebundle(mt.MergeTree([-1], [0], ["山の頂"]))[0]["text/html"]
    svg = base64.b64decode(re.search(r'image/svg\+xml;base64,([^"]*)', page)[1])
    assert "山の頂" in svg_texts(svg)


def test_terminal_ipython_prints_text_without_loading_matplotlib(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    code = (
        "import sys, mtkit; display(mtkit.MergeTree([-1], [0])); "
        "print('matplotlib' in sys.modules, 'ipywidgets' in sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-m", "IPython", "-c", code], capture_output=True, text=True
    )
    assert "<MergeTree: 1 leaf, value 0 to 0>\nFalse False" in run.stdout
