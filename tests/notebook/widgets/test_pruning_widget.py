import pickle

import numpy as np
from hypothesis import given, settings

import mtkit as mt
from mtkit.notebook.base.controls import pruning_stops
from tests.notebook.visitor import leaves_at, marks, shown, table, zoom
from tests.plot.pictures import awkward_tree
from tests.strategies import trees

T = awkward_tree()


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


def test_the_regions_that_remain_are_those_of_the_pruned_tree():
    widget = mt.PruningWidget(mt.from_array(np.random.default_rng(0).random((8, 9))), leaves=4)
    kept = mt.Pruning(widget._pruning.tree, leaves=4).vertices
    assert "4 regions" in shown(widget)
    answers = leaves_at(widget, marks(widget)["rasters"][0])
    assert np.array_equal(answers, kept[widget.pruned.regions()])
    sizes = {f"0:{v}": str(size) for v, size in zip(kept[:4], widget.pruned.sizes, strict=True)}
    assert {key: row["size"] for key, row in table(widget).items()} == sizes

    removed = int(np.setdiff1d(np.arange(9), kept)[0])
    widget.selected = (0, removed)
    tint, tree = widget.figure.axes[3].images[1], widget._pruning.tree
    left, _, _, top = tint.get_extent()
    lit = np.argwhere(tint.get_array()[..., 3]) + np.array([top, left]) + 0.5
    assert (
        len(lit) == tree.sizes[removed] and tree.position[removed].tolist() in lit.round().tolist()
    )
    assert marks(widget)["items"][f"0:{removed}"]["facts"]["pruning"] == "removed"
    widget.leaves = 2
    assert widget.selected == (0, removed)


def test_a_loaded_tree_shows_its_regions_once_it_has_its_data():
    signal = [3, 1, 4, 0, 2]
    bare = pickle.loads(pickle.dumps(mt.from_array(signal)))
    assert "data=" in mt.PruningWidget(bare)._bound.value
    assert "2 regions" in shown(mt.PruningWidget(bare, data=signal))


def test_zooming_in_brings_up_smaller_branches_in_each_panel():
    widget = mt.PruningWidget(mt.from_array(np.random.default_rng(0).random(3000)))

    def vertices(panel):
        return {point["vertex"] for point in marks(widget)["points"] if point["panel"] == panel}

    for panel in (1, 2):
        before = vertices(panel)
        zoom(widget, panel, [0.3, 0.3, 0.6, 0.7])
        assert vertices(panel) - before


def test_both_trees_give_a_leaf_one_name():
    widget = mt.PruningWidget(mt.MergeTree([4, 4, 5, 6, 5, 6, -1], [3, 0, 4.5, 1, 4, 5, 9]), 2)
    assert sorted(text.get_text() for text in widget.figure.axes[1].texts) == ["1", "2 leaves", "3"]


def test_the_diagram_has_removed_branches_and_the_selected_one():
    tree = mt.from_array(np.random.default_rng(0).random(3000))
    widget, shortest = mt.PruningWidget(tree, leaves=600), int(tree.persistence.argmin())
    widget.selected = (0, shortest)
    drawn = [point["vertex"] for point in marks(widget)["points"] if point["panel"] == 2]
    assert shortest in drawn and (tree.persistence[drawn] < widget.epsilon).sum() > 50


def test_size_and_floor_prune_first():
    signal = [0, 9, 0, 5, 6, 5, 0, 1, 2, 1]
    widget = mt.PruningWidget(signal, superlevel=True)
    widget.min_size = 2
    assert widget.pruned == mt.prune(signal, min_size=2, superlevel=True)
    widget.floor = 3
    assert widget.pruned == mt.prune(signal, min_size=2, floor=3, superlevel=True)
    assert widget.leaves == 1 and "persistence" in widget._bound.value
