// The set-up page's edits, judged by what `fieldcast check` makes of the rooms that they give.
import assert from "node:assert/strict";
import { test } from "node:test";
import { angleAfter, lengthOf, withAngle, withLength } from "../../web_client/setup/outline.ts";
import {
  changesBetween,
  freeName,
  reshapedIn,
  tilingOf,
  withoutProjector,
  withProjector,
  withShape,
  withTiling,
} from "../../web_client/setup/room_edits.ts";
import { shapeOf } from "../../web_client/setup/shape.ts";
import { surfacesOf, wallOfSide } from "../../web_client/setup/surfaces.ts";
import { runJson, scratchFile } from "../support/fieldcast.mjs";
import { assertNear } from "../support/room.mjs";

const L_SHAPE = [
  [0, 0],
  [10, 0],
  [10, 4],
  [5, 4],
  [5, 9],
  [0, 9],
];
const plain = (value) => JSON.parse(JSON.stringify(value));
const add = (file, surface, count = 1) =>
  count ? add(withProjector(file, surface, freeName(file, surface)), surface, count - 1) : file;

async function cornersIn(file) {
  const { projectors } = await runJson(["check", scratchFile("room.json", file)]);
  const rounded = (corners) => corners.flat().map((value) => Math.round(value * 1e4) / 1e4 + 0);
  return Object.fromEntries(projectors.map(({ name, corners }) => [name, rounded(corners)]));
}

test("lengths typed in order give the measured plan, whichever way it runs", () => {
  for (const sketch of [L_SHAPE, L_SHAPE.map(([x, z]) => [-x, z])]) {
    const typed = [7.2, 3.1, 2.5, 2.4, 4.7].reduce(
      (plan, length, wall) => withLength(plan, wall, length),
      sketch,
    );
    for (const [wall, length] of [7.2, 3.1, 2.5, 2.4, 4.7, 5.5].entries()) {
      assertNear(lengthOf(typed, wall), length, 1e-9, `wall ${wall + 1}`);
      assertNear(angleAfter(typed, wall), wall === 2 ? 270 : 90, 1e-9, `corner ${wall + 1}`);
    }
    const triangle = withAngle(withLength(withLength(sketch.slice(0, 3), 0, 3), 1, 3), 0, 60);
    assertNear(lengthOf(triangle, 2), 3, 1e-9, "the closing wall");
  }
});

test("pictures share a wall or a floor with the overlap that was typed", async () => {
  let file = add(add({ size: [8, 3, 6] }, 1, 3), "floor", 4);
  file = withTiling(file, 1, { ...tilingOf(file, 1), overlap: 0.5 });
  file = withTiling(file, "floor", { ...tilingOf(file, "floor"), overlap: 1, rows: 2 });
  const corners = await cornersIn(file);
  assert.deepEqual(corners["front-2"], [-1.5, 0, -3, 1.5, 0, -3, -1.5, 3, -3]);
  assert.deepEqual(corners.floor, [-4, 0, 0.5, 0.5, 0, 0.5, -4, 0, -3]);
  assert.deepEqual(corners["floor-4"], [-0.5, 0, 3, 4, 0, 3, -0.5, 0, -0.5]);
  assert.deepEqual(tilingOf(file, "floor"), {
    names: ["floor", "floor-2", "floor-3", "floor-4"],
    overlap: 1,
    rows: 2,
  });
  const alone = ["front", "front-3"].reduce(withoutProjector, file);
  assert.deepEqual(plain(alone.projectors["front-2"]), { wall: "front" });
  const shrunk = withShape(file, { ...shapeOf(file), width: 1 }).file;
  assert.equal(Object.keys(await cornersIn(shrunk)).length, 7, "overlaps shrink with the room");
});

test("every surface of every form takes several projectors", async () => {
  const forms = [
    { outline: [...L_SHAPE].reverse(), height: 3 },
    { cylinder: { radius: 4, height: 3, arc: 200 } },
    { dome: { radius: 4, base: 1 } },
  ];
  for (const room of forms) {
    const file = surfacesOf(room).reduce((so, surface) => add(so, surface, 3), room);
    assert.equal(Object.keys(await cornersIn(file)).length, 3 * surfacesOf(room).length);
  }
  const dome = withoutProjector(add(forms[2], "dome", 2), "dome-2");
  assert.deepEqual(plain(dome.projectors), { dome: { projection: "fisheye" } });
  assert.deepEqual(
    [0, 5].map((side) => wallOfSide(forms[0], side)),
    [6, 1],
  );
});

test("projectors and sensors stay with their walls, and other keys are not touched", () => {
  const before = {
    size: [8, 3, 6],
    eye: [0, 1, 0],
    hours: { week: {} },
    projectors: { a: { wall: "right", mesh: "a.data" }, b: { wall: "floor" }, c: { corners: [] } },
    sensors: { hand: { type: "rplidar", wall: "back" } },
  };
  const { corners, ...shape } = shapeOf(before);
  const bay = [corners[0], { at: [0, -5] }, ...corners.slice(1)];
  const { file, lost } = withShape(before, { ...shape, form: "outline", corners: bay });
  assert.deepEqual(lost, []);
  const reshaped = (plan) => reshapedIn(before, { ...shape, form: "outline", corners: plan });
  assert.deepEqual(reshaped(bay), { projectors: ["b"], sensors: [] });
  assert.deepEqual(reshaped(corners.toSpliced(3, 0, { at: [0, 3] })), {
    projectors: [],
    sensors: ["hand"],
  });
  const remeasured = corners.map(({ at: [x, z], was }) => ({ at: [1.1 * x, z], was }));
  assert.deepEqual(reshaped(remeasured), { projectors: [], sensors: [] });
  assert.deepEqual(changesBetween(before, file), {
    size: null,
    outline: [
      [-4, -2],
      [0, -4],
      [4, -2],
      [4, 4],
      [-4, 4],
    ],
    height: 3,
    projectors: { a: { wall: 3 } },
    sensors: { hand: { wall: 4 } },
  });
  assert.deepEqual(withShape(before, { ...shape, corners, form: "dome" }).lost, ["a", "hand"]);
});

test("a new projector does not take a name that has a calibration", () => {
  assert.equal(freeName(add({ size: [8, 3, 6] }, 1), 1, ["front-2"]), "front-3");
});
