// Finds how the camera's lens bends straight lines. Through a perfect lens, a projector's pixels on
// a flat wall are a projective map of the camera's. An uneven wall moves them too, but only towards
// or away from one point for each projector, and by an amount that all projectors share.
import type { Point } from "../../room/messages.ts";
import { mean, minimise, thinned } from "./least_squares.ts";
import { fitPin, numbersOf, type Pair } from "./mapping.ts";

/** A place at radius r belongs at r × (1 + k₁r² + k₂r⁴). */
export type Distortion = [number, number];

const PAIRS_EACH = 101;
const MOST_PROJECTORS = 6;
// Powers of x and y in the wall's depth.
const DEPTH_TERMS = [
  [2, 0],
  [0, 2],
  [1, 1],
  [3, 0],
  [2, 1],
  [1, 2],
  [0, 3],
  [4, 0],
  [0, 4],
];
const FIRST_OWN = 2 + DEPTH_TERMS.length;
const OWN = 8 + 3;
// Errors count in these shares of an output. Larger ones count for less, as of a pillar or a pipe.
const USUAL_ERROR = 1e-3;
// Where either would explain the pairs, it is the lens and not the wall.
const FLATNESS = 5;
const STRAIGHTNESS = [1, 4];

export function undistort([k1, k2]: number[], [x, y]: Point): Point {
  const square = x * x + y * y;
  const scale = 1 + square * (k1 + square * k2);
  return [scale * x, scale * y];
}

/** `scans` has the pairs of each projector on one wall, from one position. */
export function findDistortion(scans: Pair[][]): Distortion {
  const chosen = thinned(scans, MOST_PROJECTORS).map((pairs) => thinned(pairs, PAIRS_EACH));
  const places = chosen.flat().map(({ to }) => to);
  const middle = [0, 1].map((axis) => mean(places.map((place) => place[axis])));
  const size = Math.max(...places.map(([x, y]) => Math.hypot(x - middle[0], y - middle[1])));
  const groups = chosen.map((pairs) => {
    const [x0, y0] = [0, 1].map((axis) => mean(pairs.map(({ to }) => to[axis])));
    const pin = fitPin(pairs.map(({ from, to }) => ({ from: [to[0] - x0, to[1] - y0], to: from })));
    const samples = pairs.map(({ from, to }) => ({
      from,
      to,
      powers: DEPTH_TERMS.map(
        ([a, b]) => ((to[0] - middle[0]) / size) ** a * ((to[1] - middle[1]) / size) ** b,
      ),
    }));
    return { x0, y0, samples, start: [...numbersOf(pin), 0, 0, 0] };
  });
  const softened = (error: number): number =>
    error / USUAL_ERROR / Math.sqrt(Math.sqrt(1 + (error / USUAL_ERROR / 2) ** 2));

  const errorsOf = (values: number[]): number[] => {
    const errors = values.slice(0, FIRST_OWN).map((v, i) => v * (STRAIGHTNESS[i] ?? FLATNESS));
    for (const [index, { x0, y0, samples }] of groups.entries()) {
      const own = values.slice(FIRST_OWN + OWN * index);
      errors.push(FLATNESS * own[8], FLATNESS * own[9], 0.3 * FLATNESS * own[10]);
      for (const { from, to, powers } of samples) {
        const place = undistort(values, to);
        const x = place[0] - x0;
        const y = place[1] - y0;
        let depth = 0;
        for (let k = 0; k < powers.length; k++) depth += values[2 + k] * powers[k];
        const w = own[6] * x + own[7] * y + 1 + own[10] * depth;
        errors.push(
          softened((own[0] * x + own[1] * y + own[2] + own[8] * depth) / w - from[0]),
          softened((own[3] * x + own[4] * y + own[5] + own[9] * depth) / w - from[1]),
        );
      }
    }
    return errors;
  };
  // From a wall that bows across, and from one that bows up and down.
  const [first, second] = [0, 1].map((bow) =>
    minimise(
      [
        0,
        0,
        ...DEPTH_TERMS.map((_, k) => 0.2 * Number(k === bow)),
        ...groups.flatMap(({ start }) => start),
      ],
      errorsOf,
    ),
  );
  const { values } = second.cost < first.cost ? second : first;
  return [values[0], values[1]];
}
