import assert from "node:assert/strict";
import test from "node:test";
import { deflateSync } from "node:zlib";
import { themed } from "../../../mtkit/notebook/js/drawing.js";
import { intervalText, itemOf } from "../../../mtkit/notebook/js/items.js";
import { unpack } from "../../../mtkit/notebook/js/packing.js";
import { sortedRows } from "../../../mtkit/notebook/js/table.js";
import { startBeside } from "../../../mtkit/notebook/js/tooltip.js";

test("numbers sort by value, names naturally, and empty cells last", () => {
  const rows = [
    [["9", 9], "a10"],
    ["", ""],
    [["∞", "Infinity"], "a9"],
    [["10", 10], "b"],
  ].map((cells) => ({ cells }));
  assert.deepEqual(sortedRows(rows, 0, 1), [0, 3, 2, 1]);
  assert.deepEqual(sortedRows(rows, 0, -1), [2, 3, 0, 1]);
  assert.deepEqual(sortedRows(rows, 1, 1), [2, 0, 3, 1]);
});

test("an interval never looks like one number", () => {
  assert.equal(intervalText(1.5, 1.5), "1.5 (exact)");
  assert.equal(intervalText(1, 1.00000001), "in [1, 1.00000001] (not exact)");
  assert.equal(intervalText(2, Infinity), "in [2, ∞] (not exact)");
});

test("a partner lights up with its region, and a related mark without", () => {
  const items = {
    "0:0": { title: "a", facts: {}, region: [0, 0, 1], partners: ["1:0"], related: ["1:1"] },
    "1:0": { region: [1, 2, 3] },
    "1:1": { region: [1, 0, 1] },
  };
  const { lights, regions } = itemOf({ items, grids: [] }, "0:0");
  assert.deepEqual([...lights], ["0:0", "1:0", "1:1"]);
  assert.deepEqual(regions, [
    [0, 0, 1],
    [1, 2, 3],
  ]);
});

test("a cell gives no distance that was not sent", () => {
  const grid = {
    names: [
      ["a", "b"],
      ["c", "d"],
    ],
    known: [1, 0, 1, 2],
    lower: [3, 4],
    upper: [3, 4],
  };
  const marks = { items: {}, grids: [grid] };
  assert.equal(itemOf(marks, "cell:1:1").facts.distance, "4 (exact)");
  assert.equal(itemOf(marks, "cell:1:0").title, "b against c");
  assert.match(itemOf(marks, "cell:0:1").facts.distance, /zoom in/);
});

test("only the paper and the ink follow the theme", () => {
  const style = themed("fill: #ffffff; stroke: #000000; color: #fefefe", {
    paper: "#ffffff",
    ink: "#000000",
  });
  assert.equal(style, "fill: var(--mtkit-paper); stroke: var(--mtkit-ink); color: #fefefe");
});

test("the tooltip turns back at the edge", () => {
  assert.ok(startBeside(10, 50, 100) > 10);
  assert.ok(startBeside(90, 50, 100) + 50 < 90);
});

test("packed arrays come back whole", async () => {
  const data = deflateSync(new Float64Array([0.1, Infinity])).toString("base64");
  assert.deepEqual([...(await unpack({ type: "float64", data }))], [0.1, Infinity]);
});
