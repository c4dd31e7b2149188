// Reflections and atlas waves, as Chromium draws them.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { scratchFile, serve, until } from "../support/fieldcast.mjs";

const SIDE = 300;
const EYE = [0, 0, 4];
const PIXELS_PER_SLOPE = SIDE / 2 / Math.tan((21 * Math.PI) / 180);
const look = { camera: EYE, target: [0, 0, 0], studio: 0, sun_strength: 0 };
const marker = { shape: "sphere", segments: 30, color: "#ff0000", glow: 4, roughness: 1 };

const browser = await launchBrowser();
after(() => browser.close());

async function show(t, scene) {
  const server = await serve(t, [scratchFile("show.json", { version: 1, scenes: { scene } })]);
  const page = await openPage(t, browser, server.url, { viewport: { width: SIDE, height: SIDE } });
  await sceneShows(page);
  return { server, page };
}

/** The middle of the red pixels that `within` accepts, from the picture's middle with y up. */
function findRed({ width, height, data }, within) {
  const sum = { x: 0, y: 0, count: 0 };
  for (let at = 0; at < width * height; at++) {
    const x = (at % width) + 0.5 - width / 2;
    const y = height / 2 - Math.floor(at / width) - 0.5;
    if (data[4 * at] - data[4 * at + 2] < 90 || !within(x, y)) continue;
    sum.x += x;
    sum.y += y;
    sum.count++;
  }
  return sum.count ? { x: sum.x / sum.count, y: sum.y / sum.count } : null;
}

const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

function redAwayFrom(page, within, before) {
  return until("the marker's reflection", async () => {
    const found = findRed(await picture(page), within);
    return found && (!before || apart(found, before) > 2) && found;
  });
}

/** By Fermat's principle: the point of the unit ball that makes the light's way shortest. */
function traceOnBall([x, y, z]) {
  const off = Math.hypot(x, y);
  let best = { way: Infinity };
  for (let angle = 0; angle < 1.3; angle += 1e-4) {
    const [out, forward] = [Math.sin(angle), Math.cos(angle)];
    const way = Math.hypot(out, EYE[2] - forward) + Math.hypot(off - out, z - forward);
    if (way < best.way) best = { way, pixels: (PIXELS_PER_SLOPE * out) / (EYE[2] - forward) };
  }
  return { x: (best.pixels * x) / off, y: (best.pixels * y) / off };
}

test("a marker shows on a ball nearer to its ray-traced place with the correction", async (t) => {
  const position = [1.6, 1.1, 0.6];
  const { server, page } = await show(t, {
    look,
    objects: {
      ball: { shape: "sphere", size: 2, segments: 80, reflective: true },
      marker: { ...marker, size: 0.25, position },
    },
  });
  const onBall = (x, y) => Math.hypot(x, y) < 100;
  const corrected = await redAwayFrom(page, onBall);
  await server.send({ type: "set", path: "look.reflection_correction", value: false });
  const plain = await redAwayFrom(page, onBall, corrected);
  const errors = [corrected, plain].map((found) => apart(found, traceOnBall(position)));
  t.diagnostic(`pixels from the ray-traced place, with and without: ${errors}`);
  assert.ok(errors[0] < 2 && errors[1] > 8);
});

test("a floor shows a marker at its mirror image, until a dent bends the light", async (t) => {
  const { server, page } = await show(t, {
    look,
    objects: {
      floor: { shape: "plane", size: 6, position: [0, -0.5, 0], reflective: true },
      marker: { ...marker, size: 0.2, position: [0.6, 0.1, -0.5] },
      sunken: { ...marker, size: 0.2, position: [-0.6, -0.8, 0] },
    },
    simulations: { pond: { type: "wave", on: "floor", resolution: 12, glow: 0, relief: 1 } },
  });
  const onFloor = (_, y) => y < -20;
  const still = await redAwayFrom(page, onFloor);
  const image = { x: (PIXELS_PER_SLOPE * 0.6) / 4.5, y: (PIXELS_PER_SLOPE * -1.1) / 4.5 };
  assert.ok(apart(still, image) < 1, JSON.stringify([still, image]));
  await server.send({ type: "press", id: 1, point: [0.3, -0.5, 1.2], radius: 0.7, strength: 0.1 });
  await redAwayFrom(page, onFloor, still);
});

test("an atlas moves the surface as the mesh method does, across a corner of its cube", async (t) => {
  const ball = { shape: "sphere", size: 1.6, segments: 150 };
  const wave = { type: "wave", on: "ball", resolution: 32, range: 0.5, glow: 0 };
  const pressed = [];
  for (const method of ["mesh", "atlas"]) {
    const { server, page } = await show(t, {
      look: { camera: EYE, target: [0, 0, 0] },
      objects: { ball },
      simulations: { skin: { ...wave, method } },
    });
    const still = await picture(page);
    await server.send({ type: "press", id: 1, point: [1, 1, 1], radius: 0.25, strength: 0.3 });
    await until("the swelling", async () => changedShare(still, await picture(page)) > 0.02);
    await server.send({ type: "pause" });
    pressed.push(await picture(page));
    await page.goto("about:blank");
  }
  assert.ok(changedShare(...pressed) < 0.005, `${changedShare(...pressed)} of the pixels differ`);
});
