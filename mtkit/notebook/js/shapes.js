// The outlines of what is lit up, as SVG path data.

// Past these, a browser takes longer to paint a highlight than a user should wait.
const MOST_OUTLINED_RUNS = 4000;
const MOST_DOTS = 4000;

export function linePath(points) {
  return `M${points.join("L")}`;
}

/** Return the box that holds some points, with a margin. */
export function boxAround(points, margin) {
  const end = (extreme, axis) => points.map((at) => at[axis]).reduce((a, b) => extreme(a, b));
  const [x, y] = [0, 1].map((axis) => end(Math.min, axis) - margin);
  return [x, y, end(Math.max, 0) + margin - x, end(Math.max, 1) + margin - y];
}

/** Return 1 for each place of a raster or a cloud that is in some regions, which are ranges of ranks. */
function litPlaces({ side, ranks }, regions) {
  const isLit = new Uint8Array(ranks.length);
  for (const [, start, stop] of regions.filter(([whose]) => whose === side)) {
    for (let i = 0; i < ranks.length; i++) isLit[i] |= start <= ranks[i] && ranks[i] < stop;
  }
  return isLit;
}

/** Return the starts and the stops, in turn, of the runs of 1 among some entries of an array. */
function runsOf(isLit, from, count) {
  const ends = [];
  for (let i = 0, before = 0; i <= count; i++) {
    const now = i < count ? isLit[from + i] : 0;
    if (now !== before) ends.push(i);
    before = now;
  }
  return ends;
}

/** Return the area and the border of some regions of a raster, in units of one cell, and their share of it. */
export function regionPaths(raster, regions) {
  const [isLit, [rows, columns]] = [litPlaces(raster, regions), raster.shape];
  let [area, border, above, cells, runs] = ["", "", [], 0, 0];
  for (let row = 0; row <= rows; row++) {
    const ends = row < rows ? runsOf(isLit, row * columns, columns) : [];
    for (let k = 0; k < ends.length; k += 2) {
      [cells, runs] = [cells + ends[k + 1] - ends[k], runs + 1];
      area += `M${ends[k]} ${row}H${ends[k + 1]}v1H${ends[k]}z`;
    }
    if (runs > MOST_OUTLINED_RUNS) continue;
    for (const end of ends) border += `M${end} ${row}v1`;
    // Two rows differ from each odd end of a run in either of them to the next.
    const both = [...above, ...ends].sort((a, b) => a - b);
    for (let k = 0; k < both.length; k += 2) {
      if (both[k] < both[k + 1]) border += `M${both[k]} ${row}H${both[k + 1]}`;
    }
    above = ends;
  }
  return { area, border: runs > MOST_OUTLINED_RUNS ? "" : border, share: cells / isLit.length };
}

/** Return a dot, as a stroke of no length, for each point of a cloud in some regions. */
export function cloudPath(cloud, regions) {
  const [xy, isLit] = [cloud.xy, litPlaces(cloud, regions)];
  const chosen = [...isLit.keys()].filter((i) => isLit[i]);
  const step = Math.ceil(chosen.length / MOST_DOTS);
  const dots = chosen.filter((_, k) => k % step === 0);
  return dots.map((i) => `M${xy[2 * i].toFixed(2)} ${xy[2 * i + 1].toFixed(2)}h0`).join("");
}

export function cellBox({ box: [x, y, width, height], shape: [rows, columns] }, [row, column]) {
  const [across, down] = [width / columns, height / rows];
  return [x + column * across, y + row * down, across, down];
}
