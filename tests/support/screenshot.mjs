// Takes a picture of a page, after some events, with the simulation paused on a chosen tick.
//
//   tests/screenshot OUT.png [--page PATH] [--size WxH] [--ticks N] [--events FILE] [--bare] [-- SERVE_ARGS]
//
// The events' ticks count from a reset of the scene. --bare leaves out all but the canvas.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { launchBrowser, openPage } from "./browser.mjs";
import { OPERATOR, serve, sleep, until } from "./fieldcast.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    page: { type: "string", default: "" },
    size: { type: "string", default: "1280x720" },
    ticks: { type: "string", default: "0" },
    events: { type: "string" },
    bare: { type: "boolean" },
  },
});
const [path, ...serveArguments] = positionals;
const [width, height] = values.size.split("x").map(Number);
const lines = values.events ? readFileSync(values.events, "utf8").split("\n") : [];
const events = lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
events.push({ tick: Number(values.ticks), type: "pause" });

// The events run before the browser starts, so that it cannot slow them.
const server = await serve(null, serveArguments);
await server.send({ type: "reset" });
const start = (await server.state()).tick;
for (const event of events.sort((a, b) => a.tick - b.tick)) {
  await until(
    `tick ${event.tick}`,
    async () => (await server.state()).tick >= start + event.tick,
    600,
  );
  await server.send(event);
  if (event.type === "pause") break;
}

const browser = await launchBrowser();
// Software rendering is slow, so the page draws only when it is asked to.
const drawOnDemand = () => {
  let waiting = [];
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  window.drawOnce = () => {
    const callbacks = waiting;
    waiting = [];
    for (const callback of callbacks) callback(performance.now());
    const probe = new OffscreenCanvas(16, 16).getContext("2d");
    probe.drawImage(document.querySelector("canvas"), 0, 0, 16, 16);
    return probe.getImageData(0, 0, 16, 16).data.some((value, at) => at % 4 < 3 && value);
  };
};
const address = `${server.url}${values.page}#token=${OPERATOR}`;
const page = await openPage(null, browser, address, {
  viewport: { width, height },
  beforeLoad: drawOnDemand,
});
const draw = () =>
  sleep(300).then(() => page.errors.length || page.evaluate(() => window.drawOnce()));
await until("a picture", draw, 300);
// Some things are drawn from how they move, which takes a few frames to see.
await server.send({ type: "resume" });
const resumed = (await server.state()).tick;
await until("more ticks", async () => (await server.state()).tick > resumed + 2);
await server.send({ type: "pause" });
await sleep(700);
await draw();
await draw();
if (values.bare) await page.evaluate(() => document.getElementById("overlay")?.remove());
await page.screenshot({ path, ...(path.endsWith(".jpg") && { quality: 88 }) });
for (const error of new Set(page.errors)) console.error(error);
await browser.close();
await server.stop();
process.exitCode = page.errors.length ? 1 : 0;
