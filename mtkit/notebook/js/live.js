// The entry point for anywidget: a view that talks to the kernel.

import { htmlElement, uniqueName } from "./elements.js";
import { fromBase64 } from "./packing.js";
import { createRequests } from "./requests.js";
import { download } from "./toolbar.js";
import { createView } from "./view.js";

const PARTS = ["frame", "layer_0", "layer_1", "layer_2", "layer_3", "layer_4"];
const CONTENT = [...PARTS, "table", "selection"];
const STATE = [...CONTENT, "status", "condition", "served"];
const REST_MILLISECONDS = 2000;
const GONE = { condition: "stale", status: "The kernel is gone: run the cell again." };

function render(views, { model, el }) {
  const fitAll = () => {
    for (const one of views.values()) one.fit();
  };
  const [name, ending] = [uniqueName(), new AbortController()];
  let isGone = false;
  const requests = createRequests(name, (request) => isGone || model.send(request));
  const formats = ["svg", "pdf", "png", "csv"];
  const view = createView({ send: requests.send, formats, isLive: true, signal: ending.signal });
  let [showing, isDue, timer, width] = [Promise.resolve(), false, 0, 0];

  // Traits change one by one, and a picture takes a moment to unpack: show each state once, in turn.
  function show() {
    if (isDue) return;
    isDue = true;
    showing = showing
      .then(() => {
        isDue = false;
        const state = Object.fromEntries(STATE.map((trait) => [trait, model.get(trait)]));
        if (isGone) Object.assign(state, GONE);
        requests.acknowledge(state.served);
        const parts = PARTS.map((trait) => state[trait]);
        fit();
        return view.show({ ...state, parts }, () => requests.isSettled);
      })
      .catch(console.error);
  }

  // Once the picture has stopped changing, the kernel renews the copy that a saved notebook keeps.
  function restLater() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (requests.isSettled) requests.send({ type: "rest" });
      else restLater();
    }, REST_MILLISECONDS);
  }

  // A widget that still waits for its first picture asks nothing of the kernel.
  function fit() {
    const room = Math.min(...Array.from(views.values(), (one) => one.room || Infinity));
    if (room === Infinity || room === width || !model.get("frame")[0]) return;
    width = room;
    requests.send({ type: "resize", width });
  }
  views.set(name, { room: 0, fit });
  const resizing = new ResizeObserver(() => {
    views.get(name).room = view.element.clientWidth;
    fitAll();
  });

  // The model is not told that its kernel was shut down. Not all front ends show the kernel.
  const kernel = model.widget_manager?.kernel;
  function watch() {
    isGone ||=
      kernel.isDisposed || ["dead", "restarting", "autorestarting"].includes(kernel.status);
    if (isGone) show();
  }
  const signals = [kernel?.statusChanged, kernel?.disposed];
  for (const signal of signals) signal?.connect(watch);

  for (const trait of STATE) model.on(`change:${trait}`, show);
  for (const trait of CONTENT) model.on(`change:${trait}`, restLater);
  model.on("msg:custom", ({ to, file, type, content }) => {
    if (to === name) download(file, type, fromBase64(content));
  });
  const still = `[data-mtkit-still="${model.get("still")}"]`;
  // Only the innermost output: one around it is an Output widget, which has this view too.
  const output = `.jp-OutputArea-child:has(${still}):not(:has(.jp-OutputArea-child))`;
  const hiding = `${still} { display: none } ${output} { display: none }`;
  el.append(htmlElement("style", {}, hiding), view.element);
  resizing.observe(view.element);
  show();
  return () => {
    ending.abort();
    resizing.disconnect();
    clearTimeout(timer);
    for (const signal of signals) signal?.disconnect(watch);
    views.delete(name);
    fitAll();
  };
}

// The views of one widget share its figure, which is drawn to fit the narrowest.
export default () => {
  const views = new Map();
  return { render: (context) => render(views, context) };
};
