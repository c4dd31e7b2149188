import assert from "node:assert/strict";
import { test } from "node:test";
import {
  BufferAttribute,
  BufferGeometry,
  InstancedBufferGeometry,
  LineLoop,
  Mesh,
} from "../../web_client/node_modules/three/build/three.module.js";
import { paceSoftware } from "../../web_client/render/software_pacing.ts";

const SOFTWARE = "ANGLE (Mesa, llvmpipe (LLVM 15.0.6, 256 bits), OpenGL ES 3.2)";

/** What reaches a renderer of that name: the range of each call, and the number of flushes. */
function drawOn(name, object, group = null) {
  const seen = { ranges: [], flushes: 0 };
  const gl = {
    getExtension: () => null,
    getParameter: () => name,
    fenceSync() {},
    deleteSync() {},
    flush: () => seen.flushes++,
  };
  const renderer = {
    getContext: () => gl,
    renderBufferDirect: (...values) => seen.ranges.push(values[5] && { ...values[5] }),
  };
  paceSoftware(renderer);
  renderer.renderBufferDirect(null, null, object.geometry, object.material, object, group);
  return seen;
}

const indexed = (geometry) => geometry.setIndex(new BufferAttribute(new Uint32Array(30000), 1));

test("in software, a large mesh is drawn in whole triangles, each once and in order", () => {
  const whole = new Mesh(indexed(new BufferGeometry()));
  const copies = new Mesh(
    Object.assign(indexed(new InstancedBufferGeometry()), { instanceCount: 7 }),
  );
  for (const [mesh, group, first, end] of [
    [whole, null, 0, 30000],
    [whole, { start: 300, count: 20001 }, 300, 20301],
    [copies, null, 0, 30000],
  ]) {
    const { ranges, flushes } = drawOn(SOFTWARE, mesh, group);
    let next = first;
    for (const { start, count } of ranges) {
      assert.deepEqual([start, count % 3], [next, 0]);
      next += count;
    }
    assert.equal(next, end);
    assert.ok(flushes >= 4 && flushes >= ranges.length - 1);
  }
});

test("lines and blended instances stay one call, and a GPU is never flushed", () => {
  assert.deepEqual(drawOn(SOFTWARE, new LineLoop(indexed(new BufferGeometry()))).ranges, [null]);
  const blended = new Mesh(
    Object.assign(indexed(new InstancedBufferGeometry()), { instanceCount: 7 }),
  );
  blended.material.transparent = true;
  assert.deepEqual(drawOn(SOFTWARE, blended).ranges, [{ start: 0, count: 30000 }]);
  assert.deepEqual(drawOn("Apple GPU", new Mesh(indexed(new BufferGeometry()))), {
    ranges: [null],
    flushes: 0,
  });
});
