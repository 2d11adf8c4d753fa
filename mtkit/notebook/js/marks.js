// The marks of a picture, put together from its frame and from the layers of its panels.

import { unpackAll } from "./packing.js";

const KINDS = ["points", "lines", "rasters", "clouds", "grids"];

async function readLayer(json) {
  const layer = json ? JSON.parse(json) : Object.fromEntries(KINDS.map((kind) => [kind, []]));
  for (const mark of KINDS.flatMap((kind) => layer[kind])) mark.panel = layer.panel;
  await Promise.all([...layer.rasters, ...layer.clouds, ...layer.grids].map(unpackAll));
  return layer;
}

/** Return a function that reads marks. What has not changed since its last call stays the same object. */
export function createMarksReader() {
  let [before, layers, marks] = [[], [], null];
  return async (frame, items, sources) => {
    const now = [...sources, frame, items];
    if (now.every((json, i) => json === before[i])) return marks;
    layers = await Promise.all(
      sources.map((json, i) => (json === before[i] ? layers[i] : readLayer(json))),
    );
    before = now;
    marks = { ...JSON.parse(frame), items: JSON.parse(items), layers };
    for (const kind of KINDS) marks[kind] = layers.flatMap((layer) => layer[kind]);
    return marks;
  };
}
