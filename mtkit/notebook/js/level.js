// The handle by which a level is dragged along the height axis of a panel.

import { htmlElement } from "./elements.js";
import { sharesOf } from "./viewport.js";

const LEVEL_STEPS = { ArrowUp: -0.01, ArrowDown: 0.01, PageUp: -0.1, PageDown: 0.1 };
const LEVEL_REACH = 4;

/** `onMove` gets the panel, and the level's place as a share of its unzoomed view. */
export function createLevel(onMove) {
  const attributes = { role: "slider", tabindex: 0, "aria-orientation": "vertical", hidden: "" };
  const element = htmlElement("div", { ...attributes, class: "mtkit-level" });
  let [marks, viewport, share] = [null, null, 0];

  const panel = () => marks.panels[marks.level.panel];
  const shareInView = () => (share - viewport[1]) / (viewport[3] - viewport[1]);
  const y = () => panel().box[1] + shareInView() * panel().box[3];

  function place() {
    const [[x, top, width, height], [across, down]] = [panel().box, marks.size];
    element.style.left = `${(100 * x) / across}%`;
    element.style.width = `${(100 * width) / across}%`;
    // A level out of view waits at the edge, from where it can be pulled back.
    element.style.top = `${(100 * Math.min(Math.max(y(), top), top + height)) / down}%`;
  }

  function moveTo(inView) {
    share = viewport[1] + Math.min(Math.max(inView, 0), 1) * (viewport[3] - viewport[1]);
    place();
    onMove(marks.level.panel, share);
  }

  element.addEventListener("keydown", (event) => {
    if (!(event.key in LEVEL_STEPS)) return;
    event.preventDefault();
    moveTo(shareInView() + LEVEL_STEPS[event.key]);
  });

  return {
    element,
    /** Follow a new picture; while the kernel lags behind, the handle stays where it was put. */
    show(newMarks, viewports, isSettled) {
      marks = newMarks;
      element.hidden = !marks.level;
      if (!marks.level) return;
      viewport = viewports[marks.level.panel];
      if (isSettled) share = marks.level.share;
      const { name, value, range } = marks.level;
      element.setAttribute("aria-label", name);
      element.setAttribute("aria-valuenow", value);
      element.setAttribute("aria-valuemin", range[0]);
      element.setAttribute("aria-valuemax", range[1]);
      place();
    },
    isAt(at) {
      if (!marks?.level) return false;
      const [across] = sharesOf(panel().box, at);
      return across >= 0 && across <= 1 && Math.abs(at[1] - y()) <= LEVEL_REACH;
    },
    dragTo: (at) => moveTo(sharesOf(panel().box, at)[1]),
  };
}
