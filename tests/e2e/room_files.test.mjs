// Rooms as `check` reads them. three.js gives the rotations to compare with.
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { test } from "node:test";
import {
  Euler,
  Quaternion,
  Vector3,
} from "../../web_client/node_modules/three/build/three.module.js";
import { run, runJson, sample, scratchFile, sphereShow } from "../support/fieldcast.mjs";

const RADIANS = Math.PI / 180;
const check = (json) => runJson(["check", scratchFile("room.json", json)]);
const xyz = (x, y, z) => ({ x, y, z });
const sgct = (...viewports) => ({ version: 1, nodes: [{ windows: [{ viewports }] }] });

function assertNear(found, expected) {
  const [a, b] = [found.flat(2), expected.flat(2)];
  assert.equal(a.length, b.length);
  assert.ok(
    a.every((value, i) => Math.abs(value - b[i]) < 1e-6),
    `${a} is not ${b}`,
  );
}

async function assertRefused(path, pattern) {
  const { status, stderr } = await run(["check", path]);
  assert.equal(status, 1, stderr);
  assert.match(stderr, pattern);
}

test("a show with no room gets four walls and a floor", async () => {
  const { eye, projectors } = await runJson(["check", sphereShow()]);
  assert.deepEqual(eye, [0, 1.6, 0]);
  assert.deepEqual(
    projectors.map(({ name }) => name),
    ["front", "right", "back", "left", "floor"],
  );
});

test("the faces of a box are as the audience sees them, in the file's order", async () => {
  const faces = {
    left: "-3,0,2 -3,0,-2 -3,3,2",
    ceiling: "-3,3,-2 3,3,-2 -3,3,2",
    front: "-3,0,-2 3,0,-2 -3,3,-2",
    floor: "-3,0,2 3,0,2 -3,0,-2",
    back: "3,0,2 -3,0,2 3,3,2",
    right: "3,0,-2 3,0,2 3,3,-2",
  };
  const projectors = Object.fromEntries(Object.keys(faces).map((wall) => [wall, { wall }]));
  const room = { size: [6, 3, 4], eye: [1, 1.2, 0], projectors };
  const beside = dirname(sphereShow({}, { room: "room.json" }));
  const paths = [
    sphereShow({}, { room }),
    scratchFile("room.json", { room }, beside),
    `${beside}/show.json`,
    scratchFile("room.json", room),
  ];
  for (const path of paths) {
    const found = await runJson(["check", path]);
    assert.deepEqual(found.eye, room.eye);
    assert.deepEqual(
      found.projectors.map(({ name, corners }) => [name, corners.join(" ")]),
      Object.entries(faces),
    );
  }
});

test("projectors share a wall by parts or by shares", async () => {
  const part = (number) => ({ wall: "front", part: [number, 3], overlap: 0.5 });
  const { projectors } = await check({
    size: [8, 2, 4],
    projectors: {
      a: part(1),
      b: part(2),
      c: part(3),
      d: { wall: "front", across: [0.5, 1], up: [0.25, 1] },
    },
  });
  assertNear(
    projectors.map(({ corners }) => [corners[0][0], corners[1][0], corners[0][1]]),
    [
      [-4, -1, 0],
      [-1.5, 1.5, 0],
      [1, 4, 0],
      [0, 4, 0.5],
    ],
  );
});

test("SGCT fields of view turn the right way at any heading", async () => {
  const fov = { left: 30, right: 45, down: 10, up: 20, distance: 2 };
  const tan = (degrees) => 2 * Math.tan(degrees * RADIANS);
  const plane = [
    [-tan(30), -tan(10)],
    [tan(45), -tan(10)],
    [-tan(30), tan(20)],
  ];
  const viewports = [];
  const expected = [];
  for (const [yaw, pitch, roll] of [
    [0, 0, 0],
    [90, 0, 0],
    [180, 0, 0],
    [-135, 25, 10],
    [40, -90, 70],
  ]) {
    const turn = new Quaternion().setFromEuler(
      new Euler(pitch * RADIANS, -yaw * RADIANS, -roll * RADIANS, "YXZ"),
    );
    for (const orientation of [
      { yaw, pitch, roll },
      { ...xyz(turn.x, turn.y, turn.z), w: turn.w },
    ]) {
      viewports.push({
        projection: { type: "PlanarProjection", fov, orientation, offset: xyz(1, 2, 3) },
      });
      expected.push(
        plane.map(([x, y]) =>
          new Vector3(x, y, -2)
            .applyQuaternion(turn)
            .add(xyz(1, 2, 3))
            .toArray(),
        ),
      );
    }
  }
  const { projectors } = await check({ ...sgct(...viewports), users: [{ pos: xyz(1, 2, 3) }] });
  assertNear(
    projectors.map(({ corners }) => corners),
    expected,
  );
});

test("an imported set-up can be moved into the world", async () => {
  const projection = {
    type: "ProjectionPlane",
    lowerleft: xyz(-1, -1, -2),
    upperleft: xyz(-1, 1, -2),
    upperright: xyz(3, 1, -2),
  };
  const folder = dirname(scratchFile("cave.json", sgct({ projection })));
  const found = await runJson([
    "check",
    scratchFile("room.json", { import: "cave.json", offset: [0, 1.5, 0] }, folder),
  ]);
  assert.deepEqual(found.eye, [0, 1.5, 0]);
  assert.deepEqual(found.projectors, [
    {
      name: "node1-window1",
      corners: [
        [-1, 0.5, -2],
        [3, 0.5, -2],
        [-1, 2.5, -2],
      ],
    },
  ]);
});

