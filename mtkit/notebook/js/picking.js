// What lies under the pointer. Distances are in the picture's units, which are points.

import { contains, sharesOf } from "./viewport.js";

const POINT_REACH = 6;
const LINE_REACH = 4;
const CLOUD_REACH = 10;

export function distanceToSegment([x, y], [x0, y0], [x1, y1]) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const share = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0;
  const along = Math.min(Math.max(share, 0), 1);
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}

/** Return the index of the least of `count` distances, or -1 if none is within reach. */
function nearest(count, distanceOf, reach) {
  let best = -1;
  for (let i = 0; i < count; i++) {
    const distance = distanceOf(i);
    if (distance < reach) [best, reach] = [i, distance];
  }
  return best;
}

function cellAt({ box, shape: [rows, columns] }, at) {
  const [across, down] = sharesOf(box, at);
  const [row, column] = [Math.floor(down * rows), Math.floor(across * columns)];
  return row >= 0 && row < rows && column >= 0 && column < columns ? [row, column] : null;
}

function regionKey(marks, { side, ranks }, index) {
  const { starts, leaves } = marks.answers[side];
  const leaf = leaves[starts.findLastIndex((start) => start <= ranks[index])];
  return leaf < 0 ? null : `${side}:${leaf}`;
}

export function panelAt(marks, at) {
  return marks.panels.findIndex(({ box }) => contains(box, at));
}

/** Return the key of the mark at a place, or null. Vertices come before lines, and those before regions. */
export function pick(marks, stretches, at) {
  const panel = panelAt(marks, at);
  if (panel < 0) return null;
  const { forward, back } = stretches[panel];
  const here = (kind) => marks[kind].filter((mark) => mark.panel === panel);
  const away = (point) => {
    const [x, y] = forward(point);
    return Math.hypot(x - at[0], y - at[1]);
  };

  const points = here("points");
  const point = points[nearest(points.length, (i) => away(points[i].at), POINT_REACH)];
  if (point) return point.key;

  const lines = here("lines");
  const awayFromLine = (i) => {
    const path = lines[i].path.map(forward);
    return Math.min(...path.slice(1).map((end, k) => distanceToSegment(at, path[k], end)));
  };
  const line = lines[nearest(lines.length, awayFromLine, LINE_REACH)];
  if (line) return line.key;

  for (const cloud of here("clouds")) {
    const { xy, ranks } = cloud;
    const i = nearest(ranks.length, (k) => away([xy[2 * k], xy[2 * k + 1]]), CLOUD_REACH);
    if (i >= 0) return regionKey(marks, cloud, i);
  }
  for (const raster of here("rasters")) {
    const cell = cellAt(raster, back(at));
    if (cell) return regionKey(marks, raster, cell[0] * raster.shape[1] + cell[1]);
  }
  for (const grid of here("grids")) {
    const cell = cellAt(grid, back(at));
    if (cell) return `cell:${cell[0]}:${cell[1]}`;
  }
  return null;
}

/** Return the point that an arrow key leads to: the nearest, favouring those straight ahead. */
export function pointToward(points, from, [dx, dy]) {
  const effort = (i) => {
    const [x, y] = [points[i].at[0] - from[0], points[i].at[1] - from[1]];
    const ahead = x * dx + y * dy;
    return ahead > 0 ? ahead + 2 * Math.abs(x * dy - y * dx) : Infinity;
  };
  return points[nearest(points.length, effort, Infinity)];
}
