import assert from "node:assert/strict";
import { test } from "node:test";
import {
  canBeBody,
  isFull,
  joinParts,
  sketchEvent,
} from "../../web_client/control/play/drawing.ts";

const SQUARE = [
  [0, 0],
  [200, 0],
  [200, 200],
  [0, 200],
];

test("a dot or a straight line is no body, and a part is joined on where it is nearest", () => {
  assert.ok(canBeBody(SQUARE));
  assert.ok(
    !canBeBody([
      [0, 0],
      [5, 0],
      [5, 5],
    ]) &&
      !canBeBody([
        [0, 0],
        [100, 3],
        [300, 0],
      ]),
  );
  const fin = [
    [300, 300],
    [210, 210],
    [300, 210],
  ];
  assert.deepEqual(joinParts([SQUARE, fin]), [
    ...SQUARE.slice(0, 3),
    fin[1],
    fin[2],
    fin[0],
    fin[1],
    ...SQUARE.slice(2),
  ]);
});

test("the longest colouring still fits in one message, and an eye says where the head is", () => {
  const wobble = (count, shift) =>
    Array.from({ length: count }, (_, i) => [
      -600 + 7 * i,
      Math.round(-300 + 40 * Math.sin(i * i + shift)),
    ]);
  const marks = [
    { kind: "part", points: SQUARE },
    { kind: "eye", at: [20, 50] },
  ];
  for (let part = 0; part < 40; part++) marks.push({ kind: "part", points: wobble(50, part) });
  while (!isFull(marks))
    marks.push({ kind: "stroke", color: "#123456", width: 14, points: wobble(30, marks.length) });
  const event = sketchEvent(marks);
  assert.ok(JSON.stringify({ ...event, ref: "sketch" }).length < 64 * 1024);
  assert.ok(event.outline.length <= 4000 && event.strokes.length === 600);
  assert.equal(sketchEvent(marks.slice(0, 2)).facing, "left");
});
