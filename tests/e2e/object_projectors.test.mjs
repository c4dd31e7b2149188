// Projectors that are placed by points: finding them, refusing bad points, and keeping them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  launch,
  OPERATOR,
  ROOT,
  run,
  runJson,
  scratchFile,
  scratchFolder,
  serve,
} from "../support/fieldcast.mjs";
import { boxCorners, distance, pinhole } from "../support/pinhole.mjs";
import { assertNear, seeded } from "../support/room.mjs";

const resolution = [1920, 1080];
const VIEW = { position: [1.5, 2.2, 3], target: [0, 1, 0] };
const CORNERS = boxCorners([0, 1, 0], [1, 0.9, 0.8]);
const roomOf = (projectors) => scratchFile("room.json", { projectors });
const moved = (points, index, pixels) =>
  points.with(index, points[index].with(3, points[index][3] + pixels / resolution[0]));

/** Places all round the target, with half a pixel of normal noise on each coordinate. */
function noisyPoints(projector, count, random) {
  const noise = () => 0.5 * Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const places = [0, 3, 5, 6, 1, 2, 4, 7, ...Array(count).keys()]
    .slice(0, count)
    .map((corner) => CORNERS[corner % 8].map((value) => value + 0.4 * (random() - 0.5)));
  return projector
    .pointsAt(places)
    .map(([x, y, z, u, v]) => [x, y, z, u + noise() / resolution[0], v + noise() / resolution[1]]);
}

async function find(lists) {
  const entries = lists.map((points, index) => [`p${index}`, { resolution, points }]);
  return (await runJson(["check", roomOf(Object.fromEntries(entries))])).projectors;
}

async function refusal(projector) {
  const { status, stderr } = await run(["check", roomOf({ statue: projector })]);
  assert.equal(status, 1, `${JSON.stringify(projector)} is taken`);
  assert.match(stderr, /room\.json:\d+: projectors\.statue/);
  return stderr;
}

test("from points with half a pixel of noise, a projector is found as OpenCV finds it", async (t) => {
  const random = seeded(5);
  const cases = [
    {},
    { roll: 90 },
    { roll: -90, shift: [0.1, 0.3] },
    { roll: 180, shift: [0, -0.45] },
    { shift: [-0.2, 0.45], target: [0, 0.3, 0] },
    { position: [-0.6, 1.8, -1.3], throwRatio: 0.5 },
    { position: [6, 4, 9], throwRatio: 4 },
    { position: [0.01, 4.5, 0.3] },
  ].flatMap((changes) => {
    const projector = pinhole({ ...VIEW, ...changes });
    return [6, 8, 12, 40].map((count) => ({
      projector,
      points: noisyPoints(projector, count, random),
    }));
  });
  // OpenCV needs a first guess at the lens, and is given the true one.
  const guesses = cases.map(({ projector: { focal, shift }, points }) => ({
    points,
    resolution,
    focal,
    shift,
  }));
  const script = join(ROOT, "tests/support/opencv_projector.py");
  const peer = await launch("/usr/bin/python3", [script, scratchFile("cases.json", guesses)]).ended;
  assert.equal(peer.status, 0, peer.stderr);
  const expected = JSON.parse(peer.stdout);
  const found = await find(cases.map(({ points }) => points));
  let farthest = 0;
  cases.forEach(({ projector }, index) => {
    const { position, error } = found[index];
    const apart = distance(position, expected[index].position);
    farthest = Math.max(farthest, apart);
    assertNear(apart, 0, 0.001, `case ${index}: metres from OpenCV's`);
    assertNear(error, expected[index].error, 0.002, `case ${index}: error`);
    const throwLength = distance(projector.position, VIEW.target);
    assertNear(distance(position, projector.position), 0, 0.06 * throwLength, `case ${index}`);
  });
  t.diagnostic(`at most ${(1000 * farthest).toFixed(3)} mm from OpenCV's`);
});

test("a mirrored or stretched picture is found, and so is one with one point off a plane", async () => {
  const onFront = [...CORNERS.slice(4), [0.1, 1.2, 0.4], CORNERS[3]];
  const found = await find([
    pinhole({ ...VIEW, mirrored: true, roll: 20 }).pointsAt(CORNERS.slice(1, 7)),
    pinhole({ ...VIEW, stretch: 0.9 }).pointsAt(CORNERS),
    pinhole({ ...VIEW, shift: [0, 0.2] }).pointsAt(onFront),
  ]);
  for (const { name, position, error } of found) {
    assertNear(distance(position, VIEW.position), 0, 1e-4, name);
    assertNear(error, 0, 0.001, name);
  }
});

test("a point that is far off is named, whichever it is", async () => {
  const random = seeded(9);
  for (const [count, pixels] of [
    [6, 150],
    [7, 60],
    [10, -30],
    [8, 900],
  ]) {
    const points = noisyPoints(pinhole(VIEW), count, random);
    for (let index = 0; index < count; index++) {
      const message = await refusal({ resolution, points: moved(points, index, pixels) });
      // Five points fit nearly anything, so among six there may be a second suspect.
      const rival = count === 6 ? `|unless point ${index + 1} is` : "";
      assert.match(message, RegExp(`points: point ${index + 1} is \\d+ pixels off the${rival}`));
    }
  }
  const points = noisyPoints(pinhole(VIEW), 12, random);
  const swapped = points
    .with(2, [...points[2].slice(0, 3), ...points[6].slice(3)])
    .with(6, [...points[6].slice(0, 3), ...points[2].slice(3)]);
  assert.match(await refusal({ resolution, points: swapped }), /point 3 is .* and point 7 is/);
});

