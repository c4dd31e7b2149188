// Shares out the light where pictures overlap, and dims each to the same brightness.
import type { Point } from "../../room/messages.ts";
import type { Brightness } from "./brightness.ts";
import { mean, median } from "./least_squares.ts";
import { lattice, type Placing } from "./placing.ts";

/** Grey, from the top row down. */
export interface Mask {
  width: number;
  height: number;
  values: Uint8Array<ArrayBuffer>;
}

/** What a projector's light is multiplied by, in each colour and over its output. */
export interface Dimming {
  gain: number[];
  at(output: Point): number;
}

const MASK_SIZE = [512, 288];
const COARSE_SIZE = [64, 36];
// For the sake of an even picture, no wall loses more than this share of its dimmest projector.
const MOST_LOST = 0.5;
const MOST_TINT = 0.4;

/** It falls to nothing at the output's edges, at whatever slant those cross a neighbour. */
function weightAt(u: number, v: number): number {
  return (Math.max(u * (1 - u), 0) * Math.max(v * (1 - v), 0)) ** 2;
}

/** A smooth function over the output, worked out at a few places and read off between them. */
function tabled(value: (output: Point) => number): (u: number, v: number) => number {
  const [columns, rows] = COARSE_SIZE;
  const table = Float64Array.from({ length: (columns + 1) * (rows + 1) }, (_, k) =>
    value([(k % (columns + 1)) / columns, Math.floor(k / (columns + 1)) / rows]),
  );
  return (u, v) => {
    const [column, row] = [Math.floor(u * columns), Math.floor(v * rows)];
    const [s, t, at] = [u * columns - column, v * rows - row, row * (columns + 1) + column];
    const upper = table[at] + s * (table[at + 1] - table[at]);
    const lower = table[at + columns + 1] + s * (table[at + columns + 2] - table[at + columns + 1]);
    return upper + t * (lower - upper);
  };
}

/** Its share of the light at each place of its output. `all` are those on its wall. */
export function sharesOf(own: Placing, all: Placing[]): (u: number, v: number) => number {
  const walls = lattice(16, 9).map((output) => own.landing.at(output));
  const neighbours = all
    .filter((other) => other !== own && other.picture.layer === own.picture.layer)
    .filter((other) => walls.some((wall) => other.outputAt(wall)))
    .map((other) =>
      [0, 1].map((axis) => tabled((at) => other.outputAt(own.landing.at(at))?.[axis] ?? NaN)),
    );
  return (u, v) => {
    const weight = weightAt(u, v);
    let sum = weight;
    for (const [x, y] of neighbours) sum += weightAt(x(u, v), y(u, v)) || 0;
    return weight / sum;
  };
}

/** `walls` has the projectors of each wall. Those with no brightness get no dimming. */
export function dimmingsOf(
  walls: Placing[][],
  brightness: Map<string, Brightness>,
): Map<string, Dimming> {
  const lamps = walls.flatMap((wall) =>
    wall.flatMap((placing) => {
      const found = brightness.get(placing.name);
      if (!found) return [];
      const peers = [...brightness.values()].filter(({ group }) => group === found.group);
      const tint = found.tint.map((own, k) => mean(peers.map((peer) => peer.tint[k])) - own);
      const factors = tint.map((value) =>
        Math.exp(Math.max(-MOST_TINT, Math.min(value, MOST_TINT))),
      );
      const colour = factors.map((factor) => factor / Math.max(...factors));
      const places = lattice(48, 27).filter((output) => placing.isOnWall(output));
      const lights = places.map((output) => colour[1] * found.at(output));
      // In an overlap it need give only its share.
      const shareAt = sharesOf(placing, wall);
      const most = Math.min(...lights.map((light, k) => light / shareAt(...places[k])));
      return { wall, name: placing.name, found, colour, most, usual: median(lights) };
    }),
  );
  return new Map(
    lamps.map(({ wall, name, found, colour }) => {
      const peers = lamps.filter((other) => other.found.group === found.group);
      const near = peers.filter((other) => other.wall === wall);
      const even = Math.max(
        Math.min(...peers.map(({ most }) => most)),
        (1 - MOST_LOST) * Math.min(...near.map(({ usual }) => usual)),
      );
      return [name, { gain: colour, at: (output) => even / (colour[1] * found.at(output)) }];
    }),
  );
}

/** The mask reaches 1, and the gain has the rest. */
export function blendOf(
  own: Placing,
  all: Placing[],
  dimming: Dimming | undefined,
  gamma: number,
): { mask: Mask; gain: number[] | undefined } {
  const [width, height] = MASK_SIZE;
  const shareAt = sharesOf(own, all);
  const dimmed = tabled((output) => dimming?.at(output) ?? 1);
  const onWall = tabled((output) => Number(own.isOnWall(output)));
  const lights = new Float32Array(width * height);
  let most = 1e-3;
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at++) {
      const [u, v] = [(x + 0.5) / width, (y + 0.5) / height];
      lights[at] = Math.min(shareAt(u, v) * dimmed(u, v), 1);
      if (onWall(u, v) > 0) most = Math.max(most, lights[at]);
    }
  if (!dimming) most = 1;
  const values = new Uint8Array(width * height);
  for (let at = 0; at < values.length; at++)
    values[at] = Math.round(255 * Math.min(lights[at] / most, 1) ** (1 / gamma));
  return { mask: { width, height, values }, gain: dimming?.gain.map((gain) => gain * most) };
}
