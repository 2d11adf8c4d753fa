import base64
import gc
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
import traitlets
from hypothesis import given, settings
from matplotlib import pyplot

import mtkit as mt
from mtkit.notebook.controls import pruning_stops
from mtkit.notebook.hints import next_step
from tests.notebook.page import shown
from tests.plot.pictures import AWKWARD, awkward_tree
from tests.strategies import random_pair, rngs, tree_pairs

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
        first, original = widget._view.svg, getattr(widget, trait)
        widget._view.observe(pictures.append, "svg")
        other = traitlets.HasTraits()
        other.add_traits(value=traitlets.Any())
        traitlets.link((widget, trait), (other, "value"))
        other.value = good
        assert (getattr(widget, trait), len(pictures), widget.error) == (good, 1, "")
        setattr(widget, trait, original)
        assert other.value == original
        assert widget._view.svg == first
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
        def fail(_):
            raise MemoryError("<no room>")

        widget = make()
        original = getattr(widget, trait)
        with monkeypatch.context() as patch:
            patch.setattr("mtkit.plot.render.svg", fail)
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
        (lambda: mt.CouplingWidget(T), "two trees"),
        (lambda: mt.CouplingWidget(T, G, names="ab"), "two names"),
        (lambda: mt.PruningWidget(3), "pass a tree"),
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


@settings(max_examples=12)
@given(tree_pairs(5))
def test_the_interval_holds_the_unpruned_distance_wherever_the_slider_is(pair):
    widget, truth = mt.CouplingWidget(*pair), mt.distance(*pair).upper
    assert widget.lower == widget.upper == truth
    for epsilon, method in zip(pruning_stops(*pair)[::-2], ["exact", "bounds"] * 9, strict=False):
        widget.epsilon, widget.method = float(epsilon), method
        assert widget.lower <= truth <= widget.upper
        assert (widget.error, widget.result.method) == ("", method)
        assert widget.coupling.first == mt.prune(pair[0], epsilon)


def test_a_given_coupling_can_be_set_against_the_optimal_one():
    poor = mt.Coupling(T, G, [(0, 0)])
    widget = mt.CouplingWidget(poor)
    assert (widget.method, widget.coupling, widget.lower, widget.upper) == ("given", poor, 0, 2.75)
    widget._switch.value = "exact"
    assert widget.lower == widget.upper == 0.5


def test_an_interrupted_solver_leaves_no_stale_number(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    widget = mt.CouplingWidget(T, G)
    monkeypatch.setattr("mtkit.notebook.coupling_widget.bounds", interrupted)
    widget.method = "bounds"
    assert (widget.result, widget.lower, widget.upper) == (None, 0, np.inf)
    assert "Interrupted" in widget.error
    widget.method = "exact"
    assert (widget.lower, widget.upper, widget.error) == (0.5, 0.5, "")


@pytest.mark.parametrize(
    ("pairs", "broken"),
    [
        ([(0, 0), (1, 1)], ("C1",)),
        ([(0, 0), (0, 1)], ("C2",)),
        ([(0, 0), (1, 1), (2, 2), (5, 6), (6, 5)], ("C3",)),
        ([(0, 0), (5, 5)], ("C4",)),
    ],
)
def test_the_editor_names_the_broken_rules(pairs, broken):
    editor = mt.CouplingEditor(T, G, pairs)
    assert (editor.broken, editor.cost, editor.coupling) == (broken, None, None)
    assert all(f"✗ ({rule})" in editor._rules.value for rule in broken)
    assert "<b>" not in editor._rules.value and set(AWKWARD) <= set(shown(editor))


def test_an_editor_for_graded_work_has_no_buttons_that_give_the_answer():
    def buttons(**options):
        found = mt.CouplingEditor(T, G, **options)._buttons.values()
        return [button.description for button in found if button.layout.display != "none"]

    assert buttons() == ["Add", "Remove", "Undo", "Hint", "Reveal"]
    assert buttons(hints=False) == ["Add", "Remove", "Undo"]


def test_undo_takes_back_additions_removals_and_the_answer():
    editor = mt.CouplingEditor(T, G)
    editor.add(AWKWARD[0], 0)
    assert editor.cost == 2.75
    editor.add(1, 1)
    editor.remove(0, 0)
    editor.reveal()
    assert editor.cost == 0.5 and "optimal" in editor.hint()
    for expected in (((1, 1),), ((0, 0), (1, 1)), ((0, 0),), (), ()):
        editor.undo()
        assert editor.pairs == expected
    with pytest.raises(mt.InputError, match="not one of the pairs"):
        editor.remove(0, 0)


@given(rngs)
def test_following_the_hints_from_anywhere_ends_at_the_distance(rng):
    first, second = random_pair(rng)
    result = mt.distance(first, second)
    pairs = {
        (int(rng.integers(first.n_vertices)), int(rng.integers(second.n_vertices))) for _ in "abc"
    }
    for _ in range(first.n_vertices + 4):
        if (step := next_step(pairs, result.coupling)) is None:
            break
        assert (step[1] in pairs) == (step[0] == "remove")
        pairs ^= {step[1]}
    assert mt.Coupling(first, second, pairs).cost == result.upper


def test_the_matrix_widget_shows_the_chosen_pair_of_a_rectangular_matrix():
    columns = {name: awkward_tree(i) for i, name in enumerate(AWKWARD)}
    widget = mt.MatrixWidget(mt.pairwise([T, G], columns), row=1)
    widget.column = AWKWARD[1]
    assert (widget.column, widget.result.first, widget.result.upper) == (1, G, 0.5)
    widget._menus["column"].value = 3
    assert (widget.result.second, widget.result.upper) == (columns[AWKWARD[3]], 2.5)
    assert f"{AWKWARD[3]}: 5 leaves" in shown(widget)
