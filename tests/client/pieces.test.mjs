// What a pass leaves out, and what it draws in place of the rest.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  Box3,
  Mesh,
  PerspectiveCamera,
  PlaneGeometry,
  Ray,
  SphereGeometry,
  Vector3,
} from "../../web_client/node_modules/three/build/three.module.js";
import { coarseningReady, MANNERS } from "../../web_client/render/coarsening.ts";
import { Skyline } from "../../web_client/render/landscape/skyline.ts";
import { currentLevel, LEVELS } from "../../web_client/render/level.ts";
import { partition } from "../../web_client/render/partition.ts";
import { Pieces } from "../../web_client/render/pieces.ts";
import { CameraSight, keptShare } from "../../web_client/render/sight.ts";
import { SketchShape } from "../../web_client/render/sketch_shape.ts";
import { seeded } from "../support/room.mjs";

await coarseningReady;

const SIDE = 100;
const heightAt = (x, z) => 2 * Math.sin(x / 9) * Math.cos(z / 7);

function hills(options = {}) {
  const geometry = new PlaneGeometry(SIDE, SIDE, 128, 128).rotateX(-Math.PI / 2);
  const { position } = geometry.attributes;
  for (let i = 0; i < position.count; i++)
    position.setY(i, heightAt(position.getX(i), position.getZ(i)));
  const mesh = new Mesh(geometry, []);
  return {
    mesh,
    pieces: new Pieces(mesh, { manner: MANNERS.land, materialOf: () => 0, ...options }),
  };
}

function looking(eye, target, field = 50) {
  const camera = new PerspectiveCamera(field, 1, 0.1, 1000);
  camera.position.set(...eye);
  camera.lookAt(...target);
  return camera;
}

/** The triangles that a pass would draw, each as three vertices. */
function drawn({ mesh, pieces }, camera) {
  pieces.select(new CameraSight().aim(camera));
  const { groups, index } = mesh.geometry;
  pieces.restore();
  return groups.flatMap(({ start, count }) =>
    Array.from({ length: count / 3 }, (_, i) => [
      ...index.array.subarray(start + 3 * i, start + 3 * i + 3),
    ]),
  );
}

function openEdges(triangles) {
  const open = new Set();
  for (const triangle of triangles) {
    triangle.forEach((from, k) => {
      const to = triangle[(k + 1) % 3];
      if (!open.delete(`${to} ${from}`)) open.add(`${from} ${to}`);
    });
  }
  return open.size;
}

test("a partition keeps every point once, in full and compact groups", () => {
  const random = seeded(1);
  const places = Float32Array.from({ length: 3 * 5000 }, (_, at) => (at % 3 === 1 ? 0 : random()));
  const groups = partition(
    places,
    Uint32Array.from({ length: 5000 }, (_, i) => i),
    32,
  );
  assert.equal(new Set(groups.flatMap((group) => [...group])).size, 5000);
  assert.deepEqual(
    groups.map(({ length }) => length),
    [...Array(156).fill(32), 8],
  );
  for (const group of groups) {
    const box = new Box3().setFromPoints(
      [...group].map((i) => new Vector3().fromArray(places, 3 * i)),
    );
    assert.ok(box.min.distanceTo(box.max) < 0.25);
  }
});

test("coarse pieces of any level leave no crack, and stay near the surface", () => {
  const land = hills();
  const { position } = land.mesh.geometry.attributes;
  const camera = looking([0, 30, 80], [0, 0, 0], 140);
  const counts = [1, 0.3, LEVELS[0].detail].map((detail) => {
    currentLevel.detail = detail;
    const sight = new CameraSight().aim(camera);
    const triangles = drawn(land, camera);
    for (const triangle of triangles) {
      const middle = triangle
        .reduce((sum, i) => sum.add(new Vector3().fromBufferAttribute(position, i)), new Vector3())
        .divideScalar(3);
      // The library's error is a mean over the surface, which a single place can exceed.
      const allowed = 3 * sight.tolerance(middle.distanceTo(camera.position));
      assert.ok(Math.abs(middle.y - heightAt(middle.x, middle.z)) < allowed);
    }
    assert.equal(openEdges(triangles), 4 * 128, "only the outline is open");
    return triangles.length;
  });
  assert.ok(
    counts[0] < 2 * 128 ** 2 && counts[1] < counts[0] && counts[2] < counts[1],
    `${counts}`,
  );
});

test("far pieces are drawn as one, and meet the near ones with no crack", () => {
  currentLevel.detail = 0.18;
  const land = hills();
  const camera = looking([0, 5, 75], [0, 0, 0], 170);
  assert.equal(openEdges(drawn(land, camera)), 4 * 128);
  land.pieces.select(new CameraSight().aim(camera));
  const calls = land.mesh.geometry.groups.length;
  assert.ok(calls > land.pieces.all.length / 8 && calls < land.pieces.all.length, `${calls} calls`);
});

