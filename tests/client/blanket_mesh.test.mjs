import assert from "node:assert/strict";
import { test } from "node:test";
import { buildBlanket, LIP_RINGS } from "../../web_client/render/blanket_mesh.ts";

/** Unit cells on the plane y = x / 2, wherever `has` says. */
function cellsWhere(has) {
  const places = [];
  for (let z = -20; z <= 20; z++)
    for (let x = -20; x <= 20; x++) if (has(x, z)) places.push([x, z]);
  const indices = new Map(places.map((place, index) => [`${place}`, index]));
  const at = (x, z) => indices.get(`${x},${z}`) ?? -1;
  return {
    width: 1,
    points: Float32Array.from(places.flatMap(([x, z]) => [x, x / 2, z])),
    neighbours: Int32Array.from(
      places.flatMap(([x, z]) => [at(x - 1, z), at(x + 1, z), at(x, z - 1), at(x, z + 1)]),
    ),
  };
}

test("a round patch has a smooth outline on its slope, with lips that point outwards", () => {
  const { positions, lips, slopes } = buildBlanket(cellsWhere((x, z) => Math.hypot(x, z) < 12.3));
  let outline = 0;
  for (let vertex = 0; 4 * vertex < lips.length; vertex++) {
    if (lips[4 * vertex + 2] !== 1) continue;
    const [x, y, z] = positions.subarray(3 * vertex);
    const radius = Math.hypot(x, z);
    assert.ok(Math.abs(radius - 12.3) < 0.35, `a radius of ${radius}`);
    assert.ok((lips[4 * vertex] * x + lips[4 * vertex + 1] * z) / radius > 0.95);
    assert.ok(Math.abs(y - x / 2) < 1e-4 && Math.abs(slopes[2 * vertex] - 0.5) < 1e-6);
    outline++;
  }
  assert.equal(outline, 4 * 25);
});

test("any patch is wound one way, and is open only under its lips", () => {
  let seed = 1;
  const cells = cellsWhere(() => {
    seed = (seed * 48271) % 2147483647;
    return seed % 10 < 6;
  });
  const { triangles, lips, positions, near } = buildBlanket(cells);
  const sides = Array.from(triangles, (from, at) => [
    from,
    triangles[at % 3 === 2 ? at - 2 : at + 1],
  ]);
  const all = new Set(sides.map(String));
  assert.equal(all.size, sides.length);
  const open = sides.filter(([from, to]) => !all.has(`${to},${from}`));
  assert.equal(open.length, cells.neighbours.filter((next) => next < 0).length);
  assert.ok(open.flat().every((vertex) => lips[4 * vertex + 2] === LIP_RINGS));
  assert.ok(positions.every(Number.isFinite) && near.every((cell) => cell >= 0));
});
