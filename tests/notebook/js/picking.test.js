import assert from "node:assert/strict";
import test from "node:test";
import { cellsNear } from "../../../mtkit/notebook/js/keyboard.js";
import { radiiOf } from "../../../mtkit/notebook/js/overlay.js";
import { pick, pointToward } from "../../../mtkit/notebook/js/picking.js";
import { stretchOf, WHOLE } from "../../../mtkit/notebook/js/viewport.js";

const panels = [0, 100, 200, 300].map((x) => ({ box: [x, 0, 90, 90], viewport: WHOLE }));
const marks = {
  panels,
  points: [
    { panel: 0, key: "0:1", at: [10, 10] },
    { panel: 0, key: "0:2", at: [14, 10] },
  ],
  lines: [
    {
      panel: 0,
      key: "link:1:1",
      path: [
        [10, 10],
        [10, 10],
        [10, 80],
        [60, 80],
      ],
    },
  ],
  rasters: [
    {
      panel: 1,
      side: 1,
      box: [100, 0, 90, 90],
      shape: [2, 2],
      ranks: [1, 2, 4, 5],
    },
  ],
  clouds: [{ panel: 2, side: 0, xy: [210, 10, 250, 50], ranks: [1, 0] }],
  answers: [
    { starts: [0, 1], leaves: [3, 4] },
    { starts: [0, 2, 5], leaves: [7, 9, -1] },
  ],
  grids: [{ panel: 3, box: [300, 0, 90, 90], shape: [2, 3] }],
};
const keyAt = (at, wanted = WHOLE) =>
  pick(
    marks,
    panels.map((panel) => stretchOf(panel, wanted)),
    at,
  );

test("the nearest vertex comes before a line, and nothing is picked from afar", () => {
  assert.equal(keyAt([10, 13]), "0:1");
  assert.equal(keyAt([13, 10]), "0:2");
  assert.equal(keyAt([40, 78]), "link:1:1");
  assert.equal(keyAt([40, 40]), null);
  assert.equal(keyAt([95, 10]), null);
});

test("a place in the data gives its leaf, and a masked one nothing", () => {
  assert.equal(keyAt([110, 10]), "1:7");
  assert.equal(keyAt([180, 10]), "1:9");
  assert.equal(keyAt([180, 80]), null);
  assert.equal(keyAt([212, 12]), "0:4");
  assert.equal(keyAt([280, 10]), null);
  assert.equal(keyAt([380, 10]), "cell:0:2");
});

test("picking follows a zoom that the kernel has not drawn", () => {
  assert.equal(keyAt([28, 20], [0, 0, 0.5, 0.5]), "0:2");
  assert.equal(keyAt([180, 80], [0, 0, 0.5, 0.5]), "1:7");
});

test("an arrow key leads ahead, and nowhere from the last mark", () => {
  const points = [
    [0, 0],
    [5, 9],
    [12, 1],
  ].map((at, key) => ({ at, key }));
  assert.equal(pointToward(points, [0, 0], [1, 0]).key, 2);
  assert.equal(pointToward(points, [0, 0], [0, 1]).key, 1);
  assert.equal(pointToward(points, [0, 0], [-1, 0]), undefined);
});

test("the cursor stays inside a matrix", () => {
  const keys = cellsNear(marks.grids[0], "cell:0:0").map(({ key }) => key);
  assert.deepEqual(keys.sort(), ["cell:0:0", "cell:0:1", "cell:1:0"]);
});

test("the marks of close vertices do not overlap", () => {
  assert.deepEqual(radiiOf(marks.points), [2, 2]);
});
