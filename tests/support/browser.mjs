// Real Chromium, drawing through Mesa. CHROMIUM names the program if it is not on the PATH.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";
import { until } from "./fieldcast.mjs";

export const TABLET = { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

export const BROWSER_FLAGS = [
  "--use-gl=angle",
  "--use-angle=gl-egl",
  "--ignore-gpu-blocklist",
  "--enable-gpu",
  "--disable-quic",
];

export function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser"].map((name) => join(folder, name)),
  );
  const program = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(program, "Chromium is not installed");
  return program;
}

export function atLevel(url, level) {
  const address = new URL(url);
  if (!address.searchParams.has("level"))
    address.search += `${address.search ? "&" : ""}level=${level}`;
  return address.href;
}

export function launchBrowser(extraArguments = []) {
  return chromium.launch({
    executablePath: findChromium(),
    args: [...BROWSER_FLAGS, ...extraArguments],
  });
}

/**
 * With a test `t`, an exception or an error on the page's console fails it. Unless the address gives
 * a level, it is fixed at `level`, so that pictures compare. Level 1 draws fastest.
 */
export async function openPage(t, browser, url, { beforeLoad, level = "top", ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 480, height: 360 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(90000);
  page.errors = [];
  page.on("pageerror", (error) => page.errors.push(String(error.stack)));
  page.on("console", (message) => {
    const fault =
      message.type() === "error" ||
      /GL_INVALID|INVALID_OPERATION|INVALID_VALUE/.test(message.text());
    const serverAway = /net::ERR_|WebSocket connection/.test(message.text());
    if (fault && !serverAway) page.errors.push(message.text());
  });
  t?.after(async () => {
    await context.close();
    assert.deepEqual(page.errors, []);
  });
  if (beforeLoad) await page.addInitScript(beforeLoad);
  await page.goto(atLevel(url, level));
  return page;
}

/** Waits until the viewer draws a scene. */
export function sceneShows(page) {
  return until(
    "the scene",
    async () => {
      assert.deepEqual(page.errors, []);
      return page.locator("h1").first().textContent();
    },
    120,
  );
}

/** What the canvas shows, without what lies over it: { width, height, data } in RGBA. */
export async function picture(page) {
  // A callback that is asked for now runs after the page's own, while its picture is still there.
  const address = await page.evaluate(
    () =>
      new Promise((resolve) =>
        requestAnimationFrame(() => resolve(document.querySelector("canvas").toDataURL())),
      ),
  );
  return PNG.sync.read(Buffer.from(address.split(",")[1], "base64"));
}

/** The share of pixels that differ clearly, within a part of the picture given from 0 to 1. */
export function changedShare(a, b, [left, top, right, bottom] = [0, 0, 1, 1]) {
  let changed = 0;
  let all = 0;
  for (let y = Math.floor(top * a.height); y < bottom * a.height; y++) {
    for (let x = Math.floor(left * a.width); x < right * a.width; x++, all++) {
      const at = 4 * (y * a.width + x);
      changed += [0, 1, 2].some((k) => Math.abs(a.data[at + k] - b.data[at + k]) > 12);
    }
  }
  return changed / all;
}
