// Fits a corner pin, or a pin and a grid, to pairs of places.
import { Matrix3 } from "three";
import type { Point } from "../../room/messages.ts";
import { bend, project, spline } from "../../room/warp.ts";
import { Equations, mean, median, robustWeights, type Term } from "./least_squares.ts";

export interface Pair {
  from: Point;
  to: Point;
}

// Of a bend in the grid, against 1 for a pair. It matters only where there are few pairs.
const STIFFNESS = 0.02;
const ROUNDS = 3;

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** Brings the points round the origin, to a size of about 1. */
function normaliser(points: Point[]): Matrix3 {
  const [x, y] = [0, 1].map((axis) => mean(points.map((point) => point[axis])));
  const scale = 1 / mean(points.map((point) => distance(point, [x, y])));
  return new Matrix3(scale, 0, -scale * x, 0, scale, -scale * y, 0, 0, 1);
}

/** The first eight numbers of a projective map, row by row. The ninth is 1. */
export function pinFrom([a, b, c, d, e, f, g, h]: number[]): Matrix3 {
  return new Matrix3(a, b, c, d, e, f, g, h, 1);
}

export function numbersOf(pin: Matrix3): number[] {
  const rows = pin.clone().transpose().elements;
  return rows.slice(0, 8).map((value) => value / rows[8]);
}

export function fitPin(pairs: Pair[]): Matrix3 {
  const before = normaliser(pairs.map(({ from }) => from));
  const after = normaliser(pairs.map(({ to }) => to));
  const near = pairs.map(({ from, to }) => [...project(before, from), ...project(after, to)]);
  let weights = pairs.map(() => 1);
  let pin = new Matrix3();
  for (let round = 0; round < ROUNDS; round++) {
    const equations = new Equations(8);
    for (const [index, [x, y, ...to]] of near.entries())
      for (const [axis, value] of to.entries()) {
        const own = [x, y, 1].map((factor, k): Term => [3 * axis + k, factor]);
        equations.add([...own, [6, -x * value], [7, -y * value]], [value], weights[index]);
      }
    pin = pinFrom(equations.solve()[0]);
    const errors = near.map(([x, y, u, v]) => distance(project(pin, [x, y]), [u, v]));
    weights = robustWeights(errors, 0.01);
  }
  return after.invert().multiply(pin).multiply(before);
}

/** What the grid's nodes along one side count for at a place. */
function sharesAt(side: number, at: number): Term[] {
  const first = Math.max(0, Math.min(Math.floor(at * (side - 1)), side - 2));
  return [first - 1, first, first + 1, first + 2]
    .filter((node) => node >= 0 && node < side)
    .map((node) => [node, spline(side, (index) => Number(index === node), at)]);
}

function stiffen(equations: Equations, side: number): void {
  const resist = (nodes: number[], factors: number[]): void =>
    equations.add(
      nodes.map((node, k) => [node, factors[k]]),
      [0, 0],
      STIFFNESS,
    );
  for (let row = 0, at = 0; row < side; row++)
    for (let column = 0; column < side; column++, at++) {
      if (column + 2 < side) resist([at, at + 1, at + 2], [1, -2, 1]);
      if (row + 2 < side) resist([at, at + side, at + 2 * side], [1, -2, 1]);
      if (row && column) resist([at, at - 1, at - side, at - side - 1], [1, -1, -1, 1]);
      resist([at], [0.01]);
    }
}

/** Carries the unit square as a correction does: by a grid of that side, and then by a pin. */
export class Mapping {
  readonly pin: Matrix3;
  grid: Point[][] = [];
  /** How far the pairs lie from it: the median, and the mean without the few far ones. */
  readonly error: { usual: number; mean: number };

  constructor(pairs: Pair[], side: number) {
    this.pin = fitPin(pairs);
    const back = this.pin.clone().invert();
    const rows = pairs.map(({ from: [x, y], to }) => {
      const [u, v] = project(back, to);
      const across = sharesAt(side, x);
      const terms = sharesAt(side, y).flatMap(([row, a]) =>
        across.map(([column, b]): Term => [row * side + column, a * b]),
      );
      return { terms, offset: [u - x, v - y] };
    });
    let errors = rows.map(({ offset }) => Math.hypot(...offset));
    for (let round = 0; round < ROUNDS; round++) {
      const weights = robustWeights(errors, round ? 1e-3 : 0.03);
      const equations = new Equations(side * side, 2);
      for (const [index, { terms, offset }] of rows.entries())
        equations.add(terms, offset, weights[index]);
      stiffen(equations, side);
      const [right, down] = equations.solve();
      this.grid = Array.from({ length: side }, (_, row) =>
        Array.from(
          { length: side },
          (_, k): Point => [right[row * side + k], down[row * side + k]],
        ),
      );
      errors = rows.map(({ terms, offset }) =>
        Math.hypot(
          terms.reduce((rest, [node, share]) => rest - share * right[node], offset[0]),
          terms.reduce((rest, [node, share]) => rest - share * down[node], offset[1]),
        ),
      );
    }
    const usual = median(errors);
    this.error = { usual, mean: mean(errors.map((error) => Math.min(error, 10 * usual))) };
  }

  at(place: Point): Point {
    return project(this.pin, bend(this.grid, place));
  }
}
