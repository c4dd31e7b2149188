// Four Hokuyos at 40 Hz see 50 people. One of them takes steps, and a shader draws where they are.
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Client } from "../support/client.mjs";
import { scratchFile, serve, sleep, until } from "../support/fieldcast.mjs";
import { hokuyo, LidarRoom, scipScan } from "../support/lidars.mjs";
import { percentile, report } from "./figures.mjs";

const RATE = 40;
const LOOP_SCANS = 192; // after which everybody is back where they began
const STEP_SCANS = 16;
const STEP_COUNT = 56;
const STEP_METRES = 0.25;
// Round a square, so that what is left of one step cannot pass for the next.
const corner = (step) => [
  0.4 + STEP_METRES * (((step + 1) >> 1) & 1),
  3 + STEP_METRES * ((step >> 1) & 1),
];

const room = new LidarRoom();
const lidars = [];
for (const [x, z, heading] of [
  [0.5, 3.9, 0],
  [-4.9, -0.2, 90],
  [4.9, -0.6, -90],
  [0, -3.9, 180],
])
  lidars.push(await hokuyo(null, room, { position: [x, z], heading, rate: 0 }));
// Tracks that come and go in the others would move the one who steps a little, and so pass for a step.
for (const { sensor } of lidars.slice(1))
  sensor.ignore = [
    [
      [-0.3, 2.6],
      [1.3, 2.6],
      [1.3, 4],
      [-0.3, 4],
    ],
  ];

const scansOf = (count, before = () => {}) =>
  Array.from({ length: count }, (_, i) => {
    before(i);
    return lidars.map((lidar) => lidar.scan(100 + i / RATE));
  });
const empty = scansOf(RATE);
for (let i = 0; i < 49; i++) {
  const x = -4.5 + 1.25 * (i % 7) + 0.3 * room.random();
  const z = -3.5 + 0.75 * Math.floor(i / 7) + 0.1 * room.random();
  room.walk(
    [
      [x, z],
      [x + 1.6, z],
      [x + 1.6, z + 1],
      [x, z + 1],
    ],
    { speed: (5.2 * RATE) / LOOP_SCANS, loops: true },
  );
}
let stepper;
const busy = scansOf(LOOP_SCANS, (i) => {
  room.people.delete(stepper);
  stepper = room.stand(corner(Math.floor(i / STEP_SCANS)));
});

const shader = scratchFile(
  "steps.fs",
  `/*{}*/
void main() {
  gl_FragColor = vec4(0.0, 0.0, 0.0, 1.0);
  for (int i = 0; i < fc_personCount; i++) {
    vec2 at = (fc_people[i].place.xz - vec2(0.2, 2.8)) / 0.64;
    if (at == clamp(at, 0.0, 1.0)) gl_FragColor.rg = at;
  }
}`,
);
const scene = {
  objects: { floor: { shape: "room", faces: ["floor"] } },
  simulations: { steps: { type: "shader", file: "steps.fs", on: "floor", resolution: 32 } },
};
const sensors = Object.fromEntries(lidars.map(({ sensor }, i) => [`lidar${i}`, sensor]));
const server = await serve(null, [
  scratchFile("show.json", { scenes: { scene } }, dirname(shader)),
  "--room",
  scratchFile("room.json", { size: [10, 3, 8], sensors }),
]);
const client = await Client.connect(null, server);
await client.moreFrames(5);
await until("the lidars to be asked for scans", () => lidars.every((lidar) => lidar.isStreaming));

let sent = 0;
const began = performance.now();
// A little slower than the ticks, so that steps fall at every phase of them.
async function play(scans, count, onSending = () => {}) {
  for (let i = 0; i < count; i++, sent++) {
    const texts = scans[i % scans.length].map((ranges, k) =>
      scipScan(lidars[k].request, sent / RATE, ranges),
    );
    await sleep(began + (1003 * sent) / RATE - performance.now());
    onSending(i);
    for (const [k, lidar] of lidars.entries()) lidar.send(texts[k]);
  }
}

function threadSeconds(name) {
  const folder = `/proc/${server.child.pid}/task`;
  return readdirSync(folder)
    .filter((id) => readFileSync(`${folder}/${id}/comm`, "utf8").trim() === name)
    .reduce(
      (sum, id) => sum + Number.parseFloat(readFileSync(`${folder}/${id}/schedstat`)) / 1e9,
      0,
    );
}

/** The shares of a core that the sensors' threads and the tick thread take meanwhile. */
async function loadsDuring(work) {
  const read = () => [threadSeconds("sensor"), threadSeconds("tick"), performance.now() / 1000];
  const before = read();
  await work();
  const [sensing, ticking, seconds] = read().map((value, i) => value - before[i]);
  return { sensing: sensing / seconds, ticking: ticking / seconds };
}

const shown = (axis) => 0.64 * client.values("steps.picture")[axis];
const [firstMoves, halfWays] = [[], []];
let steps = [];
client.on("frame", ({ arrivedAt }) => {
  steps = steps.filter(({ axis, sign, from, metres, sentAt, frame, times }) => {
    const isDone = sign * (shown(axis) - from) > metres || arrivedAt - sentAt > 1000;
    if (isDone) times.push({ ms: arrivedAt - sentAt, frames: client.frames.length - frame });
    return !isDone;
  });
});
function timeStep(scan) {
  if (scan % STEP_SCANS) return;
  const number = scan / STEP_SCANS + 4;
  const axis = number % 2 ? 0 : 1;
  const sign = Math.sign(corner(number)[axis] - corner(number - 1)[axis]);
  const step = {
    axis,
    sign,
    from: shown(axis),
    sentAt: performance.now(),
    frame: client.frames.length,
  };
  steps.push(
    { ...step, metres: 0.015, times: firstMoves },
    { ...step, metres: STEP_METRES / 2, times: halfWays },
  );
}

await play(empty, 2.2 * RATE);
const alone = await loadsDuring(() => play(empty, 3 * RATE));
await play(busy, LOOP_SCANS);
const crowded = await loadsDuring(() => play(busy, STEP_COUNT * STEP_SCANS, timeStep));
const { people } = await server.state();
client.close();
await server.stop();
for (const lidar of lidars) await lidar.unplug();

const of = (times, key, share) =>
  percentile(
    times.map((time) => time[key]),
    share,
  );
const crowd = Math.max(crowded.ticking - alone.ticking, 0);
report("People found, of 50", people.length, "people", { at_least: 45 });
report("Four lidars' threads", 100 * crowded.sensing, "% of a core");
report("What the crowd and the scene's answer add to the tick thread", 100 * crowd, "% of a core");
report("Both together", 100 * (crowded.sensing + crowd), "% of a core", { at_most: 10 });
report("Scan to the first frame that shows a step, median", of(firstMoves, "ms", 0.5), "ms");
report("The same, 99th percentile", of(firstMoves, "ms", 0.99), "ms", { at_most: 50 });
report("The same, counted in frames", of(firstMoves, "frames", 0.99), "frames");
report("Scan to the frame that shows half of a sudden step, median", of(halfWays, "ms", 0.5), "ms");
