// Matplotlib writes an element for each marker. A browser is far quicker with one path for them all.

import { svgElement } from "./elements.js";

const MERGED = new WeakMap();

/** Return path data in matplotlib's absolute commands as steps from the origin. */
export function relativePath(d) {
  let [pen, start] = [[0, 0], null];
  const steps = [...d.matchAll(/([MLQCz])([^MLQCz]*)/g)].map(([, command, text]) => {
    const numbers = (text.match(/\S+/g) ?? []).map(Number);
    const step = numbers.map((value, i) => +(value - pen[i % 2]).toFixed(3));
    pen = command === "z" ? start : numbers.slice(-2);
    if (command === "M") start = pen;
    return command.toLowerCase() + step.join(" ");
  });
  return steps.join("");
}

/** Put one path in place of each clipped group of markers in an SVG file. */
export function mergeMarkers(svg) {
  for (const first of svg.querySelectorAll("g[clip-path] > use:first-child")) {
    const [group, style] = [first.parentElement, first.getAttribute("style")];
    const uses = [...group.children];
    const definition = svg.getElementById(first.href.baseVal.slice(1));
    if (!definition || uses.some((use) => use.getAttribute("style") !== style)) continue;
    const shape = relativePath(definition.getAttribute("d"));
    const places = uses.map((use) => [+use.getAttribute("x"), +use.getAttribute("y")]);
    const path = svgElement("path", { style });
    const move = ({ forward }) =>
      path.setAttribute("d", places.map((at) => `M${forward(at)}${shape}`).join(""));
    move({ forward: (at) => at });
    group.replaceChildren(path);
    MERGED.set(group, move);
  }
}

/** Return a function that moves a merged group's markers, which keep their size; or nothing. */
export function markerMover(group) {
  return MERGED.get(group);
}
