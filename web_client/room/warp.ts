// Where a point of the picture lands on the output: moved by the grid, and then by the corner pin.
import { Matrix3, Vector3 } from "three";
import type { Point } from "./messages.ts";

export const FULL_CORNERS: Point[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** The projective map of the unit square onto four corners. */
export function cornerPin(corners: Point[] = FULL_CORNERS): Matrix3 {
  const [a, b, c, d] = corners.map(([x, y]) => new Vector3(x, y, 1));
  // Weights that make the corners a parallelogram in homogeneous coordinates: b + d = a + c.
  const columns = (p: Vector3, q: Vector3, r: Vector3): Matrix3 =>
    new Matrix3().fromArray([...p, ...q, ...r]);
  const weights = a.clone().applyMatrix3(columns(b, d, c.clone().negate()).invert());
  return columns(b.multiplyScalar(weights.x).sub(a), d.multiplyScalar(weights.y).sub(a), a);
}

export function project(matrix: Matrix3, [x, y]: Point): Point {
  const point = new Vector3(x, y, 1).applyMatrix3(matrix);
  return [point.x / point.z, point.y / point.z];
}

/** As the server demands: no dent, no crossing, and no three on a line. */
export function isConvex(corners: Point[]): boolean {
  const turns = corners.map((a, i) => {
    const [b, c] = [corners[(i + 1) % 4], corners[(i + 2) % 4]];
    return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
  });
  return Math.min(...turns) > 1e-3 || Math.max(...turns) < -1e-3;
}

/** A Catmull-Rom spline through `count` evenly spaced values, which runs on straight at its ends. */
export function spline(count: number, value: (index: number) => number, at: number): number {
  const first = Math.max(0, Math.min(Math.floor(at * (count - 1)), count - 2));
  const t = at * (count - 1) - first;
  const b = value(first);
  const c = value(first + 1);
  const leaving = first > 0 ? (c - value(first - 1)) / 2 : c - b;
  const arriving = first + 2 < count ? (value(first + 2) - b) / 2 : c - b;
  if (t < 0 || t > 1) return b + t * (c - b);
  return b + t * (c - b) + t * (1 - t) * ((1 - t) * (leaving - c + b) - t * (arriving - c + b));
}

/** Passes through each of the grid's offsets, with no kinks between. */
export function gridOffset(
  grid: Point[][] | undefined,
  x: number,
  y: number,
  axis: number,
): number {
  if (!grid) return 0;
  return spline(
    grid.length,
    (row) => spline(grid[0].length, (column) => grid[row][column][axis], x),
    y,
  );
}

export function bend(grid: Point[][] | undefined, [x, y]: Point): Point {
  return [x + gridOffset(grid, x, y, 0), y + gridOffset(grid, x, y, 1)];
}

/** The same shape with another number of points. */
export function resampleGrid(
  grid: Point[][] | undefined,
  columns: number,
  rows: number,
): Point[][] {
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column): Point => {
      const [x, y] = [column / (columns - 1), row / (rows - 1)];
      return [gridOffset(grid, x, y, 0), gridOffset(grid, x, y, 1)];
    }),
  );
}

/** The place that `bend` moves there. */
export function unbend(grid: Point[][] | undefined, goal: Point): Point {
  let place = goal;
  for (let round = 0; round < 12; round++) {
    const [x, y] = bend(grid, place);
    place = [place[0] + goal[0] - x, place[1] + goal[1] - y];
  }
  return place;
}

/** Places all round the unit square, clockwise from its top left. */
export function rimOf(steps: number): Point[] {
  return FULL_CORNERS.flatMap(([x, y], corner) => {
    const [toX, toY] = FULL_CORNERS[(corner + 1) % 4];
    return Array.from(
      { length: steps },
      (_, k): Point => [x + ((toX - x) * k) / steps, y + ((toY - y) * k) / steps],
    );
  });
}
