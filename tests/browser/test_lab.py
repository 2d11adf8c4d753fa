"""What a user does in JupyterLab, checked both on the page and in the kernel."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import HARD
from tests.browser.lab import wait_for
from tests.browser.pointer import click_at, press, tooltip

# One group, so that parallel runs start one server.
pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("lab")]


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


@pytest.mark.firefox
def test_pruning_widget(lab):
    output = lab.run("p = mt.PruningWidget(T); p")
    with lab.redrawing(output, "1 leaf"):
        lab.slide(output.locator(".widget-slider").first, 1.0)
    lab.until("p.pruned.n_leaves == p.leaves == 1")

    with lab.redrawing(output, "3 leaves"):
        lab.slide(output.locator(".widget-slider").nth(1), 0.5)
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


def test_a_summary_is_not_taken_for_markup_or_a_formula(lab):
    output = lab.run("mt.MergeTree([-1], [0], unit='<b>$x$</b>')")
    # By the time that a later cell has its formula, this one would have had its own.
    later = lab.run("from IPython.display import Math; Math('x')")
    expect(later.locator("mjx-container")).to_have_count(1)
    expect(output).to_contain_text("1 leaf, <b>$x$</b> 0 to 0")
    expect(output.locator("b, mjx-container")).to_have_count(0)


@pytest.mark.parametrize(
    ("call", "shown"),
    [
        ("mt.distance(*hard, 2)", "distance in ["),
        ("mt.pairwise(hard[:1], [hard[1]] * 5, n_jobs=1, time_limit=0.5)", "/5"),
    ],
    ids=["distance", "matrix"],
)
def test_progress_leaves_nothing_behind(lab, call, shown):
    lab.run(HARD)
    output = lab.run(f"with quiet(): {call}", wait=False)
    expect(output).to_contain_text(shown)
    lab.until("True")
    expect(output).to_have_text("")
    expect(output.locator("[data-mime-type$='stderr']")).to_have_count(0)


def test_a_track_is_clicked_and_its_frames_are_played(lab):
    lab.run("frames = [mt.from_array(hills((10, 12 + k, 9), (28, 45, 6)), True) for k in range(3)]")
    output = lab.run("t = mt.TrackWidget(mt.track(frames, near=3), frames); t")
    click_at(output, 0, 45.5 / 60, 28.5 / 40)
    expect(tooltip(output)).to_contain_text("row 28, column 45")
    lab.until("t.track is not None")
    output.locator(".widget-play button").first.click()
    lab.until("t.frame == 2 and t.selected is not None and t.error == ''")


def test_a_click_in_the_filtration_lights_the_component_at_the_level(lab):
    output = lab.run("f = mt.FiltrationWidget([6, 1, 7, 3, 5, 2, 4, 9], level=4); f")
    click_at(output, 0, 5.5 / 7, 0.75)
    expect(tooltip(output)).to_contain_text("2 samples at the level")
    lab.until("f.tree.source[f.selected[1]] == 5")


def test_a_widget_in_an_output_is_saved_and_knows_when_its_kernel_is_gone(lab):
    with lab.reopen("output.ipynb") as other:
        other.run("import ipywidgets, mtkit as mt; out = ipywidgets.Output(); display(out)")
        other.run("with out: display(mt.PruningWidget([0, 9, 2, 7, 4]))")
        expect(other.page.locator(".mtkit .mtkit-drawing").first).to_be_visible()
        other.command("docmanager:save")
        wait_for(lambda: "image/" in other.notebook.read_text(), other.notebook.read_text)
        other.page.evaluate("window.jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        expect(other.page.get_by_text("The kernel is gone")).to_be_visible()
