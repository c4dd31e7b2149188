// A simulated room as a lidar sees it. Places are [x, z] in metres, as on the floor of a room file.
const STRIDE_METRES = 1.3; // of two steps
const LEG_RADIUS = 0.06;

/** A person is a function from the room's seconds to circles [x, z, radius], with `at(seconds)`. */
function person(pose) {
  const legs = (seconds) => {
    const { x, z, dx = 0, dz = -1, walked = 0 } = pose(seconds);
    const swing = 0.25 * Math.sin((2 * Math.PI * walked) / STRIDE_METRES);
    return [-1, 1].map((side) => [
      x + side * (swing * dx - 0.1 * dz),
      z + side * (swing * dz + 0.1 * dx),
      LEG_RADIUS,
    ]);
  };
  return Object.assign(legs, { at: (seconds) => [pose(seconds).x, pose(seconds).z] });
}

export class LidarRoom {
  /** Change these at will. A box is [left, front, right, back], and a circle [x, z, radius]. */
  people = new Set();
  boxes = [];
  circles = [];

  /** `pace` makes its time run faster, which only a Hokuyo can tell the server. */
  constructor({ size = [10, 8], noise = 0.01, dropouts = 0.01, pace = 1 } = {}) {
    Object.assign(this, { size, noise, dropouts, pace, began: performance.now(), seed: 1 });
  }

  get seconds() {
    return (this.pace * (performance.now() - this.began)) / 1000;
  }

  /** Adds somebody who goes from place to place and stays at the last, or goes round for ever. */
  walk(places, { speed = 1.2, loops = false } = {}) {
    const path = loops ? [...places, places[0]] : places;
    const lengths = path.slice(1).map(([x, z], i) => Math.hypot(x - path[i][0], z - path[i][1]));
    const whole = lengths.reduce((a, b) => a + b, 0);
    const began = this.seconds;
    const walker = person((seconds) => {
      const walked = speed * Math.max(seconds - began, 0);
      let left = loops ? walked % whole : walked;
      for (const [i, length] of lengths.entries()) {
        const [dx, dz] = [0, 1].map((axis) => (path[i + 1][axis] - path[i][axis]) / length);
        if (left < length)
          return { x: path[i][0] + left * dx, z: path[i][1] + left * dz, dx, dz, walked };
        left -= length;
      }
      return { x: path.at(-1)[0], z: path.at(-1)[1] };
    });
    this.people.add(walker);
    return walker;
  }

  /** Adds somebody who stands. `people.delete()` takes them away. */
  stand(place) {
    return this.walk([place]);
  }

  random() {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed / 2147483647;
  }

  /** Millimetres, or 0 for no echo, for `count` beams from `first` degrees, anticlockwise. */
  scan({ position, heading }, first, step, count, seconds = this.seconds) {
    const [width, depth] = this.size;
    const boxes = [[-width / 2, -depth / 2, width / 2, depth / 2], ...this.boxes];
    const circles = [...this.circles, ...[...this.people].flatMap((legs) => legs(seconds))].map(
      ([x, z, radius]) => ({ x: x - position[0], z: z - position[1], radius }),
    );
    return Uint32Array.from({ length: count }, (_, beam) => {
      const angle = ((heading - first - beam * step) * Math.PI) / 180;
      const dx = Math.sin(angle);
      const dz = -Math.cos(angle);
      let range = Infinity;
      for (const box of boxes) range = Math.min(range, rangeToBox(position, dx, dz, box));
      for (const { x, z, radius } of circles) {
        const along = x * dx + z * dz;
        const inside = radius * radius - (x * dz - z * dx) ** 2;
        if (along > radius && inside > 0) range = Math.min(range, along - Math.sqrt(inside));
      }
      range += 2 * this.noise * (this.random() + this.random() + this.random() - 1.5);
      return range < 30 && this.random() > this.dropouts ? Math.max(1000 * range, 0) : 0;
    });
  }
}

function rangeToBox(from, dx, dz, box) {
  const x0 = (box[0] - from[0]) / dx;
  const x1 = (box[2] - from[0]) / dx;
  const z0 = (box[1] - from[1]) / dz;
  const z1 = (box[3] - from[1]) / dz;
  const enters = Math.max(Math.min(x0, x1), Math.min(z0, z1));
  const leaves = Math.min(Math.max(x0, x1), Math.max(z0, z1));
  return enters <= leaves && leaves > 0 ? (enters > 0 ? enters : leaves) : Infinity;
}
