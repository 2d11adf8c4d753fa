// The keyboard on the picture: a cursor that moves between marks, and keys that zoom and pan.

import { cellOf } from "./items.js";
import { pointToward } from "./picking.js";
import { cellBox } from "./shapes.js";
import { contains } from "./viewport.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMS = { "+": 2, "=": 2, "-": 1 / 2 };
const PAN_SHARE = 0.25;

/** Return the cells that a cursor can step to: those around its own, or else the corners. */
export function cellsNear(grid, key) {
  const [rows, columns] = grid.shape;
  const [row, column] = cellOf(key) ?? [0, columns - 1];
  const around = [[0, 0], ...Object.values(ARROWS)].map(([dx, dy]) => [row + dy, column + dx]);
  const cells = cellOf(key) ? around : [around[0], [rows - 1, columns - 1]];
  return cells
    .filter(([i, j]) => i >= 0 && i < rows && j >= 0 && j < columns)
    .map((cell) => {
      const [x, y, width, height] = cellBox(grid, cell);
      const at = [x + width / 2, y + height / 2];
      return { key: `cell:${cell.join(":")}`, panel: grid.panel, at };
    });
}

/** Return whether a key is a shortcut such as those that save the notebook and run the cell. */
function isForJupyter({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  return ctrlKey || metaKey || altKey || (shiftKey && key === "Enter");
}

/** Within an element, keep plain keys from Jupyter: arrows would change cells, and 0 0 restart. */
export function keepKeysFromJupyter(element, signal) {
  // Notebook 7 hears of a key before its target does, and heeds only the target's own attribute.
  const mark = (event) =>
    element.contains(event.target) &&
    event.target.toggleAttribute("data-lm-suppress-shortcuts", !isForJupyter(event));
  window.addEventListener("keydown", mark, { capture: true, signal });
  element.addEventListener("keydown", (event) => event.defaultPrevented && event.stopPropagation());
}

/** Listen to the keyboard. Return a function that looks again at what is under the cursor. */
export function followKeyboard(picture, { hover, choose, visit, zoom, selected, visited }) {
  let cursor = null;

  function stops(key) {
    const { points, grids, panels } = picture.marks;
    return [...grids.flatMap((grid) => cellsNear(grid, key)), ...points]
      .map((stop) => ({ ...stop, at: picture.shown(stop.panel, stop.at) }))
      .filter(({ panel, at }) => contains(panels[panel].box, at));
  }

  function look() {
    if (!cursor) return;
    cursor = stops(cursor.key).find(
      ({ key, panel }) => key === cursor.key && panel === cursor.panel,
    );
    hover(cursor?.key ?? null, cursor?.at);
  }

  function step(direction) {
    const all = stops(cursor?.key ?? selected());
    if (cursor) cursor = pointToward(all, cursor.at, direction) ?? cursor;
    else cursor = all.find(({ key }) => key === selected()) ?? all[0];
    if (cursor) visit(cursor.panel);
  }

  function leave() {
    if (cursor) hover(null);
    cursor = null;
  }

  picture.element.addEventListener("keydown", (event) => {
    const { key, shiftKey } = event;
    if (isForJupyter(event) || event.target !== picture.element || !picture.marks) return;
    if (key in ARROWS && shiftKey) {
      picture.pan(
        visited(),
        ARROWS[key].map((way) => way * PAN_SHARE),
      );
    } else if (key in ARROWS) step(ARROWS[key]);
    else if (key in ZOOMS) zoom(ZOOMS[key], cursor?.at);
    else if (key === "0") picture.reset();
    else if (key === "Escape") {
      leave();
      choose(null);
    } else if ((key === "Enter" || key === " ") && cursor) choose(cursor.key);
    else return;
    event.preventDefault();
    look();
  });
  picture.element.addEventListener("pointermove", () => (cursor = null));
  picture.element.addEventListener("blur", leave);
  return look;
}
