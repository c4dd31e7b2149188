// A viewer in Chromium at 960 × 540 that draws only when it is asked to, and times each picture.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { PNG } from "pngjs";
import { until } from "../support/fieldcast.mjs";
import { openKiosk } from "../support/kiosk.mjs";

function drawOnDemand() {
  let waiting = [];
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  window.Worker = class extends Worker {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => {
        if (data.frame) window.lastFrame = data.frame.header;
      });
    }
  };
  window.drawOnce = () => {
    const callbacks = waiting;
    waiting = [];
    const started = performance.now();
    for (const callback of callbacks) callback(started);
    const gl = document.querySelector("canvas").getContext("webgl2");
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4)); // waits for the picture
    return performance.now() - started;
  };
}

/** Of all its threads, in milliseconds. */
function processorTime(process) {
  const read = (thread) => readFileSync(`/proc/${process}/task/${thread}/schedstat`, "utf8");
  return readdirSync(`/proc/${process}/task`).reduce(
    (sum, thread) => sum + Number.parseFloat(read(thread)) / 1e6,
    0,
  );
}

export async function openViewer(url) {
  const kiosk = await openKiosk(url, { width: 960, height: 540, beforeLoad: drawOnDemand });
  const { processInfo } = await kiosk.browser("SystemInfo.getProcessInfo");
  const renderer = processInfo.find(({ type }) => type === "GPU").id;
  const draw = () => kiosk.evaluate(() => window.drawOnce());
  return {
    draw,
    lastFrame: () => kiosk.evaluate(() => window.lastFrame),
    /** A page acknowledges frames only as it draws, so it may have to draw to get more. */
    async frameAfter(tick) {
      let polls = 0;
      await until("a later frame", async () => {
        if (++polls % 25 === 0) await draw();
        return (await this.lastFrame()).tick > tick;
      });
    },
    /** Draws until a scene with that title is on. */
    async shows(title) {
      await until("a frame", () => kiosk.evaluate(() => Boolean(window.lastFrame)));
      await until(title, async () => {
        await draw();
        return title === (await kiosk.evaluate(() => document.querySelector("h1")?.textContent));
      });
    },
    /** In milliseconds: from start to end, and of the processors that stand in for a GPU. */
    async time() {
      const before = processorTime(renderer);
      return { elapsed: await draw(), processor: processorTime(renderer) - before };
    },
    async picture() {
      const address = await kiosk.evaluate(() => {
        window.drawOnce();
        return document.querySelector("canvas").toDataURL();
      });
      return PNG.sync.read(Buffer.from(address.split(",")[1], "base64"));
    },
    async close() {
      assert.deepEqual(kiosk.errors, []);
      await kiosk.close();
    },
  };
}
