import assert from "node:assert/strict";
import test from "node:test";
import {
  BoxGeometry,
  Mesh,
  PerspectiveCamera,
  PlaneGeometry,
  SphereGeometry,
  Vector3,
} from "../../web_client/node_modules/three/build/three.module.js";
import { findSlab, PlaneReflector } from "../../web_client/render/plane_reflector.ts";
import { isSolid } from "../../web_client/render/solid.ts";

function shapeOf(geometry) {
  geometry.computeBoundingSphere();
  const { array, count } = geometry.attributes.position;
  const points = Uint32Array.from({ length: count }, (_, vertex) => vertex);
  return { geometry, pointPositions: array, points, triangles: geometry.index.array };
}

test("sheets and thin slabs are flat, and balls, blocks and rods are not", () => {
  const tilted = findSlab(shapeOf(new BoxGeometry(2, 0.04, 3).rotateX(0.5)));
  assert.ok(Math.abs(tilted.normal.dot(new Vector3(0, Math.cos(0.5), Math.sin(0.5)))) > 0.99999);
  assert.ok(Math.abs(tilted.high - tilted.low - 0.04) < 1e-5);
  assert.ok(findSlab(shapeOf(new PlaneGeometry(5, 1))));
  for (const solid of [new SphereGeometry(), new BoxGeometry(), new BoxGeometry(9, 0.1, 0.1)])
    assert.equal(findSlab(shapeOf(solid)), null);
});

test("an off-axis camera finds a thing where its mirror image lies, from either side", () => {
  const mesh = new Mesh(new PlaneGeometry(9, 9));
  mesh.position.set(0, 0.5, 0);
  mesh.rotation.x = -Math.PI / 2;
  mesh.updateMatrixWorld();
  const slab = findSlab(shapeOf(mesh.geometry));
  const reflector = new PlaneReflector({ scenery: { glsl: "" } }, { mesh }, slab);
  for (const side of [1, -1]) {
    const camera = new PerspectiveCamera();
    camera.position.set(0.3, 0.5 + 1.2 * side, 2);
    camera.rotation.set(-0.4 * side, 0.2, 0.1);
    camera.updateMatrixWorld();
    camera.projectionMatrix.makePerspective(-0.03, 0.12, 0.04, -0.09, 0.1, 100);
    reflector.aim(camera);
    const drawn = (place) =>
      place.clone().applyMatrix4(reflector.patch.uniforms.uMirrorMatrix.value);

    const thing = new Vector3(0.2, 0.5 + 0.7 * side, -2);
    const image = new Vector3(0.2, 0.5 - 0.7 * side, -2);
    const onMirror = camera.position.clone().lerp(image, 1.2 / (1.2 + 0.7));
    const [seen, lookedUp] = [drawn(thing), drawn(onMirror)];
    assert.ok(Math.hypot(seen.x - lookedUp.x, seen.y - lookedUp.y) < 1e-6);
    assert.ok(seen.toArray().every((part) => Math.abs(part) < 1));
    assert.ok(drawn(thing.setY(0.5 - 0.01 * side)).z < -1, "what is behind the mirror is cut off");
    assert.ok(reflector.camera.matrixWorld.determinant() > 0, "triangles keep their winding");
  }
});

test("a tetrahedron is solid, but not with a face missing or inside out", () => {
  const pointPositions = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
  const faces = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3];
  const solid = (triangles) => isSolid({ pointPositions, points: [0, 1, 2, 3], triangles });
  assert.deepEqual([faces, faces.slice(3), [...faces].reverse()].map(solid), [true, false, false]);
});
