// A simulated camera for the calibration page, which watches real projector pages on a bowed wall.
//
//   const camera = await simulatedCamera(t, tablet, { left, right }, { wall: [6, 2.5] });
//   await camera.calibrate();   // opens the tool, marks the corners, scans, and keeps the result
//
// `tablet` shows /calibrate, with one of these projectors chosen. Open the projectors' pages small,
// such as 240 × 150, with `beforeLoad: drawForCamera`, and name them from left to right.
import assert from "node:assert/strict";
import { sleep } from "./fieldcast.mjs";
import { makeOptics } from "./optics.mjs";

/** The page then draws ten times a second, and whenever the camera looks. */
export function drawForCamera() {
  let waiting = [];
  let drawnAt = 0;
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  window.drawNow = () => {
    const callbacks = waiting;
    waiting = [];
    drawnAt = performance.now();
    for (const callback of callbacks) callback(drawnAt);
  };
  setInterval(() => performance.now() - drawnAt > 90 && window.drawNow(), 100);
}

/** In a projector's page: its pixels in base 64, or null if they are as they last were. */
async function lookAtOutput(always) {
  if (window.drawNow) window.drawNow();
  else await new Promise(requestAnimationFrame);
  const gl = document.querySelector("canvas").getContext("webgl2");
  const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
  const upwards = new Uint8Array(4 * width * height);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, upwards);
  const words = new Uint32Array(upwards.buffer);
  if (!always && window.lastSeen?.every((word, at) => word === words[at])) return null;
  window.lastSeen = words;
  let text = "";
  for (let y = height; y--; )
    text += String.fromCharCode.apply(null, upwards.subarray(4 * width * y, 4 * width * (y + 1)));
  return { width, height, pixels: btoa(text) };
}

/** In the tablet's page. */
function plugIn(optics) {
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("2d", { willReadFrequently: true });
  let track;
  const expose = (pictures = {}) => {
    for (const [name, picture] of Object.entries(pictures)) {
      if (!picture) continue;
      const text = atob(picture.pixels);
      const values = new Uint8Array(text.length);
      for (let at = 0; at < text.length; at++) values[at] = text.charCodeAt(at);
      optics.show(name, values);
    }
    if (track?.readyState === "ended") return;
    const { width, height, data } = optics.frame();
    if (canvas.width !== width) Object.assign(canvas, { width, height });
    context.putImageData(new ImageData(data, width, height), 0, 0);
    track?.requestFrame();
  };
  expose();
  window.simulated = { optics, expose };
  navigator.mediaDevices.getUserMedia = async () => {
    const stream = canvas.captureStream(0);
    [track] = stream.getVideoTracks();
    return stream;
  };
}

/** `setup` is that of `makeOptics`, without `projectors`. The camera stops when the test `t` ends. */
export async function simulatedCamera(t, tablet, projectors, setup) {
  const pages = Object.entries(projectors);
  const look = async (always) =>
    Object.fromEntries(
      await Promise.all(
        pages.map(async ([name, page]) => [name, await page.evaluate(lookAtOutput, always)]),
      ),
    );
  const first = await look(true);
  const sizes = pages.map(([name]) => [name, [first[name].width, first[name].height]]);
  const whole = { frames: [480, 270], ...setup, projectors: Object.fromEntries(sizes) };
  await tablet.evaluate(`(${plugIn})((${makeOptics})(${JSON.stringify(whole)}))`);

  let running = true;
  // Each frame follows a look at the projectors, so a busy machine slows both alike.
  const filming = (async () => {
    for (let pictures = first; running; pictures = await look(false))
      await Promise.all([
        tablet.evaluate((all) => window.simulated.expose(all), pictures),
        sleep(16),
      ]);
  })().catch((error) => {
    // A test may close the pages first.
    if (![tablet, ...Object.values(projectors)].some((page) => page.isClosed())) throw error;
  });
  const button = (name) => tablet.getByRole("button", { name, exact: true });

  const camera = {
    setup: whole,
    /** See `stand` in optics.mjs. */
    stand: (where) => tablet.evaluate((place) => window.simulated.optics.stand(place), where),
    async open() {
      await button("Camera").click();
      await tablet.locator(".viewfinder video").waitFor();
    },
    async markCorners() {
      const corners = await tablet.evaluate(() => window.simulated.optics.corners());
      const box = await tablet.locator(".viewfinder video").boundingBox();
      const scale = box.width / whole.frames[0];
      for (const at of corners)
        if (at) await tablet.mouse.click(box.x + scale * at[0], box.y + scale * at[1]);
        else await button("Corner is out of view").click();
    },
    /** Returns what the page says at the end. */
    async scan() {
      await button("Scan").click();
      await button("Stop").waitFor();
      await button("Stop").waitFor({ state: "detached", timeout: 600000 });
      return tablet.locator(".advice").innerText();
    },
    async calibrate() {
      await camera.open();
      await camera.markCorners();
      assert.match(await camera.scan(), /^Lined up/);
      await button("Keep").click();
      await button("Saved").waitFor();
    },
    stop() {
      running = false;
      return filming;
    },
  };
  t?.after(camera.stop);
  return camera;
}
