import assert from "node:assert/strict";
import test from "node:test";
import { createRequests } from "../../../mtkit/notebook/js/requests.js";

test("a drag sends only its latest place to a busy kernel, but no click is lost", () => {
  const posted = [];
  const requests = createRequests("me", (request) => posted.push(request));
  for (const share of [1, 2, 3]) requests.send({ type: "level", share });
  for (const key of ["a", "b"]) requests.send({ type: "pick", key });
  assert.deepEqual(
    posted.map(({ share, key }) => share ?? key),
    [1, "a", "b"],
  );
  requests.acknowledge({ another: 9 });
  requests.acknowledge({ another: 9, me: 2 });
  assert.equal(posted.length, 3);
  requests.acknowledge({ another: 10, me: 3 });
  assert.deepEqual(posted[3], { type: "level", share: 3, sender: "me", serial: 4 });
  assert.ok(!requests.isSettled);
  requests.acknowledge({ another: 10, me: 4 });
  assert.ok(requests.isSettled);
});
