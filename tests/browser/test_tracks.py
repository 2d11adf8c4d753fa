"""Playing a series in JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.pointer import move_to

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("lab")]

SERIES = """\
r, c = np.indices((30, 50))
hill = lambda x, height: height * np.exp(-((r - 15) ** 2 + (c - x) ** 2) / 12)
images = [hill(10 + 2 * t, 3) + hill(42 - 2 * t, 2) for t in range(3)]
frames = [mt.prune(mt.from_array(image, superlevel=True), 0.1) for image in images]
w = mt.TrackWidget(mt.track(frames, near=4), frames); w"""


@pytest.mark.firefox
def test_a_click_follows_a_track_as_the_frames_play(lab):
    output = lab.run(SERIES)
    feature = output.locator(".mtkit [data-side='0'][data-vertex='1']").first
    feature.hover()
    expect(lab.page.get_by_role("tooltip")).to_contain_text("0 to 2")
    feature.click()
    lab.until("w.track == 1")

    with lab.redrawing(output, "Frame 2"):
        output.locator(".widget-play button").first.click()
    assert lab.value("w.frame, w.track, w.error") == (2, 1, "")
    assert lab.value("frames[2].position[w.selected[1]].tolist()") == [15, 38]
    expect(output.locator(".widget-readout")).to_have_text("2")


def test_a_row_is_picked_though_the_frame_changes_during_the_click(lab):
    output = lab.run(SERIES)
    output.locator(".mtkit tbody tr").nth(1).hover()
    lab.page.mouse.down()
    with lab.redrawing(output, "Frame 1"):
        lab.kernel.execute("", silent=True, user_expressions={"x": "setattr(w, 'frame', 1)"})
    lab.page.mouse.up()
    lab.until("w.track == 1")
    expect(output.locator(".mtkit-drawing")).to_contain_text("Following track 1")


def test_highlights_keep_off_the_tags(lab):
    output = lab.run(SERIES)
    opening = output.locator("[data-panel='0'] clipPath path")
    expect(opening).to_have_attribute("d", re.compile("(M[^M]+){3}"))


def test_a_double_click_only_zooms_out(lab):
    output = lab.run(SERIES)
    place = move_to(output, 0, 0.2, 0.5)
    with lab.redrawing(output):
        lab.page.mouse.wheel(0, -300)
    with lab.redrawing(output):
        lab.page.mouse.dblclick(*place)
    lab.page.wait_for_timeout(600)  # a click would have been sent by now
    assert lab.value("w.track, w.selected") == (None, None)
