"""A real pointer on the picture of a widget."""

from playwright.sync_api import expect


def mark(output, side, vertex):
    return output.locator(f"[data-panel='0'] [data-side='{side}'][data-vertex='{vertex}']")


def tooltip(output):
    return output.get_by_role("tooltip")


def selected(output):
    """Return the keys of the vertices that are lit as selected."""
    keys = output.locator("[data-selected]").evaluate_all("all => all.map(m => m.dataset.key)")
    return set(keys)


def regions(output, how="selected"):
    return output.locator(f".mtkit-{how} .mtkit-region")


def move_to(output, panel, across, down):
    """Move to some shares of the way across and down a panel, and return that place."""
    frame = output.locator(f"[data-panel='{panel}'] .mtkit-panel")
    frame.scroll_into_view_if_needed()
    box = frame.bounding_box()
    place = box["x"] + across * box["width"], box["y"] + down * box["height"]
    output.page.mouse.move(*place, steps=2)
    return place


def click_at(output, panel, across, down):
    output.page.mouse.click(*move_to(output, panel, across, down))


def move_to_link(output, a, b):
    """Move to the middle of a link, and return that place."""
    link = output.locator(f"[data-key='link:{a}:{b}']")
    expect(link).to_have_count(1)
    output.locator(".mtkit-picture").scroll_into_view_if_needed()
    place = link.evaluate("""path => {
        const middle = path.getPointAtLength(path.getTotalLength() / 2);
        const { x, y } = middle.matrixTransform(path.getScreenCTM());
        return [x, y];
    }""")
    output.page.mouse.move(*place)
    return place


def press(output, text):
    output.get_by_role("button", name=text, exact=True).click()


def type_number(box, value):
    box.press("ControlOrMeta+a")
    box.press_sequentially(str(value))
    box.press("Enter")
