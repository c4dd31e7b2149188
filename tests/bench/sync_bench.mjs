// Five projectors, on the pages' own clock and playback code, against a real server. Each has a
// delayed, jittery link and a clock of its own. All are asked at one instant what they would draw.
import { EventEmitter } from "node:events";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { SharedTimeline } from "../../web_client/room/shared_timeline.ts";
import { Playback } from "../../web_client/stream/playback.ts";
import { Client } from "../support/client.mjs";
import { serve, sleep, sphereShow, until } from "../support/fieldcast.mjs";
import { seeded } from "../support/room.mjs";
import { percentile, report } from "./figures.mjs";

const SECONDS = 40;
const JITTER_MILLISECONDS = 5;
const LINKS = [
  { milliseconds: 1, drift: 100e-6 },
  { milliseconds: 5, drift: -100e-6 },
  { milliseconds: 10, drift: 0 },
  { milliseconds: 15, drift: -100e-6 },
  { milliseconds: 20, drift: 100e-6 },
];

/** One direction of a link. As with TCP, nothing overtakes. */
function delayLine(milliseconds, random) {
  const waiting = [];
  const deliver = () => {
    while (waiting.length && waiting[0].due <= performance.now()) waiting.shift().action();
    if (waiting.length) setTimeout(deliver, waiting[0].due - performance.now());
  };
  return (action) => {
    const wait = milliseconds + JITTER_MILLISECONDS * (2 * random() - 1);
    if (waiting.push({ due: performance.now() + wait, action }) === 1) setTimeout(deliver, wait);
  };
}

async function startProjector(server, { milliseconds, drift }, index) {
  const random = seeded(index + 1);
  const [up, down] = [delayLine(milliseconds, random), delayLine(milliseconds, random)];
  const epoch = 1.7e9 + 1e4 * random();
  const localAt = (instant) => epoch + (instant / 1000) * (1 + drift);
  const events = new EventEmitter();
  const receive = (type, make) =>
    down(() => {
      const arrivedAt = localAt(performance.now());
      events.emit(type, make(arrivedAt), arrivedAt);
    });
  const client = await Client.connect(null, server, {
    token: await server.projectorToken(),
    hello: { kind: "projector", name: `projector ${index}` },
    decodes: false,
    acknowledges: false,
  });
  const send = (message) => {
    const sent = localAt(performance.now());
    up(() => client.send({ ...message, sent }));
  };
  client.socket.on("message", (data, binary) => {
    const message = binary ? null : JSON.parse(data);
    if (message) receive(message.type, () => message);
  });
  client.on("frame", (header) =>
    receive("frame", (arrivedAt) => ({ header, updates: [], arrivedAt, decodeSeconds: 0 })),
  );

  const projector = { timeline: new SharedTimeline({ on: events.on.bind(events), send }) };
  events.on("scene", (scene) => {
    projector.playback = new Playback(scene, () => {});
  });
  events.on("sync", ({ to }) => {
    projector.delay = to;
  });
  events.on("frame", (frame) => {
    projector.playback.addFrame(frame);
    send({ type: "ack", sequence: frame.header.sequence });
  });
  projector.simulationTimeAt = (instant) => {
    const time = projector.timeline.timeAt(localAt(instant));
    if (!(time >= projector.playback?.startTime)) return NaN;
    projector.playback.advance(time);
    return projector.playback.moment.elapsed;
  };
  return projector;
}

const server = await serve(null, [sphereShow()]);
const projectors = await Promise.all(
  LINKS.map((link, index) => startProjector(server, link, index)),
);
const disagreement = () => {
  const instant = performance.now();
  const times = projectors.map((projector) => projector.simulationTimeAt(instant));
  return 1000 * (Math.max(...times) - Math.min(...times));
};
await until("five pictures", () => !Number.isNaN(disagreement()));
const stalls = monitorEventLoopDelay();
stalls.enable();
const spreads = [];
for (const end = performance.now() + 1000 * SECONDS; performance.now() < end; await sleep(7))
  spreads.push(disagreement());

const driftErrors = projectors.map(
  ({ timeline }, i) => 1e6 * Math.abs(timeline.link.clock.drift + LINKS[i].drift),
);
report("five projectors' disagreement, 99th percentile", percentile(spreads, 0.99), "ms", {
  at_most: 2,
});
report("five projectors' disagreement, median", percentile(spreads, 0.5), "ms");
report("five projectors' disagreement, worst", Math.max(...spreads), "ms");
report("worst error in a clock's estimated drift", Math.max(...driftErrors), "ppm");
report("shared delay at the end", 1000 * projectors[0].delay, "ms");
report("longest stall of the benchmark itself", stalls.max / 1e6, "ms");
await server.stop();
process.exit(0);
