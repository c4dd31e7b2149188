// Finds where a sensor is, from where it saw somebody at each of some marks.
import { MathUtils } from "three";
import { distance } from "../room/floor_plan.ts";
import type { Point } from "../room/messages.ts";
import { FULL_CORNERS, isConvex } from "../room/warp.ts";
import type { Placement, Sensor, Surface } from "./messages.ts";
import { isWall, locator, mean, minus, plus } from "./placement.ts";

// In metres: the largest error that is taken, and how far the marks must spread across any line.
const LIMITS = { floor: { error: 0.18, spread: 0.25 }, wall: { error: 0.07, spread: 0.12 } };
// Perspective follows noise too, so it is used only where it leaves this share of the error.
const PERSPECTIVE_GAIN = 0.5;
const NOTABLE_SCALE = 0.04;

export interface Pair {
  /** On the surface. */
  mark: Point;
  /** As the sensor measures. */
  own: Point;
}

export interface Fit {
  placement: Partial<Placement>;
  /** In metres: the root of the mean square, allowing for what was fitted. */
  error: number;
}

export interface Refusal {
  problem: string;
  /** The one mark that disagrees with the others. */
  suspect?: number;
}

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
const without = <T>(list: T[], index: number): T[] => list.filter((_, at) => at !== index);
const limitsOn = (surface: Surface): typeof LIMITS.floor =>
  LIMITS[isWall(surface) ? "wall" : "floor"];

export function sayLength(metres: number): string {
  return metres < 0.995 ? `${Math.max(Math.round(100 * metres), 1)} cm` : `${metres.toFixed(1)} m`;
}

function centred(points: Point[]): Point[] {
  const middle = mean(points);
  return points.map((point) => minus(point, middle));
}

/** Their standard deviation across the line that fits them best. */
function spreadOf(pairs: Pair[]): number {
  const marks = centred(pairs.map(({ mark }) => mark));
  const moment = (a: number, b: number): number =>
    total(marks.map((mark) => mark[a] * mark[b])) / marks.length;
  const [xx, xy, yy] = [moment(0, 0), moment(0, 1), moment(1, 1)];
  return Math.sqrt(Math.max((xx + yy) / 2 - Math.hypot((xx - yy) / 2, xy), 0));
}

function judge(
  surface: Surface,
  pairs: Pair[],
  placement: Fit["placement"],
  unknowns: number,
): Fit {
  const locate = locator(surface, placement);
  const squares = total(pairs.map(({ mark, own }) => distance(locate(own), mark) ** 2));
  const isSound = squares >= 0 && (!placement.corners || isConvex(placement.corners));
  return {
    placement,
    error: isSound ? Math.sqrt(squares / (pairs.length - unknowns / 2)) : Infinity,
  };
}

function fitLidar(surface: Surface, pairs: Pair[], mirrored: boolean): Fit {
  const [marks, owns] = [pairs.map(({ mark }) => mark), pairs.map(({ own }) => own)];
  const [fromMiddle, ownFromMiddle] = [centred(marks), centred(owns)];
  // How well the two agree is a sinusoid in the heading, so two headings give its peak.
  const [cos, sin] = [0, 90].map((heading) => {
    const turned = ownFromMiddle.map(locator(surface, { heading, mirrored }));
    return total(turned.map(([x, y], i) => x * fromMiddle[i][0] + y * fromMiddle[i][1]));
  });
  const heading = MathUtils.radToDeg(Math.atan2(sin, cos));
  const position = minus(mean(marks), locator(surface, { heading, mirrored })(mean(owns)));
  return judge(surface, pairs, { position, heading, mirrored }, 3);
}

/** Each row ends with its right-hand side. The normal equations need no pivoting. */
function leastSquares(rows: number[][]): number[] {
  const count = rows[0].length - 1;
  const normal = Array.from({ length: count }, (_, i) =>
    rows[0].map((_, k) => total(rows.map((row) => row[i] * row[k]))),
  );
  for (let pivot = 0; pivot < count; pivot++)
    for (const row of without(normal, pivot)) {
      const factor = row[pivot] / normal[pivot][pivot];
      for (let k = 0; k <= count; k++) row[k] -= factor * normal[pivot][k];
    }
  return normal.map((row, i) => row[count] / row[i]);
}

