// From pictures of one projector's stripes and waves to the place on its output that each of the
// camera's pixels sees. The stripes say which wave it is, and the waves where in it.
import { STRIPE_BITS } from "../../room/codes.ts";
import type { Point } from "../../room/messages.ts";
import { Block, compile, Machine } from "../../stream/machine.ts";
import { GRAY_CODES } from "../../stream/programs.mjs";
import { cameraPlace, type Frame } from "./findings.ts";
import type { Pair } from "./mapping.ts";

export interface Grey {
  width: number;
  height: number;
  values: Uint8Array;
}

/** x and y on the output for each pixel, or NaN. */
export interface PixelMap {
  width: number;
  height: number;
  places: Float32Array;
}

/** See protocol/scan/gray_code.h. */
interface Functions {
  add(pattern: number, inverse: number, count: number, codes: number, doubts: number): void;
  finish(
    codes: number,
    doubts: number,
    count: number,
    bits: number,
    size: number,
    to: number,
  ): void;
  dropStrays(map: number, width: number, height: number, reach: number, keep: number): void;
}

const LEAST_SWING = 6;
// In cells of the stripes, whose middles are at most a half from any of their pixels.
const MOST_DISAGREEMENT = 0.85;
const PAIRS_WANTED = 2500;
// Blur draws the places within so many pixels of the output's edge inwards.
const BLURRED_PIXELS = 3;

let program: Promise<WebAssembly.Module> | undefined;

export function greyOf({ width, height, data }: Frame): Grey {
  const values = new Uint8Array(width * height);
  for (let i = 0; i < values.length; i++)
    values[i] = (data[4 * i] + 2 * data[4 * i + 1] + data[4 * i + 2] + 2) >> 2;
  return { width, height, values };
}

export class Reading {
  private readonly count: number;
  private readonly pair = [new Block(), new Block()];
  private readonly axes: { codes: number; doubts: number }[];
  private readonly map: number;

  private constructor(
    private readonly machine: Machine<Functions>,
    private readonly width: number,
    private readonly height: number,
  ) {
    this.count = width * height;
    const take = (bytes: number): number => machine.reserve(new Block(), bytes * this.count, 0);
    this.axes = STRIPE_BITS.map(() => ({ codes: take(2), doubts: take(2) }));
    this.map = take(8);
  }

  static async start({ width, height }: Grey): Promise<Reading> {
    program ??= compile(GRAY_CODES);
    return new Reading(new Machine(await WebAssembly.instantiate(await program)), width, height);
  }

  /** Each axis's bits come from the highest. */
  addStripes(axis: number, pattern: Grey, inverse: Grey): void {
    const { machine, count } = this;
    const [a, b] = [pattern, inverse].map(({ values }, k) =>
      machine.put(this.pair[k], values, count, 0),
    );
    machine.call.add(a, b, count, this.axes[axis].codes, this.axes[axis].doubts);
  }

  /** `waves` has the four steps of each axis. */
  finish(waves: Grey[][]): PixelMap {
    const { machine, count, map, width, height } = this;
    const places = new Float32Array(machine.bytes.buffer, map, 2 * count);
    for (const [axis, { codes, doubts }] of this.axes.entries()) {
      const cells = 2 ** STRIPE_BITS[axis];
      const [a, b, c, d] = waves[axis].map(({ values }) => values);
      machine.call.finish(codes, doubts, count, STRIPE_BITS[axis], cells, map + 4 * axis);
      for (let i = 0; i < count; i++) {
        const rough = places[2 * i + axis] + 0.5;
        if (Number.isNaN(rough)) continue;
        const [cosine, sine] = [a[i] - c[i], b[i] - d[i]];
        const within = Math.atan2(sine, cosine) / Math.PI;
        const fine = within + 2 * Math.round((rough - within) / 2);
        const clear = cosine * cosine + sine * sine >= LEAST_SWING ** 2;
        places[2 * i + axis] =
          clear && Math.abs(fine - rough) < MOST_DISAGREEMENT ? fine / cells : NaN;
      }
    }
    machine.call.dropStrays(map, width, height, 0.03, this.pair[0].address);
    return { width, height, places };
  }
}

/** The mean of a square of pixels, unless it has holes or a step, or is at the output's edge. */
function tilePair(map: PixelMap, left: number, top: number, side: number): Pair | null {
  const middle = (side - 1) / 2;
  const moment = (side * side * (side * side - 1)) / 12;
  const from: Point = [0, 0];
  for (let axis = 0; axis < 2; axis++) {
    let [sum, squares, across, down] = [0, 0, 0, 0];
    for (let y = 0; y < side; y++)
      for (let x = 0; x < side; x++) {
        const value = map.places[2 * ((top + y) * map.width + left + x) + axis];
        sum += value;
        squares += value * value;
        across += value * (x - middle);
        down += value * (y - middle);
      }
    const mean = sum / side ** 2;
    const slope = Math.hypot(across, down) / moment;
    const unevenness = (squares - sum * mean - slope * slope * moment) / side ** 2;
    const margin = (Math.abs(across / moment) + Math.abs(down / moment)) * middle;
    const clear = Math.min(mean, 1 - mean) > margin + BLURRED_PIXELS * slope;
    if (!clear || unevenness > Math.max(slope, 0.002) ** 2) return null;
    from[axis] = mean;
  }
  return { from, to: cameraPlace(map, left + side / 2, top + side / 2) };
}

export function pairsOf(map: PixelMap): Pair[] {
  let seen = 0;
  for (let i = 0; i < map.places.length; i += 2) if (!Number.isNaN(map.places[i])) seen++;
  const side = Math.max(Math.round(Math.sqrt(seen / PAIRS_WANTED)), 3);
  const pairs: Pair[] = [];
  for (let top = 0; top + side <= map.height; top += side)
    for (let left = 0; left + side <= map.width; left += side) {
      const pair = tilePair(map, left, top, side);
      if (pair) pairs.push(pair);
    }
  return pairs;
}
