import base64
import gc
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
import traitlets
from matplotlib import pyplot

import mtkit as mt
from tests.plot.pictures import awkward_tree

T, G = awkward_tree(), awkward_tree(0.5)
SIGNAL = [0, 4, 1, 6, 2]
# Each widget, one of its traits, a new value for it, and a value that it must refuse.
WIDGETS = {
    "coupling": (lambda: mt.CouplingWidget(mt.distance(T, G)), "epsilon", 3.5, -1.0),
    "pruning": (lambda: mt.PruningWidget(T), "leaves", 2, 0),
    "filtration": (lambda: mt.FiltrationWidget(SIGNAL), "level", 5.0, np.nan),
    "editor": (lambda: mt.CouplingEditor(T, G), "pairs", ((0, 0),), [(0, 99)]),
    "matrix": (lambda: mt.MatrixWidget(mt.pairwise([T, G, awkward_tree(2)])), "row", 2, 3),
}


def test_widgets_read_tables_and_files_by_the_rules_of_as_tree(tmp_path):
    frame, tree = (
        pd.DataFrame({"time": range(5), "v": [0, 4, 1, 6, 2]}),
        mt.from_array([0, 4, 1, 6, 2]),
    )
    frame.to_csv(tmp_path / "a.csv", index=False)
    for data in (frame, tmp_path / "a.csv"):
        assert mt.FiltrationWidget(data).tree == tree
        assert mt.PruningWidget(data).pruned == tree
        assert mt.CouplingWidget(data, frame + 3).result.upper == 3
        assert mt.CouplingEditor(data, tree, [(0, 0)]).coupling.first == tree


@pytest.mark.parametrize(("make", "trait", "good", "bad"), WIDGETS.values(), ids=WIDGETS)
class TestEveryWidget:
    def test_a_linked_trait_redraws_once_and_nothing_piles_up(self, make, trait, good, bad):
        figures, parameters = pyplot.get_fignums(), pyplot.rcParams.copy()
        widget, pictures = make(), []
        first, original = widget._picture.view.svg, getattr(widget, trait)
        widget._picture.view.observe(pictures.append, "layer_0")
        other = traitlets.HasTraits()
        other.add_traits(value=traitlets.Any())
        traitlets.link((widget, trait), (other, "value"))
        other.value = good
        assert (getattr(widget, trait), len(pictures), widget.error) == (good, 1, "")
        setattr(widget, trait, original)
        assert other.value == original
        assert widget._picture.view.svg == first
        assert (pyplot.get_fignums(), pyplot.rcParams) == (figures, parameters)

    def test_a_bad_value_is_refused_and_changes_nothing(self, make, trait, good, bad):
        widget = make()
        before = getattr(widget, trait)
        with pytest.raises(mt.MtkitError):
            setattr(widget, trait, bad)
        assert getattr(widget, trait) == before

    def test_a_failure_is_shown_in_place_until_the_next_change(
        self, make, trait, good, bad, monkeypatch
    ):
        def fail(*_):
            raise MemoryError("<no room>")

        widget = make()
        original = getattr(widget, trait)
        with monkeypatch.context() as patch:
            patch.setattr("mtkit.notebook.page.layers.page_svg", fail)
            setattr(widget, trait, good)
        assert widget.error == "MemoryError: <no room>"
        assert "&lt;no room&gt;" in widget._message.value
        setattr(widget, trait, original)
        assert widget.error == widget._message.value == ""

    def test_it_leaves_a_still_picture(self, make, trait, good, bad, monkeypatch):
        monkeypatch.setattr("IPython.get_ipython", lambda: None)
        data, _ = make()._repr_mimebundle_()
        assert base64.b64decode(data["image/png"]).startswith(b"\x89PNG")
        assert "application/vnd.jupyter.widget-view+json" in data
        assert len(data["text/plain"]) < 80

    def test_closing_frees_its_figure_and_its_controls(self, make, trait, good, bad):
        registry = ipywidgets.widgets.widget._instances
        before, widget = set(registry), make()
        figure = weakref.ref(widget.figure)
        widget.close()
        del widget
        gc.collect()
        assert figure() is None
        assert set(registry) <= before


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.CouplingWidget(T), "two inputs"),
        (lambda: mt.CouplingWidget(T, G, names="ab"), "two names"),
        (lambda: mt.PruningWidget(3), "pass a tree"),
        (lambda: mt.PruningWidget(np.eye(9)), "kind='grid'"),
        (lambda: mt.CouplingWidget(SIGNAL, [1, np.nan]), "missing="),
        (lambda: mt.FiltrationWidget(T), "not their tree"),
        (lambda: mt.FiltrationWidget([1, np.nan]), "mask"),
        (lambda: mt.FiltrationWidget(SIGNAL, filtration="cech"), "for points"),
        (lambda: mt.FiltrationWidget(np.ones((4, 2)), superlevel=True), "no superlevel"),
        (lambda: mt.CouplingEditor(T, G, [("nobody", 0)]), "nobody"),
        (lambda: mt.MatrixWidget(np.eye(2)), "mt.pairwise"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call()