test("SGCT's stereo modes are kept, or named in a warning", async () => {
  const projection = { type: "PlanarProjection", fov: { hfov: 80, vfov: 50 } };
  const modes = {
    none: undefined,
    side_by_side: "side-by-side",
    side_by_side_inverted: "side-by-side-inverted",
    top_bottom: "top-bottom",
    top_bottom_inverted: "top-bottom-inverted",
    checkerboard_inverted: undefined,
  };
  const windows = Object.keys(modes).map((stereo) => ({ stereo, viewports: [{ projection }] }));
  const path = scratchFile("cave.json", { version: 1, nodes: [{ windows }] });
  const { stdout, stderr } = await run(["check", path, "--json"]);
  assert.deepEqual(
    JSON.parse(stdout).projectors.map(({ stereo }) => stereo),
    Object.values(modes),
  );
  assert.match(stderr, /^warning: .*windows\[5\].stereo: "checkerboard_inverted" is not .*\n$/);
});

test("SGCT's own samples", async (t) => {
  if (!sample(t, "rooms")) return;
  const read = (name) => runJson(["check", sample(t, `rooms/${name}`)]);
  const kinect = await read("Kinect.json");
  assert.deepEqual(kinect.eye, [0, 0, 1.5]);
  assertNear(
    kinect.projectors.map(({ corners }) => corners),
    [
      [-1.778, -1, 0],
      [1.778, -1, 0],
      [-1.778, 1, 0],
    ],
  );
  assert.equal((await read("multi_window.json")).projectors.length, 5);
  assert.equal((await read("two_nodes.json")).projectors.length, 2);
  const mesh = await read("standard_16x9.data");
  assert.deepEqual([mesh.columns, mesh.rows], [100, 60]);
});

test("a bad room is refused with its place and cause", async () => {
  const cases = [
    ['"a": {"corners": [[0,0,0],[1,1,1],[3,3,3]]}', /:2: projectors.a: .*one line/],
    ['"a": {"corners": [[0,0,0],[1,1,1]]}', /:2: projectors.a: .*three points/],
    ['"a": {"wall": "front"},\n"a": {"wall": "left"}', /:3: projectors.a: .*twice/],
    ['"a": {"wall": "frnt"}', /:2: projectors.a.wall: .*did you mean "front"/],
    ['"a": {}', /:2: projectors.a: .*either "wall" or "corners"/],
    ['"a": {"wall": "left", "part": [3, 2]}', /:2: projectors.a: "part"/],
    ['"a": {"wall": "left", "part": [1, 2], "overlap": 9}', /:2: .*overlap by at most 3.6/],
    ['"a": {"wall": "left", "across": [1, 0]}', /:2: .*"across"/],
    ['"a": {"wall": "left", "blend_mask": "room.json"}', /projector a: blend_mask: .*not a PNG/],
    [
      Array.from({ length: 129 }, (_, i) => `"p${i}": {"wall": "left"}`).join(),
      /p128: .*at most 128/,
    ],
  ];
  for (const [text, pattern] of cases)
    await assertRefused(scratchFile("room.json", `{"projectors": {\n${text}}}`), pattern);
  const roomKeys = ["size", "eye", "eye_separation", "import", "offset", "projectors"];
  const keys = ["wall", "corners", "across", "up", "part", "overlap", "stereo", "mesh"];
  for (const key of roomKeys)
    await assertRefused(
      scratchFile("room.json", { room: { [key]: [null] } }),
      RegExp(`room.${key}: `),
    );
  for (const key of keys)
    await assertRefused(
      scratchFile("room.json", { projectors: { a: { [key]: [null] } } }),
      RegExp(`a.${key}: `),
    );
  const planar = (fov, more) => sgct({ projection: { type: "PlanarProjection", fov }, ...more });
  for (const [json, pattern] of [
    [
      sgct({ projection: { type: "CubemapProjection" } }),
      /:\d+: nodes\[0\].windows\[0\].viewports\[0\].projection.type: .*"CubemapProjection" is not supported/,
    ],
    [planar({ hfov: 180, vfov: 50 }), /fov: .*less than 90°/],
    [planar({ hfov: 80 }), /fov: "down" is missing/],
    [planar({ hfov: 80, vfov: 50 }, { mesh: "warp.obj" }), /mesh: "warp.obj" is not supported/],
    [sgct(), /needs a viewport/],
  ])
    await assertRefused(scratchFile("cave.json", json), pattern);
});

test("a bad warp mesh is refused with its line", async () => {
  const nodes = "-1 -1 0 0 1\n1 -1 1 0 1\n-1 1 0 1 1\n";
  for (const [text, pattern] of [
    [`2\n2 2\n${nodes}`, /warp.data:5: .*short.* 3 of its 4 nodes/],
    [`2\n2 2\n${nodes}1 1 1 1`, /warp.data:6: a number is missing/],
    [`2\n2 2\n${nodes}1 1 nan 1 1`, /warp.data:6: nan is not a number/],
    [`2\n2 2\n${nodes}${nodes}`, /warp.data:7: .*more than 2 × 2/],
    [`1\n2 2\n${nodes}`, /warp.data:1: .*polar/],
    ["2\n90000 90000\n", /warp.data:2: .*2 to 1024/],
    ["", /warp.data: .*empty/],
  ])
    await assertRefused(scratchFile("warp.data", text), pattern);
});
