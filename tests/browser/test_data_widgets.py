"""The widgets that show one tree on its data, under a real pointer."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("lab")]

# Three round valleys, of which that at row 30, column 10 is the shallowest.
VALLEYS = """\
rows, columns = np.indices((40, 40))
def valley(row, column, depth):
    return -depth * np.exp(-((rows - row)**2 + (columns - column)**2) / 60)
field = valley(10, 10, 9) + valley(20, 30, 6) + valley(30, 10, 4)
"""


def point_at(lab, output, panel, across, down):
    """Move the pointer to shares of a panel's width and height."""
    frame = output.locator(f".mtkit [data-panel='{panel}'] .mtkit-panel").first
    frame.evaluate("element => element.scrollIntoView({block: 'center'})")
    box = frame.bounding_box()
    lab.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=2)


def click(lab):
    lab.page.mouse.down()
    lab.page.mouse.up()


def test_a_region_that_remains_is_hovered_selected_zoomed_and_saved(either):
    lab = either
    output = lab.run(VALLEYS + "pw = mt.PruningWidget(mt.from_array(field)); pw")
    tooltip = output.get_by_role("tooltip").first
    point_at(lab, output, 3, 0.27, 0.8)
    expect(tooltip).to_contain_text("row 30, column 10")
    click(lab)
    lab.until("pw.selected == (0, 2)")
    expect(output.locator(".mtkit [data-vertex='2'][data-selected]")).to_have_count(3)
    expect(output.locator(".mtkit tr[aria-selected='true']")).to_contain_text("30")

    with lab.redrawing(output, "2 regions"):
        lab.value("setattr(pw, 'selected', None), setattr(pw, 'leaves', 2)")
    point_at(lab, output, 3, 0.27, 0.8)
    expect(tooltip).to_contain_text("row 10, column 10")

    click(lab)
    lab.page.mouse.wheel(0, -600)
    lab.until("np.ptp(pw.figure.axes[3].get_xlim()) < 30")
    with lab.page.expect_download() as saved:
        output.get_by_role("button", name="CSV").click()
    header, *rows = saved.value.path().read_text().splitlines()
    assert header.startswith('"leaf","row","column"') and len(rows) == 2


@pytest.mark.firefox
def test_the_level_is_dragged_on_the_tree_and_moved_by_keys(either):
    lab = either
    output = lab.run(VALLEYS + "fw = mt.FiltrationWidget(field, level=-8); fw")
    bottom, top = lab.value("[float(y) for y in fw.figure.axes[1].get_ylim()]")
    point_at(lab, output, 1, 0.9, (top + 8) / (top - bottom))
    lab.page.mouse.down()
    box = output.locator(".mtkit [data-panel='1'] .mtkit-panel").first.bounding_box()
    with lab.redrawing(output, "2 components"):
        down = box["height"] * (top + 5) / (top - bottom)
        lab.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + down, steps=3)
        lab.page.mouse.up()
    lab.until("abs(fw.level + 5) < 0.1")
    level = lab.value("fw.level")
    output.locator(".mtkit-level").first.press("ArrowUp")
    lab.until(f"fw.level > {level}")


def test_a_volume_is_leafed_through_and_a_mesh_answers(lab):
    output = lab.run(
        VALLEYS
        + "vw = mt.FiltrationWidget(np.stack([field, 0 * field, field.T / 2]), level=-1); vw"
    )
    with lab.redrawing(output, "slice 2"):
        lab.slide(output.locator(".widget-slider").last, 1.0)
    point_at(lab, output, 0, 0.51, 0.76)
    expect(output.get_by_role("tooltip").first).to_contain_text("slice 2, row 30, column 20")
    with lab.redrawing(output, "over all slices"):
        output.get_by_label("see through all slices").check()
    lab.until("vw.slice is None")

    square = "[[0, 1, 2], [1, 2, 3]], [0, 5, 4, 1], [[0, 0], [1, 0], [0, 1], [1, 1]]"
    output = lab.run(f"mw = mt.FiltrationWidget(({square})); mw")
    point_at(lab, output, 0, 0.85, 0.15)
    click(lab)
    lab.until("mw.selected == (0, 1)")


@pytest.mark.firefox
def test_a_change_and_its_row_light_each_other(lab):
    output = lab.run("cw = mt.ChangesWidget(X, Y, kind='image', superlevel=True); cw")
    point_at(lab, output, 0, 12.5 / 60, 30.5 / 40)
    expect(output.get_by_role("tooltip").first).to_contain_text("1: peak vanished")
    click(lab)
    expect(output.locator(".mtkit tr[aria-selected='true']")).to_contain_text("gone")
    output.locator(".mtkit tbody tr").nth(1).click()
    expect(output.locator(".mtkit-detail")).to_contain_text("2: the peak at pixel [10, 12]")
    lab.slide(output.locator(".widget-slider").first, 1.0)
    expect(output.locator(".mtkit tbody tr")).to_have_count(1)
