import assert from "node:assert/strict";
import { test } from "node:test";
import {
  IcosahedronGeometry,
  Triangle,
  Vector3,
} from "../../web_client/node_modules/three/build/three.module.js";
import { ROUNDING_LIMIT, RoundedMesh } from "../../web_client/render/rounded_mesh.ts";

const reals = new IcosahedronGeometry(1, 2).attributes.position.array;
const sphere = { count: reals.length / 3, reals };

function trianglesOf(count) {
  return { count, integers: Int32Array.from({ length: 3 * count }, (_, i) => i % sphere.count) };
}

test("new vertices lie on the sphere, and the triangles face out and leave no crack", () => {
  const mesh = new RoundedMesh();
  mesh.update(sphere, sphere, trianglesOf(1));
  mesh.update(sphere, sphere, trianglesOf(sphere.count / 3));
  assert.equal(mesh.cornerCount, 4 * sphere.count);
  const point = (corner) => new Vector3().fromArray(mesh.places, 3 * mesh.corners[corner]);
  const name = (place) => place.toArray().map((value) => Math.round(1e4 * value));
  const edges = new Set();
  for (let corner = 0; corner < mesh.cornerCount; corner += 3) {
    const points = [0, 1, 2].map((k) => point(corner + k));
    assert.ok(new Triangle(...points).getNormal(new Vector3()).dot(points[0]) > 0.98);
    for (let k = 0; k < 3; k++) {
      assert.ok(Math.abs(points[k].length() - 1) < 0.001); // a chord's middle is 0.02 inside
      edges.add(`${name(points[k])} ${name(points[(k + 1) % 3])}`);
    }
  }
  for (const edge of edges) assert.ok(edges.has(edge.split(" ").reverse().join(" ")), edge);
});

test("a fine mesh is passed on as it is", () => {
  const mesh = new RoundedMesh();
  const triangles = trianglesOf(ROUNDING_LIMIT + 1);
  mesh.update(sphere, sphere, triangles);
  assert.deepEqual(mesh.places.subarray(0, 3 * mesh.vertexCount), reals);
  assert.deepEqual(
    mesh.corners.subarray(0, mesh.cornerCount),
    Uint32Array.from(triangles.integers),
  );
});
