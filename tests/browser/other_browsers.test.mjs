// The pages in Firefox and in WebKit, which is Safari's engine.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { atLevel, changedShare, picture } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { GUEST, OPERATOR, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { OTHER_BROWSERS, openBrowser } from "../support/other_browsers.mjs";
import { SCENES } from "../support/playing.mjs";
import { assertNear, eventually, plainScene, valueAt } from "../support/room.mjs";

// A touch stays where it is, so that no check depends on when it looks.
const FROZEN = { speed: 0, restore: 0, touch_radius: 0.15 };

/** Neither browser logs a bad call. A shader that did not compile leads to one too. */
async function assertNoGlError(page, what) {
  const error = await page.evaluate(() =>
    document.querySelector("canvas").getContext("webgl2").getError(),
  );
  assert.equal(error, 0, `WebGL error 0x${error.toString(16)} in ${what}`);
}

function titleShows(page, title) {
  const shown = () => page.evaluate(() => document.querySelector("h1")?.textContent);
  return until(title, async () => (await shown()) === title, 180);
}

async function touchShows(page, selector) {
  await titleShows(page, "pond");
  const still = await picture(page);
  await page.click(selector, 0.42, 0.4);
  await eventually(page, (shown) => {
    assert.ok(changedShare(still, shown, [0.32, 0.3, 0.52, 0.5]) > 0.02);
    assert.equal(changedShare(still, shown, [0.62, 0, 1, 1]), 0);
  });
}

const pages = {};
before(async () => {
  for (const name of Object.keys(OTHER_BROWSERS)) pages[name] = await openBrowser(name);
});
after(() => Promise.all(Object.values(pages).map((page) => page.close())));

/** The page is left blank afterwards, so that it takes no time from the next test. */
function pageOf(t, name) {
  t.after(() => pages[name].goto("about:blank"));
  return pages[name];
}

for (const name of Object.keys(OTHER_BROWSERS)) {
  test(`${name}: the viewer shows a touch where it was made`, async (t) => {
    const page = pageOf(t, name);
    const server = await serve(t, [sphereShow(FROZEN)]);
    await page.goto(atLevel(server.link, 5));
    await touchShows(page, "canvas");
    await assertNoGlError(page, "the viewer");
  });

  test(`${name}: the tablet page plays, operates, and gets a new context for a lost one`, async (t) => {
    const page = pageOf(t, name);
    const server = await serve(t, [sphereShow(FROZEN)]);
    await page.goto(`${server.url}control?level=1#token=${GUEST}`);
    await touchShows(page, ".pad:not([hidden])");
    await assertNoGlError(page, "the tablet page");

    const before = await picture(page);
    await page.evaluate(() =>
      document
        .querySelector("canvas")
        .getContext("webgl2")
        .getExtension("WEBGL_lose_context")
        .loseContext(),
    );
    await until("a new context", () =>
      page.evaluate(() => !document.querySelector("canvas").getContext("webgl2").isContextLost()),
    );
    await eventually(page, (shown) => assert.ok(changedShare(before, shown) < 0.01));
    await assertNoGlError(page, "the new context");

    await page.goto(`${server.url}control?level=1&name=operator#token=${OPERATOR}`);
    await page.click(".transport button");
    await until("the pause", async () => (await server.state()).paused);
  });

  test(`${name}: a projector draws its wall`, async (t) => {
    const page = pageOf(t, name);
    const grey = plainScene("#b0b0b0", { speck: { shape: "box", visible: false } });
    const server = await serve(t, [sphereShow({}, { scenes: { grey } })]);
    await page.goto(`${server.url}projector?level=top&name=front`);
    await eventually(page, (shown) => assertNear(valueAt(shown, 0.5, 0.5), 0xb0, 3));
    await server.send({ type: "pattern", name: "red" });
    await eventually(page, (shown) =>
      assert.ok(valueAt(shown, 0.5, 0.5, 0) > 250 && valueAt(shown, 0.5, 0.5, 1) < 5),
    );
    await assertNoGlError(page, "the projector");
  });

  test(`${name}: Back takes a test pattern off the walls, and the page left is live on return`, async (t) => {
    const page = pageOf(t, name);
    const server = await serve(t, [sphereShow(FROZEN)]);
    const wall = await Client.connect(t, server, { watches: false });
    const pattern = () => wall.messages.findLast(({ type }) => type === "pattern")?.name;
    await page.goto(`${server.url}control?level=1&tab=Room#token=${OPERATOR}`);
    await titleShows(page, "pond");
    await page.evaluate(() => {
      window.kept = true;
    });
    await page.click("a.wide[href*=calibrate]");
    const chooseGrid = () => document.querySelector(".patterns .grid")?.click();
    await until("the grid", async () => pattern() === "grid" || (await page.evaluate(chooseGrid)));
    await page.evaluate(() => void setTimeout(() => history.back()));
    await until("the pattern to end", () => pattern() === "none");
    await server.send({ type: "scene", name: "lake" });
    await titleShows(page, "lake");
    // Firefox loads it afresh.
    if (name === "WebKit") assert.ok(await page.evaluate(() => window.kept), "it was not cached");
    await assertNoGlError(page, "the page that came back");
  });
}

test("both draw every embedded scene", async (t) => {
  const server = await serve(t);
  const viewers = Object.keys(pages).map((name) => [name, pageOf(t, name)]);
  for (const [, page] of viewers) {
    await page.goto(`${server.url}?level=5`);
    await page.evaluate(() => {
      document.querySelector("canvas").style.cssText = "width: 160px; height: 120px";
    });
  }
  const client = await Client.connect(t, server, { watches: false });
  for (const scene of SCENES) {
    await server.send([{ type: "scene", name: scene, fade: 0 }, { type: "pause" }]);
    const { title } = await client.message("scene", ({ name }) => name === scene);
    for (const [name, page] of viewers) {
      await titleShows(page, title);
      const pixels = new Uint32Array(new Uint8Array((await picture(page)).data).buffer);
      const colors = new Set(pixels.map((rgba) => rgba & 0xf8f8f8));
      assert.ok(colors.size > 30, `${name} shows only ${colors.size} colours of ${scene}`);
      await assertNoGlError(page, `${scene} in ${name}`);
    }
  }
});
