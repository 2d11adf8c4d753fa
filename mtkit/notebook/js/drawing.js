// The SVG that matplotlib drew, made fit to stand in a page and to be stretched while zooming.

import { svgElement, uniqueName } from "./elements.js";
import { contains } from "./viewport.js";

/** Return a style with the figure's paper and ink replaced by those of the page's theme. */
export function themed(style, { paper, ink }) {
  const names = { [paper]: "var(--mtkit-paper)", [ink]: "var(--mtkit-ink)" };
  return style.replace(/#[0-9a-f]{6}\b/g, (colour) => names[colour] ?? colour);
}

function adopt(source, colours) {
  const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  // Its style sheet would apply to the whole page, and its ids are those of other pictures too.
  for (const element of svg.querySelectorAll("style, metadata")) element.remove();
  const prefix = uniqueName();
  for (const element of svg.querySelectorAll("*")) {
    for (const attribute of element.attributes) {
      const { localName: name, value } = attribute;
      if (name === "id") attribute.value = `${prefix}-${value}`;
      else if (name === "style")
        attribute.value = themed(value, colours).replace("url(#", `url(#${prefix}-`);
      else if (name === "clip-path") attribute.value = value.replace("#", `#${prefix}-`);
      else if (name === "href" && value[0] === "#")
        attribute.value = `#${prefix}-${value.slice(1)}`;
    }
  }
  svg.removeAttribute("width");
  svg.removeAttribute("height");
  return document.adoptNode(svg);
}

/** Return a function that moves a marker, which must keep its size. */
function markerMover(marker) {
  const at = [Number(marker.getAttribute("x")), Number(marker.getAttribute("y"))];
  return ({ forward }) => {
    const [x, y] = forward(at);
    marker.setAttribute("x", x);
    marker.setAttribute("y", y);
  };
}

/** Return a function that stretches a line, an area or an image within its clip. */
function shapeMover(shape) {
  const inner = svgElement("g", { class: "mtkit-stretched" });
  const outer = svgElement("g", { "clip-path": shape.getAttribute("clip-path") }, inner);
  shape.removeAttribute("clip-path");
  shape.replaceWith(outer);
  inner.append(shape);
  return ({ matrix }) => inner.setAttribute("transform", matrix);
}

/** Return a function that moves a tick or a note along some axes, and hides it out of view. */
function labelMover(label, box, axes) {
  const { x, y, width, height } = (label.querySelector("use") ?? label).getBBox();
  const at = [x + width / 2, y + height / 2];
  return ({ forward }) => {
    const moved = forward(at);
    const shift = at.map((start, axis) => (axes.includes(axis) ? moved[axis] - start : 0));
    const place = at.map((_, axis) => (axes.includes(axis) ? moved[axis] : box[axis]));
    label.setAttribute("transform", `translate(${shift})`);
    label.setAttribute("visibility", contains(box, place, 1) ? "visible" : "hidden");
  };
}

function moversOf(panel, box) {
  const all = (selector) => [...panel.querySelectorAll(selector)];
  const clipped = all("[clip-path]").filter((element) => !element.closest('[id*="tick_"]'));
  return [
    ...all('[id*="-xtick_"]').map((tick) => labelMover(tick, box, [0])),
    ...all('[id*="-ytick_"]').map((tick) => labelMover(tick, box, [1])),
    ...all('[id*="-note_"]').map((note) => labelMover(note, box, [0, 1])),
    ...clipped.flatMap((element) => {
      const markers = [...element.querySelectorAll("use")];
      return markers.length ? markers.map(markerMover) : [shapeMover(element)];
    }),
  ];
}

export function createDrawing(source, marks) {
  const element = adopt(source, marks.colours);
  element.setAttribute("class", "mtkit-drawing");
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", marks.description);
  const movers = [];
  return {
    element,
    /** Show a panel zoomed at once, until the kernel has drawn it anew, or where there is none. */
    stretch(index, stretch) {
      if (stretch.isIdentity && !movers[index]) return;
      const { id, box } = marks.panels[index];
      movers[index] ??= moversOf(element.querySelector(`[id$="-${id}"]`), box);
      for (const move of movers[index]) move(stretch);
    },
  };
}
