// SGCT's curved set-ups and MPCDI, as `check` reads them.
import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import { Euler, Vector3 } from "../../web_client/node_modules/three/build/three.module.js";
import { run, runJson, sample, scratchFile } from "../support/fieldcast.mjs";
import { assertNear } from "../support/room.mjs";
import { FRUSTUM, greyPng, mpcdiXml, pfm, zip } from "../support/room_files.mjs";

const RADIANS = Math.PI / 180;
const check = (name, content, folder) => runJson(["check", scratchFile(name, content, folder)]);
const sgct = (...projections) => ({
  nodes: [{ windows: projections.map((projection) => ({ viewports: [{ projection }] })) }],
  users: [{ pos: { x: 1, y: 2, z: 3 } }],
});
const plainWarp = pfm(4, 3, (x, y) => [x, 1 - y]);
const withFiles = {
  id: "a",
  frustum: FRUSTUM,
  files: { geometryWarpFile: { path: "maps\\a.pfm" }, alphaMap: { path: "a.png" } },
};
const parts = {
  "mpcdi.xml": mpcdiXml("3d", withFiles),
  "maps/a.pfm": plainWarp,
  "a.png": greyPng(128),
};

function assertAllNear(found, expected) {
  assert.equal(found.flat(2).length, expected.flat(2).length);
  for (const [i, value] of found.flat(2).entries())
    assertNear(value, expected.flat(2)[i], 1e-5, `${found}:`);
}

async function assertRefused(path, pattern) {
  const { status, stderr } = await run(["check", path]);
  assert.equal(status, 1, stderr);
  assert.match(stderr, pattern);
}

test("SGCT's curved projections lie round its user", async () => {
  const setUp = sgct(
    { type: "FisheyeProjection", fov: 200, tilt: 27, crop: { top: 0.25 }, keepaspectratio: false },
    { type: "FisheyeProjection", diameter: 10, offset: { x: 0.1, y: 0.2, z: 0.4 } },
    { type: "CylindricalProjection", rotation: 30, heightoffset: -0.25, radius: 4 },
    { type: "EquirectangularProjection" },
  );
  const folder = dirname(scratchFile("dome.json", setUp));
  const { projectors } = await check(
    "room.json",
    { import: "dome.json", offset: [0, 1, 0] },
    folder,
  );
  const [cropped, moved, cylinder, sphere] = projectors.map(({ curve }) => curve);
  assert.deepEqual(
    [cropped.tilt, cropped.field_of_view, cropped.across, cropped.up, cropped.stretch],
    [27, 200, [-100, 100], [-100, 50], true],
  );
  assertAllNear([moved.radius, moved.centre], [5, [0.5, 1, 4]]);
  assert.deepEqual([cylinder.heading, cylinder.up, cylinder.centre], [-30, [-1, 3], [1, 3, 3]]);
  assert.deepEqual(
    [sphere.projection, ...sphere.across, ...sphere.up],
    ["equirectangular", -180, 180, -90, 90],
  );
  for (const [projection, pattern] of [
    [{ type: "FisheyeProjection", fov: 400 }, /:\d+: .*projection.fov: .*from 1 to 360, got 400/],
    [{ type: "FisheyeProjection", crop: { left: 0.5, right: 0.5 } }, /crop: .*under a millimetre/],
    [{ type: "FisheyeProjection", offset: { x: 0, y: 1, z: 0 } }, /offset: .*inside it/],
    [{ type: "CylindricalProjection", radius: "4" }, /radius: expected a number/],
  ])
    await assertRefused(scratchFile("dome.json", sgct(projection)), pattern);
});

test("MPCDI's frustums with one apex are views from the eye", async () => {
  const frustum = { yaw: 70, pitch: 20, roll: 10, ...FRUSTUM, leftAngle: -20, downAngle: 5 };
  // Z is up in this frame, and Y ahead.
  const coordinateFrame = {
    posx: 100,
    posy: 200,
    posz: 150,
    yawy: 0,
    yawz: -1,
    rolly: 1,
    rollz: 0,
  };
  const files = { geometryWarpFile: { path: "a.pfm", geometricUnit: "cm" } };
  const folder = dirname(scratchFile("a.pfm", plainWarp));
  const region = { id: "Süd", frustum, coordinateFrame, files };
  const xml = mpcdiXml("3d", region, region, { ...region, id: "a/b" });
  const { eye, projectors } = await check("room.mpcdi.xml", xml, folder);
  assertAllNear(eye, [1, 1.5, -2]);
  assert.deepEqual(
    projectors.map(({ name, position }) => position ?? name),
    ["Süd", "region2", "region3"],
  );
  const turn = new Euler(20 * RADIANS, -70 * RADIANS, -10 * RADIANS, "YXZ");
  const corner = (x, y) =>
    new Vector3(Math.tan(x * RADIANS), Math.tan(y * RADIANS), -1)
      .applyEuler(turn)
      .multiplyScalar(10)
      .add(new Vector3(...eye))
      .toArray();
  assertAllNear(projectors[0].corners, [corner(-20, 5), corner(45, 5), corner(-20, 45)]);
  for (const saved of [
    Buffer.from(`\ufeff${xml}`, "utf16le"),
    Buffer.from(xml.replace("UTF-8", "windows-1252"), "latin1"),
    `\r\n${xml
      .replaceAll("\n", "\r\n")
      .replace(/<yaw>70/g, "<yaw>\n  70,0 ")
      .replaceAll("leftAngle", "LeftAngle")}`,
  ])
    assert.deepEqual((await check("other.xml", saved, folder)).projectors, projectors);
});

