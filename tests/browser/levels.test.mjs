import assert from "node:assert/strict";
import { after, test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { OPERATOR, scratchFile, serve, until } from "../support/fieldcast.mjs";
import { eventually } from "../support/room.mjs";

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

const GARDEN = {
  look: {
    shadows: true,
    shadow_radius: 6,
    sun_elevation: 20,
    camera: [0, 2, 1],
    target: [0, 0, -3],
  },
  objects: { ground: { shape: "plane", size: 10, segments: 1 } },
};
/** The page draws only when a picture of it is asked for. */
function drawWhenAsked() {
  let waiting = [];
  window.requestAnimationFrame = (callback) => {
    if (waiting.push(callback) !== 2) return;
    setTimeout(() => {
      const callbacks = waiting;
      waiting = [];
      for (const due of callbacks) due(performance.now());
    }, 50);
  };
}

const SMALL = { viewport: { width: 160, height: 120 }, beforeLoad: drawWhenAsked };

test("a projector thins its grass for a weak neighbour, so that both show the same blades", async (t) => {
  const grass = { type: "grass", on: "ground", count: 40000, height: 1, wind: 0 };
  const show = { scenes: { lawn: { ...GARDEN, simulations: { grass } } } };
  const server = await serve(t, [scratchFile("show.json", show)]);
  await server.send({ type: "pause" });
  const open = (level, scale, token) =>
    openPage(t, browser, `${server.url}projector?name=front&scale=${scale}#token=${token}`, {
      ...SMALL,
      level,
    });
  // Their pictures have the same pixels and samples, and their levels differ only in detail.
  const strong = await open(7, 0.825, OPERATOR);
  let last = await picture(strong);
  const full = await eventually(strong, (shown) => {
    const before = last;
    last = shown;
    assert.ok(shown.data[1] > 0 && shown.data.equals(before.data));
  });
  const weak = await open(6, 0.925, OPERATOR);
  await until("both to draw the same, and less", async () => {
    const [one, other] = [await picture(strong), await picture(weak)];
    return changedShare(full, one) > 0.005 && changedShare(one, other) === 0;
  });
  await weak.close();
  await eventually(strong, (shown) => assert.equal(changedShare(full, shown), 0));
});

test("shadows that are drawn again only where the snow has changed match those drawn whole", async (t) => {
  const snow = {
    type: "snowfall",
    resolution: 96,
    initial: 0.4,
    rate: 0,
    compaction: 0,
    repose: 89,
    flakes: 0,
  };
  const server = await serve(t, [
    scratchFile("show.json", { scenes: { field: { ...GARDEN, simulations: { snow } } } }),
  ]);
  const client = await Client.connect(t, server);
  const open = async () => {
    const page = await openPage(t, browser, server.url, SMALL);
    await until("the snow", async () => (await picture(page)).data.at(-2) > 50);
    return page;
  };
  const watching = await open();
  const untouched = await picture(watching);
  for (const x of [-0.8, 0.8])
    await server.send({ type: "press", id: 2 + Math.sign(x), point: [x, 0.4, -3], radius: 0.5 });
  await client.moreFrames(30);
  await server.send({ type: "pause" });
  const fresh = await open();
  await until("the same picture", async () => {
    const [one, other] = [await picture(watching), await picture(fresh)];
    return changedShare(untouched, one) > 0.02 && changedShare(one, other) < 0.001;
  });
});
