import pytest

import mtkit as mt
from tests.notebook.visitor import marks, request, shown, zoom
from tests.plot.pictures import AWKWARD, awkward_tree

T, G = awkward_tree(), awkward_tree(0.5)


def test_the_matrix_widget_shows_the_chosen_pair_of_a_rectangular_matrix():
    columns = {name: awkward_tree(i) for i, name in enumerate(AWKWARD)}
    widget = mt.MatrixWidget(mt.pairwise([T, G], columns), row=1)
    widget.column = AWKWARD[1]
    assert (widget.column, widget.result.first, widget.result.upper) == (1, G, 0.5)
    widget._menus["column"].value = 3
    assert (widget.result.second, widget.result.upper) == (columns[AWKWARD[3]], 2.5)
    assert f"{AWKWARD[3]}: 5 leaves" in shown(widget)


def test_clustering_puts_alike_trees_together_and_a_click_follows_the_order():
    shifts = {"a": 0, "x": 50, "b": 1, "y": 51, "c": 2}
    widget = mt.MatrixWidget(mt.pairwise({k: awkward_tree(v) for k, v in shifts.items()}))
    widget.order = "clustering"
    rows, columns = marks(widget)["grids"][0]["names"]
    assert rows == columns and abs(rows.index("x") - rows.index("y")) == 1
    assert [tick.get_text() for tick in widget.figure.axes[3].get_yticklabels()] == rows
    solved = []
    widget.observe(solved.append, "result")
    request(widget, "pick", key=f"cell:{rows.index('y')}:{columns.index('c')}")
    assert (widget.row, widget.column, widget.result.upper, len(solved)) == (3, 4, 49, 1)
    with pytest.raises(mt.InputError, match="clustering"):
        widget.order = "alphabetical"


@pytest.mark.parametrize(
    "sets",
    [([T],), ([T], [G, T]), ([T, G, mt.MergeTree([-1, -1], [0, 1])],)],
    ids=["one", "row", "infinite"],
)
def test_any_matrix_can_be_clustered(sets):
    widget = mt.MatrixWidget(mt.pairwise(*sets), order="clustering", column=-1)
    assert sorted(marks(widget)["grids"][0]["names"][0]) == [str(k) for k in range(len(sets[0]))]


def test_the_axes_of_a_large_matrix_have_names_and_more_of_them_when_zoomed():
    trees = {f"day {k}": mt.MergeTree([-1], [k]) for k in range(60)}
    widget = mt.MatrixWidget(mt.pairwise(trees))
    assert "day 0" in shown(widget) and "day 31" not in shown(widget)
    zoom(widget, 3, [0.5, 0.5, 0.6, 0.6])
    assert "day 31" in shown(widget)
