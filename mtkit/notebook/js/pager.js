// The line under a table that is longer than a page, and its buttons.

import { htmlElement } from "./elements.js";
import { button } from "./toolbar.js";

/** `ask` takes requests for the kernel, or is null if there is none. */
export function createPager(ask) {
  const text = htmlElement("span", { "aria-live": "polite" });
  let [start, stop, count] = [0, 0, 0];
  const turn = (row) => row >= 0 && row < count && ask({ type: "turn", start: row });
  const buttons = [
    button("‹", "Previous rows", () => turn(start - 1)),
    button("›", "Next rows", () => turn(stop)),
  ];
  const element = htmlElement("div", { class: "mtkit-toolbar" }, text, ...(ask ? buttons : []));
  return {
    element,
    show(table) {
      [start, stop, count] = [table.start, table.start + table.rows.length, table.count];
      element.hidden = table.rows.length === count;
      if (element.hidden) return;
      const [first, last, all] = [start + 1, stop, count].map((n) => n.toLocaleString("en"));
      text.textContent = `Rows ${first}–${last} of ${all}${ask ? "" : "; only these were saved"}`;
      // Not `disabled`, which would take the keyboard's focus away.
      buttons[0].setAttribute("aria-disabled", start === 0);
      buttons[1].setAttribute("aria-disabled", stop === count);
    },
  };
}
