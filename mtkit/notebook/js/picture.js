// The picture: a drawing, the overlay, the tooltip and the level, under the viewports in force.

import { createDrawing } from "./drawing.js";
import { htmlElement } from "./elements.js";
import { createLevel } from "./level.js";
import { createOverlay } from "./overlay.js";
import { panelAt, pick } from "./picking.js";
import { createTooltip } from "./tooltip.js";
import { isWhole, panned, sharesOf, stretchOf, WHOLE, zoomed } from "./viewport.js";

const PIXELS_PER_POINT = 96 / 72;
const KEYS =
  "Arrow keys move between marks, Enter selects, and Escape clears. " +
  "Plus and minus zoom, Shift with an arrow pans, and 0 resets.";

export function createPicture({ onZoom, onLevel }) {
  const [tooltip, level] = [createTooltip(), createLevel(onLevel)];
  const [drawing, overlay] = [createDrawing(), createOverlay()];
  const layers = htmlElement("div", { class: "mtkit-layers" });
  const attributes = {
    class: "mtkit-picture",
    tabindex: 0,
    role: "application",
    "aria-label": `Interactive figure. ${KEYS}`,
    "aria-describedby": tooltip.element.id,
  };
  const element = htmlElement("div", attributes, layers, level.element, tooltip.element);
  let [marks, viewports, stretches, frame] = [null, [], [], 0];

  function restretch(isSettled) {
    stretches = marks.panels.map((panel, i) => stretchOf(panel, viewports[i]));
    for (const [i, stretch] of stretches.entries()) overlay.stretch(i, stretch);
    level.show(marks, viewports, isSettled);
    // The slow part waits for the frame, so that the kernel gets its request first.
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      for (const [i, stretch] of stretches.entries()) drawing.stretch(i, stretch);
      spareTags();
    });
  }

  function placeOf({ clientX, clientY }) {
    const { left, top, width } = layers.getBoundingClientRect();
    return [clientX - left, clientY - top].map((pixels) => (pixels * marks.size[0]) / width);
  }

  function spareTags() {
    const scale = marks.size[0] / layers.getBoundingClientRect().width;
    if (!Number.isFinite(scale)) return;
    const boxOf = ({ x, y, width, height }) => [
      ...placeOf({ clientX: x, clientY: y }),
      width * scale,
      height * scale,
    ];
    for (const i of marks.panels.keys()) overlay.spare(i, drawing.tags(i).map(boxOf));
  }

  /** Give a panel, and those that move with it, another viewport. Return whether it differs. */
  function look(index, viewport) {
    if (viewport.every((value, i) => value === viewports[index][i])) return false;
    const { group } = marks.panels[index];
    viewports = viewports.map((old, i) => (marks.panels[i].group === group ? viewport : old));
    restretch(false);
    onZoom(viewports);
    return true;
  }

  return {
    element,
    tooltip,
    level,
    get marks() {
      return marks;
    },
    /** Show what the kernel drew. Until it has caught up, the user's viewports stay in force. */
    show(svgs, newMarks, isSettled) {
      if (!marks) layers.append(drawing.element, overlay.element);
      marks = newMarks;
      drawing.show(svgs, marks);
      overlay.show(marks);
      element.style.setProperty("--mtkit-width", `${marks.size[0] * PIXELS_PER_POINT}px`);
      viewports = marks.panels.map(({ viewport }, i) => (!isSettled && viewports[i]) || viewport);
      restretch(isSettled);
    },
    light: (how, key, item) => overlay.light(how, key, item),
    /** Return the place of a pointer event in the picture's units. */
    placeOf,
    pixelsOf: (at) => at.map((units) => (units * layers.clientWidth) / marks.size[0]),
    shown: (panel, at) => stretches[panel].forward(at),
    keyAt: (at) => pick(marks, stretches, at),
    panelAt: (at) => panelAt(marks, at),
    isZoomed: (panel) => panel >= 0 && !isWhole(viewports[panel]),
    zoom(panel, factor, at = null, onlyAcross = false) {
      if (!marks.panels[panel]?.zoom) return false;
      const { box, zoom } = marks.panels[panel];
      const down = zoom === "x" || (onlyAcross && zoom === "free") ? 1 : factor;
      const shares = at ? sharesOf(box, at) : [0.5, 0.5];
      return look(panel, zoomed(viewports[panel], shares, [factor, down]));
    },
    /** Move the view of a panel by some shares of itself. */
    pan: (panel, shares) => panel >= 0 && look(panel, panned(viewports[panel], shares)),
    reset() {
      if (viewports.every(isWhole)) return;
      viewports = viewports.map(() => WHOLE);
      restretch(false);
      onZoom(viewports);
    },
  };
}
