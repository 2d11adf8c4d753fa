import csv
import io

import numpy as np
from hypothesis import given, settings

import mtkit as mt
from mtkit.methods import METHODS
from mtkit.notebook.base.controls import pruning_stops
from mtkit.plot import style
from tests.notebook.visitor import marks, request, table, zoom
from tests.plot.pictures import AWKWARD, awkward_tree
from tests.strategies import tree_pairs

T, G = awkward_tree(), awkward_tree(0.5)


@settings(max_examples=6)
@given(tree_pairs(5))
def test_a_known_distance_stays_exact_wherever_the_slider_is(pair):
    widget, truth = mt.CouplingWidget(*pair), mt.distance(*pair).upper
    assert widget.lower == widget.upper == truth
    for epsilon, method in zip(pruning_stops(*pair)[::-2], ["exact", "bounds"] * 9, strict=False):
        widget.epsilon, widget.method = float(epsilon), method
        assert widget.lower == truth == widget.upper
        assert (widget.error, widget.result.method) == ("", method)
        assert widget.coupling.first == mt.prune(pair[0], epsilon)


def test_a_given_coupling_can_be_set_against_the_optimal_one():
    poor = mt.Coupling(T, G, [(0, 0)])
    widget = mt.CouplingWidget(poor)
    assert (widget.method, widget.coupling, widget.lower, widget.upper) == ("given", poor, 0, 2.75)
    widget._switch.value = "exact"
    assert widget.lower == widget.upper == 0.5


