// The README's still picture, or with --moving its moving one, of the room preview, with simulated walkers.
//
//   tests/readme-pictures [--out FOLDER] [--scene NAME] [--moving] [-- SERVE_ARGS]
//
// Drawing may be far slower than the show, so the show is recorded first. The page then draws each
// picture from a paused replay, on a clock that this script sets, and is told where people were.
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { launchBrowser, openPage } from "./browser.mjs";
import { Client } from "./client.mjs";
import { OPERATOR, ROOT, scratchFile, scratchFolder, serve, sleep, until } from "./fieldcast.mjs";
import { walkersFor } from "./walkers.mjs";

const ROOM = { size: [8, 3, 6] };
const WALKERS = { count: 6, seed: 7 };
const VIEW_KEYS = ["ArrowDown"];
const ASPECT = 2;
const [RATE, FIRST_TICK, TICKS_A_PICTURE, PICTURES] = [60, 480, 4, 45];
const BYTE_LIMIT = 1.45e6;
const SETTLING_PICTURES = 5;
const BLENDED_PICTURES = 4; // where the end runs into the start

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    out: { type: "string", default: join(ROOT, "docs/pictures") },
    scene: { type: "string", default: "ripples" },
    moving: { type: "boolean" },
  },
});
const folder = scratchFolder();
const [count, width, quality] = values.moving
  ? [PICTURES + BLENDED_PICTURES, 800, "low"]
  : [1, 1600, "medium"];
const tickOf = (picture) => FIRST_TICK + picture * TICKS_A_PICTURE;

/** Gives the states and the frames' headers that it saw on the way. */
async function record(path) {
  const flags = ["--scene", values.scene, "--room", scratchFile("room.json", ROOM)];
  const server = await serve(null, [
    ...flags,
    "--quality",
    quality,
    "--record",
    path,
    ...positionals,
  ]);
  const walkTo = await walkersFor(server, WALKERS.count, WALKERS.seed);
  const { frames } = await Client.connect(null, server, { decodes: false });
  const states = [];
  do {
    states.push(await server.state());
    await server.send(walkTo(states.at(-1).tick));
    await sleep(15);
  } while (states.at(-1).tick < tickOf(count + 10));
  await server.stop();
  return { states, frames };
}

function peopleAt(states, tick) {
  const state = states.findLast((one) => one.tick <= tick);
  return state.people.map(({ id, position, velocity }) => ({
    id,
    position: position.map((metres, i) => metres + (velocity[i] * (tick - state.tick)) / RATE),
    velocity,
  }));
}

/** In the page. Its clock is far ahead of the stream's, so it draws the latest frame. */
function takeOver() {
  let [waiting, now, worker] = [[], 1e9];
  performance.now = () => now;
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  window.Worker = class extends Worker {
    constructor(...given) {
      super(...given);
      worker = this;
      this.addEventListener("message", ({ data: { frame } }) => {
        if (!frame) return;
        // The page itself acknowledges frames only when it draws.
        const { sequence, tick } = frame.header;
        this.postMessage({ type: "used", sequence, readyAt: frame.arrivedAt, buffers: [] });
        window.latestTick = tick;
      });
    }
  };
  window.draw = ([seconds, people]) => {
    now += 1000 * seconds;
    worker.onmessage({ data: { type: "message", message: { type: "people", people } } });
    const callbacks = waiting;
    waiting = [];
    for (const callback of callbacks) callback(now);
    return document.querySelector("h1").textContent;
  };
}

/** The recorded show may have run slowly, so ticks' times come from its frames. */
async function seek(replay, wanted) {
  let state = await replay.state();
  while (state.tick < wanted) {
    const { tick, position } = state;
    // A recording shortens long gaps, so those count for nothing here, and a jump may fall short.
    const times = frames
      .filter((one) => one.tick >= tick && one.tick <= wanted)
      .map((one) => one.time);
    const gaps = times.slice(1).map((time, i) => time - times[i]);
    const seconds = gaps.reduce((sum, gap) => sum + (gap < 0.1 ? gap : 0), 0);
    await replay.send({ type: "seek", time: position + Math.max(seconds - 1e-3, 1e-3) });
    state = await until("the jump", () => replay.state().then((now) => now.tick > tick && now));
  }
  return state.tick;
}

const recording = join(folder, "show.fieldcast");
const { states, frames } = await record(recording);
const replay = await serve(null, [recording], { command: "replay" });
await replay.send({ type: "pause" });
const browser = await launchBrowser();
const sized = (width) => ({ width, height: width / ASPECT });
const page = await openPage(null, browser, `${replay.url}?room=plain#token=${OPERATOR}`, {
  viewport: sized(400),
  beforeLoad: takeOver,
});
const draw = (seconds, tick) =>
  page.evaluate((given) => window.draw(given), [seconds, peopleAt(states, tick)]);
let shown = await seek(replay, tickOf(-SETTLING_PICTURES - 1));
await until("the scene", () => sleep(300).then(() => draw(1, shown)), 300);
await draw(1, shown);
await page.locator("#overlay").evaluate((overlay) => overlay.toggleAttribute("hidden"));
for (const key of VIEW_KEYS) await page.locator("canvas").dispatchEvent("keydown", { key });

await page.setViewportSize(sized(width));
await page.screenshot(); // by which time the page has its new size

for (let picture = -SETTLING_PICTURES; picture < count; picture++) {
  const tick = await seek(replay, tickOf(picture));
  await until("the frame", () => page.evaluate((wanted) => window.latestTick >= wanted, tick));
  await draw((tick - shown) / RATE, tick);
  shown = tick;
  if (picture < 0) continue;
  if (values.moving) await page.screenshot({ path: join(folder, `${picture}.png`) });
  else await page.screenshot({ path: join(values.out, "people.jpg"), quality: 90 });
}
await browser.close();
await replay.stop();
for (const error of new Set(page.errors)) console.error(error);
process.exitCode = page.errors.length ? 1 : 0;

/** Returns its bytes. */
function writeLoop(fidelity) {
  const rate = RATE / TICKS_A_PICTURE;
  const path = join(values.out, "people.webp");
  const filters = [
    "split[whole][start]",
    `[whole]trim=start_frame=${BLENDED_PICTURES},setpts=PTS-STARTPTS,fps=${rate}[rest]`,
    `[rest][start]xfade=duration=${BLENDED_PICTURES / rate}:offset=${(PICTURES - BLENDED_PICTURES) / rate}`,
  ];
  execFileSync("ffmpeg", [
    ...["-v", "error", "-y", "-framerate", rate, "-i", join(folder, "%d.png")],
    ...["-filter_complex", filters.join(";"), "-frames:v", PICTURES],
    ...["-c:v", "libwebp_anim", "-quality", fidelity, "-loop", 0, path],
  ]);
  return statSync(path).size;
}

for (let fidelity = 80; values.moving && writeLoop(fidelity) > BYTE_LIMIT; ) fidelity -= 8;
