// The line under a table that is longer than a page, and its buttons.

import { htmlElement } from "./elements.js";
import { button } from "./toolbar.js";

/** `ask` takes requests for the kernel, or is null if there is none. */
export function createPager(ask) {
  const text = htmlElement("span", { "aria-live": "polite" });
  // `start` runs ahead of the page that is shown, while the kernel is yet to answer.
  let [start, count, pageRows] = [0, 0, 0];

  function describe(note) {
    const numbers = [start + 1, Math.min(start + pageRows, count), count];
    const [first, last, all] = numbers.map((n) => n.toLocaleString("en"));
    text.textContent = `Rows ${first}–${last} of ${all}${note}`;
    // Not `disabled`, which would take the keyboard's focus away.
    buttons[0].setAttribute("aria-disabled", start === 0);
    buttons[1].setAttribute("aria-disabled", start + pageRows >= count);
  }

  function turn(pages) {
    const wanted = start + pages * pageRows;
    if (!ask || wanted < 0 || wanted >= count) return;
    start = wanted;
    ask({ type: "turn", start });
    describe(" are coming");
  }

  const buttons = [
    button("‹", "Previous rows", () => turn(-1)),
    button("›", "Next rows", () => turn(1)),
  ];
  const element = htmlElement("div", { class: "mtkit-toolbar" }, text, ...(ask ? buttons : []));
  return {
    element,
    turn,
    show(table) {
      ({ start, count, pageRows } = table);
      element.hidden = table.rows.length === count;
      if (!element.hidden) describe(ask ? "" : "; only these were saved");
    },
  };
}
