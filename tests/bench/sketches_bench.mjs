// How soon a guest's sketch is on the wall, and what a hundred of them cost the server and a page.
import assert from "node:assert/strict";
import { once } from "node:events";
import { atLevel } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { GUEST, serve, sleep, until } from "../support/fieldcast.mjs";
import { openKiosk } from "../support/kiosk.mjs";
import { fishSketch } from "../support/sketches.mjs";
import { percentile, report } from "./figures.mjs";
import { installProbe } from "./page_probe.mjs";

const SIZE = { width: 960, height: 540 };
const server = await serve(null, ["--scene", "aquarium"], { env: { FIELDCAST_GL_DEBUG: "0" } });
const guest = await Client.connect(null, server, { token: GUEST, decodes: false });
await once(guest, "frame");

// Nothing else in the scene is pure red. The page looks at each picture just after drawing it.
const watchForRed = () => {
  const probe = new OffscreenCanvas(96, 54).getContext("2d", { willReadFrequently: true });
  window.showsRed = () =>
    new Promise((resolve) =>
      requestAnimationFrame(() => {
        probe.drawImage(document.querySelector("canvas"), 0, 0, 96, 54);
        const { data } = probe.getImageData(0, 0, 96, 54);
        resolve(
          data.some((red, at) => at % 4 === 0 && red > 200 && data[at + 1] + data[at + 2] < 40),
        );
      }),
    );
};
const wall = await openKiosk(atLevel(`${server.url}projector?name=front`, 1), {
  width: 480,
  height: 300,
  beforeLoad: watchForRed,
});
const showsRed = () => wall.evaluate(() => window.showsRed?.());
const delays = [];
for (let id = 1; id <= 5; id++) {
  const sentAt = performance.now();
  guest.send(fishSketch(id, "#ff0000"));
  await until("the sketch", showsRed);
  if (id > 1) delays.push(performance.now() - sentAt); // the first waited for the page to load
  await server.send({ type: "remove_sketch", sketch: id });
  await until("it to go", async () => !(await showsRed()));
}
report("From sending a sketch to seeing it on a wall, slowest of 4", Math.max(...delays), "ms", {
  at_most: 1000,
});
assert.deepEqual(wall.errors, []);
await wall.close();

async function ticksDuring(work) {
  const from = guest.frames.length;
  await work();
  const [first, last] = [guest.frames[from], guest.frames.at(-1)];
  return (1000 * (last.tick - first.tick)) / (last.arrivedAt - first.arrivedAt);
}

const arriving = await ticksDuring(async () => {
  for (let number = 0; number < 100; number++) {
    await server.send(fishSketch(number));
    await sleep(30);
  }
  await guest.message("sketches", ({ sketches }) => sketches.length === 100);
});
report("While 100 sketches arrive in 3 s", arriving, "ticks/s", { at_least: 59.5 });
report("With 100 sketches", await ticksDuring(() => sleep(8000)), "ticks/s", { at_least: 59.9 });

const page = await openKiosk(atLevel(server.url, 1), { ...SIZE, beforeLoad: installProbe });
await until("frames", () => page.evaluate(() => window.probe.counts.frames > 120));
for (const count of [100, 0]) {
  await server.send({ type: "pause" });
  const { draw } = await page.evaluate(() => window.probe.watch(1.5, true));
  report(`Drawing the aquarium at level 1 with ${count} sketches`, percentile(draw, 0.5), "ms", {
    at_most: 60,
  });
  await server.send([{ type: "clear_sketches" }, { type: "resume" }]);
  await sleep(count ? 3200 : 0); // for the residents to come back
}
assert.deepEqual(page.errors, []);
guest.close();
await page.close();
await server.stop();
