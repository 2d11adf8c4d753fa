// The outlines of what is lit up, as SVG path data.

// Past these, a browser takes longer to paint a highlight than a user should wait.
const MOST_OUTLINED_RUNS = 4000;
const MOST_DOTS = 4000;

export function linePath(points) {
  return `M${points.join("L")}`;
}

/** Return 1 for each place of a raster or a cloud that is in some regions, which are ranges of ranks. */
function litPlaces({ side, ranks }, regions) {
  const isLit = new Uint8Array(ranks.length);
  for (const [, start, stop] of regions.filter(([whose]) => whose === side)) {
    for (let i = 0; i < ranks.length; i++) isLit[i] |= start <= ranks[i] && ranks[i] < stop;
  }
  return isLit;
}

/** Call `found(start, stop)` for each stretch of indices below `count` at which a test holds. */
function eachRun(count, holds, found) {
  for (let i = 0, start = -1; i <= count; i++) {
    if (i < count && holds(i)) {
      if (start < 0) start = i;
    } else if (start >= 0) {
      found(start, i);
      start = -1;
    }
  }
}

/** Return the area and the border of some regions of a raster, in units of one cell, and their share of it. */
export function regionPaths(raster, regions) {
  const [isLit, [rows, columns]] = [litPlaces(raster, regions), raster.shape];
  const [area, border] = [[], []];
  if (!isLit.includes(1)) return { area: "", border: "", share: 0 };
  let cells = 0;
  const inside = (row, column) => row >= 0 && row < rows && isLit[row * columns + column];
  for (let row = 0; row < rows; row++) {
    eachRun(
      columns,
      (column) => isLit[row * columns + column],
      (start, stop) => {
        cells += stop - start;
        area.push(`M${start} ${row}H${stop}v1H${start}z`);
        if (area.length > MOST_OUTLINED_RUNS) return;
        border.push(`M${start} ${row}v1M${stop} ${row}v1`);
        for (const [other, y] of [
          [row - 1, row],
          [row + 1, row + 1],
        ]) {
          eachRun(
            stop - start,
            (k) => !inside(other, start + k),
            (from, to) => border.push(`M${start + from} ${y}H${start + to}`),
          );
        }
      },
    );
  }
  return {
    area: area.join(""),
    border: area.length > MOST_OUTLINED_RUNS ? "" : border.join(""),
    share: cells / isLit.length,
  };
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
