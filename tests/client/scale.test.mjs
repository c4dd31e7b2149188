import assert from "node:assert/strict";
import { test } from "node:test";
import { scaleFor, TRAVEL } from "../../web_client/control/operate/scale.ts";

test("a slider reaches both ends of any range, in order, with the usual value well inside", () => {
  for (const [min, max, usual] of [
    [0, 1, 0.35],
    [0, 10000, 4],
    [-10, 10, -1],
    [0, 1e6, 0],
    [-10, 90, 40],
    [2, 512, 64],
    [0.1, 3600, 8],
  ]) {
    const scale = scaleFor({ min, max, type: "number" }, usual);
    const values = Array.from({ length: TRAVEL + 1 }, (_, place) => scale.toValue(place));
    assert.deepEqual([values[0], values[TRAVEL]], [min, max]);
    assert.ok(values.every((value, at) => !at || value >= values[at - 1]));
    assert.ok(Math.abs(scale.toValue(scale.toPlace(usual)) - usual) <= 0.05 * Math.abs(usual));
    assert.ok(usual === min || scale.toPlace(usual) > TRAVEL / 10);
  }
});
