// The parts of the set-up page that the tutorial passes by.
import assert from "node:assert/strict";
import { test } from "node:test";
import { launchBrowser, openPage } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { OPERATOR, scratchFile, serve, until } from "../support/fieldcast.mjs";
import { drawSlowly } from "../support/room.mjs";

test("a plan is drawn and typed, and an output's number is found in a crowd", async (t) => {
  const server = await serve(t, [
    scratchFile("show.json", { scenes: { empty: {} } }),
    "--rate",
    "10",
  ]);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, `${server.url}setup#token=${OPERATOR}`, {
    viewport: { width: 720, height: 480 },
  });
  t.after(() => browser.close());
  const tap = (name) => page.getByRole("button", { name, exact: true }).click();
  const stored = async () =>
    JSON.parse((await server.request("api/room.json", { token: OPERATOR })).text);

  await tap("Floor plan");
  await tap("Draw a new plan");
  // An L, anticlockwise and with an unsteady finger.
  for (const [x, y] of [
    [80, 120],
    [84, 380],
    [200, 377],
    [203, 250],
    [330, 254],
    [327, 123],
  ])
    await page.mouse.click(x, y);
  await tap("Close the plan");
  for (const [wall, length] of ["8", "3", "3,5", "4"].entries()) {
    await page.getByLabel(`Length of wall ${wall + 1}`).fill(length);
    await page.keyboard.press("Enter");
  }
  const stage = await page.locator(".stage").boundingBox();
  for (const label of await page.locator(".stage .label").all()) {
    const { x, width } = await label.boundingBox();
    assert.ok(x >= stage.x + 4 && x + width <= stage.x + stage.width - 4, "a length is cut off");
  }
  await tap("Save and go on");
  await page.locator(".address").waitFor();
  assert.deepEqual((await stored()).outline, [
    [-3.5, -4],
    [-3.5, 4],
    [-0.5, 4],
    [-0.5, 0.5],
    [3.5, 0.5],
    [3.5, -4],
  ]);

  for (let count = 0; count < 12; count++) {
    const hello = { kind: "projector", numbered: true, key: `the-key-of-stranger-${count}` };
    await (await Client.connect(t, server, { hello })).message("number");
  }
  const computer = await openPage(null, browser, `${server.url}p?outputs=2`, {
    viewport: { width: 160, height: 50 },
    level: 1,
    beforeLoad: drawSlowly,
  });
  const numberOn = (output) => computer.frameLocator(`[title="Output ${output}"]`).locator("h1");
  const numbers = [await numberOn(1).textContent(), await numberOn(2).textContent()];
  assert.deepEqual(numbers.toSorted(), ["13", "14"]);
  await page.getByLabel("Another number").fill(numbers[1]);
  await tap("Put it on wall 2");
  await numberOn(2).waitFor({ state: "detached" });
  assert.equal(await numberOn(1).textContent(), numbers[0]);
  assert.deepEqual((await stored()).projectors, { "wall-2": { wall: 2 } });
  // The file's second wall is the back one, so its button is under the plan.
  const top = async (name) => (await page.getByRole("button", { name }).boundingBox())?.y;
  await until(
    "the plan",
    async () => (await top("Projector wall-2")) > (await top("Put it on wall 4")),
  );
  assert.deepEqual(computer.errors, []);
});