test("other bad points are refused with their cause", async () => {
  const { pointsAt } = pinhole(VIEW);
  const good = pointsAt(CORNERS);
  const random = seeded(2);
  const slope = CORNERS.map(() => [random(), random()]).map(([x, y]) =>
    [x, y, 0.3 * x - 0.7 * y].map((value) => Number(value.toFixed(3))),
  );
  for (const [points, cause] of [
    [good.slice(0, 5), /too few points: six or more are needed, not 5/],
    [[...good.slice(0, 5), good[1]], /points 2 and 6 are the same/],
    [pointsAt(slope), /in one plane/],
    [pointsAt(CORNERS.map((_, i) => [0.1 * i, 1, 0])), /in one plane/],
    [Array(6).fill(good[0]), /in one plane/],
    [CORNERS.map((place) => [...place, 0.5, 0.5]), /fit no projector/],
    [CORNERS.map(([x, y, z]) => [x, y, z, 0.5 + x / 3.2, 1 - y / 1.8]), /fit no projector/],
    [[...slope, ...CORNERS].map((place) => [...place, random(), random()]), /do not agree/],
    [good.with(2, [0, 1, 0, 960, 540]), /point 3: u and v .* not pixels/],
    [good.with(7, [0, 1, 0, 0.5]), /point 8: expected \[x, y, z, u, v\]/],
    [good.with(0, [1e300, 1, 0, 0.5, 0.5]), /point 1: x, y and z are metres/],
    [Array(65).fill(good[0]), /at most 64 points/],
    ["many", /expected a list/],
  ])
    assert.match(await refusal({ resolution, points }), cause);
  assert.match(await refusal({ points: good }), /needs its "resolution"/);
  assert.match(await refusal({ resolution: [1920, 0], points: good }), /a width and a height/);
  assert.match(await refusal({ resolution, points: good, wall: "front" }), /wall/);
  assert.match(await refusal({ resolution, objects: [3] }), /an object's name/);
});

test("the example's projectors are where its comments say", async () => {
  const { projectors } = await runJson(["check", join(ROOT, "docs/examples/statue.jsonc")]).then(
    (result) => result.room ?? result,
  );
  const placed = (name) => projectors.find((one) => one.name === name).position;
  assertNear(distance(placed("statue-left"), [-1.7, 2.3, 1.8]), 0, 0.02);
  assertNear(distance(placed("statue-right"), [1.7, 2.3, 1.8]), 0, 0.02);
});

test("bad points from the tablet leave the saved calibration whole", async (t) => {
  const fixture = readFileSync(join(ROOT, "tests/fixtures/room/calibration-v2.json"), "utf8");
  const state = scratchFolder();
  const path = scratchFile("calibration.json", fixture, state);
  const show = scratchFile("show.json", {
    scenes: { still: { objects: { box: { shape: "box" } } } },
    room: { projectors: { statue: { resolution }, front: { wall: "front" } } },
  });
  const operator = await Client.connect(t, await serve(t, [show, "--state", state]), {
    token: OPERATOR,
  });
  const lensWhere = async (test) =>
    (await operator.message("lenses", ({ projectors }) => test(projectors.statue))).projectors
      .statue;
  const calibrate = (points, projector = "statue") =>
    operator.ask({ type: "calibrate", projector, correction: { points } });
  const save = () => operator.ask({ type: "save_calibration" });
  const saved = await lensWhere(() => true);
  assertNear(distance(saved.position, VIEW.position), 0, 0.005);

  const points = pinhole({ ...VIEW, position: [-2, 2, 2] }).pointsAt(CORNERS);
  for (const [bad, cause, suspects] of [
    [points.slice(0, 3), /too few/, []],
    [[...points.slice(4), [0, 1, 0.4, 0.5, 0.5], [0.1, 1, 0.4, 0.5, 0.5]], /one plane/, []],
    [moved(points, 4, 80), /point 5 is 80 pixels off/, [4]],
  ]) {
    await calibrate(bad);
    const lens = await lensWhere(({ problem = "" }) => cause.test(problem));
    assert.deepEqual([lens.corners, lens.suspects], [saved.corners, suspects]);
    const { message } = await save();
    assert.match(message, /not saved.*projector statue/);
    assert.match(message, cause);
    assert.equal(readFileSync(path, "utf8"), fixture);
  }
  assert.match((await calibrate([[1, 2]])).message, /points: point 1: expected/);
  assert.match((await calibrate(points, "front")).message, /does not place this projector/);
  operator.messages.length = 0;
  await operator.ask({ type: "revert_calibration" });
  assert.deepEqual(await lensWhere(({ problem }) => !problem), saved);

  await calibrate(points);
  await lensWhere(({ position }) => distance(position, [-2, 2, 2]) < 1e-4);
  assert.equal((await save()).type, "ok");
  const stored = JSON.parse(readFileSync(path, "utf8"));
  assert.equal(stored.version, 2);
  assertNear(distance(stored.projectors.statue.points.flat(), points.flat()), 0, 1e-12);
  await calibrate(undefined);
  await save();
  assert.equal(JSON.parse(readFileSync(path, "utf8")).version, 1);
});
