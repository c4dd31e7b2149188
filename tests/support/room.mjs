// Measuring what projectors show.
import assert from "node:assert/strict";
import { picture } from "./browser.mjs";
import { until } from "./fieldcast.mjs";

/** Numbers from 0 to 1, by Lehmer's generator. */
export function seeded(seed) {
  let state = seed * 7919;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** A scene whose sky is one colour in every direction. */
export function plainScene(color, objects) {
  const look = { sky: color, horizon: color, ground: color, sun_strength: 0, studio: 0 };
  return { look, objects };
}

/** One channel of the pixel at a place from 0 to 1. */
export function valueAt({ width, height, data }, x, y, channel = 1) {
  return data[4 * (Math.floor(y * height) * width + Math.floor(x * width)) + channel];
}

export function lightOf(value, gamma = 2.2) {
  return (value / 255) ** gamma;
}

export function assertNear(found, expected, tolerance, what = "") {
  assert.ok(
    Math.abs(found - expected) <= tolerance,
    `${what} ${found} is not within ${tolerance} of ${expected}`,
  );
}

/** The first picture that passes `check`, which throws until then. Its last complaint is the failure. */
export async function eventually(page, check) {
  let complaint;
  const passes = async () => {
    const shown = await picture(page);
    try {
      check(shown);
      return shown;
    } catch (error) {
      complaint = error;
      return null;
    }
  };
  return until("the picture", passes, 30).catch((error) => {
    throw page.errors.length ? new Error(page.errors.join("\n")) : (complaint ?? error);
  });
}

/** Slows a page's refresh, since software rendering would otherwise take all of the machine. */
export function drawSlowly() {
  let waiting = [];
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  setInterval(() => {
    const callbacks = waiting;
    waiting = [];
    for (const callback of callbacks) callback(performance.now());
  }, 50);
}
