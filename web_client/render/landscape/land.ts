// A height field and its place in an object's space.
import { MathUtils } from "three";
import { type Assets, arrayOf } from "../../stream/assets.ts";
import type { AssetReference, Vector } from "../../stream/messages.ts";

export interface LandDescription {
  /** Rows from north to south; -32767 is the lowest point and 32767 the highest. */
  heights: AssetReference;
  /** Of its box, whose bottom is at y = `base` and whose middle is on the Y axis. */
  size: Vector;
  base: number;
  /** Metres of real land along the longer side. */
  span: number;
}

// Detail is sized for mountains, so a model on a table or a whole country is drawn as if it were some.
const SPAN_RANGE = [5000, 20000];
const MEAN_ALTITUDE = 0.2;

/** Folds a coordinate into 0 to 1, as a pair of mirrors would. */
export function mirrored(share: number): number {
  return Math.abs(share - 2 * Math.round(share / 2));
}

export class Land {
  readonly rows: number;
  readonly columns: number;
  /** From -1 to 1. */
  readonly levels: Float32Array;
  readonly size: Vector;
  readonly base: number;
  readonly side: number;
  /** Metres of landscape to one of the object's. */
  readonly scale: number;

  constructor({ heights, size, base, span }: LandDescription, assets: Assets) {
    [this.rows, this.columns] = heights.shape ?? [2, 2];
    this.levels = Float32Array.from(arrayOf(assets, heights, Int16Array), (level) => level / 32767);
    this.side = Math.max(size[0], size[2]);
    this.size = [size[0], Math.max(size[1], 1e-6 * this.side), size[2]];
    this.base = base;
    this.scale = Math.min(Math.max(span, SPAN_RANGE[0]), SPAN_RANGE[1]) / this.side;
  }

  /** The power of a height from 0 to 1 that gives this land the same share of lowland as any other. */
  altitudeCurve(): number {
    const mean = this.levels.reduce((sum, level) => sum + (level + 1) / 2, 0) / this.levels.length;
    return Math.min(Math.max(Math.log(MEAN_ALTITUDE) / Math.log(mean), 1), 3);
  }

  /** The ground's y. Past its edges the land is mirrored. */
  heightAt(x: number, z: number): number {
    const { columns, rows, levels, size } = this;
    const east = mirrored(x / size[0] + 0.5) * (columns - 1);
    const south = mirrored(z / size[2] + 0.5) * (rows - 1);
    const column = Math.min(Math.floor(east), columns - 2);
    const row = Math.min(Math.floor(south), rows - 2);
    const at = row * columns + column;
    const upper = MathUtils.lerp(levels[at], levels[at + 1], east - column);
    const lower = MathUtils.lerp(levels[at + columns], levels[at + columns + 1], east - column);
    const level = MathUtils.lerp(upper, lower, south - row);
    return this.base + (size[1] * (level + 1)) / 2;
  }
}
