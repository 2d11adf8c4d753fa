"""What every widget can do: zoom, the keyboard, themes, narrow pages, saving and exporting."""

import csv
import re

import nbconvert
import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.lab import wait_for
from tests.browser.pointer import (
    click_at,
    mark,
    move_to,
    press,
    regions,
    selected,
    tooltip,
    type_number,
)
from tests.plot.pictures import svg_texts

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("lab")]

LABELS = ["<img src=x onerror=alert(1)>", "=1+1", "</script>$x$ 山"]
LABELLED = f"L = mt.MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5], {LABELS})"


def centre(box):
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def n_marks(output):
    return output.locator("[data-vertex]").count()


def test_hover_and_selection_do_not_wait_for_the_kernel(lab):
    output = lab.run("import threading; w = mt.CouplingWidget(T, G); w")
    lab.picture(output)
    # The widget's own handler is held up, since Jupyter may serve it beside a running cell.
    lab.run("gate = threading.Event(); w._pick = lambda key, go=w._pick: (gate.wait(), go(key))")
    busy = lab.run(
        "while not __import__('os').path.exists('go'): threading.Event().wait(0.05)\ngate.set()",
        wait=False,
    )
    try:
        for vertex in (0, 4):
            mark(output, 0, vertex).click()
            assert f"0:{vertex}" in selected(output) and regions(output).count() == 2
            assert f"sample {2 * vertex}" in tooltip(output).inner_text()
        expect(busy.locator("xpath=ancestor::*[contains(@class, 'jp-CodeCell')]")).to_contain_text(
            "[*]"
        )
    finally:
        (lab.notebook.parent / "go").touch()
    lab.until("w.selected == (0, 4)")


@pytest.mark.firefox
def test_zooming_brings_up_smaller_branches_and_the_data_pans(either):
    lab = either
    lab.run("N = np.random.default_rng(0).random((60, 60))")
    output = lab.run("w = mt.CouplingWidget(mt.from_array(N), mt.from_array(N + 0.01)); w")
    whole, count = lab.picture(output), n_marks(output)
    with lab.redrawing(output):
        move_to(output, 0, 0.25, 0.7)
        lab.page.mouse.wheel(0, -600)
    wait_for(lambda: n_marks(output) > count + 40, lambda: "more branches")
    assert lab.value("float(np.ptp(w.figure.axes[0].get_xlim()))") < 0.6

    limits = "[float(np.mean(ax.get_xlim())) for ax in w.figure.axes[1:]]"
    x, y = move_to(output, 1, 0.5, 0.5)
    lab.page.mouse.wheel(0, -300)
    lab.until("np.isclose(np.ptp(w.figure.axes[2].get_xlim()), 30)")
    lab.page.mouse.down()
    lab.page.mouse.move(x - 40, y, steps=4)
    lab.page.mouse.up()
    lab.until(f"min({limits}) > 33")

    press(output, "Reset the zoom")
    wait_for(lambda: n_marks(output) == count, lambda: "the whole picture")
    assert svg_texts(lab.picture(output)) == svg_texts(whole)


@pytest.mark.firefox
def test_the_keyboard_moves_selects_and_zooms(either):
    lab = either
    output = lab.run("w = mt.CouplingWidget(T, G); w.selected = (0, 0); w")
    expect(
        output.get_by_role("img", name=re.compile(r"Interleaving distance 1\.5 .* valleys"))
    ).to_be_visible()
    output.get_by_role("button", name="Save the table as CSV").focus()
    keys = lab.page.keyboard
    for key in ("Tab", "ArrowRight"):
        keys.press(key)
    expect(tooltip(output)).to_contain_text("minimum at sample 0")
    for key in ("ArrowRight", "Enter"):
        keys.press(key)
    expect(tooltip(output)).to_contain_text("minimum at sample 2")
    lab.until("w.selected == (0, 1)")
    keys.press("+")
    lab.until("np.ptp(w.figure.axes[0].get_xlim()) < 1.1")
    for key in ("0", "0", "Escape"):
        keys.press(key)
    lab.until("np.ptp(w.figure.axes[0].get_xlim()) > 2 and w.selected is None")
    for key in ("Tab", "ArrowDown", "ArrowDown"):
        keys.press(key)
    lab.until("w.selected == (0, 2)")
    expect(lab.page.locator(".jp-Dialog")).to_have_count(0)
    keys.press("ControlOrMeta+s")
    wait_for(lambda: "(0, 0); w" in lab.notebook.read_text("utf-8"), lambda: "Jupyter's own keys")


def test_it_follows_the_theme_and_is_legible_in_a_narrow_page(lab):
    output = lab.run(
        "import ipywidgets; ipywidgets.Box([mt.CouplingWidget(hilly)], layout={'width': '600px'})"
    )
    smallest = """svg => Math.min(...[...svg.querySelectorAll("text")].map(
        text => parseFloat(getComputedStyle(text).fontSize) * svg.getScreenCTM().a))"""
    drawing = output.locator(".mtkit-drawing")
    wait_for(lambda: drawing.evaluate(smallest) > 9.5, lambda: "legible text")
    assert drawing.bounding_box()["width"] <= 600
    paper, ink = drawing.locator("path").first, drawing.locator("text").first
    expect(paper).to_have_css("fill", "rgb(255, 255, 255)")
    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    try:
        expect(paper).to_have_css("fill", "rgb(17, 17, 17)")
        expect(ink).to_have_css("fill", "rgb(255, 255, 255)")
    finally:
        lab.command("apputils:change-theme", theme="JupyterLab Light")
        expect(paper).to_have_css("fill", "rgb(255, 255, 255)")
        expect(lab.page.locator("#jupyterlab-splash")).to_have_count(0)


