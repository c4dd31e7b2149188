// Calibration by camera, on simulated optics whose true shapes and lights are known.
import assert from "node:assert/strict";
import { test } from "node:test";
import { solve } from "../../web_client/calibrate/camera/solve.ts";
import { wallsOf } from "../../web_client/calibrate/camera/walls.ts";
import { runJson, scratchFile } from "../support/fieldcast.mjs";
import { assertNear } from "../support/room.mjs";
import { judge, makeRig, unevenness } from "../support/survey_rig.mjs";

const SIZE = [192, 120];
const TWO = { wall: [4.8, 2], projectors: { a: SIZE, b: SIZE }, frames: [384, 216] };
const ONE = { wall: [3, 2], projectors: { a: SIZE }, frames: [256, 144] };
// Each of two lights 3.4 m. This is a pixel of a projector with 1,920 of them.
const FINE_PIXEL = 3.4 / 1920;

function assertLinedUp(rig, solution, mostAstray, wall = TWO.wall) {
  const { apart, astray, greys } = judge(rig, solution, wall);
  const mean = apart.reduce((sum, metres) => sum + metres) / apart.length;
  assert.ok(apart.length > 500 && astray.length > 7000);
  assert.ok(
    mean < FINE_PIXEL && Math.max(...apart) < 2 * FINE_PIXEL,
    `${mean} ${Math.max(...apart)}`,
  );
  assert.ok(Math.max(...astray) < mostAstray, `${Math.max(...astray)} m astray`);
  for (const grey of greys)
    assert.ok(unevenness(grey) < 0.03, `grey is off by ${unevenness(grey)}`);
  const [red, , blue] = greys.map((grey) => grey.map((light, at) => light / greys[1][at]));
  assert.ok(Math.max(unevenness(red), unevenness(blue)) < 0.02, "the colours differ");
  assert.deepEqual(solution.notes, []);
}

test("a late, noisy camera with a bent lens and dark corners finds a flat wall", async () => {
  const rig = makeRig({ ...TWO, bow: 0, barrel: -0.07, vignette: 0.25, delay: 7, noise: 4 });
  const position = await rig.survey();
  assertNear(30 * position.delay, 8, 1, "the delay in frames");
  const solution = solve(rig.walls, [position]);
  assertNear(solution.distortion[0], -0.07, 0.01, "the lens");
  for (const [index, gamma] of [2.2, 2.4].entries())
    assertNear(solution.outcomes[index].correction.gamma, gamma, 0.05, "gamma");
  assertLinedUp(rig, solution, 0.008);
});

test("two positions that each see a part of a bowed wall are joined", async () => {
  const rig = makeRig({ ...TWO, wall: [4.8, 1.4], vignette: 0.2 });
  const positions = [];
  for (const middle of [-0.22, 0.22]) {
    rig.optics.stand({ middle, share: 0.56 });
    positions.push(await rig.survey());
  }
  const [left, right] = positions;
  assert.throws(() => solve(rig.walls, [left]), /2 of the 4 corners that “front” needs/);
  const apart = { ...right, scans: new Map([["b", right.scans.get("b")]]) };
  assert.throws(
    () => solve(rig.walls, [{ ...left, scans: new Map([["a", left.scans.get("a")]]) }, apart]),
    /Position 1 sees too little of what the others saw/,
  );
  const swapped = {
    ...right,
    marks: new Map([["front", [null, ...right.marks.get("front").slice(1, 3).reverse(), null]]]),
  };
  assert.throws(() => solve(rig.walls, [left, swapped]), /the marks/i);
  const solution = solve(rig.walls, positions);
  assertNear(solution.distortion[0], 0.08, 0.02, "the lens");
  assertLinedUp(rig, solution, 0.06, [4.8, 1.4]);
});

test("a camera that moves by one pixel is named", async () => {
  const rig = makeRig(ONE);
  rig.onCode = (_, { kind, index }) =>
    kind === "stripes" && index === 14 && rig.optics.stand({ nudge: 1 });
  await assert.rejects(rig.survey(), /The camera moved while it scanned “a”/);
});

test("daylight is named", async () => {
  for (const daylight of [4, 60])
    await assert.rejects(makeRig({ ...ONE, daylight }).survey(), /too much daylight.*“a”/);
});

test("a projector that is not seen is named", async () => {
  const alone = makeRig(ONE);
  alone.unplugged = ["a"];
  await assert.rejects(alone.survey(), /“a” is out of the camera's view/);
  const rig = makeRig({ ...TWO, frames: ONE.frames });
  rig.unplugged = ["a"];
  const position = await rig.survey();
  assert.throws(() => solve(rig.walls, [position]), /^Error: “a” is out of the camera's view/);
});

test("a camera that is dazzled still finds the shape, and says that brightness is left", async () => {
  const rig = makeRig({ ...ONE, exposure: 6.5, daylight: 0.005 });
  const solution = solve(rig.walls, [await rig.survey()]);
  assert.match(solution.notes.join(), /could not measure the brightness of “a”/);
  assert.equal(solution.outcomes[0].correction.gain, undefined);
  assert.ok(Math.max(...judge(rig, solution, ONE.wall).astray) < 0.02);
});

test("a room's walls have their projectors and their real corners", async () => {
  const room = await runJson([
    "check",
    scratchFile("room.json", {
      size: [8, 3, 5],
      projectors: {
        one: { wall: "left", part: [1, 2], up: [0.5, 1] },
        two: { wall: "left", part: [2, 2], up: [0.5, 1] },
        floor: { wall: "floor" },
        stacked: { wall: "floor" },
      },
    }),
  ]);
  const plan = [
    [-4, -2.5],
    [4, -2.5],
    [4, 2.5],
    [-4, 2.5],
  ];
  const projectors = room.projectors.map((one, index) => ({
    ...one,
    stereo: "mono",
    ...(index < 2 ? { wall: "left", side: 3 } : { wall: "floor" }),
  }));
  const [left, floor] = wallsOf({
    layout: { form: "box", corners: plan, wall_height: 3 },
    projectors,
  });
  const near = (points) =>
    points.map((point) => point.map((value) => Math.round(1e3 * value) / 1e3 + 0));
  assert.deepEqual(near(left.corners.map(({ at }) => at)), [
    [0, -1.5],
    [5, -1.5],
    [5, 1.5],
    [0, 1.5],
  ]);
  assert.deepEqual(near(left.pictures.map(({ reach }) => reach)), [
    [0, 0, 2, 1],
    [-1, 0, 1, 1],
  ]);
  assert.deepEqual(
    floor.corners.map(({ label }) => label),
    ["Front left", "Front right", "Back right", "Back left"],
  );
  assert.notEqual(floor.pictures[0].layer, floor.pictures[1].layer);
});
