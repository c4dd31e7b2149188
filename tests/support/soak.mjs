// Goes round the embedded scenes with a page open and clients coming and going. Scenes differ in
// size, so memory is compared between whole laps. Exits with 1 if it grows, and 2 if the time was
// too short to tell.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Client } from "./client.mjs";
import { GUEST, OPERATOR, serve, sleep, until } from "./fieldcast.mjs";
import { openKiosk } from "./kiosk.mjs";
import { readMetrics } from "./metrics.mjs";
import { openStalled } from "./raw_socket.mjs";

const LAPS = 9;
const FEWEST_LAPS = 4;
const STALLED_LIMIT = 1; // MB, as all sizes here
const MEASURES = ["server", "server heap", "browser", "its GPU", "its pages", "page heap"];
const allowedGrowth = (size) => Math.max(2, 0.05 * size);

const minutes = Number(process.argv[2] ?? 20);
if (!(minutes > 0)) {
  console.error("Usage: tests/soak [MINUTES]");
  process.exit(2);
}
const now = () => performance.now() / 1000;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const printRow = (...cells) => console.log(cells.map((cell) => `${cell}`.padStart(12)).join(""));

const server = await serve(null, ["--scene", "ink", "--quality", "low"], {
  env: { FIELDCAST_GL_DEBUG: undefined },
});
const serverMemory = async () => (await readMetrics(server)).process_resident_memory_bytes / 1e6;

const serverHeap = async () => (await readMetrics(server)).fieldcast_heap_bytes / 1e6;

/** Frames in the making come and go, while what a stalled client holds stays, and lifts the floor. */
async function heapFloor() {
  let floor = Infinity;
  for (const end = now() + 1.5; now() < end; await sleep(20))
    floor = Math.min(floor, await serverHeap());
  return floor;
}

/** Their sockets' buffers are the kernel's, and not in it. */
async function stalledCost(count) {
  const before = await heapFloor();
  const sockets = [];
  while (sockets.length < count) sockets.push(await openStalled(null, server));
  await sleep(3000);
  const after = await heapFloor();
  const metrics = Object.entries(await readMetrics(server));
  const chains = metrics.filter(([name]) => name.startsWith("fieldcast_watching_clients"));
  assert.equal(
    chains.reduce((sum, [, clients]) => sum + clients, 0),
    sockets.length + 1,
  );
  for (const socket of sockets) socket.destroy();
  const each = (after - before) / sockets.length;
  console.log(`${sockets.length} stalled: the server grows by ${each.toFixed(3)} MB for each`);
  return each;
}

/** Proportional sizes, so that what Chromium's processes share counts once: all, GPU, renderers. */
async function browserMemory(kiosk) {
  const sizes = [0, 0, 0];
  for (const { id, type } of (await kiosk.browser("SystemInfo.getProcessInfo")).processInfo) {
    try {
      const size =
        readFileSync(`/proc/${id}/smaps_rollup`, "utf8").match(/Pss: +(\d+)/)[1] * 1024e-6;
      sizes[0] += size;
      if (type === "GPU") sizes[1] += size;
      if (type === "renderer") sizes[2] += size;
    } catch (error) {
      if (!["ENOENT", "ESRCH"].includes(error.code)) throw error;
    }
  }
  return sizes;
}

async function heapOf(thread) {
  await thread("HeapProfiler.collectGarbage");
  return (await thread("Runtime.getHeapUsage")).usedSize / 1e6;
}

/** By turns a guest who leaves properly, one who vanishes in mid-press, and two who fall behind. */
async function visit(number) {
  const manner = number % 4;
  const options = { token: GUEST, decodes: false, acknowledges: manner !== 2 };
  const client = await Client.connect(null, server, options);
  await client.message("scene");
  const ray = { origin: [0, 1.6, 0], direction: [Math.sin(number), -0.4, -1] };
  for (const type of ["impulse", "press", "spray"]) client.send({ type, ray, id: 1 });
  client.send({ type: "drag", ray, velocity: [1, 0, 0] });
  if (manner === 3) client.socket.pause();
  await sleep(300 + 200 * (number % 5));
  if (manner === 0) client.socket.close();
  else client.close();
}

const operator = await Client.connect(null, server, { token: OPERATOR, decodes: false });
const scenes = (await operator.message("controls")).scenes.map(({ name }) => name);

async function framesSentToPage() {
  operator.messages.length = 0;
  operator.send({ type: "roster" });
  const { clients } = await operator.message("roster");
  return clients.find(({ kind }) => kind === "viewer")?.frames ?? 0;
}

// In the scene with the largest frames. One client has to itself the frames that many would share.
await operator.moreFrames(120);
const stalled = Math.max(await stalledCost(1), await stalledCost(500));
operator.watches = false;
operator.send({ type: "unwatch" });

const kiosk = await openKiosk(server.url, { width: 320, height: 240 });
const laps = [];
let visits = 0;
try {
  const started = now();
  const stay = (60 * minutes) / (LAPS * scenes.length);
  let lap = [];
  printRow("seconds", "lap", "scene", ...MEASURES);
  for (let turn = 1; now() < started + 60 * minutes; turn++) {
    const name = scenes[lap.length];
    if ((await server.state()).scene !== name)
      await server.send({ type: "scene", name, fade: 0.2 });
    await until(name, async () => (await server.state()).scene === name, 300);
    const earlier = await framesSentToPage();
    await until(
      `the page to take ${name}`,
      async () => (await framesSentToPage()) > earlier + 20,
      300,
    );
    do await Promise.all([1, 2, 3].map(() => visit(visits++)));
    while (now() < started + turn * stay - 1);

    assert.deepEqual(kiosk.errors, []);
    const heap = (await heapOf(kiosk.page)) + (await heapOf(kiosk.worker));
    const sizes = [await serverMemory(), await serverHeap(), ...(await browserMemory(kiosk)), heap];
    printRow(Math.round(now() - started), laps.length + 1, name, ...sizes.map((s) => s.toFixed(1)));
    if (lap.push(sizes) < scenes.length) continue;
    laps.push(MEASURES.map((_, i) => mean(lap.map((sample) => sample[i]))));
    lap = [];
  }
} finally {
  await kiosk.close();
  await server.stop();
}

console.log(`\n${laps.length} whole laps of ${scenes.length} scenes, and ${visits} visitors.`);
const verdicts = [stalled <= STALLED_LIMIT];
console.log(`A stalled client costs ${verdicts[0] ? "at most" : "MORE THAN"} ${STALLED_LIMIT} MB.`);
if (laps.length < FEWEST_LAPS) {
  console.log(`It takes ${FEWEST_LAPS} laps to tell whether memory is flat; give it more minutes.`);
  process.exit(verdicts[0] ? 2 : 1);
}
const warmUp = Math.ceil(laps.length / 3);
for (const [i, measure] of MEASURES.entries()) {
  const sizes = laps.slice(warmUp).map((lap) => lap[i]);
  const middle = (sizes.length - 1) / 2;
  const slope =
    mean(sizes.map((size, x) => (x - middle) * size)) /
    mean(sizes.map((_, x) => (x - middle) ** 2));
  const growth = slope * (sizes.length - 1);
  const flat = growth <= allowedGrowth(sizes[0]);
  verdicts.push(flat);
  console.log(
    `${measure}: ${flat ? "flat" : "GROWS"}, ${growth.toFixed(1)} MB after lap ${warmUp}.`,
    `Each lap's mean: ${laps.map((lap) => lap[i].toFixed(1)).join(" ")}`,
  );
}
process.exit(verdicts.every(Boolean) ? 0 : 1);
