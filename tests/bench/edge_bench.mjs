// How much later a viewer on an edge gets each frame of the default scene than one on the origin.
import { Client } from "../support/client.mjs";
import { GUEST, serve, sleep } from "../support/fieldcast.mjs";
import { startEdge, startNats } from "../support/nats.mjs";
import { percentile, report } from "./figures.mjs";

const nats = await startNats(null);
const origin = await serve(null, ["--nats", nats.url], { env: { FIELDCAST_GL_DEBUG: "0" } });
const edge = await startEdge(null, nats.url);
const [near, far] = await Promise.all(
  [origin, edge].map((server) => Client.connect(null, server, { token: GUEST, decodes: false })),
);
// A minute, so that the slowest hundredth is more than a few frames.
// Not by HTTP, which would hold this process up between one viewer's frame and the other's.
for (let touch = 0; touch < 180; touch++) {
  near.send({
    type: "impulse",
    point: [Math.sin(touch), 1.3 + Math.sin(2.3 * touch), Math.cos(touch) - 3],
  });
  await sleep(1000 / 3);
}
const arrivals = new Map(near.frames.map(({ tick, arrivedAt }) => [tick, arrivedAt]));
const delays = far.frames
  .slice(120)
  .flatMap(({ tick, arrivedAt }) => (arrivals.has(tick) ? [arrivedAt - arrivals.get(tick)] : []));
report("An edge adds, median", percentile(delays, 0.5), "ms");
report("An edge adds, 99th percentile", percentile(delays, 0.99), "ms", { at_most: 5 });
for (const client of [near, far]) client.close();
await Promise.all([edge.stop(), origin.stop()]);
await nats.kill();
