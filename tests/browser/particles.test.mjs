import assert from "node:assert/strict";
import { test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { scratchFile, serve, until } from "../support/fieldcast.mjs";

// From here the square picture shows -1 to 1 at z = 0.
const camera = [0, 0, 1 / Math.tan((21 * Math.PI) / 180)];
const part = (left, bottom, right, top) => [left, -top, right, -bottom].map((at) => (at + 1) / 2);

// Weightless blocks stay where they start: from -0.9 to -0.1 high, and half as wide as their tanks.
const block = {
  type: "sph",
  count: 200,
  bounds: [0.8, 0.8, 0.2],
  fill: [0.5, 1],
  gravity: 0,
  stiffness: 1e-6,
  draw: "none",
};
const simulations = {
  sheet: { ...block, position: [-0.5, -0.5, 0] },
  volume: { ...block, position: [0.5, -0.5, 0], dimensions: 3 },
  school: {
    type: "boids",
    count: 150,
    bounds: [0.5, 0.5, 0.1],
    position: [-0.5, 0.5, 0],
    max_speed: 0,
    size: 0.001,
  },
};

test("liquids and creatures are drawn where their particles are", async (t) => {
  const scenes = { tanks: { look: { camera, target: [0, 0, 0] }, simulations } };
  const server = await serve(t, [scratchFile("show.json", { version: 1, scenes })]);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, server.url, { viewport: { width: 200, height: 200 } });
  t.after(() => browser.close());
  await sceneShows(page);
  let empty;
  await until("the scene to fade in", async () => {
    const before = empty;
    const { tick } = await server.state();
    await until("some ticks", async () => (await server.state()).tick > tick + 10);
    empty = await picture(page);
    return before && empty.data[4 * 200 * 100 + 2] > 40 && changedShare(before, empty) === 0;
  });

  const shows = async (path, value, area, [least, most], clear) => {
    await server.send({ type: "set", path, value });
    await until(`${path} = ${value}`, async () => {
      const now = await picture(page);
      const share = changedShare(empty, now, area);
      if (share < least || share > most) return false;
      assert.ok(changedShare(empty, now, clear) < 0.03, `${path} spills`);
      return true;
    });
  };
  const sheet = part(-0.85, -0.85, -0.55, -0.15);
  const besideSheet = part(-0.35, -0.85, -0.15, -0.15);
  await shows("sheet.draw", "surface", sheet, [0.98, 1], besideSheet);
  await shows("sheet.draw", "dots", sheet, [0.4, 0.95], besideSheet);
  await shows("sheet.draw", "none", sheet, [0, 0], besideSheet);
  await shows(
    "volume.draw",
    "surface",
    part(0.15, -0.8, 0.45, -0.2),
    [0.9, 1],
    part(0.62, -0.8, 0.8, -0.2),
  );
  await shows("school.size", 0.2, part(-0.7, 0.3, -0.3, 0.7), [0.5, 1], part(0, 0.1, 1, 1));
});
