// The whole view. Hover, selection and zoom take effect here, and the kernel hears of them after.

import { htmlElement } from "./elements.js";
import { itemOf } from "./items.js";
import { followKeyboard, keepKeysFromJupyter } from "./keyboard.js";
import { createMarksReader } from "./marks.js";
import { createPicture } from "./picture.js";
import { followPointer } from "./pointer.js";
import { createTable } from "./table.js";
import { createToolbar } from "./toolbar.js";

/** `send` takes requests for the kernel, if the view `isLive`. `signal` ends the view. */
export function createView({ send, formats, isLive, signal }) {
  const keys = { hovered: null, selected: null };
  const readMarks = createMarksReader();
  let visited = -1;

  function light(how, key) {
    keys[how] = key;
    // Two highlights on one thing would mix to a third colour.
    const isCovered = how === "hovered" && itemOf(picture.marks, keys.selected)?.lights.has(key);
    const item = isCovered ? null : itemOf(picture.marks, key);
    picture.light(how, key, item);
    table.light(how, item);
  }

  /** Light up an item, and describe it if the place of the pointer is given. */
  function hover(key, at) {
    if (!picture.marks) return;
    if (key !== keys.hovered || picture.tooltip.element.hidden) {
      light("hovered", key);
      picture.tooltip.describe(at ? itemOf(picture.marks, key) : null);
    }
    if (at) picture.tooltip.moveTo(picture.pixelsOf(at));
  }

  function choose(key) {
    light("selected", key);
    light("hovered", keys.hovered);
    const { edition, items } = picture.marks;
    send({ type: "pick", key, edition, related: items[key]?.related ?? [] });
  }

  function zoomable() {
    const { panels } = picture.marks;
    return panels[visited]?.zoom ? visited : panels.findLastIndex((panel) => panel.zoom);
  }

  /** Zoom the panel that was last used: about a place, or else about the selected vertex. */
  function zoom(factor, at) {
    const panel = zoomable();
    const point = picture.marks.points.find((p) => p.panel === panel && p.key === keys.selected);
    const centre = at ?? (point && picture.shown(panel, point.at));
    picture.zoom(panel, factor, centre && picture.panelAt(centre) === panel ? centre : null);
  }

  const picture = createPicture({
    onZoom: (viewports) => send({ type: "zoom", viewports }),
    onLevel: (panel, share) => send({ type: "level", panel, share }),
  });
  const table = createTable({ onHover: hover, onPick: choose, ask: isLive ? send : null });
  const toolbar = createToolbar({
    formats,
    onZoom: zoom,
    onReset: picture.reset,
    onSave: (format) => send({ type: "save", format }),
  });
  const actions = {
    hover,
    choose,
    zoom,
    visit: (panel) => (visited = panel),
    visited: zoomable,
    selected: () => keys.selected,
  };
  const lookers = [followPointer(picture, actions, signal), followKeyboard(picture, actions)];
  const frame = htmlElement("div", { class: "mtkit-frame" }, picture.element);
  const parts = [toolbar.element, frame, table.element];
  const element = htmlElement("div", { class: "mtkit-view" }, ...parts);
  keepKeysFromJupyter(element, signal);

  return {
    element,
    /** Show the kernel's state. `isSettled()` tells whether it is newer than the user's actions. */
    async show(state, isSettled) {
      const [svgs, [page, rowItems]] = [state.parts.map(([svg]) => svg), state.table];
      toolbar.show(state.status, Boolean(page));
      element.dataset.condition = state.condition;
      element.toggleAttribute("data-empty", !svgs[0]);
      element.setAttribute("aria-busy", ["preview", "busy"].includes(state.condition));
      if (!svgs[0]) return;
      const marks = await readMarks(state.parts, rowItems);
      const isNew = marks !== picture.marks;
      picture.show(svgs, marks, isSettled());
      const hasNewRows = table.show(page, isSettled());
      const selected = isSettled() ? state.selection || null : keys.selected;
      if (!isNew && !hasNewRows && selected === keys.selected) return;
      light("selected", selected);
      light("hovered", null);
      picture.tooltip.describe(null);
      for (const look of lookers) look();
    },
  };
}