function fitPicture(surface: Surface, pairs: Pair[], hasPerspective: boolean): Fit {
  const middle = mean(pairs.map(({ mark }) => mark));
  const rows = pairs.flatMap(({ mark, own: [u, v] }) =>
    minus(mark, middle).map((value, axis) => [
      ...(axis ? [0, 0, 0, u, v, 1] : [u, v, 1, 0, 0, 0]),
      ...(hasPerspective ? [-u * value, -v * value] : []),
      value,
    ]),
  );
  const [a, b, c, d, e, f, g = 0, h = 0] = leastSquares(rows);
  const corners = FULL_CORNERS.map(([u, v]) => {
    const depth = g * u + h * v + 1;
    return plus(middle, [(a * u + b * v + c) / depth, (d * u + e * v + f) / depth]);
  });
  return judge(surface, pairs, { corners, mirrored: false }, rows[0].length - 1);
}

function bestFit({ surface, placement }: Sensor, pairs: Pair[]): Fit {
  if (!placement.corners) {
    const [upright, hung] = [false, true].map((mirrored) => fitLidar(surface, pairs, mirrored));
    return hung.error < upright.error ? hung : upright;
  }
  const flat = fitPicture(surface, pairs, false);
  // Five marks leave perspective so free that it would explain a wrong one away.
  const showsPerspective =
    pairs.length > 5 &&
    pairs.every((_, i) => spreadOf(without(pairs, i)) > limitsOn(surface).spread);
  const tilted = showsPerspective ? fitPicture(surface, pairs, true) : flat;
  return tilted.error < PERSPECTIVE_GAIN * flat.error ? tilted : flat;
}

function findSuspect(sensor: Sensor, pairs: Pair[]): Refusal | null {
  const { surface } = sensor;
  const rests = pairs.map((_, suspect) => ({ suspect, rest: without(pairs, suspect) }));
  const [best] = rests
    .filter(({ rest }) => spreadOf(rest) > limitsOn(surface).spread)
    .map(({ suspect, rest }) => ({ suspect, ...bestFit(sensor, rest) }))
    .sort((a, b) => a.error - b.error);
  if (!best || best.error > limitsOn(surface).error) return null;
  const { own, mark } = pairs[best.suspect];
  const away = sayLength(distance(locator(surface, best.placement)(own), mark));
  const problem = `Mark ${best.suspect + 1} was seen ${away} from where the others put it. Somebody else may have been in the room.`;
  return { problem, suspect: best.suspect };
}

/** A lidar measures true metres, so it shows whether the marks are where they should be. */
function findWrongScale(sensor: Sensor, pairs: Pair[]): Refusal | null {
  const size = (points: Point[]): number => Math.hypot(...centred(points).flat());
  const scale = size(pairs.map(({ own }) => own)) / size(pairs.map(({ mark }) => mark));
  if (sensor.placement.corners || !(Math.abs(scale - 1) > NOTABLE_SCALE)) return null;
  const scaled = pairs.map(
    ({ mark, own }): Pair => ({ mark, own: [own[0] / scale, own[1] / scale] }),
  );
  if (!(bestFit(sensor, scaled).error < limitsOn(sensor.surface).error / 2)) return null;
  const amount = `${Math.round(100 * Math.abs(scale - 1))}% ${scale > 1 ? "farther apart" : "closer together"}`;
  return {
    problem: `The marks are ${amount} than they should be. Check the room file's size, and line up the projector.`,
  };
}

export function fitSensor(sensor: Sensor, pairs: Pair[]): Fit | Refusal {
  const limits = limitsOn(sensor.surface);
  if (spreadOf(pairs) < limits.spread)
    return { problem: "The marks lie almost in a line. Move one of them well to the side." };
  const fit = bestFit(sensor, pairs);
  if (fit.error <= limits.error) return fit;
  const amount = Number.isFinite(fit.error) ? ` by ${sayLength(fit.error)}` : "";
  return (
    findWrongScale(sensor, pairs) ??
    findSuspect(sensor, pairs) ?? {
      problem: `The marks disagree${amount}. Somebody else may have been in the room, or the projector is not lined up.`,
    }
  );
}
