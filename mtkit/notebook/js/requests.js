// Requests to the kernel, which may be slow, busy or gone.

// Of these only the latest matters, so a drag never builds up a queue of redraws.
const SUPERSEDED = ["zoom", "level", "resize"];

/** `post` sends a request; the kernel then reports the `id` of the last one that it has served. */
export function createRequests(name, post) {
  const held = new Map();
  let [sent, served] = [0, 0];
  const postNow = (request) => post({ ...request, id: `${name}:${++sent}` });
  return {
    send(request) {
      if (served < sent && SUPERSEDED.includes(request.type)) held.set(request.type, request);
      else postNow(request);
    },
    acknowledge(id) {
      const [sender, serial] = id.split(":");
      if (sender === name) served = Math.max(served, Number(serial));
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
