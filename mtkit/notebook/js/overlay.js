// The layer over the drawing, with an element for each mark. All highlights are painted here.

import { putChild, svgElement, uniqueName } from "./elements.js";
import { cellOf } from "./items.js";
import { boxAround, cellBox, cloudPath, linePath, regionPaths } from "./shapes.js";

const HALO_RADIUS = 7;
const MASK_MARGIN = 12;

/** Return radii so small that no mark covers the centre of another. */
export function radiiOf(points) {
  const [xs, ys] = [0, 1].map((axis) => Float64Array.from(points, ({ at }) => at[axis]));
  return points.map((_, i) => {
    let least = HALO_RADIUS ** 2;
    for (let k = 0; k < xs.length; k++) {
      if (k !== i) least = Math.min(least, (xs[i] - xs[k]) ** 2 + (ys[i] - ys[k]) ** 2);
    }
    return Math.max(Math.sqrt(least) / 2, 0.5);
  });
}

const rectangle = ([x, y, width, height]) => `M${x} ${y}h${width}v${height}h${-width}z`;

/** Return a group of copies of a shape: a light stroke on a dark one shows on any image. */
function cased(d, kind) {
  return ["casing", "core"].map((part) =>
    svgElement("path", { d, class: `${kind} mtkit-${part}` }),
  );
}

/** Return a band on either side of some lines, which leaves their own colour to be seen. */
function flanks(paths) {
  const [id, d] = [uniqueName(), paths.map(linePath).join("")];
  // A mask costs by its area, each time that anything near it is painted.
  const [x, y, width, height] = boxAround(paths.flat(), MASK_MARGIN);
  const strokes = ["wide", "narrow"].map((kind) =>
    svgElement("path", { d, class: `mtkit-${kind}` }),
  );
  return [
    svgElement("mask", { id, maskUnits: "userSpaceOnUse", x, y, width, height }, ...strokes),
    svgElement("path", { d, class: "mtkit-line", mask: `url(#${id})` }),
  ];
}

function regionElements({ rasters, clouds, grids }, item, key) {
  const elements = [];
  for (const raster of rasters) {
    const { area, border, share } = regionPaths(raster, item.regions);
    const [x, y, width, height] = cellBox(raster, [0, 0]);
    const place = { transform: `matrix(${width} 0 0 ${height} ${x} ${y})` };
    // A large region is only tinted, or it would hide the data; with no border it needs more.
    const opacity = share < 0.1 ? 0.45 : border ? 0.15 : 0.25;
    const fill = svgElement("path", { d: area, class: "mtkit-area", opacity });
    const group = { ...place, class: "mtkit-region", "data-region": raster.side };
    if (area) elements.push(svgElement("g", group, fill, ...cased(border, "mtkit-border")));
  }
  for (const cloud of clouds) {
    const dots = cloudPath(cloud, item.regions);
    const group = { class: "mtkit-region", "data-region": cloud.side };
    if (dots) elements.push(svgElement("g", group, ...cased(dots, "mtkit-dots")));
  }
  for (const grid of cellOf(key) ? grids : []) {
    elements.push(...cased(rectangle(cellBox(grid, cellOf(key))), "mtkit-border"));
  }
  return elements;
}

