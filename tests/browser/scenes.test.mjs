import assert from "node:assert/strict";
import { test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { serve, sphereShow, until } from "../support/fieldcast.mjs";
import { SCENES } from "../support/playing.mjs";

test("one page follows the embedded show through all its scenes, and draws each", async (t) => {
  const server = await serve(t);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, server.link, {
    viewport: { width: 200, height: 150 },
    level: 2,
  });
  t.after(() => browser.close());
  let last = null;
  for (const name of SCENES) {
    const title = await sceneShows(page);
    await server.send([{ type: "scene", name, fade: 0 }, { type: "pause" }]);
    if (last) await until(`scene ${name}`, async () => (await sceneShows(page)) !== title, 120);
    const shown = await picture(page);
    const colors = new Set(
      new Uint32Array(new Uint8Array(shown.data).buffer).map((rgba) => rgba & 0xf8f8f8),
    );
    assert.ok(colors.size > 30, `${name} shows only ${colors.size} colours`);
    assert.ok(!last || changedShare(last, shown) > 0.05, `${name} looks like the scene before`);
    last = shown;
  }
});

function rememberScenesWeakly() {
  window.loaded = [];
  window.Worker = class extends Worker {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => {
        if (data.type === "loaded") window.loaded.push(new WeakRef(data.scene));
      });
    }
  };
}

test("a page lets go of the scenes that it has left", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, server.link, {
    viewport: { width: 100, height: 80 },
    level: 1,
    beforeLoad: rememberScenesWeakly,
  });
  t.after(() => browser.close());
  for (const name of ["lake", "pond", "lake", "pond", "lake"]) {
    const title = await sceneShows(page);
    await server.send({ type: "scene", name, fade: 0 });
    await until(`scene ${name}`, async () => (await sceneShows(page)) !== title);
  }
  await (await page.context().newCDPSession(page)).send("HeapProfiler.collectGarbage");
  const alive = await page.evaluate(() => window.loaded.map((scene) => !!scene.deref()));
  assert.ok(alive.length >= 6 && alive.at(-1), `${alive}`);
  assert.ok(alive.filter(Boolean).length <= 3, `still held: ${alive}`);
});
