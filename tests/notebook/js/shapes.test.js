import assert from "node:assert/strict";
import test from "node:test";
import { boxAround, cloudPath, regionPaths } from "../../../mtkit/notebook/js/shapes.js";

test("a region's area and border are those of its cells", () => {
  let seed = 1;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return seed % 4;
  };
  for (let round = 0; round < 50; round++) {
    const labels = Array.from({ length: 35 }, random);
    const raster = { side: 0, shape: [5, 7], ranks: labels.map((label) => label + 1) };
    const { area, border } = regionPaths(raster, [
      [0, 2, 4],
      [1, 0, 9],
    ]);
    const isLit = (i, j) =>
      i >= 0 && i < 5 && j >= 0 && j < 7 && [1, 2].includes(labels[7 * i + j]);
    let [cells, sides] = [0, 0];
    for (const k of labels.keys()) {
      const [i, j] = [Math.floor(k / 7), k % 7];
      if (!isLit(i, j)) continue;
      cells++;
      sides += 4 - isLit(i - 1, j) - isLit(i + 1, j) - isLit(i, j - 1) - isLit(i, j + 1);
    }
    const width = (path) =>
      [...path.matchAll(/M(\d+) \d+H(\d+)/g)].reduce((sum, [, a, b]) => sum + (b - a), 0);
    assert.equal(width(area), cells);
    assert.equal(width(border) + border.split("v1").length - 1, sides);
  }
});

test("only the points of a region get a dot", () => {
  const cloud = { side: 1, xy: [1, 2, 3, 4], ranks: [1, 0] };
  assert.equal(cloudPath(cloud, [[1, 0, 1]]), "M3.00 4.00h0");
  assert.equal(cloudPath(cloud, [[0, 0, 2]]), "");
});

test("a box holds its points with room on every side", () => {
  assert.deepEqual(
    boxAround(
      [
        [3, -1],
        [-2, 5],
        [0, 0],
      ],
      10,
    ),
    [-12, -11, 25, 26],
  );
});
