// Each embedded scene while a finger plays: what each stage costs, and how it fares on a poor link.
import { Client } from "../support/client.mjs";
import { GUEST, serve, sleep } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { play, SCENES } from "../support/playing.mjs";
import { slowLink } from "../support/slow_link.mjs";
import { percentile, report } from "./figures.mjs";

async function measureStages(name, server, client) {
  const [before, first] = [await readMetrics(server), client.frames.length];
  await sleep(3000);
  const [after, frames] = [await readMetrics(server), client.frames.slice(first)];
  const gained = (metric) => after[metric] - before[metric];
  const seconds = (frames.at(-1).arrivedAt - frames[0].arrivedAt) / 1000;
  report(`${name}: ticks`, (frames.at(-1).tick - frames[0].tick) / seconds, "a second", {
    at_least: 59.5,
  });
  report(
    `${name}: stream`,
    (8e-6 * frames.slice(1).reduce((sum, { bytes }) => sum + bytes, 0)) / seconds,
    "Mbit/s",
    { at_most: 50 },
  );
  for (const stage of ["step", "quantise", "read_back", "predict", "compress", "send"]) {
    report(
      `${name}: ${stage}`,
      (1000 * gained(`fieldcast_stage_seconds_total{stage="${stage}"}`)) /
        gained("fieldcast_ticks_total"),
      "ms",
    );
  }
}

async function measurePoorLink(name, server, near) {
  const far = await Client.connect(
    null,
    await slowLink(server, { roundTrip: 150, bitsASecond: 5e6 }),
    { decodes: false },
  );
  const steady = await Client.connect(
    null,
    await slowLink(server, { roundTrip: 150, bitsASecond: Infinity }),
    { decodes: false },
  );
  await sleep(9000);
  const lately = ({ arrivedAt }) => arrivedAt > performance.now() - 4000;
  report(`${name}: at 150 ms alone, frames`, steady.frames.filter(lately).length / 4, "a second", {
    at_least: 59,
  });
  steady.close();
  const arrivals = new Map(near.frames.map(({ tick, arrivedAt }) => [tick, arrivedAt]));
  const last = far.frames.filter((frame) => lately(frame) && arrivals.has(frame.tick));
  report(`${name}: at 150 ms and 5 Mbit/s, frames`, last.length / 4, "a second", { at_least: 2 });
  report(
    `${name}: at 150 ms and 5 Mbit/s, delay`,
    percentile(
      last.map(({ tick, arrivedAt }) => arrivedAt - arrivals.get(tick)),
      0.5,
    ),
    "ms",
  );
  far.close();
}

for (const name of SCENES) {
  const server = await serve(null, ["--scene", name], { env: { FIELDCAST_GL_DEBUG: "0" } });
  const client = await Client.connect(null, server, { token: GUEST, decodes: false });
  const finger = play(client, await client.message("scene"));
  await sleep(2000);
  await measureStages(name, server, client);
  await measurePoorLink(name, server, client);
  clearInterval(finger);
  client.close();
  await server.stop();
}
