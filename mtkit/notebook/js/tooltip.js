// The tooltip.

import { htmlElement, uniqueName } from "./elements.js";

const OFFSET = 14;

/** Return where a box starts along one axis: after the pointer, or before it if there is no room. */
export function startBeside(pointer, size, room) {
  const after = pointer + OFFSET;
  return after + size <= room ? after : Math.max(pointer - OFFSET - size, 0);
}

export function createTooltip() {
  const attributes = { id: uniqueName(), role: "tooltip", "aria-live": "polite", hidden: "" };
  const element = htmlElement("div", { ...attributes, class: "mtkit-tooltip" });
  return {
    element,
    describe(item) {
      element.hidden = !item;
      if (!item) return;
      const facts = Object.entries(item.facts).flatMap(([name, text]) => [
        htmlElement("dt", {}, name),
        htmlElement("dd", {}, text),
      ]);
      element.replaceChildren(
        htmlElement("div", { class: "mtkit-title" }, item.title),
        htmlElement("dl", {}, ...facts),
      );
    },
    /** Put it beside a place, given in pixels from the top left of its parent. */
    moveTo([x, y]) {
      if (element.hidden) return;
      const { clientWidth, clientHeight } = element.parentElement;
      const left = startBeside(x, element.offsetWidth, clientWidth);
      const top = startBeside(y, element.offsetHeight, clientHeight);
      element.style.transform = `translate(${Math.round(left)}px, ${Math.round(top)}px)`;
    },
  };
}
