// Objects of the shape `room`, on the projectors.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { changedShare, launchBrowser, openPage, picture } from "../support/browser.mjs";
import { GUEST, scratchFile, serve, until } from "../support/fieldcast.mjs";
import { drawSlowly, eventually, valueAt } from "../support/room.mjs";

const browser = await launchBrowser();
after(() => browser.close());

// biome-ignore format: a floor plan
const outline = [[-2, -2], [6, -2], [6, 2], [2, 2], [2, 6], [-2, 6]];
// Of the wall from [6, 2] to [2, 2].
const IN_FRONT = [4, 1.6, 0];
const BEHIND = [0, 1, 5];

async function open(t, scene, eye, name) {
  const show = { scenes: { scene }, room: { outline, height: 3, eye } };
  const server = await serve(t, [scratchFile("show.json", show)]);
  const page = await openPage(t, browser, `${server.url}projector?name=${name}#token=${GUEST}`, {
    viewport: { width: 160, height: 120 },
    beforeLoad: drawSlowly,
  });
  return { server, page };
}

test("a wall does not hide the floor behind it from the floor's projector", async (t) => {
  const face = (faces, color) => ({ shape: "room", faces: [faces], color, glow: 1 });
  const objects = { walls: face("walls", "#ff0000"), floor: face("floor", "#00ff00") };
  const { page } = await open(t, { objects }, BEHIND, "floor");
  await eventually(page, (shown) => {
    for (const x of [0.1, 0.6, 0.9])
      assert.ok(valueAt(shown, x, 0.4) > 200 && valueAt(shown, x, 0.4, 0) < 100, `at ${x}`);
  });
});

test("a dent looks the same from any eye, also on a wall that is seen from behind", async (t) => {
  const scene = {
    look: { haze: 5 },
    objects: { room: { shape: "room", spacing: 0.1, color: "#8090a0", roughness: 0.3 } },
    simulations: { w: { type: "wave", on: "room", resolution: 2, speed: 0, glow: 0 } },
  };
  const pages = [];
  for (const eye of [IN_FRONT, BEHIND]) {
    const { server, page } = await open(t, scene, eye, "wall-3");
    await server.send({ type: "press", id: 1, point: [4, 1.5, 2], radius: 0.4, strength: 0.3 });
    pages.push(page);
  }
  await until("the same relief in both pictures", async () => {
    const [first, second] = await Promise.all(pages.map((page) => picture(page)));
    const relief = valueAt(first, 0.5, 0.36) - valueAt(first, 0.5, 0.64);
    return relief > 20 && changedShare(first, second) < 0.005;
  });
});
