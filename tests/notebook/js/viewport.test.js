import assert from "node:assert/strict";
import test from "node:test";
import { wheelFactor } from "../../../mtkit/notebook/js/pointer.js";
import { isWhole, panned, stretchOf, WHOLE, zoomed } from "../../../mtkit/notebook/js/viewport.js";

const box = [40, 10, 200, 100];

function assertNear(found, expected) {
  assert.ok(
    found.every((value, i) => Math.abs(value - expected[i]) < 1e-9),
    `${found} is not ${expected}`,
  );
}

test("the place under the pointer stays put while zooming", () => {
  const drawn = [0.2, 0.1, 0.7, 0.9];
  const { forward, back } = stretchOf({ box, viewport: drawn }, zoomed(drawn, [0.25, 0.5], [3, 2]));
  assertNear(forward([90, 60]), [90, 60]);
  assertNear(forward([91, 61]), [93, 62]);
  assertNear(back([93, 62]), [91, 61]);
});

test("zooming out ends at the whole view, wherever the pointer is", () => {
  const inward = zoomed(WHOLE, [0.9, 0.1], [7, 7]);
  assert.ok(!isWhole(inward));
  assert.ok(isWhole(zoomed(inward, [0, 1], [1 / 7, 1 / 7])));
});

test("zooming in has a limit", () => {
  const [left, , right] = zoomed(WHOLE, [0.5, 0.5], [1e30, 1]);
  assert.ok(right - left > 1e-6);
});

test("a pan stops at the edge and keeps the size", () => {
  assertNear(panned([0.25, 0.25, 0.5, 0.75], [1, 0]), [0.5, 0.25, 0.75, 0.75]);
  assertNear(panned([0.25, 0.25, 0.5, 0.75], [-9, 9]), [0, 0.5, 0.25, 1]);
});

test("the wheel zooms in when rolled away, and sideways only with Shift", () => {
  assert.equal(wheelFactor({ deltaX: 0, deltaY: -300 }), 2);
  assert.equal(wheelFactor({ deltaX: 300, deltaY: 0 }), 1);
  assert.equal(wheelFactor({ deltaX: 300, deltaY: 0, shiftKey: true }), 0.5);
});
