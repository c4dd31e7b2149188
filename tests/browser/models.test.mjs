// Users' models, as Chromium draws them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { ROOT, run, scratchFile, serve } from "../support/fieldcast.mjs";

const SIDE = 160;
const DISTANCE = 4;
const PIXELS_PER_METRE = SIDE / 2 / Math.tan((21 * Math.PI) / 180) / DISTANCE;
const fixture = (name) => join(ROOT, "tests/fixtures/models", name);

const browser = await launchBrowser();
after(() => browser.close());

/** The model fills the square from −1 to 1, before a red wall. Gives the colour at (x, y). */
async function show(t, name, { flags = [], light = {} } = {}) {
  const dark = { sky: "#000000", horizon: "#000000", ground: "#000000", studio: 0, ambient: 0 };
  const sun = { sunlight: "#ffffff", sun_strength: 3, sun_azimuth: 180, sun_elevation: 30 };
  const scene = {
    subject: "thing",
    look: { camera: [0, 0, DISTANCE], target: [0, 0, 0], ...dark, ...sun, ...light },
    objects: {
      thing: { shape: "sphere", size: 2, roughness: 1 },
      wall: { shape: "quad", size: 6, position: [0, 0, -1.5], color: "#ff0000", glow: 1 },
    },
  };
  const file = scratchFile("show.json", { version: 1, scenes: { scene } });
  const server = await serve(t, [file, "--model", fixture(name), ...flags]);
  const page = await openPage(t, browser, server.url, { viewport: { width: SIDE, height: SIDE } });
  await sceneShows(page);
  const { data } = await picture(page);
  const at = (x, y) => {
    const [column, row] = [x, -y].map((metres) => Math.round(SIDE / 2 + metres * PIXELS_PER_METRE));
    return [...data.subarray(4 * (row * SIDE + column)).subarray(0, 3)];
  };
  return { at, server };
}

const isWall = ([red, green]) => red > 150 && green < 0.6 * red;

test("a material's maps cut, bend and light its surface", async (t) => {
  const { at } = await show(t, "maps.glb", { light: { sun_azimuth: 100 } });
  assert.ok(isWall(at(0.6, 0.6)), `the hole shows ${at(0.6, 0.6)}`);
  assert.ok(!isWall(at(0.6, 0)), `the square shows ${at(0.6, 0)}`);
  // The dome is about (−0.3, 0.2), and the sun is to the right and above.
  assert.ok(at(0.1, 0.2)[0] > at(-0.7, 0.2)[0] + 60, `${at(0.1, 0.2)} and ${at(-0.7, 0.2)}`);
  assert.ok(at(-0.3, 0.6)[0] > at(-0.3, -0.2)[0] + 60, `${at(-0.3, 0.6)} and ${at(-0.3, -0.2)}`);
  assert.ok(at(0, -0.9)[2] > at(0, -0.6)[2] + 100, `the foot shows ${at(0, -0.9)}`);
});

test("a roughness map gives the sun's glint only where it is smooth", async (t) => {
  // The sun is mirrored at y = −0.6, and at x = 0.3 on the smooth side of x = 0.4.
  const light = { sun_azimuth: 180 - 2 * 2.15, sun_elevation: -8.5, sun_strength: 1 };
  const { at } = await show(t, "maps.glb", { light });
  assert.ok(at(0.3, -0.6)[2] > at(0.47, -0.6)[2] + 100, `${at(0.3, -0.6)} and ${at(0.47, -0.6)}`);
});

test("a flat model is turned to be seen", async (t) => {
  const { at } = await show(t, "plane.obj");
  assert.ok(at(0.8, 0.8)[1] > 100 && at(-0.8, -0.8)[1] > 100, `it shows ${at(0.8, 0.8)}`);
});

test("an STL file brings a hint at --up, which stands it up", async (t) => {
  const lying = await show(t, "zup_tower.stl");
  assert.match(lying.server.stderr, /if it is lying down, add --up z/);
  assert.ok(isWall(lying.at(0, 0.9)), `above it shows ${lying.at(0, 0.9)}`);
  const standing = await show(t, "zup_tower.stl", { flags: ["--up", "z"] });
  assert.doesNotMatch(standing.server.stderr, /--up/);
  assert.ok(!isWall(standing.at(0, 0.9)));
  const wrong = await run([
    "simulate",
    "--ticks",
    "1",
    "--model",
    fixture("plane.obj"),
    "--up",
    "w",
  ]);
  assert.match(wrong.stderr, /--up: .*Allowed: auto, x, y, z/);
});