def test_an_interrupted_solver_leaves_only_what_is_proven(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    widget = mt.CouplingWidget(T, G)
    monkeypatch.setitem(METHODS, "bounds", METHODS["bounds"]._replace(compare=interrupted))
    widget.method = "bounds"
    assert (widget.result, widget.lower, widget.upper) == (None, 0.5, 0.5)
    assert "Interrupted" in widget.error
    widget.method = "exact"
    assert (widget.lower, widget.upper, widget.error) == (0.5, 0.5, "")


@settings(max_examples=6)
@given(tree_pairs(5))
def test_the_interval_from_pruned_trees_holds_the_unpruned_distance(pair):
    stops, truth = pruning_stops(*pair).tolist(), mt.distance(*pair).upper
    widget = mt.CouplingWidget(*pair, epsilon=stops[-1])
    for epsilon in stops[::-2]:
        widget.epsilon = epsilon
        assert widget.lower <= truth <= widget.upper and widget.error == ""


@settings(max_examples=8)
@given(tree_pairs(4))
def test_the_table_of_a_coupling_lists_every_vertex_by_cost(pair):
    widget = mt.CouplingWidget(mt.distance(*pair).coupling)
    coupling = widget.coupling
    rows = [tuple(map(int, key.split(":"))) for key in table(widget)]
    assert len(rows) == sum(tree.n_vertices for tree in pair) - len(coupling.pairs)
    costs = [coupling.sides[side].cost[v] for side, v in rows]
    assert costs == sorted(costs, reverse=True)
    for row in rows:
        request(widget, "pick", key=f"{row[0]}:{row[1]}")
        assert widget.selected == row
        lit = [line for line in widget.figure.axes[0].lines if line.get_mfc() == style.YELLOW]
        assert sorted(np.sign(x.get_xdata()[0]) for x in lit if x.get_marker() == "o") == [-1, 1]


@settings(max_examples=12)
@given(tree_pairs(7))
def test_tooltips_links_and_rows_agree_with_the_match(pair):
    result = mt.distance(*pair)
    widget, match = mt.CouplingWidget(result), mt.match(result)
    items, rows = marks(widget)["items"], table(widget)
    assert len(rows) == len(match.to_frame()) and widget.coupling.cost <= result.upper
    assert all(item.get("row", key) in rows for key, item in items.items())
    for (a, b), is_needed in zip(match.pairs.tolist(), match.needed, strict=True):
        assert (items[f"0:{a}"]["partners"], items[f"1:{b}"]["row"]) == ([f"1:{b}"], f"0:{a}")
        assert f"link:{a}:{b}" in items
        assert rows[f"0:{a}"]["status"] == ("needed pair" if is_needed else "added pair")
    if result.lower > 0:
        assert widget.selected[1] in result.reason.leaves[widget.selected[0]]
        assert next(iter(rows.values()))["reason"] == "yes"


def test_a_deleted_cluster_is_one_row_and_lights_up_as_its_points():
    rng = np.random.default_rng(0)
    blobs = [rng.normal(centre, 0.3, (40, 2)) for centre in ((0, 0), (9, 0), (0, 5))]
    widget = mt.CouplingWidget(np.vstack(blobs), np.vstack(blobs[:2]))
    (key,) = (key for key, row in table(widget).items() if row["status"] == "deleted, 40 leaves")
    request(widget, "pick", key=key)
    (lit,) = (line for line in widget.figure.axes[1].lines if line.get_mfc() == style.YELLOW)
    assert sorted(lit.get_xydata().tolist()) == sorted(blobs[2].tolist())


def test_a_short_branch_is_brought_into_the_trees_and_the_table_when_it_is_selected():
    signal = np.random.default_rng(0).random(1800)
    widget = mt.CouplingWidget(signal, signal + 0.01)
    widget.selected = None
    zoom(widget, 0, [0, 0, 1, 1])
    leaf = int(np.argmin(widget.result.first.persistence))
    before = {point["key"]: point["at"][0] for point in marks(widget)["points"]}
    assert f"0:{leaf}" not in before and f"0:{leaf}" not in table(widget)
    widget.selected = (0, leaf)
    after = {point["key"]: point["at"][0] for point in marks(widget)["points"]}
    partner = mt.match(widget.result).partners[0][leaf]
    assert {f"0:{leaf}", f"1:{partner}"} <= after.keys() and f"0:{leaf}" in table(widget)
    assert before.items() <= after.items()
    saved = list(csv.reader(io.StringIO(widget._picture.file("csv")[1].decode())))
    assert len(saved) - 1 == len(mt.match(widget.result).to_frame()) > len(table(widget))


def test_selecting_a_label_in_the_second_tree_finds_the_row_of_its_pair():
    widget = mt.CouplingWidget(T, G)
    widget.selected = (1, AWKWARD[0])
    assert (widget.selected, marks(widget)["items"]["1:0"]["row"]) == ((1, 0), "0:0")
    assert any(AWKWARD[0] in cell for cell in table(widget)["0:0"].values())
    widget.epsilon = 4
    assert widget.selected is None and widget._picture.view.selection == ""


def test_a_click_on_trees_that_have_been_replaced_selects_nothing():
    widget = mt.CouplingWidget(T, G)
    before = marks(widget)["edition"]
    zoom(widget, 0, [0, 0, 0.5, 0.5])
    request(widget, "pick", key="1:1", edition=before)
    assert widget.selected == (1, 1)
    widget.epsilon = 4
    request(widget, "pick", key="1:1", edition=before)
    assert (widget.selected, widget.error) == (None, "")


def test_an_observer_gets_the_first_coupling_though_nothing_has_read_it():
    widget, changes = mt.CouplingWidget(T, G), []
    widget.observe(changes.append, "coupling")
    widget.epsilon = 4
    assert [(one.old.first, one.new.first) for one in changes] == [(T, mt.prune(T, 4))]


def test_a_match_within_a_reach_is_shown_as_it_is():
    match = mt.match([0, 5, 2, 6, 4], [2, 5, 0, 6, 4], near=1)
    widget = mt.CouplingWidget(match)
    assert (widget.error, widget.method, widget.upper) == ("", "given", 2)
    assert widget.coupling.pairs[:3].tolist() == match.pairs.tolist()
    widget.method = "exact"
    assert widget.lower == widget.upper == 0
