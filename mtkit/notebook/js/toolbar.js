// The buttons that zoom and save, and the line that tells what the kernel is doing.

import { htmlElement } from "./elements.js";

export function download(name, type, content) {
  const url = URL.createObjectURL(new Blob([content], { type }));
  htmlElement("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function button(text, label, action) {
  const element = htmlElement(
    "button",
    { type: "button", title: label, "aria-label": label },
    text,
  );
  element.addEventListener("click", action);
  return element;
}

export function createToolbar({ formats, onZoom, onReset, onSave }) {
  const status = htmlElement("span", { class: "mtkit-status", role: "status" });
  const savers = formats.map((format) => {
    const [name, what] = [format.toUpperCase(), format === "csv" ? "table" : "figure"];
    return button(name, `Save the ${what} as ${name}`, () => onSave(format));
  });
  const element = htmlElement(
    "div",
    { class: "mtkit-toolbar" },
    status,
    button("+", "Zoom in", () => onZoom(2)),
    button("−", "Zoom out", () => onZoom(1 / 2)),
    button("Reset", "Reset the zoom", onReset),
    htmlElement("span", { class: "mtkit-label", "aria-hidden": true }, "Save"),
    ...savers,
  );
  return {
    element,
    show(text, hasTable) {
      if (status.textContent !== text) status.textContent = text;
      if (formats.includes("csv")) savers[formats.indexOf("csv")].hidden = !hasTable;
    },
  };
}