test("two views from one eye draw all that they see, and the same where they overlap", () => {
  currentLevel.detail = 0.3;
  const [first, second] = [hills(), hills()];
  drawn(second, looking([40, 3, 40], [0, 0, 0])); // what it drew before makes no difference
  const all = new Set(drawn(first, looking([0, 8, 0], [0, 0, 1e-3], 175)).map(String));
  const camera = looking([0, 8, 0], [30, 0, -20]);
  const part = new Set(drawn(second, camera).map(String));
  assert.ok(part.size < all.size / 2);
  for (const triangle of part) assert.ok(all.has(triangle));
  const { position } = first.mesh.geometry.attributes;
  for (const triangle of all) {
    const { x, y, z } = new Vector3()
      .fromBufferAttribute(position, Number.parseInt(triangle, 10))
      .project(camera);
    if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) < 1) assert.ok(part.has(triangle));
  }
});

test("however many there are, all are kept at full detail and a fixed number at the lowest", () => {
  for (const count of [3000, 250000]) {
    const kept = LEVELS.map(({ detail }) => {
      currentLevel.detail = detail;
      return Math.round(count * keptShare(count, 1200));
    });
    assert.deepEqual([kept[0], kept.at(-1)], [1200, count]);
    assert.deepEqual(
      kept,
      kept.toSorted((a, b) => a - b),
    );
  }
  assert.equal(keptShare(0, 1200), 1);
});

test("the skyline hides only what a ray from the eye cannot reach", () => {
  const land = { size: [SIDE, 8, SIDE], side: SIDE, heightAt: (x, z) => 2 * heightAt(x, z) };
  const skyline = new Skyline(land);
  const eye = new Vector3(0, 1, 0);
  assert.ok(skyline.lookFrom(eye));
  const random = seeded(2);
  const isBlocked = (point) => {
    const ray = new Ray(eye, point.clone().sub(eye));
    const places = Array.from({ length: 400 }, (_, i) => ray.at(i / 400, new Vector3()));
    return places.some(({ x, y, z }) => y < land.heightAt(x, z));
  };
  let hidden = 0;
  for (let i = 0; i < 300; i++) {
    const min = new Vector3(140 * random() - 70, 12 * random() - 6, 140 * random() - 70);
    if (!skyline.hides(new Box3(min, min.clone().addScalar(3)))) continue;
    hidden++;
    for (let k = 0; k < 4; k++)
      assert.ok(isBlocked(new Vector3(3 * random(), 3, 3 * random()).add(min)));
  }
  assert.ok(hidden > 60, `only ${hidden} are hidden`);
  assert.ok(!skyline.lookFrom(new Vector3(0, -1, 0)));
});

test("an eye that stands still loses only triangles that it cannot see, and gets them back as it moves", () => {
  currentLevel.detail = 1;
  const skyline = new Skyline({ size: [SIDE, 4, SIDE], side: SIDE, heightAt });
  const [land, plain] = [hills({ occluder: skyline }), hills()];
  const { position } = land.mesh.geometry.attributes;
  for (const eye of [
    [0, 0.5, 0],
    [-14, -1, 2],
  ]) {
    const camera = looking(eye, [30, 0, 5], 100);
    const picture = () => {
      skyline.nextPicture();
      skyline.lookFrom(camera.position);
      return new Set(drawn(land, camera).map(String));
    };
    const [moving, still] = [picture(), picture()];
    assert.ok(still.size < 0.8 * moving.size, `${still.size} of ${moving.size}`);
    for (const triangle of drawn(plain, camera)) {
      if (still.has(String(triangle)) || !moving.has(String(triangle))) continue;
      const corner = new Vector3().fromBufferAttribute(position, triangle[0]);
      const place = new Vector3();
      let share = 0;
      while (
        share < 1 &&
        place.lerpVectors(camera.position, corner, share).y > heightAt(place.x, place.z)
      )
        share += 0.005;
      assert.ok(share < 0.99, `${corner.toArray()} can be seen from ${eye}`);
    }
  }
});

test("a sketch is exact from near, and from afar keeps its outline with far fewer triangles", () => {
  const { attributes, index } = new SphereGeometry(0.5, 32, 18);
  const vertices = new Int16Array(8 * attributes.position.count).map((_, at) =>
    at % 8 < 3 ? 32767 * attributes.position.getComponent(at >> 3, at % 8) : 0,
  );
  const shape = new SketchShape({
    vertices,
    triangles: index.array,
    colors: new Uint8ClampedArray(60),
    width: 5,
    height: 3,
  });
  assert.deepEqual([...shape.within(0.01).index.array], [...index.array]);
  const far = shape.within(0.1).index.array;
  assert.ok(far.length < index.count / 3, `${far.length / 3} triangles`);
  for (let at = 0; at < far.length; at += 3) {
    const middle = new Vector3();
    for (const vertex of far.subarray(at, at + 3))
      middle.add(new Vector3().fromBufferAttribute(attributes.position, vertex));
    assert.ok(middle.length() / 3 > 0.42);
  }
});
