// Fifty guests watch the default scene and drag a finger each over it, while one more times its touches.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { Client } from "../support/client.mjs";
import { GUEST, serve, sleep } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { percentile, report } from "./figures.mjs";
import { measureLatencies } from "./probe.mjs";

const GUESTS = 50;
const LONGEST_SECONDS = 60;

// In a process of their own, so that they do not hold up the one that is timed. They take and
// acknowledge every frame, and leave out only the decoding, which a tablet does for itself.
async function beGuests(stream) {
  const guests = await Promise.all(
    Array.from({ length: GUESTS }, () =>
      Client.connect(null, { stream }, { token: GUEST, decodes: false }),
    ),
  );
  const started = performance.now();
  for (let step = 0; step < 60 * LONGEST_SECONDS && process.connected; step++) {
    await sleep(started + (step * 1000) / 60 - performance.now());
    guests.forEach((guest, at) => {
      const direction = [
        0.15 * Math.sin(at + step / 40),
        -0.1 + 0.2 * Math.cos(2.1 * at + step / 55),
        -1,
      ];
      guest.send({
        type: "impulse",
        id: 1,
        pressure: 0.4,
        ray: { origin: [0, 1.6, 0], direction },
      });
    });
  }
  process.exit();
}

if (process.argv[2]) await beGuests(process.argv[2]);
const server = await serve(null, [], { env: { FIELDCAST_GL_DEBUG: "0" } });
const client = await Client.connect(null, server, { token: GUEST });
await once(client, "frame");
const crowd = fork(fileURLToPath(import.meta.url), [server.stream]);
await sleep(2500);
const [before, first] = [await readMetrics(server), client.frames.at(-1)];
const latencies = await measureLatencies(client, "ripples", 300);
const [after, last] = [await readMetrics(server), client.frames.at(-1)];
const seconds = (last.arrivedAt - first.arrivedAt) / 1000;
crowd.disconnect();
report(
  "Events accepted",
  (after.fieldcast_events_total - before.fieldcast_events_total) / seconds,
  "a second",
);
report(
  "Frames for each client",
  (after.fieldcast_sent_frames_total - before.fieldcast_sent_frames_total) / (GUESTS + 1) / seconds,
  "a second",
);
report("Ticks", (last.tick - first.tick) / seconds, "a second", { at_least: 59.9 });
report("Event to frame, 99th percentile", percentile(latencies, 0.99), "ms", { at_most: 50 });
client.close();
await server.stop();