/** `current()` gives the latest marks, in which this panel's layer is the same. */
function createPanel(current, panel) {
  const [box, layer] = [current().panels[panel].box, current().layers[panel]];
  const [[x, y, width, height], { points, lines }] = [box, layer];
  const radii = radiiOf(points);
  const circles = points.map(({ side, vertex, key, at: [cx, cy] }, i) =>
    svgElement("circle", {
      "data-side": side,
      "data-vertex": vertex,
      "data-key": key,
      cx,
      cy,
      r: radii[i],
    }),
  );
  const links = lines
    .filter(({ key }) => key.startsWith("link:"))
    .map(({ key, path }) => svgElement("path", { "data-key": key, d: linePath(path) }));
  const group = (name) => svgElement("g", { class: `mtkit-${name}` });
  const shapes = { hovered: group("hovered"), selected: group("selected") };
  const halos = { hovered: group("hovered"), selected: group("selected") };
  const targets = svgElement("g", { class: "mtkit-targets" }, ...links, ...circles);
  const stretched = svgElement(
    "g",
    { class: "mtkit-stretched" },
    targets,
    ...Object.values(shapes),
  );
  const clip = uniqueName();
  const opening = svgElement("path", { d: rectangle(box), "clip-rule": "evenodd" });
  const element = svgElement(
    "g",
    { "data-panel": panel },
    svgElement("clipPath", { id: clip }, opening),
    svgElement("rect", { x, y, width, height, class: "mtkit-panel" }),
    svgElement("g", { "clip-path": `url(#${clip})` }, stretched, ...Object.values(halos)),
  );
  const lit = { hovered: null, selected: null };
  let forward;

  function centre(circle, at) {
    const [cx, cy] = forward(at);
    circle.setAttribute("cx", cx);
    circle.setAttribute("cy", cy);
    return circle;
  }

  function placeHalos(how) {
    const { lights, whole, target } = lit[how] ?? { lights: new Set(), whole: [] };
    const data = current().places.filter((mark) => mark.panel === panel);
    const inData = data.flatMap(({ at }) => whole.map((key) => at[key]).filter(Boolean));
    const places = [...points.filter(({ key }) => lights.has(key)).map(({ at }) => at), ...inData];
    const r = places.length > 6 ? HALO_RADIUS / 2 : HALO_RADIUS;
    // Where a deleted vertex is sent is no partner: it gets a broken ring, and none in the data.
    const sent = data.length ? [] : points.filter(({ key }) => key === target);
    halos[how].replaceChildren(
      ...places.map((at) => centre(svgElement("circle", { r }), at)),
      ...sent.map(({ at }) => centre(svgElement("circle", { r, class: "mtkit-sent" }), at)),
    );
  }

  return {
    element,
    layer,
    box,
    spare: (boxes) => opening.setAttribute("d", [box, ...boxes].map(rectangle).join("")),
    stretch(stretch) {
      forward = stretch.forward;
      if (stretched.getAttribute("transform") === stretch.matrix) return;
      stretched.setAttribute("transform", stretch.matrix);
      Object.keys(halos).forEach(placeHalos);
    },
    light(how, key, item) {
      lit[how] = item;
      for (const circle of circles) {
        circle.toggleAttribute(`data-${how}`, Boolean(item?.lights.has(circle.dataset.key)));
      }
      placeHalos(how);
      const chosen = lines.filter((line) => item?.lights.has(line.key));
      shapes[how].replaceChildren(
        ...(item ? regionElements(layer, item, key) : []),
        ...(chosen.length ? flanks(chosen.map(({ path }) => path)) : []),
      );
    },
  };
}

export function createOverlay() {
  const element = svgElement("svg", { class: "mtkit-overlay", "aria-hidden": true });
  const panels = [];
  let marks = null;
  return {
    element,
    show(newMarks) {
      if (newMarks === marks) return;
      marks = newMarks;
      element.setAttribute("viewBox", `0 0 ${marks.size.join(" ")}`);
      marks.panels.forEach(({ box }, i) => {
        if (panels[i]?.layer === marks.layers[i] && `${panels[i].box}` === `${box}`) return;
        panels[i] = createPanel(() => marks, i);
        putChild(element, i, panels[i].element);
      });
    },
    stretch: (index, stretch) => panels[index].stretch(stretch),
    /** Keep the highlights of a panel off some boxes. */
    spare: (index, boxes) => panels[index].spare(boxes),
    /** Light up an item as "hovered" or as "selected", in place of the one before. */
    light(how, key, item) {
      for (const panel of panels) panel.light(how, key, item);
    },
  };
}
