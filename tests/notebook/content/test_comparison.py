"""The preview that large trees get, until their match is found."""

import ipywidgets
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output

import mtkit as mt
from tests.notebook.visitor import request, shown, table, zoom

# One deep pit is the reason, so that finding it never runs into its time limit.
X = np.random.default_rng(0).random((20, 20))
TREES = mt.from_array(X), mt.from_array(np.where(X.min() == X, -0.3, X))
WIDGETS = {
    "coupling": lambda: mt.CouplingWidget(mt.distance(*TREES)),
    "matrix": lambda: mt.MatrixWidget(mt.pairwise(TREES, n_jobs=1)),
}
PARTNERS = "partners: one colour and number"


@pytest.fixture(params=WIDGETS)
def both(request, monkeypatch):
    """A widget that opens with a preview, and one like it that does not."""
    whole = WIDGETS[request.param]()
    monkeypatch.setattr("mtkit.plot.comparisons.scene._MANY_LEAVES", 50)
    InteractiveShell.instance()
    yield WIDGETS[request.param](), whole
    InteractiveShell.clear_instance()


def test_a_preview_has_the_distance_and_the_reason_but_no_match(both):
    widget, whole = both
    assert widget._picture.view.condition == "preview" and widget.result.known_match is None
    assert widget._description() == whole._description()
    assert widget.selected == whole.selected
    assert "the reason" in shown(widget) and PARTNERS not in shown(widget)
    assert widget._picture.view.table[0] == ""
    assert widget._picture.figure.bbox.height == whole.figure.bbox.height


@pytest.mark.parametrize(
    "use",
    [
        display,
        lambda widget: display(ipywidgets.HBox([widget])),
        lambda widget: widget._repr_mimebundle_(),
        lambda widget: widget.figure,
        lambda widget: request(widget, "resize", width=2000),
        lambda widget: request(widget, "pick", key=widget._picture.view.selection or None),
    ],
    ids=["displayed", "in a box", "other front end", "figure", "on a page", "clicked"],
)
def test_any_use_completes_it(both, use):
    widget, whole = both
    with capture_output():
        use(widget)
    assert widget._picture.view.condition == ""
    assert PARTNERS in shown(widget) and shown(widget) == shown(whole)
    assert table(widget) == table(whole) and widget.selected == whole.selected


def test_a_zoom_in_the_preview_stays(both):
    for widget in both:
        zoom(widget, 1, [0.2, 0.2, 0.7, 0.7])
    assert shown(both[0]) == shown(both[1])
    assert np.ptp(both[0].figure.axes[1].get_xlim()) == pytest.approx(10)


def test_the_saved_copy_is_complete_and_is_sent_once(both):
    widget, _ = both
    with capture_output() as captured:
        display(widget)
        request(widget, "rest")
    _, still = captured.outputs
    assert "needed pair" in still.data["text/html"]


KINDS = {
    "signal": lambda rng: mt.from_array(rng.random(30), True),
    "volume": lambda rng: mt.from_array(rng.random((4, 5, 6))),
    "cloud": lambda rng: mt.from_points(rng.random((15, 2))),
    "cloud in space": lambda rng: mt.from_points(rng.random((15, 4))),
    "mesh": lambda rng: mt.from_mesh([[0, 1, 2], [1, 2, 3]], rng.random(4), rng.random((4, 3))),
    "forest": lambda rng: mt.from_array(rng.random(12), mask=rng.random(12) < 0.3),
    "no data": lambda rng: mt.from_newick(mt.to_newick(mt.from_array(rng.random(20)))),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_data_has_a_preview(kind, monkeypatch):
    rng = np.random.default_rng(0)
    trees = KINDS[kind](rng), KINDS[kind](rng)
    whole = mt.CouplingWidget(*trees)
    monkeypatch.setattr("mtkit.plot.comparisons.scene._MANY_LEAVES", 1)
    widget = mt.CouplingWidget(*trees)
    assert widget._picture.view.condition == "preview" and PARTNERS not in shown(widget)
    assert widget._description() == whole._description()
    assert widget.figure.bbox.height == whole.figure.bbox.height
    assert shown(widget) == shown(whole)


def test_the_coupling_is_that_of_the_match(monkeypatch):
    pairs = WIDGETS["coupling"]().coupling.pairs
    monkeypatch.setattr("mtkit.plot.comparisons.scene._MANY_LEAVES", 50)
    widget = WIDGETS["coupling"]()
    assert np.array_equal(widget.coupling.pairs, pairs)
    assert len(pairs) > len(widget.result.coupling.pairs)


def test_an_interrupted_match_is_found_at_the_next_change(both, monkeypatch):
    def interrupt(_result):
        raise KeyboardInterrupt

    widget, whole = both
    with monkeypatch.context() as patch, capture_output():
        patch.setattr("mtkit.matches.api.within_distance", interrupt)
        display(widget)
    assert widget.error.startswith("Interrupted") and widget._picture.view.condition == "stale"
    widget.selected = whole.selected = 0, 1
    assert table(widget) == table(whole)
