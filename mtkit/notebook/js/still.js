// The entry point for a saved or exported notebook: a view that needs no kernel.

import { fromBase64 } from "./packing.js";
import { download } from "./toolbar.js";
import { createView } from "./view.js";
import { WHOLE } from "./viewport.js";

/** Put a view in place of the image in `holder`, for as long as no live widget hides it. */
function revive(holder) {
  const image = holder.querySelector("img");
  let [view, ending] = [null, null];

  async function start() {
    const state = JSON.parse(holder.querySelector('[type="application/json"]').textContent);
    const svg = new TextDecoder().decode(fromBase64(image.src.split(",")[1]));
    const send = ({ type }) =>
      type === "save" && download(`${state.name}.svg`, "image/svg+xml", svg);
    ending = new AbortController();
    view = createView({ send, formats: ["svg"], isLive: false, signal: ending.signal });
    holder.append(view.element);
    // Nothing can be drawn anew: there is no level to drag, and no more to see by zooming out.
    const frame = { ...JSON.parse(state.parts[0][1]), level: null };
    for (const panel of frame.panels) panel.viewport = WHOLE;
    state.parts[0] = [svg, JSON.stringify(frame), state.parts[0][2]];
    await view.show(state, () => true);
    image.remove();
  }

  function stop() {
    ending.abort();
    view.element.replaceWith(image);
    view = null;
  }

  new ResizeObserver(() => {
    const isShown = holder.clientWidth > 0;
    if (isShown !== Boolean(view)) requestAnimationFrame(follow);
  }).observe(holder);

  function follow() {
    const isShown = holder.clientWidth > 0;
    if (isShown && !view) start();
    else if (!isShown && view) stop();
  }
}

revive(document.currentScript.parentElement);
