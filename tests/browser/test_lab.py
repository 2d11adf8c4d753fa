"""What a user does in JupyterLab, checked both on the page and in the kernel."""

import nbconvert
import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.lab import wait_for

# One group, so that parallel runs start one server.
pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("lab")]


def press(output, text):
    output.get_by_role("button", name=text, exact=True).click()


def type_number(box, value):
    box.fill(str(value))
    box.press("Enter")


def choose_row(table, index):
    table.locator("option").nth(index).click()


def test_the_magic_shows_one_picture_and_gives_its_result(lab):
    output = lab.run("%mtdist A B")
    expect(output).to_contain_text("Distance 1.5 (exact)")
    expect(output).to_contain_text("signal")
    expect(output.locator("img")).to_have_count(1)
    assert output.locator("img").evaluate("async i => { await i.decode(); return i.naturalWidth }")

    output = lab.run("r = %mtdist A[:5] (B + 1) --superlevel")
    expected = "mt.distance(mt.from_array(A[:5], True), mt.from_array(B + 1, True)).upper"
    assert lab.value("r.upper") == lab.value(expected) > 0
    expect(output.locator("img")).to_have_count(0)

    output = lab.run("%mtdist A B (A + 2)")
    expect(output).to_contain_text("3 × 3 distances")
    expect(output.locator("img")).to_have_count(1)


def test_a_mistake_in_the_magic_gets_one_line(lab):
    output = lab.run("%mtdist A nothing")
    expect(output).to_contain_text("UsageError: cannot evaluate nothing")
    assert len(output.inner_text().strip().splitlines()) == 1


def test_coupling_widget(lab):
    output = lab.run("w = mt.CouplingWidget(mt.distance(T, G)); w")
    assert "Interleaving distance 1.5 (exact)" in lab.picture(output)
    expect(output.locator("img")).to_have_count(1)

    with lab.redrawing(output, "selected"):
        choose_row(output.locator("select"), 0)
    lab.until("w.selected is not None and T.source[w.selected[1]] == 4")
    expect(output.locator(".mtkit-detail")).to_contain_text("Minimum at sample 4")

    with lab.redrawing(output, "after pruning"):
        lab.slide(output.locator(".widget-slider"), 1.0)
    lab.until("w.coupling.first.n_leaves == 1 and w.lower < 1.5 < w.upper")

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


def test_pruning_widget(lab):
    output = lab.run("p = mt.PruningWidget(T); p")
    with lab.redrawing(output, "1 leaf"):
        lab.slide(output.locator(".widget-slider").first, 1.0)
    lab.until("p.pruned.n_leaves == p.leaves == 1")

    with lab.redrawing(output, "3 leaves"):
        lab.slide(output.locator(".widget-slider").last, 0.5)
    lab.until("p.pruned == mt.prune(T, leaves=3) == mt.prune(T, p.epsilon)")
    expect(output).to_contain_text("Error bound: 1.5")


@pytest.mark.parametrize(
    ("data", "switch", "state"),
    [
        ("A", "superlevel", "f.tree.superlevel"),
        ("mt.datasets.terrain()[:60, :60]", "superlevel", "f.tree.superlevel"),
        ("np.random.default_rng(0).random((20, 2))", "Čech", "f.tree.unit == 'radius'"),
    ],
    ids=["signal", "image", "points"],
)
def test_filtration_widget(lab, data, switch, state):
    output = lab.run(f"f = mt.FiltrationWidget({data}); f")
    level, count = lab.value("f.level, f.n_components")
    assert count > 1
    with lab.redrawing(output, "1 component at"):
        lab.slide(output.locator(".widget-slider"), 1.0)
    lab.until(f"f.n_components == 1 and f.level > {level}")
    with lab.redrawing(output):
        press(output, switch)
    lab.until(state)


def test_coupling_editor(lab):
    output = lab.run("e = mt.CouplingEditor(T, G); e")
    first, second = (output.locator(".widget-dropdown select").nth(i) for i in (0, 1))
    with lab.redrawing(output, "Coupling of cost 4.5"):
        press(output, "Add")
    assert lab.value("e.pairs, e.cost") == (((0, 0),), 4.5)

    with lab.redrawing(output):
        first.select_option("4")
    with lab.redrawing(output, "breaks (C2)"):
        press(output, "Add")
    expect(output.locator(".mtkit-rules")).to_contain_text("✗ (C2) is broken by (0, 0), (4, 0)")
    lab.until("e.broken == ('C2',)")
    with lab.redrawing(output, "Coupling of cost"):
        press(output, "Undo")

    with lab.redrawing(output):
        second.select_option("2")
    with lab.redrawing(output, "breaks (C1)"):
        press(output, "Add")
    with lab.redrawing(output):
        choose_row(output.locator(".widget-select select"), 0)
    with lab.redrawing(output, "Coupling of cost"):
        press(output, "Remove")
    lab.until("e.pairs == ((4, 2),)")

    press(output, "Hint")
    expect(output.locator(".mtkit-detail")).to_contain_text("Try adding the pair (0, 0)")
    with lab.redrawing(output, "Coupling of cost 1.5"):
        press(output, "Reveal")
    lab.until("e.cost == 1.5")


def test_matrix_widget_with_awkward_names(lab):
    names = ["<b>x</b>", "$a$ 'q' $b$", "山の頂"]
    trees = f"dict(zip({names}, [T, G, mt.from_array(A + 2)]))"
    output = lab.run(f"m = mt.MatrixWidget(mt.pairwise({trees})); m")
    expect(output).to_contain_text(f"{names[0]} against {names[1]}: 1.5 (exact)")
    with lab.redrawing(output, f"{names[2]}: 5 leaves"):
        output.locator("select").last.select_option(label=f"2: {names[2]}")
    lab.until("m.column == 2 and m.result.upper == 2")
    with lab.redrawing(output, "'q' $b$: 3 leaves"):
        output.locator("select").first.select_option(index=1)
    lab.until("m.row == 1 and m.result.first is G")
    expect(output.locator("b, mjx-container")).to_have_count(0)


def test_a_summary_is_not_taken_for_markup_or_a_formula(lab):
    output = lab.run("mt.MergeTree([-1], [0], unit='<b>$x$</b>')")
    # By the time that a later cell has its formula, this one would have had its own.
    later = lab.run("from IPython.display import Math; Math('x')")
    expect(later.locator("mjx-container")).to_have_count(1)
    expect(output).to_contain_text("1 leaf, <b>$x$</b> 0 to 0")
    expect(output.locator("b, mjx-container")).to_have_count(0)


def test_a_saved_notebook_has_one_still_picture_of_a_widget(lab):
    output = lab.run("mt.PruningWidget(G)  # to be saved")
    lab.picture(output)
    assert lab.value("__import__('matplotlib.pyplot').pyplot.get_fignums()") == []
    lab.command("docmanager:save")
    wait_for(lambda: "to be saved" in lab.notebook.read_text("utf-8"), lambda: "the file")
    notebook = nbformat.read(lab.notebook, 4)
    notebook.cells = [cell for cell in notebook.cells if "to be saved" in cell.source]
    assert len(notebook.cells[0].outputs) == 1
    page, _ = nbconvert.HTMLExporter(template_name="basic").from_notebook_node(notebook)
    assert page.count("data:image/png;base64,") == 1
