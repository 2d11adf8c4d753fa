"""The three widgets that compare trees, under a real pointer."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import HARD
from tests.browser.pointer import (
    click_at,
    mark,
    move_to_link,
    press,
    regions,
    selected,
    tooltip,
    type_number,
)

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("lab")]


@pytest.mark.firefox
def test_hover_and_click_in_the_trees_the_data_and_the_table(either):
    lab, output = either, either.run("w = mt.CouplingWidget(hilly); w")
    ours, theirs = lab.value("[t.persistence.argsort().tolist() for t in w._trees]")
    lone, a, b = ours[-3], ours[-2], theirs[-2]
    row = output.locator("tr[aria-selected=true]")
    expect(row).to_contain_text("deleted")
    assert lab.value("w.selected") == (0, lone)
    assert lab.value("str(hilly.reason)")[:30] in lab.picture(output)

    mark(output, 0, a).hover()
    for text in (
        "maximum at pixel [28, 45]",
        "row 28, column 45",
        "value",
        "persistence",
        "pixels",
        "pixel [27, 46]",
        "cost",
    ):
        expect(tooltip(output)).to_contain_text(text)
    move_to_link(output, a, b)
    expect(tooltip(output)).to_contain_text("[28, 45] ↔ maximum at pixel [27, 46]")

    click_at(output, 2, 49 / 60, 29 / 40)
    expect(tooltip(output)).to_contain_text("row 27, column 46")
    assert selected(output) == {f"0:{a}", f"1:{b}"}
    expect(regions(output)).to_have_count(2)
    expect(row).to_contain_text("pixel [28, 45]")
    lab.until(f"w.selected == (1, {b})")

    output.get_by_role("row").filter(has_text="pixel [30, 12]").click()
    lab.until(f"w.selected == (0, {lone})")
    expect(regions(output)).to_have_count(1)

    lab.run(f"w.selected = (0, {a})")
    expect(mark(output, 1, b)).to_have_attribute("data-selected", "")
    expect(regions(output)).to_have_count(2)
    expect(row).to_contain_text("needed pair")
    click_at(output, 0, 0.03, 0.03)
    lab.until("w.selected is None")
    assert not selected(output)


def test_the_table_sorts(lab):
    output = lab.run("mt.CouplingWidget(T, G)")
    header = output.get_by_role("columnheader", name="persistence 1")
    column = header.evaluate("cell => cell.cellIndex") + 1
    for expected in (["∞", "9", "7", "3", "1.5"], ["1.5", "3", "7", "9", "∞"]):
        header.get_by_role("button").click()
        expect(output.locator(f"td:nth-child({column})")).to_have_text(expected)


def test_a_long_table_sorts_all_its_rows_and_turns_to_the_selected_one(either):
    lab = either
    lab.run("L = mt.from_array(np.random.default_rng(1).permutation(1500))")
    output = lab.run("w = mt.CouplingWidget(L, L); w")
    count, values = lab.value("L.n_leaves, sorted(L.values[: L.n_leaves].astype(int).tolist())")
    header = output.get_by_role("columnheader", name="value 1")
    cells = output.locator(f"td:nth-child({header.evaluate('cell => cell.cellIndex') + 1})")
    header.get_by_role("button").click()
    expect(cells).to_have_text([str(value) for value in values[::-1][:200]])
    lab.page.keyboard.press("Enter")
    expect(header).to_have_attribute("aria-sort", "ascending")
    press(output, "Next rows")
    expect(cells).to_have_text([str(value) for value in values[200:400]])
    expect(output).to_contain_text(f"Rows 201–400 of {count}")

    cells.nth(0).click()
    for key in ("ArrowUp", "ArrowUp"):
        output.locator(".mtkit-scroller").press(key)
        expect(output).to_contain_text(f"Rows 1–200 of {count}")
        expect(cells.first).to_have_text(str(values[0]))
    lab.until(f"L.values[w.selected[1]] == {values[199]}")
    press(output, "Next rows")
    expect(cells.first).to_have_text(str(values[200]))
    cells.nth(2).click()
    lab.until(f"L.values[w.selected[1]] == {values[202]}")
    lab.run("w.selected = (1, int(L.values[: L.n_leaves].argmax()))")
    row = output.locator("tr[aria-selected=true]")
    expect(row).to_contain_text(str(values[-1]))
    output.locator(".mtkit-scroller").scroll_into_view_if_needed()
    expect(row).to_be_in_viewport()


@pytest.mark.firefox
def test_pruning_and_the_method_keep_a_known_distance(lab):
    output = lab.run("w = %mtdist A B --widget\nw")
    with lab.redrawing(output, "Distance 1.5 (exact); after pruning"):
        lab.slide(output.locator(".widget-slider"), 1.0)
    lab.until("w.coupling.first.n_leaves == 1 and w.lower == 1.5 == w.upper")
    with lab.redrawing(output, "Interleaving distance"):
        type_number(output.locator("input"), 0)
    press(output, "the paper's bounds")
    lab.until("w.result.method == 'bounds' and w.epsilon == 0")

    type_number(output.locator("input"), -1)
    expect(output.get_by_role("alert")).to_have_text("epsilon must be 0 or more, not -1.0")
    expect(output.locator("input")).to_have_value("0")
    with lab.redrawing(output, "after pruning"):
        lab.run("w.epsilon = 2.5")
    expect(output.locator("input")).to_have_value("2.5")
    expect(output.get_by_role("alert")).to_have_count(0)


def test_a_long_solve_shows_its_interval_in_the_widget(lab):
    lab.run(HARD)
    output = lab.run("w = mt.CouplingWidget(*hard, epsilon=2, time_limit=4); w")
    type_number(output.locator("input"), 0.1)
    expect(output.get_by_role("status")).to_contain_text("distance in [")
    expect(output.get_by_role("status")).to_have_text("")
    lab.until("w.error == '' and w.result.first.n_leaves > 100")


@pytest.mark.parametrize(
    "code",
    ["mt.CouplingWidget(*hard, time_limit=3)", "%mtdist hard[0] hard[1] --widget --time-limit 3"],
)
def test_a_first_solve_shows_its_interval_in_a_widget_that_then_makes_way(lab, code):
    lab.run(HARD)
    output = lab.run(code, wait=False)
    expect(output.locator(".mtkit-view").get_by_role("status")).to_contain_text("distance in [")
    expect(output.get_by_role("img", name="Interleaving distance in [")).to_be_visible()
    expect(output.locator(".mtkit-view")).to_have_count(1)
    expect(output.get_by_role("status")).to_have_text("")


def test_clicks_make_a_pair_break_a_rule_and_remove_a_link(either):
    lab, output = either, either.run("e = mt.CouplingEditor(T, G); e")
    mark(output, 0, 0).click()
    with lab.redrawing(output, "Coupling of cost 4.5"):
        mark(output, 1, 0).click()
    assert lab.value("e.pairs, e.cost, e.selected") == (((0, 0),), 4.5, None)

    mark(output, 1, 0).click()
    with lab.redrawing(output, "breaks (C2)"):
        mark(output, 0, 4).click()
    expect(output.locator(".mtkit-rules")).to_contain_text("✗ (C2) is broken by (0, 0), (4, 0)")
    expect(output.get_by_role("img").get_by_text("(C2)", exact=True)).to_have_count(3)
    expect(tooltip(output)).to_contain_text("breaks(C2)")

    with lab.redrawing(output, "Coupling of cost"):
        lab.page.mouse.click(*move_to_link(output, 0, 0))
    lab.until("e.pairs == ((4, 0),)")


def test_the_menus_and_buttons_of_the_editor(lab):
    output = lab.run("e = mt.CouplingEditor(T, G); e")
    lab.picture(output)
    for menu, index in zip(output.locator("select").all(), (4, 2), strict=True):
        menu.select_option(index=index)
    lab.until("e.selected == (1, 2)")
    for button, state in (
        ("Add", "e.pairs == ((4, 2),)"),
        ("Remove", "not e.pairs"),
        ("Undo", "e.pairs"),
    ):
        press(output, button)
        lab.until(state)
    with lab.redrawing(output, "hint"):
        press(output, "Hint")
    expect(output.locator(".mtkit-detail")).to_contain_text("Try adding the pair (0, 0)")
    with lab.redrawing(output, "Coupling of cost 1.5"):
        press(output, "Reveal")


@pytest.mark.firefox
def test_a_matrix_with_awkward_names_is_hovered_clicked_and_clustered(either):
    lab, names = either, ["<b>x</b>", "$a$ 'q' $b$", "山の頂"]
    trees = f"dict(zip({names}, [T, mt.from_array(A + 20), G]))"
    output = lab.run(f"m = mt.MatrixWidget(mt.pairwise({trees})); m")
    labels = output.locator("[id$=panel_3] [id*=ytick] text")
    expect(labels).to_have_text(names)
    with lab.redrawing(output, f"{names[2]}: 3 leaves"):
        click_at(output, 3, 5 / 6, 1 / 6)
    expect(tooltip(output)).to_have_text(f"{names[0]} against {names[2]}distance1.5 (exact)")
    assert lab.value("m.row, m.column, m.result.upper") == (0, 2, 1.5)

    with lab.redrawing(output):
        press(output, "by clustering")
    order = labels.all_text_contents()
    assert order[1] != names[1]
    with lab.redrawing(output, "'q' $b$: 5 leaves"):
        click_at(output, 3, 1 / 2, 1 / 6 + order.index(names[1]) / 3)
    assert lab.value("m.row, m.column") == (1, names.index(order[1]))
    expect(output.locator("b, mjx-container")).to_have_count(0)


def test_large_trees_answer_to_the_pointer_before_their_match_is_found(either):
    lab, gate = either, either.notebook.with_suffix(".match")
    lab.run(f"""\
