// The marks of a picture, put together from its frame and from the layers of its panels.

import { unpackAll } from "./packing.js";

const KINDS = ["points", "lines", "rasters", "clouds", "grids"];

async function readLayer(json) {
  const layer = json ? JSON.parse(json) : Object.fromEntries(KINDS.map((kind) => [kind, []]));
  for (const mark of KINDS.flatMap((kind) => layer[kind])) mark.panel = layer.panel;
  await Promise.all([...layer.rasters, ...layer.clouds, ...layer.grids].map(unpackAll));
  return layer;
}

/**
 * Return a function that reads marks from the parts of a picture, and the items of its table.
 * What has not changed since its last call is not read again, and stays the same object.
 */
export function createMarksReader() {
  let [known, marks] = [new Map(), null];
  return async ([[, frame, ownItems], ...parts], rowItems) => {
    const [before, now] = [known, new Map()];
    const once = (json, read) => {
      if (!now.has(json)) now.set(json, before.get(json) ?? read(json));
      return now.get(json);
    };
    const layers = await Promise.all(parts.map(([, json]) => once(json, readLayer)));
    const sources = [ownItems, rowItems, ...parts.map(([, , json]) => json)].filter(Boolean);
    const [whole, ...items] = [frame, ...sources].map((json) => once(json, JSON.parse));
    known = now;
    if (now.size === before.size && [...now.keys()].every((json) => before.has(json))) return marks;
    marks = { ...whole, items: Object.assign({}, ...items), layers };
    for (const kind of KINDS) marks[kind] = layers.flatMap((layer) => layer[kind]);
    return marks;
  };
}
