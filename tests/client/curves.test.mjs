// The geometry of pictures in rooms that are no boxes, from the server's own descriptions.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  PerspectiveCamera,
  Ray,
  Triangle,
  Vector2,
  Vector3,
} from "../../web_client/node_modules/three/build/three.module.js";
import { CubeFaces } from "../../web_client/room/cube_faces.ts";
import { Footprint } from "../../web_client/room/footprint.ts";
import { footprintGeometry } from "../../web_client/room/footprint_geometry.ts";
import { frameAll } from "../../web_client/room/framing.ts";
import { runJson, scratchFile } from "../support/fieldcast.mjs";
import { assertNear, seeded } from "../support/room.mjs";

async function footprints(room) {
  const { projectors, layout } = await runJson(["check", scratchFile("room.json", room)]);
  return Object.fromEntries(
    projectors.map((one) => {
      // `check` leaves out which wall it is.
      const wall = room.projectors[one.name].wall;
      return [one.name, new Footprint({ ...one, wall: wall && String(wall) }, layout)];
    }),
  );
}

const round = await footprints({
  dome: { radius: 4, base: 3 },
  projectors: {
    fisheye: { projection: "fisheye" },
    wide: { projection: "fisheye", field_of_view: 300, tilt: 25, heading: 40, up: [0.2, 0.9] },
    sphere: { projection: "equirectangular" },
    ring: { projection: "cylindrical" },
    part: { projection: "cylindrical", part: [2, 5], overlap: 0.5 },
    floor: { wall: "floor" },
  },
});
const { floor: _, ...curved } = round;
const bent = await footprints({
  // biome-ignore format: a plan
  outline: [[-2, -2], [8, -2], [8, 6], [5, 6], [5, 1], [2, 1], [2, 6], [-2, 6]],
  height: 3,
  projectors: {
    floor: { wall: "floor" },
    arms: { wall: "floor", up: [0, 0.5] },
    hidden: { wall: 4 },
  },
});

test("the chosen faces hold all of a curved picture, wherever the eye is", () => {
  const random = seeded(3);
  for (const [name, footprint] of Object.entries(curved)) {
    const { curve, screen } = footprint;
    const cube = new CubeFaces(curve, screen);
    for (let trial = 0; trial < 12; trial++) {
      const eye = curve.keepInFront(
        new Vector3(7 * random() - 3.5, 5 * random(), 7 * random() - 3.5),
      );
      cube.choose(eye, 800, 600);
      const drawn = cube.faces.filter(({ window }) => !window.isEmpty());
      for (let i = 0; i < 300; i++) {
        const [u, v] = [i % 5 ? random() : i % 2, random()];
        if (!footprint.covers(u, v)) continue;
        const direction = curve.pointAt(u, v).sub(eye);
        const [{ seen, window }] = drawn
          .map(({ toCamera, window }) => ({
            seen: direction.clone().applyMatrix3(toCamera),
            window,
          }))
          .sort((a, b) => a.seen.z - b.seen.z);
        const at = new Vector2(seen.x, seen.y).divideScalar(-seen.z);
        assert.ok(
          seen.z < 0 && window.containsPoint(at),
          `${name} from ${eye.toArray()}: ${u}, ${v}`,
        );
      }
    }
  }
});

test("no more faces are drawn than a picture needs", () => {
  for (const [name, height, faces, area] of [
    ["fisheye", 3, 5, 3],
    ["sphere", 3, 6, 6],
    ["ring", 1.5, 4, 4 * 0.375 * Math.SQRT2],
    ["part", 1.5, 1, 0.4],
  ]) {
    const cube = new CubeFaces(curved[name].curve, curved[name].screen);
    cube.choose(new Vector3(0, height, 0), 2000, 2000);
    const sizes = cube.faces.map(({ window }) => window.getSize(new Vector2()));
    assert.equal(sizes.filter(({ x }) => x > 0).length, faces, name);
    assertNear(sizes.reduce((sum, { x, y }) => sum + (x * y) / 4, 0) / area, 1, 0.1, name);
  }
});

test("a picture's mesh has its surface's area, and faces into the room", () => {
  for (const [footprint, expected, inside] of [
    [round.fisheye, 2 * Math.PI * 16, [0, 3, 0]],
    [round.ring, 2 * Math.PI * 12, [0, 1, 0]],
    [round.floor, Math.PI * 16, [0, 1, 0]],
    [bent.floor, 80 - 15, [0, 1, 0]],
    [bent.arms, 40 - 12, [0, 1, 0]],
    [bent.hidden, 15, [6, 1, 3]],
  ]) {
    const { index, attributes } = footprintGeometry(footprint);
    let area = 0;
    for (let i = 0; i < index.count; i += 3) {
      const triangle = new Triangle().setFromAttributeAndIndices(
        attributes.position,
        ...index.array.slice(i, i + 3),
      );
      const facing = triangle.isFrontFacing(triangle.a.clone().sub(new Vector3(...inside)));
      area += facing ? triangle.getArea() : -triangle.getArea();
    }
    assertNear(area / expected, 1, 0.003, footprint.projector.name);
  }
});

test("a finger reaches a hidden wall from its viewpoint, and a far floor from beyond the walls", () => {
  const [eye, ray] = [new Vector3(0, 1.6, 0), new Ray()];
  bent.hidden.aim(eye, bent.hidden.pointAt(0.3, 0.3), ray);
  assertNear(ray.origin.distanceTo(new Vector3(6.5, 1.6, 3.5)), 0, 1e-9);
  const point = new Vector3(7, 0, 5);
  const distance = bent.floor.aim(eye, point, ray);
  assertNear(ray.origin.x, 5.008, 0.001);
  assertNear(
    ray.distanceToPoint(point) + ray.at(distance, new Vector3()).distanceTo(point),
    0,
    1e-6,
  );
  assertNear(ray.direction.angleTo(point.sub(eye)), 0, 1e-6);
  assert.deepEqual([bent.floor.covers(0.9, 0.9), bent.floor.covers(0.55, 0.9)], [true, false]);
});

test("a framed view holds all points, and they fill it one way", () => {
  const random = seeded(5);
  for (const aspect of [0.5, 1, 1.6, 3]) {
    const points = Array.from(
      { length: 20 },
      () => new Vector3(9 * random(), random(), 3 * random()),
    );
    const camera = new PerspectiveCamera(42, aspect);
    const { position, target } = frameAll(
      points,
      new Vector3(4, 0, 1),
      new Vector3(1, 1, 2),
      camera,
    );
    camera.position.copy(position);
    camera.lookAt(target);
    camera.updateMatrixWorld();
    const reach = points.map((point) => point.project(camera));
    assertNear(
      Math.max(...reach.map(({ x, y }) => Math.max(Math.abs(x) / 0.92, Math.abs(y) / 0.86))),
      1,
      1e-6,
    );
  }
});