import os, time, mtkit.matches.api as api
N = np.random.default_rng(0).random((220, 220))
large = mt.distance(mt.from_array(N), mt.from_array(N + 0.01))
def held(result, find=api.within_distance):
    api.within_distance = find
    while not os.path.exists({gate.name!r}): time.sleep(0.05)
    return find(result)
api.within_distance = held""")
    leaf = lab.value("int(large.first.persistence.argsort()[-3])")
    output = lab.run("w = mt.CouplingWidget(large); w", wait=False)
    try:
        assert "Interleaving distance 0.01" in lab.picture(output)
        expect(output.locator(".mtkit-view")).to_have_attribute("aria-busy", "true")
        mark(output, 0, leaf).first.click()
        expect(regions(output)).to_have_count(2)
    finally:
        gate.touch()
    expect(output.locator("tr[aria-selected=true]")).to_contain_text("needed pair")
    lab.until(f"w.selected == (0, {leaf})")
    expect(output.locator(".mtkit-view")).to_have_attribute("aria-busy", "false")


@pytest.mark.firefox
def test_a_menu_an_undo_or_a_hint_leaves_no_vertex_waiting_for_a_partner(lab):
    output = lab.run("e = mt.CouplingEditor(T, G); e")
    output.locator("select").first.select_option(index=1)
    lab.until("e.selected is not None")
    for button, pair in (("Add", (2, 2)), ("Undo", (3, 1)), ("Hint", (0, 0))):
        with lab.redrawing(output):
            output.get_by_role("button", name=button).click()
        before = lab.value("list(e.pairs)")
        mark(output, 1, pair[1]).click()
        lab.until(f"e.selected == (1, {pair[1]})")
        with lab.redrawing(output):
            mark(output, 0, pair[0]).click()
        assert set(lab.value("list(e.pairs)")) - set(before) == {pair}


def test_pruning_by_the_magic_is_said_in_the_picture(lab):
    output = lab.run("w = %mtdist A B --prune 8 --widget\nw")
    expect(output).to_contain_text("Distance 1.5 (exact); after pruning")
    assert lab.value("w.epsilon, w.upper") == (8, 1.5)
    assert lab.value("float(w.table['cost'].max())") == lab.value("w.match.cost")


def test_an_interrupted_solve_leaves_nothing_wrong_to_save(lab):
    lab.run(HARD)
    output = lab.run("w = mt.CouplingWidget(*hard, epsilon=2, time_limit=None); w")
    type_number(output.locator("input"), 0.001)
    expect(output.get_by_role("status")).to_contain_text("distance in [")
    lab.command("notebook:interrupt-kernel")
    lab.until("w.error")
    for what in ("table as CSV", "figure as PNG"):
        press(output, f"Save the {what}")
        expect(output.get_by_role("alert")).to_contain_text("nothing was saved")
