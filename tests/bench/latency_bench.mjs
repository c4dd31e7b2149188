// From sending an event to receiving the first frame that shows it, and decoding in Chromium.
import { once } from "node:events";
import { launchBrowser, openPage, sceneShows } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { GUEST, scratchFile, serve, sleep } from "../support/fieldcast.mjs";
import { BUNNY, percentile, report } from "./figures.mjs";
import { measureLatencies } from "./probe.mjs";

const scene = {
  objects: { bunny: { model: BUNNY, size: 1.5 } },
  simulations: { ripples: { type: "wave", on: "bunny" } },
};
const server = await serve(null, [scratchFile("show.json", { scenes: { bunny: scene } })], {
  env: { FIELDCAST_GL_DEBUG: "0" },
});
const client = await Client.connect(null, server, { token: GUEST });
await once(client, "frame");
const latencies = await measureLatencies(client, "ripples", 300);
const [first, last] = [client.frames[0], client.frames.at(-1)];
report(
  "Bunny, served",
  (1000 * (last.tick - first.tick)) / (last.arrivedAt - first.arrivedAt),
  "ticks/s",
  { at_least: 59.9 },
);
report("Event to frame, median", percentile(latencies, 0.5), "ms");
report("Event to frame, 99th percentile", percentile(latencies, 0.99), "ms", { at_most: 40 });

// The page's own worker is timed. Drawing in software would take both cores from it, so it is left out.
const listenToWorker = () => {
  window.decodings = [];
  WebGL2RenderingContext.prototype.drawElements = () => {};
  window.Worker = class extends Worker {
    constructor(url) {
      super(url);
      this.addEventListener(
        "message",
        ({ data }) => data.frame && window.decodings.push(1000 * data.frame.decodeSeconds),
      );
    }
  };
};
client.close();
const browser = await launchBrowser();
const page = await openPage(null, browser, server.url, {
  viewport: { width: 200, height: 150 },
  beforeLoad: listenToWorker,
});
await sceneShows(page);
for (let touch = 0; touch < 30; touch++) {
  await server.send({
    type: "impulse",
    point: [Math.sin(touch), Math.sin(2.3 * touch), Math.cos(touch)],
  });
  await sleep(1000 / 3);
}
const decodings = (await page.evaluate(() => window.decodings)).slice(-300);
report(
  "Decoding a bunny frame in Chromium, mean",
  decodings.reduce((a, b) => a + b) / decodings.length,
  "ms",
  { at_most: 2 },
);
await browser.close();
await server.stop();
