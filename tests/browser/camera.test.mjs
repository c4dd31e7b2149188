// Calibration by a simulated camera that watches real projector pages, measured in their pixels.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { launchBrowser, openPage } from "../support/browser.mjs";
import { drawForCamera, simulatedCamera } from "../support/camera.mjs";
import { OPERATOR, scratchFile, scratchFolder, serve, until } from "../support/fieldcast.mjs";
import { makeOptics } from "../support/optics.mjs";
import { eventually, plainScene } from "../support/room.mjs";

const [WIDE, HIGH] = [7.2, 2];
const NAMES = ["a", "b", "c"];
const PROJECTOR = { width: 256, height: 160 };
const ON_TABLET = { viewport: { width: 900, height: 640 } };
// Beads on the wall, where the pictures will overlap.
const BEADS = [-1.35, -0.95, 1, 1.35].flatMap((x) => [-0.7, 0, 0.7].map((y) => [x, y]));
const bead = ([x, y]) => ({
  shape: "sphere",
  segments: 12,
  size: 0.14,
  position: [x, y + HIGH / 2, -20],
  color: "#ffffff",
  glow: 3,
});
const show = scratchFile("show.json", {
  scenes: {
    beads: plainScene("#000000", Object.fromEntries(BEADS.map((at, k) => [`b${k}`, bead(at)]))),
  },
  room: {
    size: [WIDE, HIGH, 40],
    projectors: Object.fromEntries(
      NAMES.map((name, k) => [name, { wall: "front", part: [k + 1, 3], overlap: 0.2 }]),
    ),
  },
});

function valueAt({ width, height, data }, u, v, channel) {
  const x = Math.max(0, Math.min(u * width - 0.5, width - 1.001));
  const y = Math.max(0, Math.min(v * height - 0.5, height - 1.001));
  const row = (at) => data[at] + (x % 1) * (data[at + 4] - data[at]);
  const at = 4 * (Math.floor(y) * width + Math.floor(x)) + channel;
  return (row(at) + (y % 1) * (row(at + 4 * width) - row(at))) / 255;
}

/** Where on the wall each projector that reaches all of a bead shows it. */
function beadPlaces(optics, pictures, [x, y]) {
  const sums = new Map();
  let count = 0;
  for (let right = -0.17; right < 0.17; right += 0.005)
    for (let up = -0.17; up < 0.17; up += 0.005, count++)
      for (const { name, u, v } of optics.lighting(x + right, y + up)) {
        const value = valueAt(pictures[name], u, v, 1);
        const [a, b, weight, reached] = sums.get(name) ?? [0, 0, 0, 0];
        sums.set(name, [a + value * right, b + value * up, weight + value, reached + 1]);
      }
  return [...sums.values()]
    .filter(([, , weight, reached]) => reached === count && weight > 50)
    .map(([a, b, weight]) => [x + a / weight, y + b / weight]);
}

