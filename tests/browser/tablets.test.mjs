// What tablets need beyond drawing. Safari's ways are played by stand-ins in Chromium.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, openPage, PHONE, sceneShows } from "../support/browser.mjs";
import { GUEST, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { eventually, valueAt } from "../support/room.mjs";

// Under a name, a page from loopback is as insecure as one from the venue's network.
const browser = await launchBrowser([
  "--host-resolver-rules=MAP venue 127.0.0.1",
  "--no-proxy-server",
]);
after(() => browser.close());

async function openTablet(t, beforeLoad, { host = "127.0.0.1", ...show } = {}) {
  const { port } = await serve(t, [sphereShow({}, show)]);
  const url = `http://${host}:${port}/control#token=${GUEST}`;
  const page = await openPage(t, browser, url, {
    ...PHONE,
    deviceScaleFactor: 0.25,
    level: 1,
    beforeLoad,
  });
  await sceneShows(page);
  return page;
}

function lockLikeSafari() {
  window.locks = [];
  navigator.wakeLock.request = async () => {
    if (!window.locks.length && !window.event?.type.match(/touchend|click/))
      throw new Error("no tap");
    window.locks.push({ released: false });
    return window.locks.at(-1);
  };
}

test("a tablet takes one wake lock, and another when it comes back into view", async (t) => {
  const page = await openTablet(t, lockLikeSafari);
  const locks = () => page.evaluate(() => window.locks.length);
  assert.equal(await locks(), 0);
  for (let i = 0; i < 2; i++) await page.touchscreen.tap(195, 422);
  assert.equal(await locks(), 1);
  await page.evaluate(() => {
    window.locks[0].released = true;
    document.dispatchEvent(new Event("visibilitychange"));
  });
  assert.equal(await locks(), 2);
  assert.equal(await page.locator("video").count(), 0);
});

test("over plain HTTP, a tap starts a video of the kind that keeps a screen on", async (t) => {
  const page = await openTablet(t, undefined, { host: "venue" });
  assert.equal(await page.evaluate(() => "wakeLock" in navigator), false);
  await page.touchscreen.tap(195, 422);
  const video = page.locator("video");
  await until("it to play", () => video.evaluate(({ currentTime }) => currentTime > 0.2));
  assert.deepEqual(
    await video.evaluate(({ paused, muted, loop, videoWidth, srcObject }) => [
      paused || muted || loop,
      videoWidth > 0,
      srcObject.getAudioTracks().length,
    ]),
    [false, true, 1],
  );
});

function senseLikeAnIPad() {
  let granted = false;
  DeviceOrientationEvent.requestPermission = async () => {
    granted ||= window.event?.type === "click";
    if (!granted) throw new DOMException("no gesture", "NotAllowedError");
    return "granted";
  };
  // In portrait.
  Object.defineProperty(window, "orientation", { value: 0 });
  Object.defineProperty(screen.orientation, "angle", { value: 90 });
  window.sense = (angles) =>
    granted && dispatchEvent(new DeviceOrientationEvent("deviceorientation", angles));
}

test("an iPad is asked for motion from a tap, and upright in portrait shows the sky above", async (t) => {
  const look = {
    sky: "#0000ff",
    horizon: "#000000",
    ground: "#ff0000",
    sun_strength: 0,
    studio: 0,
  };
  const scene = { look, objects: { speck: { shape: "box", visible: false } } };
  const page = await openTablet(t, senseLikeAnIPad, { scenes: { scene } });
  await page.getByLabel("View").selectOption({ label: "Point the tablet" });
  await page.getByRole("button", { name: "Allow motion" }).tap();
  await page.getByRole("button", { name: "Centre" }).waitFor();
  const skyAt = (shown, x, y) => valueAt(shown, x, y, 2) - valueAt(shown, x, y, 0);
  // On its back, it looks at the ground.
  assert.ok(await page.evaluate(() => window.sense({ alpha: 0, beta: 0, gamma: 0 })));
  await eventually(page, (shown) => assert.ok(skyAt(shown, 0.5, 0.05) < -50));
  await page.evaluate(() => window.sense({ alpha: 0, beta: 90, gamma: 0 }));
  await eventually(page, (shown) => {
    for (const x of [0.1, 0.9])
      assert.ok(skyAt(shown, x, 0.05) > 50 && skyAt(shown, x, 0.95) < -50);
  });
});
