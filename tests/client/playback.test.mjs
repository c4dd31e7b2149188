import assert from "node:assert/strict";
import { test } from "node:test";
import { Playback } from "../../web_client/stream/playback.ts";
import { PromptTimeline } from "../../web_client/stream/timeline.ts";

function playbackOf(values, format = {}) {
  const channel = {
    name: "a",
    type: "real",
    rows: 0,
    columns: 1,
    components: 1,
    tile: 0,
    ...format,
  };
  const playback = new Playback(
    { rate: 10, channels: [channel], params: { "a.speed": 1 } },
    () => {},
  );
  values.forEach((value, tick) => {
    const header = { tick, time: 100 + tick, eye: [tick, 0, 0], brightness: 1 };
    const updates =
      value === null ? [] : [{ channel: 0, count: 1, buffer: Float32Array.of(value).buffer }];
    playback.addFrame({ header, updates });
  });
  return playback;
}

function valuesAt(playback, times) {
  return times.map((time) => {
    playback.advance(time);
    return playback.channels[0].reals[0];
  });
}

test("values are blended between frames, and held past the last", () => {
  const playback = playbackOf([0, 8, null, 4]);
  assert.deepEqual(valuesAt(playback, [99, 100.25, 101, 101.5, 102.5]), [0, 2, 8, 8, 6]);
  assert.deepEqual([playback.moment.elapsed, playback.moment.eye[0]], [0.25, 2.5]);
  assert.deepEqual(valuesAt(playback, [200]), [4]);
});

test("a discrete channel is not blended", () => {
  assert.deepEqual(valuesAt(playbackOf([0, 8], { discrete: true }), [100.9, 101]), [0, 8]);
});

test("a parameter changes at its time", () => {
  const playback = playbackOf([0, 0, 0]);
  playback.addChange({ time: 101, values: { "a.speed": 3 } });
  playback.addChange({ time: 102, values: {} });
  const speeds = [100.9, 101, 102].map((time) => {
    playback.advance(time);
    return playback.params.group("a").number("speed");
  });
  assert.deepEqual(speeds, [1, 3, 1]);
});

test("a viewer runs about one frame behind the newest, evenly, at any frame rate", () => {
  for (const interval of [1 / 60, 1 / 5]) {
    const timeline = new PromptTimeline();
    const arrivalOf = (frame) => 5000.03 + frame * interval + 0.004 * Math.sin(frame * 2.4);
    let frame = 0;
    let last = NaN;
    for (let now = 5000.1; now < 5020; now += 0.01) {
      for (; arrivalOf(frame) <= now; frame++) timeline.observe(frame * interval, arrivalOf(frame));
      const time = timeline.timeAt(now);
      if (now > 5010) {
        assert.ok(
          Math.abs(now - 5000.03 - time - interval) < 0.006,
          `${now - 5000.03 - time} behind`,
        );
        assert.ok(Math.abs(time - last - 0.01) < 0.0016);
      }
      last = time;
    }
  }
});
