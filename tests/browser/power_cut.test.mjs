import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { changedShare, launchBrowser, openPage, picture } from "../support/browser.mjs";
import { scratchFile, scratchFolder, serve, sleep, until } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { drawSlowly } from "../support/room.mjs";

const yard = {
  objects: { ball: { shape: "sphere", size: 2, segments: 40, position: [0, 1.3, -3], glow: 0.5 } },
  simulations: { paint: { type: "spray", on: "ball", resolution: 128, glow: 0.5 } },
};
const show = scratchFile("show.json", { start: "empty", scenes: { empty: {}, yard } });

// Counts the frames that come over each connection, and can make the server's client seem new.
const watchWorker = `
  (${drawSlowly})();
  window.frameCounts = [0];
  window.Worker = class extends Worker {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => {
        if (data.type === "closed" && frameCounts[0]) frameCounts.unshift(0);
        if (data.frame) frameCounts[0]++;
        if (data.message?.type === "welcome" && window.upgraded) data.message.client = "another";
      });
    }
  };`;

test("a page whose worker did not arrive loads itself again", async (t) => {
  const server = await serve(t, [show]);
  const browser = await launchBrowser();
  const failOnce = () => {
    window.Worker = class extends Worker {
      constructor(url) {
        super(sessionStorage.tried ? url : "nothing.js");
        sessionStorage.tried = true;
      }
    };
  };
  await openPage(null, browser, `${server.url}projector?name=front`, { beforeLoad: failOnce });
  t.after(() => browser.close());
  await until("the projector", async () => (await readMetrics(server)).fieldcast_projectors === 1);
});

test("after kill -9, an open projector shows the same scene, calibration and painting again", async (t) => {
  const state = scratchFolder();
  const first = await serve(t, [show, "--state", state]);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, `${first.url}projector?name=front`, {
    viewport: { width: 160, height: 100 },
    level: 1,
    beforeLoad: watchWorker,
  });
  t.after(() => browser.close());
  await first.send({ type: "scene", name: "yard", fade: 0 });
  await until("the yard", async () => (await first.state()).scene === "yard");
  await first.send({ type: "calibrate", projector: "front", correction: { gain: [1, 1, 0] } });
  await first.send({ type: "save_calibration" });
  await first.send({
    type: "spray",
    ray: { origin: [0, 1.3, 0], direction: [0, 0, -1] },
    angle: 30,
    color: "#ff0000",
    flow: 1,
  });
  await until("red paint, and no blue at all", async () => {
    const shot = await picture(page);
    const [red, green] = shot.data.subarray(4 * (55 * 160 + 80));
    return (
      red > 2 * green && red > 100 && shot.data.every((value, at) => at % 4 !== 2 || value < 3)
    );
  });
  const painting = join(state, "paintings/yard/paint/painting.png");
  const saved = () =>
    existsSync(painting) &&
    PNG.sync.read(readFileSync(painting)).data.some((value, at) => at % 4 === 3 && value > 128);
  await until(
    "the saves",
    () => saved() && readFileSync(join(state, "state.json"), "utf8").includes('"scene":"yard"'),
  );
  // A projector fades its first picture in.
  const before = await until("a steady picture", async () => {
    const shot = await picture(page);
    await sleep(1000);
    return shot.data.equals((await picture(page)).data) && shot;
  });

  await first.kill();
  const second = await serve(t, [show, "--state", state], { port: first.port });
  await page.waitForFunction(
    () => window.frameCounts.length > 1 && window.frameCounts[0] > 30,
    null,
    { polling: 50 },
  );
  await until("the same picture", async () => changedShare(before, await picture(page)) === 0);

  await page.evaluate(() => {
    window.upgraded = true;
  });
  await second.kill();
  await Promise.all([
    page.waitForEvent("load"),
    serve(t, [show, "--state", state], { port: first.port }),
  ]);
  assert.equal(
    await page.evaluate(() => window.upgraded),
    undefined,
    "it loads itself again for a new client",
  );
});
