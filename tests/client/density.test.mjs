import assert from "node:assert/strict";
import { test } from "node:test";
import { Density } from "../../web_client/page/density.ts";

function limitAfter(intervals, density = new Density()) {
  let now = 0;
  for (const interval of intervals) {
    now += interval;
    density.pictureDrawn(now);
  }
  return density.limit;
}

test("only a lasting low rate costs pixels, and a new scene gets them back", () => {
  assert.equal(limitAfter(Array(300).fill(1 / 30)), 2);
  assert.equal(limitAfter(Array.from({ length: 300 }, (_, i) => (i % 4 ? 1 / 60 : 5))), 2);
  assert.equal(limitAfter([...Array(8).fill(0.1), ...Array(300).fill(1 / 60)]), 1.5);
  const density = new Density();
  assert.equal(limitAfter(Array(300).fill(0.1), density), 1);
  density.reset();
  assert.equal(density.limit, 2);
});
