// Zoom and pan. A viewport is [left, top, right, bottom], as shares of a panel's unzoomed view.
// A box is [x, y, width, height] in the picture's own units.

export const WHOLE = [0, 0, 1, 1];
const NARROWEST = 1e-5;

export function isWhole(viewport) {
  return viewport.every((value, i) => value === WHOLE[i]);
}

export function contains([x, y, width, height], [u, v], margin = 0) {
  return x - margin <= u && u <= x + width + margin && y - margin <= v && v <= y + height + margin;
}

/** Return where a point is in a box, from [0, 0] at its top left to [1, 1]. */
export function sharesOf([x, y, width, height], [u, v]) {
  return [(u - x) / width, (v - y) / height];
}

function placed(starts, sizes) {
  const [left, top] = starts.map((start, axis) => Math.min(Math.max(start, 0), 1 - sizes[axis]));
  return [left, top, left + sizes[0], top + sizes[1]];
}

function sizesOf([left, top, right, bottom]) {
  return [right - left, bottom - top];
}

/** Magnify by a factor for each axis, while the point at some shares of the view stays put. */
export function zoomed(viewport, shares, factors) {
  const before = sizesOf(viewport);
  const after = before.map((size, axis) => Math.max(size / factors[axis], NARROWEST));
  const sizes = after.map((size) => (size > 0.999 ? 1 : size));
  const starts = sizes.map((size, axis) => viewport[axis] + shares[axis] * (before[axis] - size));
  return placed(starts, sizes);
}

/** Move the view by some shares of its own size. */
export function panned(viewport, shares) {
  const sizes = sizesOf(viewport);
  const starts = sizes.map((size, axis) => viewport[axis] + shares[axis] * size);
  return placed(starts, sizes);
}

/** Return the map from a panel as the kernel drew it to the panel with another viewport. */
export function stretchOf({ box, viewport: drawn }, wanted) {
  const [before, after] = [sizesOf(drawn), sizesOf(wanted)];
  const scale = [before[0] / after[0], before[1] / after[1]];
  const shift = scale.map(
    (factor, axis) =>
      box[axis] * (1 - factor) + (box[axis + 2] * (drawn[axis] - wanted[axis])) / after[axis],
  );
  return {
    scale,
    isIdentity: drawn.every((value, i) => value === wanted[i]),
    matrix: `matrix(${scale[0]} 0 0 ${scale[1]} ${shift[0]} ${shift[1]})`,
    forward: ([x, y]) => [x * scale[0] + shift[0], y * scale[1] + shift[1]],
    back: ([x, y]) => [(x - shift[0]) / scale[0], (y - shift[1]) / scale[1]],
  };
}
