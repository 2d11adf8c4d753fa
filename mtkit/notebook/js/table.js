// The table. A cell is its text, or [text, number] where it sorts by a number.

import { htmlElement } from "./elements.js";
import { createPager } from "./pager.js";

const COLLATOR = new Intl.Collator(undefined, { numeric: true });
const FIRST_ROWS = 12; // more than are in sight
const LONG_TEXT = 36; // letters
const STEPS = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 7,
  PageUp: -7,
  End: Infinity,
  Home: -Infinity,
};

/** Return the indices of rows in the order of a column. Empty cells come last either way. */
export function sortedRows(rows, column, direction) {
  const compare = (a, b) => {
    if (a === "" || b === "") return (a === "") - (b === "");
    if (!Array.isArray(a)) return direction * COLLATOR.compare(a, b);
    // JSON has no infinity, so the kernel sends it as text.
    return direction * (Math.sign(Number(a[1]) - Number(b[1])) || 0);
  };
  return [...rows.keys()].sort((i, k) => compare(rows[i].cells[column], rows[k].cells[column]));
}

function rowElement({ key, cells }) {
  const elements = cells.map((cell) =>
    Array.isArray(cell)
      ? htmlElement("td", { class: "mtkit-number" }, cell[0])
      : htmlElement(
          "td",
          cell.length > LONG_TEXT ? { class: "mtkit-long", title: cell } : {},
          cell,
        ),
  );
  return htmlElement("tr", { "data-key": key, "aria-selected": false }, ...elements);
}

/** `ask` takes requests for other rows of a table that is longer than a page; or null, with no kernel. */
export function createTable({ onHover, onPick, ask }) {
  const [head, body] = [htmlElement("tr"), htmlElement("tbody")];
  const grid = htmlElement("table", { role: "grid" }, htmlElement("thead", {}, head), body);
  const scroller = htmlElement(
    "div",
    { class: "mtkit-scroller", tabindex: 0, role: "group" },
    grid,
  );
  const caption = htmlElement("div", { class: "mtkit-caption" });
  const pager = createPager(ask);
  const footer = htmlElement("div", { class: "mtkit-footer" }, caption, pager.element);
  const element = htmlElement("div", { class: "mtkit-table", hidden: "" }, scroller, footer);
  const lit = { hovered: [], selected: [] };
  let [json, table, rows, waiting, order] = ["", null, [], [], null];
  let revealed; // the key of the selected row, once it has been scrolled to

  // The rows that are out of sight come after the picture has been painted.
  const complete = () => body.append(...waiting.splice(0));
  const isSortedByKernel = () => ask && table.count > rows.length;

  function arrange() {
    const [column, direction] = order ?? [-1, 0];
    const isGiven = !order || (table.count > rows.length && order === table.order);
    const indices = isGiven ? rows.keys() : sortedRows(table.rows, column, direction);
    waiting = Array.from(indices, (i) => rows[i]);
    body.replaceChildren(...waiting.splice(0, FIRST_ROWS));
    requestAnimationFrame(() => setTimeout(complete));
    [...head.children].forEach((cell, k) => {
      const way = k !== column ? "none" : direction > 0 ? "ascending" : "descending";
      cell.setAttribute("aria-sort", way);
    });
  }

  function headElement(name, column) {
    const isNumeric = table.numeric[column];
    const button = htmlElement("button", { type: "button", title: `Sort by ${name}` }, name);
    button.addEventListener("click", () => {
      const first = isNumeric ? -1 : 1;
      const direction = order?.[0] === column ? -order[1] : first;
      order = [column, direction];
      ask?.({ type: "sort", column, direction });
      if (isSortedByKernel()) return;
      arrange();
      scroller.scrollTop = 0;
    });
    return htmlElement("th", { scope: "col", class: isNumeric ? "mtkit-number" : null }, button);
  }

  // Not scrollIntoView, which would scroll the notebook too.
  function reveal(row) {
    if (!row.parentElement) complete();
    const highest = row.offsetTop - head.offsetHeight;
    const lowest = row.offsetTop + row.offsetHeight - scroller.clientHeight;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, lowest), highest);
  }

  const keyAt = (event) => event.target.closest("tr")?.dataset.key ?? null;
  // A mouse picks as it is pressed: by its release, the rows may be those of another frame. A finger
  // that is put down may be about to scroll.
  let isMouse = false;
  body.addEventListener("pointerdown", (event) => {
    isMouse = event.pointerType === "mouse";
    if (isMouse && event.button === 0) onPick(keyAt(event));
  });
  body.addEventListener("click", (event) => isMouse || onPick(keyAt(event)));
  body.addEventListener("pointerover", (event) => onHover(keyAt(event)));
  body.addEventListener("pointerleave", () => onHover(null));
  scroller.addEventListener("keydown", (event) => {
    if (event.key === "Escape") onPick(null);
    else if (event.key in STEPS && rows.length) {
      complete();
      const step = STEPS[event.key];
      const from = lit.selected[0]?.sectionRowIndex ?? (step < 0 ? rows.length : -1);
      const to = Math.min(Math.max(from + step, 0), rows.length - 1);
      if (to === from && Number.isFinite(step)) pager.turn(Math.sign(step));
      else onPick(body.children[to].dataset.key);
    } else return;
    event.preventDefault();
  });

  return {
    element,
    /** Show a page of a table, and return whether it is another. */
    show(newJson, isSettled) {
      if (newJson === json) {
        if (json && isSettled) pager.show(table);
        return false;
      }
      json = newJson;
      element.hidden = !json;
      const before = table;
      table = json ? JSON.parse(json) : { columns: [], rows: [], caption: "", start: 0, count: 0 };
      rows = table.rows.map(rowElement);
      // The same headers stay, since one of them may have the keyboard's focus.
      if (`${table.columns}${table.numeric}` !== `${before?.columns}${before?.numeric}`) {
        head.replaceChildren(...table.columns.map(headElement));
      }
      order = table.order;
      if (`${table.start} ${table.order}` !== `${before?.start} ${before?.order}`) {
        scroller.scrollTop = 0;
      } else revealed = undefined;
      caption.textContent = table.caption;
      scroller.setAttribute("aria-label", `Table. ${table.caption} Arrow keys choose a row.`);
      pager.show(table);
      arrange();
      return true;
    },
    light(how, item) {
      const attribute = how === "selected" ? "aria-selected" : "data-hovered";
      for (const row of lit[how]) row.setAttribute(attribute, false);
      lit[how] = rows.filter((row) => row.dataset.key === item?.row);
      for (const row of lit[how]) row.setAttribute(attribute, true);
      if (how !== "selected" || item?.row === revealed) return;
      if (lit[how].length) reveal(lit[how][0]);
      revealed = lit[how][0]?.dataset.key;
    },
  };
}