test("MPCDI's flat regions share the front wall", async () => {
  const xml = mpcdiXml("2d", { id: "a", attributes: 'x="0.5" y="0" xsize="0.5" ySize="0.75"' });
  const folder = dirname(scratchFile("wall.mpcdi", zip({ "mpcdi.xml": xml })));
  const room = await check("room.json", { size: [8, 4, 6], import: "wall.mpcdi" }, folder);
  assertAllNear(room.projectors[0].corners, [0, 1, -3, 4, 1, -3, 0, 4, -3]);
  assert.deepEqual(room.layout.lit.walls, [true, false, false, false]);
});

test("a package is read also if its folder was zipped", async () => {
  const inFolder = Object.entries(parts).map(([name, data]) => [
    `Hall/${name.toUpperCase()}`,
    data,
  ]);
  for (const files of [parts, Object.fromEntries(inFolder)])
    assert.equal((await check("hall.mpcdi", zip(files))).projectors[0].name, "a");
});

test("a damaged or oversized package is named", async () => {
  const whole = zip(parts);
  const flipped = Buffer.from(whole);
  flipped[whole.indexOf("maps/a.pfm") + 20] ^= 0x10;
  const { "a.png": _, ...withoutMask } = parts;
  for (const [content, pattern] of [
    [whole.subarray(0, whole.length - 30), /hall.mpcdi: .*damaged or cut short/],
    ["", /hall.mpcdi: this is no ZIP archive/],
    [flipped, /projector a: mesh: .*hall.mpcdi: "maps\/a.pfm" in the ZIP archive is damaged/],
    [zip(parts, { "a.png": 10 }), /"a.png" in the ZIP archive is damaged/],
    [zip(parts, { "a.png": 2e8 }), /"a.png" .* too large: .*200.0 MB, and the limit is 128 MB/],
    [zip(parts, { "mpcdi.xml": 5e6 }), /"mpcdi.xml" .* too large/],
    [zip({ ...parts, more: "" }, { more: 3e9 }), /hall.mpcdi: .*too large: it unpacks to 3000 MB/],
    [zip(withoutMask), /blend_mask: .*has no "a.png"/],
    [zip({ other: "" }), /has no "mpcdi.xml"/],
    [
      zip({ ...parts, "maps/a.pfm": plainWarp.subarray(0, 50) }),
      /hall.mpcdi: maps\/a.pfm: .*cut short/,
    ],
    [zip({ "mpcdi.xml": "<MPCDI>\n<display>" }), /hall.mpcdi: mpcdi.xml:2: the XML cannot be read/],
  ])
    await assertRefused(scratchFile("hall.mpcdi", content), pattern);
  const huge = scratchFile("huge.mpcdi", whole);
  truncateSync(huge, 2.1e9);
  await assertRefused(huge, /huge.mpcdi: .*too large; the limit is 2000 MB/);
});

test("a bad description is refused with its line", async () => {
  const turned = (more) => mpcdiXml("3d", { id: "a", frustum: { ...FRUSTUM, ...more } });
  for (const [xml, pattern] of [
    [turned({ yaw: "north" }), /a.xml:8: yaw: expected a number, got "north"/],
    [turned({ yaw: "nan" }), /a.xml:8: yaw: expected a number/],
    [turned({ upAngle: 90 }), /a.xml:4: <downAngle> must be less than <upAngle>, and both within/],
    [turned({ leftAngle: 45 }), /<leftAngle> must be less than <rightAngle>/],
    [mpcdiXml("3d", { id: "a", frustum: { yaw: 0 } }), /a.xml:4: <leftAngle> is missing/],
    [mpcdiXml("3d", { id: "a" }), /a.xml:3: the region has no <frustum>/],
    [mpcdiXml("a3", withFiles), /a.xml:2: the profile "a3" is not supported/],
    [mpcdiXml("3d", withFiles), /projector a: mesh: .*maps\/a.pfm/],
    [mpcdiXml("3d"), /needs a <region>/],
    [mpcdiXml("2d", ...Array(129).fill({ id: "a" })), /at most 128 projectors/],
    ["<Cluster/>", /a.xml:1: this XML is not MPCDI/],
    ['<!DOCTYPE a [<!ENTITY b "c">]><MPCDI>&b;</MPCDI>', /definitions of its own/],
    ["<a>".repeat(40), /too many within one another/],
  ])
    await assertRefused(scratchFile("a.xml", xml), pattern);
});

test("other people's curved set-ups, warps and MPCDI", async (t) => {
  if (!sample(t, "rooms")) return;
  const read = (name) => runJson(["check", sample(t, `rooms/${name}`)]);
  for (const [name, projection] of Object.entries({
    single_fisheye: "fisheye",
    single_cylindrical: "cylindrical",
    single_equirectangular: "equirectangular",
    spherical_mirror: "fisheye",
  })) {
    const { projectors } = await read(`${name}.json`);
    assert.deepEqual(
      projectors.map(({ curve }) => curve.projection),
      [projection],
    );
  }
  const mesh = await read("mesh/surface1.pfm");
  assert.deepEqual([mesh.columns, mesh.rows], [100, 100]);
  // Six projectors stand round a cube, and each faces it.
  const { projectors } = await read("cube.mpcdi.xml");
  assert.equal(projectors.length, 6);
  for (const { position, corners } of projectors) {
    const from = new Vector3(...position);
    const middle = new Vector3(...corners[1]).lerp(new Vector3(...corners[2]), 0.5);
    assert.ok(middle.sub(from).angleTo(from.negate()) < 10 * RADIANS);
  }
});
