// A TCP relay on loopback with a delay each way, and a limit on the rate towards the client. Like a
// cheap router, it holds whatever it is given.
import { once } from "node:events";
import { connect, createServer } from "node:net";

function forward(from, to, delay, bitsASecond) {
  const waiting = [];
  let freeAt = 0;
  from.on("data", (data) => {
    freeAt = Math.max(freeAt, performance.now()) + (8000 * data.length) / bitsASecond;
    waiting.push(data);
    setTimeout(() => to.write(waiting.shift()), freeAt + delay - performance.now());
  });
  from.on("error", () => {}).on("close", () => to.destroy());
}

/** Gives a stand-in for the server, whose stream goes over the link. */
export async function slowLink(server, { roundTrip, bitsASecond }) {
  const relay = createServer((near) => {
    const far = connect(server.port, "127.0.0.1").setNoDelay();
    forward(near.setNoDelay(), far, roundTrip / 2, Infinity);
    forward(far, near, roundTrip / 2, bitsASecond);
  });
  await once(relay.listen(0, "127.0.0.1").unref(), "listening");
  return { ...server, stream: `ws://127.0.0.1:${relay.address().port}/stream` };
}
