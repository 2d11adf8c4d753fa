// The SVG that matplotlib drew, made fit to stand in a page and to be stretched while zooming.

import { putChild, svgElement, uniqueName } from "./elements.js";
import { contains } from "./viewport.js";

/** Return a style with the figure's paper and ink replaced by those of the page's theme. */
export function themed(style, { paper, ink }) {
  const names = { [paper]: "var(--mtkit-paper)", [ink]: "var(--mtkit-ink)" };
  return style.replace(/#[0-9a-f]{6}\b/g, (colour) => names[colour] ?? colour);
}

/** Return the content of an SVG file as a group. */
function adopt(source, colours) {
  if (!source) return svgElement("g");
  // As HTML, since the XML parser takes three times as long over an image.
  const svg = new DOMParser().parseFromString(source, "text/html").querySelector("svg");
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
  return svgElement("g", {}, ...svg.children);
}

/** Return a function that moves the markers on a line, which must keep their size. */
function markerMover(line) {
  const places = Array.from(line.points, ({ x, y }) => [x, y]);
  return ({ forward }) => line.setAttribute("points", places.map(forward).join(" "));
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

/** Return a function that moves a tick, a note or a lone marker along some axes, and hides it out of view. */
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
  const isData = (element) => !element.closest('[id*="tick_"], [id*="-legend_"]');
  const clipped = all("[clip-path]").filter(isData);
  const unclipped = all("use").filter((use) => isData(use) && !use.closest("[clip-path]"));
  return [
    ...all('[id*="-xtick_"]').map((tick) => labelMover(tick, box, [0])),
    ...all('[id*="-ytick_"]').map((tick) => labelMover(tick, box, [1])),
    ...all('[id*="-note_"]').map((note) => labelMover(note, box, [0, 1])),
    ...unclipped.map((marker) => labelMover(marker, box, [0, 1])),
    ...clipped.map((element) => {
      const markers = element.querySelector("polyline");
      return markers ? markerMover(markers) : shapeMover(element);
    }),
  ];
}

export function createDrawing() {
  const element = svgElement("svg", { class: "mtkit-drawing", role: "img" });
  const movers = new WeakMap();
  let [sources, marks, groups] = [[], null, []];
  return {
    element,
    /** Show some SVG files on top of one another. Those that are shown already stay. */
    show(svgs, newMarks) {
      if (newMarks === marks && svgs.every((svg, i) => svg === sources[i])) return;
      marks = newMarks;
      element.setAttribute("viewBox", `0 0 ${marks.size.join(" ")}`);
      element.setAttribute("aria-label", marks.description);
      svgs.forEach((svg, i) => {
        if (svg !== sources[i]) putChild(element, i, adopt(svg, marks.colours));
      });
      sources = svgs;
      groups = marks.panels.map(({ id }) => element.querySelector(`[id$="-${id}"]`));
    },
    /** Return the boxes on the screen of a panel's tags: its notes that have a frame. */
    tags(index) {
      const notes = [...(groups[index]?.querySelectorAll('[id*="-note_"]') ?? [])];
      const frames = notes.map((note) => [...note.querySelectorAll('[id*="-patch_"]')].at(-1));
      return frames.filter(Boolean).map((frame) => frame.getBoundingClientRect());
    },
    /** Show a panel zoomed at once, until the kernel has drawn it anew, or where there is none. */
    stretch(index, stretch) {
      const group = groups[index];
      if (!group || (stretch.isIdentity && !movers.has(group))) return;
      if (!movers.has(group)) movers.set(group, moversOf(group, marks.panels[index].box));
      for (const move of movers.get(group)) move(stretch);
    },
  };
}
