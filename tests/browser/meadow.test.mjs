import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { serve, until } from "../support/fieldcast.mjs";

const LAWN = fileURLToPath(new URL("../fixtures/meadow/lawn.json", import.meta.url));
const [RED, GREEN, BLUE] = [0, 1, 2];

/** Pixels of one primary colour in the left and the right half. */
function halves({ width, data }, primary) {
  const counts = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    const others = Math.max(data[at + ((primary + 1) % 3)], data[at + ((primary + 2) % 3)]);
    if (data[at + primary] > others + 50) counts[Number((at / 4) % width >= width / 2)]++;
  }
  return counts;
}

test("blades, copies and motes are drawn in their places, and a press lays them flat", async (t) => {
  const server = await serve(t, [LAWN]);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, server.url);
  t.after(() => browser.close());
  await sceneShows(page);
  const standing = await until(
    "the fade to end",
    async () => {
      const shown = await picture(page);
      return shown.data[0] > 220 && shown;
    },
    60,
  );
  const [leftGrass, rightGrass] = halves(standing, GREEN);
  assert.ok(leftGrass > 3000 && rightGrass > 3000, `grass covers ${leftGrass} and ${rightGrass}`);
  assert.equal(halves(standing, RED)[0], 0);
  assert.ok(halves(standing, RED)[1] > 300);
  assert.ok(halves(standing, BLUE)[0] > 300);
  assert.equal(halves(standing, BLUE)[1], 0);

  await server.send({ type: "press", id: 1, point: [1.1, 0, 0], radius: 0.9 });
  const trodden = await until(
    "the grass to lie down",
    async () => {
      const shown = await picture(page);
      return halves(shown, GREEN)[1] < 0.65 * rightGrass && shown;
    },
    60,
  );
  assert.ok(halves(trodden, GREEN)[0] > 0.9 * leftGrass);
});