def test_two_views_of_a_widget_get_a_figure_that_fits_the_narrower(lab):
    lab.picture(lab.run("w = mt.PruningWidget(T); w"))
    lab.run("import ipywidgets; box = ipywidgets.Box([w], layout={'width': '520px'}); box")
    lab.until("w.figure.bbox.width < 530")
    lab.run("box.children = ()")
    lab.until("w.figure.bbox.width > 900")


def test_labels_stay_text_on_the_page_and_in_saved_files(lab):
    output = lab.run(f"{LABELLED}; mt.CouplingWidget(L, G)")
    for vertex, label in enumerate(LABELS):
        mark(output, 0, vertex).hover()
        expect(tooltip(output)).to_contain_text(label)
        expect(output.get_by_role("grid")).to_contain_text(label)
    assert set(LABELS) <= set(svg_texts(lab.picture(output).encode()))
    expect(output.locator(".mtkit img, mjx-container")).to_have_count(0)
    files = {}
    for kind in ("SVG", "PDF", "PNG", "CSV"):
        with lab.page.expect_download() as download:
            output.get_by_role("button", name=f" as {kind}").click()
        assert download.value.suggested_filename == f"CouplingWidget.{kind.lower()}"
        files[kind] = download.value.path().read_bytes()
    assert set(LABELS) <= set(svg_texts(files["SVG"]))
    assert files["PNG"].startswith(b"\x89PNG")
    assert files["PDF"].startswith(b"%PDF") and b"/ToUnicode" in files["PDF"]
    rows = csv.DictReader(files["CSV"].decode("utf-8-sig").splitlines())
    assert {row["name_1"] for row in rows} >= {LABELS[0], "'=1+1", LABELS[2]}


@pytest.fixture(scope="module")
def saved(lab):
    """A notebook with no kernel, with a widget that was changed, and two in a box."""
    lab.command("notebook:clear-all-cell-outputs")
    output = lab.run(f"{LABELLED}; mt.CouplingWidget(L, G)")
    with lab.redrawing(output, "after pruning"):
        type_number(output.locator("input"), 2.5)
    lab.run("import ipywidgets; ipywidgets.VBox([mt.CouplingWidget(hilly), mt.PruningWidget(T)])")
    assert lab.value("__import__('matplotlib.pyplot').pyplot.get_fignums()") == []
    expect(output.locator("[data-mtkit-still] img")).to_have_attribute(
        "alt", re.compile("after pruning")
    )
    expect(lab.page.locator(".mtkit-view")).to_have_count(3)
    lab.command("docmanager:save")
    wait_for(lambda: "after pruning" in lab.notebook.read_text("utf-8"), lambda: "the file")
    notebook = nbformat.read(lab.notebook, 4)
    notebook.cells = [cell for cell in notebook.cells if cell.outputs]
    return notebook


def assert_answers(page):
    labelled, hilly = page.locator(".mtkit-view").nth(0), page.locator(".mtkit-view").nth(1)
    expect(labelled).to_contain_text("after pruning")
    mark(labelled, 0, 1).click()
    expect(tooltip(labelled)).to_contain_text(LABELS[2])
    click_at(hilly, 1, 45 / 60, 28 / 40)
    expect(regions(hilly)).to_have_count(2)
    expect(page.locator(".mtkit-view").nth(2)).to_contain_text("Pruned tree")
    expect(hilly.locator("tr[aria-selected=true]")).to_contain_text("pixel [27, 46]")


@pytest.mark.parametrize("app", ["lab", "notebook"])
def test_a_notebook_with_no_kernel_shows_its_widgets(lab, saved, app):
    name = f"saved-{app}.ipynb"
    nbformat.write(saved, lab.notebook.with_name(name))
    with lab.reopen(name, app, kernel=False) as reopened:
        page = reopened.page
        # A notebook from elsewhere is not trusted, and keeps only its images.
        images = page.locator(".jp-OutputArea img")
        expect(images).to_have_count(3)
        assert images.first.evaluate("async i => { await i.decode(); return i.naturalWidth }")
        page.evaluate("""() => {
            const { cells } = window.jupyterapp.shell.currentWidget.model;
            for (const cell of cells) cell.trusted = true;
        }""")
        assert_answers(page)
        assert not re.search("model not found|Loading widget", page.locator("body").inner_text())


def test_an_exported_page_answers_with_no_network(lab, saved):
    html, _ = nbconvert.HTMLExporter().from_notebook_node(saved)
    with lab.page.context.browser.new_context(offline=True) as context:
        page = context.new_page()
        page.route("**/*", lambda route: route.abort())
        page.set_content(html)
        assert_answers(page)
        view = page.locator(".mtkit-view").first
        before = mark(view, 0, 1).bounding_box()["x"]
        move_to(view, 0, 0.1, 0.5)
        page.mouse.wheel(0, -100)
        wait_for(lambda: mark(view, 0, 1).bounding_box()["x"] > before + 10, lambda: "a zoom")

        # With no kernel to draw anew, the dots on the data must go with it.
        view = page.locator(".mtkit-view").nth(1)
        dots = view.locator("[id$=panel_1] > [id*=line2d] use")
        move_to(view, 1, 0.75, 0.7)
        page.mouse.wheel(0, -400)
        expect(dots.first).to_be_hidden()
        (target,) = (
            one.bounding_box()
            for one in view.locator("[data-panel='1'] [data-vertex][data-selected]").all()
        )
        apart = [
            abs(centre(one.bounding_box()) - centre(target))
            for one in dots.all()
            if one.is_visible()
        ]
        assert min(apart) < 1
