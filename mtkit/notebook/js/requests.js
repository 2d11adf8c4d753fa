// Requests to the kernel, which may be slow, busy or gone.

// Of these only the latest matters, so a drag never builds up a queue of redraws.
const SUPERSEDED = ["zoom", "level", "resize"];

/** `post` sends a request; the kernel then reports the last serial that it served for each sender. */
export function createRequests(name, post) {
  const held = new Map();
  let [sent, served] = [0, 0];
  const postNow = (request) => post({ ...request, sender: name, serial: ++sent });
  return {
    send(request) {
      if (served < sent && SUPERSEDED.includes(request.type)) held.set(request.type, request);
      else postNow(request);
    },
    acknowledge(serials) {
      served = serials[name] ?? 0;
      if (served < sent) return;
      for (const request of held.values()) postNow(request);
      held.clear();
    },
    /** Whether the kernel's state reflects all that the user has done. */
    get isSettled() {
      return served === sent;
    },
  };
}
