// tests/unit/finger_test.c expects the same of the server's own fingers.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Ray, Vector3 } from "../../web_client/node_modules/three/build/three.module.js";
import { Strokes } from "../../web_client/touch/strokes.ts";
import { assertNear } from "../support/room.mjs";

/** The events of a stroke two metres from the eye. Each move is a turn about the vertical, and a time. */
function stroke(brush, ...moves) {
  const events = [];
  const strokes = new Strokes((event) => events.push(event));
  const rayAt = (turn) => new Ray(new Vector3(), new Vector3(Math.sin(turn), 0, -Math.cos(turn)));
  strokes.begin(1, brush, { ray: rayAt(0), distance: 2, pressure: 1 }, 0);
  for (const [turn, now] of moves) {
    strokes.move(1, rayAt(turn), 1);
    strokes.flush(now);
  }
  strokes.end(1, 99);
  return events;
}

const typesOf = (events) => events.map(({ type }) => type).join(" ");

test("a ripple is followed by lighter ones as the finger moves", () => {
  const events = stroke({ tool: "ripple" }, [0.011, 1], [0.013, 2]);
  assert.equal(typesOf(events), "impulse impulse");
  assert.deepEqual([events[0].pressure, events[1].pressure], [1, 0.4]);
});

test("stirring has the finger's speed and a colour that wanders", () => {
  const events = stroke({ tool: "stir" }, [0.01, 0.1], [0.01, 6]);
  assert.equal(typesOf(events), "drag drag drag release");
  assertNear(events[1].velocity[0], 0.2, 1e-4);
  assert.notEqual(events[0].color, events[2].color);
});

test("a held finger keeps pressing and spraying", () => {
  assert.equal(typesOf(stroke({ tool: "press" }, [0, 1])), "press press release");
  assert.equal(stroke({ tool: "spray" })[0].angle, 7);
  const brush = { tool: "spray", size: 3, widening: 2, color: "#102030", fields: { stencil: "a" } };
  const { type, angle, color, stencil } = stroke(brush, [0, 1])[1];
  assert.deepEqual([type, angle, color, stencil], ["spray", 42, "#102030", "a"]);
});