test("calibration by camera", async (all) => {
  const state = scratchFolder();
  const server = await serve(all, [show, "--state", state, "--rate", "10"]);
  const browser = await launchBrowser(["--host-resolver-rules=MAP show.local 127.0.0.1"]);
  all.after(() => browser.close());
  const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
  const says = (page, text) => page.locator(".advice").filter({ hasText: text }).waitFor();
  const operate = (t, base = server.url, more = {}) =>
    openPage(t, browser, `${base}calibrate#token=${OPERATOR}`, { ...ON_TABLET, ...more });

  await all.test("a camera that cannot be opened is explained", async (t) => {
    const plain = await operate(t, `http://show.local:${server.port}/`);
    await press(plain, "Camera");
    await says(plain, "only to pages that came over HTTPS");
    assert.equal(
      await plain.getByRole("link").getAttribute("href"),
      `https://show.local:8443/calibrate?level=top#token=${OPERATOR}`,
    );
    const beforeLoad = () => {
      navigator.mediaDevices.getUserMedia = () =>
        Promise.reject(new DOMException("", "NotAllowedError"));
    };
    const refused = await operate(t, server.url, { beforeLoad });
    await press(refused, "Camera");
    await says(refused, "Allow it in this site's settings");
  });

  await all.test("three skewed projectors on a bowed wall agree, and grey is flat", async (t) => {
    const pages = {};
    for (const name of NAMES)
      pages[name] = await openPage(t, browser, `${server.url}projector?name=${name}`, {
        viewport: PROJECTOR,
        beforeLoad: drawForCamera,
      });
    for (const page of Object.values(pages))
      await eventually(page, ({ data }) =>
        assert.ok(data.some((value, at) => at % 4 === 1 && value > 200)),
      );
    const tablet = await operate(t);
    const camera = await simulatedCamera(t, tablet, pages, { wall: [WIDE, HIGH] });
    const optics = makeOptics(camera.setup);
    const picturesWhen = async (check) => {
      const pictures = {};
      for (const name of NAMES) pictures[name] = await eventually(pages[name], check);
      return pictures;
    };
    const saved = () => JSON.parse(readFileSync(join(state, "calibration.json"), "utf8"));
    const earlier = {
      gain: [0.5, 0.5, 0.5],
      masks: [
        [
          [0, 0],
          [0.01, 0],
          [0, 0.01],
        ],
      ],
    };
    await server.send({ type: "calibrate", projector: "b", correction: earlier });
    await server.send({ type: "save_calibration" });

    await camera.open();
    await camera.markCorners();
    assert.match(await camera.scan(), /^Lined up/);
    await camera.stop();
    assert.deepEqual(saved().projectors, { b: earlier }, "it is shown before it is kept");

    await press(tablet, "grey pattern");
    const greys = await picturesWhen((shown) => {
      assert.equal(valueAt(shown, 0.5, 0, 0), 0, "it is not yet corrected");
      for (const v of [0.3, 0.32, 0.34])
        assert.ok(Math.abs(valueAt(shown, 0.5, v, 0) - 0.62) < 0.14);
    });
    for (const channel of [0, 1, 2]) {
      const lights = [];
      for (let y = -0.46 * HIGH; y < 0.46 * HIGH; y += 0.05)
        for (let x = -0.485 * WIDE; x < 0.485 * WIDE; x += 0.03)
          lights.push(
            optics
              .lighting(x, y)
              .reduce(
                (sum, { name, u, v, strength, colour, gamma }) =>
                  sum + strength * colour[channel] * valueAt(greys[name], u, v, channel) ** gamma,
                0,
              ),
          );
      const mean = lights.reduce((sum, light) => sum + light) / lights.length;
      const worst = Math.max(...lights.map((light) => Math.abs(light / mean - 1)));
      t.diagnostic(`grey is flat within ${(100 * worst).toFixed(1)}%`);
      assert.ok(worst < 0.03, `grey is off by ${worst}`);
    }

    await press(tablet, "Keep");
    await until("the saved result", () => saved().version === 3);
    const kept = saved().projectors;
    assert.deepEqual(kept.b.masks, earlier.masks, "masks that were drawn by hand stay");
    // Without their blends, since those would draw each bead's middle inwards.
    for (const projector of NAMES) {
      const { frame, corners, grid, blend } = kept[projector];
      await server.send({
        type: "calibrate",
        projector,
        correction: { frame, corners, grid, blend },
      });
    }
    await server.send({ type: "pattern", name: "white" });
    await picturesWhen((shown) => assert.ok(valueAt(shown, 0.5, 0.5, 2) > 0.999));
    await server.send({ type: "pattern", name: "none" });
    const beads = await picturesWhen((shown) => assert.ok(valueAt(shown, 0.5, 0.62, 2) < 0.5));
    const [a, b] = [0, 0.01].map((x) => optics.lighting(x, 0)[0].u * PROJECTOR.width);
    const apart = BEADS.map((at) => beadPlaces(optics, beads, at))
      .filter((places) => places.length === 2)
      .map(([p, q]) => (Math.hypot(p[0] - q[0], p[1] - q[1]) * (b - a)) / 0.01);
    const mean = apart.reduce((sum, pixels) => sum + pixels, 0) / apart.length;
    t.diagnostic(
      `${apart.length} beads are ${mean} pixels apart, and ${Math.max(...apart)} at worst`,
    );
    assert.ok(apart.length >= 6 && mean < 1 && Math.max(...apart) < 2, `${apart}`);

    await server.send({
      type: "calibrate",
      projector: "b",
      correction: { ...kept.b, black: 0.02 },
    });
    await server.send({ type: "pattern", name: "black" });
    await eventually(pages.b, (shown) => {
      for (const x of [-1.1, 0, 1.2]) {
        const all = optics.lighting(x, 0);
        const { u, v } = all.find(({ name }) => name === "b");
        assert.equal(valueAt(shown, u, v, 1) > 0.1, all.length === 1, `black's lift at ${x} m`);
      }
    });

    await press(tablet, "Undo");
    await press(tablet, "Save");
    await until("the earlier calibration", () => saved().version === 1);
    assert.deepEqual(saved().projectors, { b: earlier });
  });
});
