// What a camera finds from one position. Places in its picture count from the middle, in halves of
// the diagonal.
import type { Point } from "../../room/messages.ts";
import type { Pair } from "./mapping.ts";

/** RGBA, from the top row down. */
export interface Frame {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}

/** Some pixels' red, green and blue, from 0 to 1. */
export interface Patch {
  means: number[];
  spreads: number[];
  clipped: boolean;
}

/** A cell of the `levels` codes. */
export interface Cell {
  output: Point;
  camera: Point;
  /** For each of `LEVEL_STEPS`. */
  steps: Patch[];
  /** When the whole projector is lit. */
  plain: Patch;
}

export interface Scan {
  /** From the projector's output to the camera's picture. */
  pairs: Pair[];
  cells: Cell[];
  /** The camera's picture in tiles, with this projector alone lit. */
  alone: Patch[];
}

export interface Position {
  /** Half the picture's width and height. */
  extent: Point;
  /** For each wall in view, where its corners are. Those out of view are null. */
  marks: Map<string, (Point | null)[]>;
  /** Of the projectors in view. */
  scans: Map<string, Scan>;
  /** In tiles, with no projector lit, and with all. */
  dark: Patch[];
  together: Patch[];
  /** The value that the codes had for white. */
  level: number;
  /** Seconds from asking for a code to seeing it. */
  delay: number;
}

/** Something that the user can put right, said in their words. */
export class Problem extends Error {}

/** From pixels, with the first one's middle at 0.5. */
export function cameraPlace(size: { width: number; height: number }, x: number, y: number): Point {
  const unit = Math.hypot(size.width, size.height) / 2;
  return [(x - size.width / 2) / unit, (y - size.height / 2) / unit];
}

export function listOf(names: string[]): string {
  const quoted = names.map((name) => `“${name}”`);
  return quoted.length > 1 ? `${quoted.slice(0, -1).join(", ")} and ${quoted.at(-1)}` : quoted[0];
}
