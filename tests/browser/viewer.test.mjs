import assert from "node:assert/strict";
import { after, test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { GUEST, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { startProxy } from "../support/proxy.mjs";

const browser = await launchBrowser();
after(() => browser.close());

const SMALL = { viewport: { width: 320, height: 300 }, level: 2 };
const TOUCH = { type: "impulse", point: [0, 0, 1], radius: 0.15, strength: 0.1 };
// A touch stays where it is, so that no check depends on when it looks.
const frozenShow = () => sphereShow({ speed: 0, restore: 0, touch_radius: 0.12 });

async function openViewer(t, url, options = {}) {
  const page = await openPage(t, browser, url, { ...SMALL, ...options });
  await sceneShows(page);
  return page;
}

function pictureChanges(page, before, part) {
  return until(
    "the picture to change",
    async () => changedShare(before, await picture(page), part) > 0.02,
  );
}

test("a click in one page changes the picture in a second, where it was clicked", async (t) => {
  const server = await serve(t, [frozenShow()]);
  const [clicked, watching] = [await openViewer(t, server.link), await openViewer(t, server.url)];
  const before = await picture(watching);
  await watching.mouse.click(200, 150); // a viewer's click does nothing
  await clicked.mouse.click(120, 130);
  await pictureChanges(watching, before, [0.25, 0.3, 0.5, 0.55]);
  assert.equal(changedShare(before, await picture(watching), [0.58, 0, 1, 1]), 0);
});

test("two fingers on the object make two ripples, and one beside it turns the view", async (t) => {
  const server = await serve(t, [frozenShow()]);
  const client = await Client.connect(t, server);
  const page = await openViewer(t, server.link, { hasTouch: true });
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...points) =>
    session.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: points.map(([x, y], id) => ({ x, y, id })),
    });
  const still = await picture(page);
  await touch("touchStart", [110, 140], [210, 140]);
  await touch("touchEnd");
  await pictureChanges(page, still, [0.2, 0.3, 0.45, 0.6]);
  await pictureChanges(page, still, [0.55, 0.3, 0.8, 0.6]);

  await client.moreFrames(10);
  const [rippled, heights] = [await picture(page), client.frames.at(-1).digest];
  await touch("touchStart", [10, 100]);
  await touch("touchMove", [90, 100]);
  await touch("touchEnd");
  await pictureChanges(page, rippled);
  assert.equal(client.frames.at(-1).digest, heights);
});

test("it comes back by itself after the server restarts, and after losing its WebGL context", async (t) => {
  const first = await serve(t, [frozenShow()]);
  const page = await openViewer(t, first.link);
  const still = await picture(page);
  await first.kill();
  await page.getByText("Reconnecting").waitFor();
  const second = await serve(t, [frozenShow()], { port: first.port });
  await second.send(TOUCH);
  await pictureChanges(page, still);

  await page.evaluate(async () => {
    const canvas = document.querySelector("canvas");
    const control = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    const event = (name) =>
      new Promise((resolve) => canvas.addEventListener(name, () => setTimeout(resolve, 100)));
    control.loseContext();
    await event("webglcontextlost");
    control.restoreContext();
    await event("webglcontextrestored");
  });
  await second.send({ type: "reset" });
  await until("the still picture", async () => changedShare(still, await picture(page)) === 0);
});

test("it works under a proxy's sub-path, and takes no frames while hidden", async (t) => {
  const server = await serve(t, [frozenShow()]);
  const proxy = await startProxy(t, server);
  const clock = await Client.connect(t, server);
  const page = await openViewer(t, `${proxy.url}?stats#token=${GUEST}`);
  await page
    .getByText(/[1-9]\d* fps/)
    .nth(1)
    .waitFor();
  const still = await picture(page);
  const setHidden = (value) =>
    page.evaluate((hidden) => {
      Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, value);

  await setHidden(true);
  await until("the page to stop watching", () => proxy.said.some(({ type }) => type === "unwatch"));
  await clock.moreFrames(20);
  const frames = proxy.frames;
  await server.send(TOUCH);
  await clock.moreFrames(20);
  assert.equal(proxy.frames, frames);
  await setHidden(false);
  await pictureChanges(page, still);
  assert.deepEqual(proxy.strayPaths, []);
});
