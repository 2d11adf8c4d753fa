from hypothesis import given, settings

import mtkit as mt
from mtkit.notebook.controls import pruning_stops
from tests.notebook.page import shown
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
