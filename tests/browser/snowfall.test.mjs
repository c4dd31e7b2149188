import assert from "node:assert/strict";
import { test } from "node:test";
import { launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { scratchFile, serve, until } from "../support/fieldcast.mjs";

/** The share of bright pixels in a part of the picture, given from 0 to 1. */
function brightShare({ width, height, data }, [left, top, right, bottom]) {
  let [bright, all] = [0, 0];
  for (let y = Math.floor(top * height); y < bottom * height; y++)
    for (let x = Math.floor(left * width); x < right * width; x++, all++)
      bright += data[4 * (y * width + x)] > 70;
  return bright / all;
}

test("flakes fall and snow lies beside a roof, and not under it", async (t) => {
  const black = { color: "#000000", roughness: 1 };
  const scene = {
    look: {
      camera: [0, 1, 2],
      target: [0, 1, 0],
      horizon: "#000000",
      sun_elevation: 80,
      studio: 0,
    },
    objects: {
      ground: { shape: "plane", size: 8, ...black },
      roof: { shape: "plane", size: [4, 8], position: [-2, 3, 0], ...black },
    },
    simulations: { snow: { type: "snowfall", resolution: 64, spread: 0, melt: 1, repose: 89 } },
  };
  const server = await serve(t, [scratchFile("show.json", { version: 1, scenes: { scene } })]);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, server.url);
  t.after(() => browser.close());
  await sceneShows(page);
  const flakes = async () => brightShare(await picture(page), [0.55, 0.3, 1, 0.55]) > 0.005;
  await until("flakes", flakes);
  assert.equal(brightShare(await picture(page), [0, 0.3, 0.45, 1]), 0);

  await server.send([
    { type: "set", path: "snow.melt", value: 0 },
    { type: "set", path: "snow.compaction", value: 5 },
    { type: "set", path: "snow.rate", value: 0.5 },
  ]);
  await until("lying snow", async () => brightShare(await picture(page), [0.6, 0.85, 1, 1]) > 0.99);
  assert.equal(brightShare(await picture(page), [0, 0.3, 0.45, 1]), 0);
});
