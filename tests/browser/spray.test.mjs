// Paint as a page draws it and saves it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { build } from "esbuild";
import { PNG } from "pngjs";
import { embedPrograms } from "../../web_client/embed_programs.mjs";
import { unzipSync } from "../../web_client/node_modules/three/examples/jsm/libs/fflate.module.js";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { ROOT, runJson, scratchFile, serve, until } from "../support/fieldcast.mjs";

const browser = await launchBrowser();
after(() => browser.close());

// A green ball under black skies, so that any green in the picture is bare surface.
function ballShow() {
  const look = { camera: [0, 0, 4], target: [0, 0, 0], sky: "#000000", horizon: "#000000" };
  const ball = { shape: "sphere", size: 2, segments: 60, color: "#00ff00", glow: 1, roughness: 1 };
  const scene = {
    look: { ...look, ground: "#000000", studio: 0, sun_strength: 0 },
    objects: { ball },
    simulations: { s: { type: "spray", on: "ball", resolution: 512, glow: 0.5, roughness: 1 } },
  };
  return scratchFile("show.json", { version: 1, scenes: { yard: scene } });
}

function spray(origin, angle, color) {
  return { type: "spray", ray: { origin, direction: origin.map((x) => -x) }, angle, color };
}

function middleOf({ data, width, height }) {
  const at = 4 * ((height / 2) * width + width / 2);
  return [...data.subarray(at, at + 3)];
}

function pictureOnce(page, what, isReady) {
  return until(what, async () => {
    const shot = await picture(page);
    return isReady(shot) && shot;
  });
}

test("no seam shows, and tiles that arrive one by one give the same picture", async (t) => {
  const server = await serve(t, [ballShow()]);
  const page = await openPage(t, browser, server.url);
  await sceneShows(page);
  const bare = await pictureOnce(page, "the ball", (shot) => middleOf(shot)[1] > 200);
  const corners = [0, 1, 2, 3].map((i) => [i & 1 ? 4 : -4, i & 2 ? 4 : -4, 3]);
  await server.send([...corners, [0, 0, 6]].map((origin) => spray(origin, 120, "#ff0000")));
  await pictureOnce(page, "red paint", (shot) => middleOf(shot)[1] < 9);
  const red = await picture(page);
  const [full] = middleOf(red);
  let inside = 0;
  for (let at = 0; at < red.data.length; at += 4) {
    assert.ok(red.data[at + 1] < 6, `bare surface shows at pixel ${at / 4}`);
    if (bare.data[at + 1] < middleOf(bare)[1] - 4) continue;
    assert.ok(Math.abs(red.data[at] - full) < 6, `the paint is uneven at pixel ${at / 4}`);
    inside++;
  }
  assert.ok(inside > 10000);

  await server.send(spray([0, 0, 4], 6, "#0000ff"));
  const dotted = await pictureOnce(page, "a blue dot", (shot) => middleOf(shot)[2] > 100);
  await page.reload();
  await sceneShows(page);
  const whole = await pictureOnce(page, "the painting", (shot) => middleOf(shot)[2] > 100);
  assert.equal(changedShare(dotted, whole), 0);
  assert.ok(changedShare(dotted, red) > 0.002);
});

const SAVING_PAGE = `
  import { pageIdentity } from "./page/identity.ts";
  import { savePainting } from "./control/operate/save_painting.ts";
  import { Stream } from "./stream/stream.ts";
  import { View } from "./page/view.ts";
  const view = new View(document.createElement("canvas"), new Stream(pageIdentity("viewer")));
  window.hasPaint = () => view.player.world?.playback.channel("s.paint").bytes.some(Boolean);
  window.save = () => savePainting(view.player.world);`;

test("the download is a model with the paint where it was sprayed", async (t) => {
  const server = await serve(t, [ballShow()]);
  await server.send(spray([0, 4, 0], 60, "#ff0000"));
  const { outputFiles } = await build({
    plugins: [embedPrograms],
    stdin: { contents: SAVING_PAGE, resolveDir: join(ROOT, "web_client") },
    bundle: true,
    write: false,
  });
  const page = await openPage(t, browser, server.url);
  await page.evaluate(outputFiles[0].text);
  await page.waitForFunction(() => window.hasPaint());
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.evaluate(() => window.save()),
  ]);
  assert.equal(download.suggestedFilename(), "yard-painting.zip");
  const files = unzipSync(readFileSync(await download.path()));
  const model = Buffer.from(files["s/painting.obj"]).toString();
  const checked = await runJson(["check", scratchFile("painting.obj", model)]);
  assert.deepEqual([checked.triangles, checked.closed], [2880, true]);
  assert.match(Buffer.from(files["s/painting.mtl"]).toString(), /map_Kd texture\.png/);

  const rows = (kind) => model.match(new RegExp(`(?<=^${kind} ).*`, "gm")).map((s) => s.split(" "));
  const [points, places] = [rows("v"), rows("vt")];
  const [paint, texture] = ["painting", "texture"].map(
    (name) => PNG.sync.read(Buffer.from(files[`s/${name}.png`])).data,
  );
  for (const corner of rows("f").flat()) {
    const [point, place] = corner.split("/").map((number) => number - 1);
    const [u, v] = places[place];
    const at = 4 * (Math.floor(512 * (1 - v)) * 512 + Math.floor(512 * u));
    const found = [paint[at + 3], texture[at], texture[at + 1]];
    if (points[point][1] > 0.95) assert.deepEqual(found, [255, 255, 0]);
    if (points[point][1] < 0.2) assert.deepEqual(found, [0, 0, 255]);
  }
});
