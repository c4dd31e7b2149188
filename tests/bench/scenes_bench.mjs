// Each embedded scene while a finger plays: what each stage costs, and how it fares on a poor link.
import { Client } from "../support/client.mjs";
import { GUEST, serve, sleep } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { play, SCENES } from "../support/playing.mjs";
import { slowLink } from "../support/slow_link.mjs";
import { percentile, report } from "./figures.mjs";

// As a page's that sees all of the room at the largest size.
const view = { video: true };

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
  );
  for (const stage of ["step", "quantise", "read_back", "predict", "compress", "video", "send"]) {
    report(
      `${name}: ${stage}`,
      (1000 * gained(`fieldcast_stage_seconds_total{stage="${stage}"}`)) /
        gained("fieldcast_ticks_total"),
      "ms",
    );
  }
}

async function measurePoorLinks(name, server, near) {
  const join = async (bitsASecond) =>
    Client.connect(null, await slowLink(server, { roundTrip: 150, bitsASecond }), {
      decodes: false,
      view,
    });
  const [narrow, wide] = [await join(5e6), await join(Infinity)];
  const joinedAt = performance.now();
  await sleep(15000);
  const between = (from, to, { frames }) =>
    frames.filter(
      ({ arrivedAt }) => arrivedAt > joinedAt + 1000 * from && arrivedAt <= joinedAt + 1000 * to,
    );
  const arrivals = new Map(near.frames.map(({ tick, arrivedAt }) => [tick, arrivedAt]));
  const delay = (frames) =>
    percentile(
      frames.flatMap(({ tick, arrivedAt }) =>
        arrivals.has(tick) ? [arrivedAt - arrivals.get(tick)] : [],
      ),
      0.5,
    );
  report(`${name}: at 150 ms alone, frames`, between(5, 15, wide).length / 10, "a second", {
    at_least: 59,
  });
  const poor = `${name}: at 150 ms and 5 Mbit/s`;
  report(`${poor}, frames`, between(5, 15, narrow).length / 10, "a second", { at_least: 29.5 });
  report(
    `${poor}, coarsest step`,
    2 ** Math.max(...narrow.frames.map(({ coarseness }) => coarseness)),
    "×",
  );
  report(`${poor}, delay from 5 to 10 s`, delay(between(5, 10, narrow)), "ms");
  report(`${poor}, delay from 10 to 15 s`, delay(between(10, 15, narrow)), "ms");
  narrow.close();
  wide.close();
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : SCENES) {
  const server = await serve(null, ["--scene", name, "--quality", "low"], {
    env: { FIELDCAST_GL_DEBUG: "0" },
  });
  const client = await Client.connect(null, server, { token: GUEST, decodes: false, view });
  const finger = play(client, await client.message("scene"));
  await sleep(2000);
  await measureStages(name, server, client);
  await measurePoorLinks(name, server, client);
  clearInterval(finger);
  client.close();
  await server.stop();
}
