import assert from "node:assert/strict";
import { after, test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { OPERATOR, scratchFile, serve, until } from "../support/fieldcast.mjs";

const browser = await launchBrowser();
after(() => browser.close());

/** Refreshes come at 25 Hz on a made-up clock, as from a GPU that fills `pixelsARefresh` in each. */
function playSlowGpu() {
  const { prototype } = WebGL2RenderingContext;
  const { drawElements } = prototype;
  let [time, least] = [0, Infinity];
  prototype.drawElements = function (...values) {
    const [, , width, height] = this.getParameter(this.VIEWPORT);
    least = Math.min(least, width * height);
    drawElements.apply(this, values);
  };
  let waiting = [];
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  window.pixelsARefresh = Infinity;
  const refresh = () => {
    const callbacks = waiting;
    [waiting, least] = [[], Infinity];
    for (const callback of callbacks) callback(time);
    window.pixelsDrawn = least < Infinity ? least : 0;
    time += 40 * Math.max(Math.ceil(window.pixelsDrawn / window.pixelsARefresh), 1);
  };
  setInterval(() => {
    for (let i = 0; i < 14; i++) refresh();
  }, 20);
}

test("a slow page draws fewer pixels of the same picture, tells the operator, and climbs back", async (t) => {
  const server = await serve(t, [
    scratchFile("show.json", { scenes: { box: { objects: { box: { shape: "box" } } } } }),
  ]);
  const client = await Client.connect(t, server);
  const tablet = await openPage(t, browser, `${server.url}control?name=slow`, {
    viewport: { width: 100, height: 100 },
    level: "auto",
    beforeLoad: playSlowGpu,
  });
  const drawn = (side) =>
    until(`${side} pixels a side`, () =>
      tablet.evaluate((all) => window.pixelsDrawn === all, side * side),
    );
  await drawn(100);
  const sharp = await until("the fade to end", async () => {
    const first = await picture(tablet);
    await client.moreFrames(10);
    return first.data[2] > 0 && first.data.equals((await picture(tablet)).data) && first;
  });

  await tablet.evaluate(() => {
    window.pixelsARefresh = 75 * 75;
  });
  await drawn(74);
  const soft = await picture(tablet);
  assert.equal(soft.width, 100);
  assert.ok(changedShare(sharp, soft) < 0.05);

  const operator = await openPage(
    t,
    browser,
    `${server.url}control?tab=Room&name=desk#token=${OPERATOR}`,
    {
      viewport: { width: 820, height: 600 },
      deviceScaleFactor: 0.25,
      level: 2,
    },
  );
  await sceneShows(operator);
  for (const [name, level] of [
    ["slow", "7"],
    ["desk", "2"],
  ]) {
    await until(`the row of ${name}`, async () => {
      const cells = await operator
        .locator(".roster tr", { hasText: name })
        .locator("td")
        .allTextContents();
      return Number(cells[1]) > 0 && cells[2] === level;
    });
  }

  await tablet.evaluate(() => {
    window.pixelsARefresh = Infinity;
  });
  await drawn(100);
});
