import base64
import gc
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
import traitlets
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from scipy import ndimage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import mtkit as mt
from mtkit.notebook.controls import even_stops, pruning_stops
from mtkit.notebook.hints import next_step
from mtkit.plot import style
from mtkit.plot.filtration import COLOURS, FiltrationPicture
from tests.plot.pictures import AWKWARD, awkward_tree, dots, segments, svg_texts
from tests.strategies import random_pair, rngs, tree_pairs, trees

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


def shown(widget):
    assert widget.error == ""
    return svg_texts(widget._picture.value)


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
        first, original = widget._picture.value, getattr(widget, trait)
        widget._picture.observe(pictures.append, "value")
        other = traitlets.HasTraits()
        other.add_traits(value=traitlets.Any())
        traitlets.link((widget, trait), (other, "value"))
        other.value = good
        assert (getattr(widget, trait), len(pictures), widget.error) == (good, 1, "")
        setattr(widget, trait, original)
        assert other.value == original
        assert bytes(widget._picture.value) == bytes(first)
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
        (lambda: mt.FiltrationWidget(np.ones((9, 3))), "points in space"),
        (lambda: mt.FiltrationWidget(np.ones((4, 4, 4))), "shape"),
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


@settings(max_examples=6)
@given(tree_pairs(4))
def test_the_table_lists_every_vertex_by_cost_and_each_row_lights_up_in_both_trees(pair):
    widget = mt.CouplingWidget(*pair)
    coupling, rows = widget.coupling, [key for _, key in widget._table.options]
    assert len(set(rows)) == sum(tree.n_vertices for tree in pair) - len(coupling.pairs)
    costs = [coupling.sides[side].cost[v] for side, v in rows]
    assert costs == sorted(costs, reverse=True)
    for index, row in enumerate(rows):
        widget._table.index = index
        assert widget.selected == row and "selected" in shown(widget)
        lit = [line for line in widget.figure.axes[0].lines if line.get_mfc() == style.YELLOW]
        assert sorted(np.sign(x.get_xdata()[0]) for x in lit if x.get_marker() == "o") == [-1, 1]


def test_selecting_a_label_in_the_second_tree_finds_the_row_of_its_pair():
    widget = mt.CouplingWidget(T, G)
    widget.selected = (1, AWKWARD[0])
    assert (widget.selected, widget._table.value) == ((1, 0), (0, 0))
    assert AWKWARD[0] in widget._table.label and "<b>" not in widget._detail.value
    widget.epsilon = 4
    assert widget.selected is None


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


def test_an_observer_sees_the_whole_new_state_and_may_change_it():
    widget, seen = mt.PruningWidget(T), []

    def keep_two(_):
        seen.append((widget.leaves, widget.pruned.n_leaves))
        widget.leaves = max(widget.leaves, 2)

    widget.observe(keep_two, "pruned")
    widget.epsilon = 100
    assert seen == [(1, 1), (2, 2)]
    assert widget.pruned == mt.prune(T, widget.epsilon)


@settings(max_examples=8)
@given(trees(6))
def test_each_notch_of_the_pruning_slider_removes_more(tree):
    widget, counts = mt.PruningWidget(tree), []
    for notch in range(len(pruning_stops(tree))):
        widget._by_epsilon._slider.value = notch
        pruning = mt.Pruning(tree, widget.epsilon)
        assert (widget.pruned, widget.error_bound) == (pruning.pruned, pruning.error_bound)
        assert "Diagram" in shown(widget)
        counts.append(widget.leaves)
    assert counts == sorted(set(counts), reverse=True)
    assert (counts[0], counts[-1]) == (tree.n_leaves, tree.n_components)


def test_a_bad_number_typed_into_a_box_is_explained_and_put_back():
    widget = mt.PruningWidget(T)
    box = widget._by_count._box
    box.value = 0
    assert (box.value, widget.error) == (5, "leaves must be 1 or more, not 0")
    box.value = 99
    assert (box.value, widget.leaves, widget.error) == (5, 5, "")


@given(st.floats(-1e12, 1e12), st.sampled_from([0, 1e-9, 1e-3, 1, 7e5]))
def test_the_level_slider_reaches_both_ends(low, span):
    stops = even_stops(low, low + span)
    assert stops[0] <= low and low + span <= stops[-1] and len(stops) < 300


@settings(max_examples=40)
@given(rngs, st.booleans(), st.integers(0, 5))
def test_each_component_of_an_image_has_the_colour_of_its_extremum(rng, superlevel, level):
    image, mask = rng.integers(0, 6, (5, 6)).astype(float), rng.random((5, 6)) < 0.15
    tree, sign = mt.from_array(image, superlevel, mask=mask), -1 if superlevel else 1
    picture = FiltrationPicture("image", np.where(mask, np.nan, image), tree)
    regions, count = ndimage.label((sign * image <= sign * level) & ~mask)
    colours = picture.colours_at(sign * level)
    assert picture.count_at(sign * level) == count
    assert np.array_equal(colours >= 0, regions > 0)
    for region in range(1, count + 1):
        leaves = np.flatnonzero(regions.flat[tree.source[: tree.n_leaves]] == region)
        assert set(colours[regions == region]) == {
            picture.colour[leaves[tree.height[leaves].argmin()]]
        }


def test_balls_touch_exactly_when_rips_or_cech_joins_them():
    points = np.random.default_rng(3).random((12, 2))
    widget = mt.FiltrationWidget(points, level=0.15)
    for filtration, radius in (("rips", 0.075), ("cech", 0.15)):
        widget.filtration = filtration
        count = connected_components(cdist(points, points) <= 2 * radius)[0]
        assert widget.n_components == count
        assert f"balls of radius {radius}" in shown(widget)
        assert widget.tree == mt.from_points(points, filtration)


def test_the_branches_that_reach_the_level_have_the_colours_of_the_components():
    widget = mt.FiltrationWidget([[0, 0], [1, 0], [5, 0], [9, 9]], level=2.0)
    data, tree = widget.figure.axes
    for colour, size in zip(COLOURS, (2, 1, 1, 0), strict=False):
        crossing = sum(y0 < y1 == 2.0 for _, y0, _, y1 in segments(tree, colour))
        assert (crossing, len(dots(tree, colour))) == (size > 0, len(dots(data, colour)))
    assert sorted(len(dots(data, colour)) for colour in COLOURS[:3]) == [1, 1, 2]


@pytest.mark.parametrize(
    "data",
    [[3.0], [2, 2, 2], [[1.0]], [[0, 0]], [[1, 1], [1, 1]], np.ma.masked_equal([1, 0, 2, 3], 0)],
    ids=["sample", "plateau", "pixel", "point", "twins", "masked"],
)
def test_degenerate_data_is_drawn_at_every_level(data):
    widget = mt.FiltrationWidget(data)
    assert widget.n_components >= 1
    widget.level = -9
    assert widget.n_components == 0 and "Merge tree" in shown(widget)
    widget.level = 9
    assert widget.n_components == widget.tree.n_components and "Merge tree" in shown(widget)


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
