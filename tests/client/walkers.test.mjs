// The preview's simulated walkers, with no browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Walkers } from "../../web_client/room/walkers.ts";

const ring = Array.from({ length: 48 }, (_, i) => [
  4 * Math.cos((i * Math.PI) / 24),
  4 * Math.sin((i * Math.PI) / 24),
]);
const inBox = (x, z, [left, front, right, back]) =>
  Math.min(x - left, right - x, z - front, back - z);
// Each has its own formula for how far a place is from the walls, at the least.
// biome-ignore format: a table
const ROOMS = {
  box: { corners: [[-3, -2], [3, -2], [3, 2], [-3, 2]], centre: [0, 0],
    depth: (x, z) => inBox(x, z, [-3, -2, 3, 2]) },
  cylinder: { corners: ring, centre: [0, 0], depth: (x, z) => 4 - Math.hypot(x, z) },
  "an L": { corners: [[0, 0], [9, 0], [9, 3], [3, 3], [3, 9], [0, 9]], centre: [1.7, 1.7],
    depth: (x, z) => Math.min(inBox(x, z, [0, 0, 9, 9]), Math.hypot(Math.max(3 - x, 0), Math.max(3 - z, 0))) },
};

for (const [name, room] of Object.entries(ROOMS))
  test(`in ${name}, walkers get about, pause, and keep off the walls and each other`, () => {
    const walkers = new Walkers(room);
    walkers.setCount(8);
    const cells = walkers.all.map(() => new Set());
    let [standing, samples] = [0, 0];
    let before = walkers.takeEvents();
    for (let step = 0; step < 1200; step++) {
      walkers.advance(0.1);
      const now = walkers.takeEvents();
      for (const [i, { position }] of now.entries()) {
        const from = (other) =>
          Math.hypot(position[0] - other.position[0], position[2] - other.position[2]);
        assert.ok(room.depth(position[0], position[2]) > 0.25, `${position} is in a wall`);
        assert.ok(Math.min(...now.slice(i + 1).map(from)) > 0.45, "two collide");
        assert.ok(from(before[i]) < 0.2, "one runs");
        cells[i].add(`${Math.floor(position[0])} ${Math.floor(position[2])}`);
        standing += from(before[i]) < 0.01;
        samples++;
      }
      before = now;
    }
    assert.ok(standing > 0.08 * samples && standing < 0.5 * samples, `${standing / samples} stand`);
    for (const visited of cells) assert.ok(visited.size >= 15, `only ${visited.size} m² are seen`);
  });

test("walkers go round a real person, and those who are taken away say so once", () => {
  const walkers = new Walkers(ROOMS.box);
  walkers.setCount(3);
  const real = [{ place: [0, 0], velocity: [0, 0] }];
  walkers.advance(1, real);
  for (let step = 0; step < 600; step++) {
    walkers.advance(0.1, real);
    for (const { place } of walkers.all) assert.ok(Math.hypot(...place) > 0.45);
  }
  walkers.setCount(1);
  const gone = () => walkers.takeEvents().flatMap((event) => (event.gone ? [event.id] : []));
  assert.deepEqual([gone(), gone()], [["walker 2", "walker 3"], []]);
});
