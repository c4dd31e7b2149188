// One projector's frame, pin and grid, from where its pixels land on the wall.
import { Matrix3 } from "three";
import type { Area, Point } from "../../room/messages.ts";
import { bend, FULL_CORNERS, isConvex, project, rimOf } from "../../room/warp.ts";
import { listOf, Problem } from "./findings.ts";
import { coverOf } from "./joining.ts";
import { mean, thinned } from "./least_squares.ts";
import { distance, Mapping, type Pair } from "./mapping.ts";
import { type Bounds, boundsOf, isWithin, type WallPicture } from "./walls.ts";

// The coarsest grid that does almost as well as the finest is the easiest to adjust by hand.
const GRID_SIDES = [5, 9, 17];
const ALMOST = 1.12;
const MOST_PAIRS = 4000;
const SPARE_SHARE = 0.005;
// Of the output. Pairs that are usually farther from the fit than this are no picture on a wall.
const MOST_ERROR = 0.004;
const WHOLE: Bounds = [0, 0, 1, 1];

/** The middles of the cells of a grid over the unit square. */
export function lattice(columns: number, rows: number): Point[] {
  return Array.from({ length: columns * rows }, (_, k) => [
    ((k % columns) + 0.5) / columns,
    (Math.floor(k / columns) + 0.5) / rows,
  ]);
}

export class Placing {
  readonly name: string;
  /** From the output to the wall. */
  readonly landing: Mapping;
  readonly frame: Area;
  /** From the frame to the output. */
  readonly warp: Mapping;
  readonly corners: Point[];
  /** The share of its light on the wall that no position saw. */
  readonly unseen: number;
  /** How far its picture on the wall is from a flat one, as a share of the output. */
  readonly bend: number;
  private readonly toPicture: Matrix3;
  private readonly toFrame: Matrix3;

  constructor(
    readonly picture: WallPicture,
    all: Pair[],
  ) {
    const pairs = thinned(all, MOST_PAIRS);
    this.name = picture.projector.name;
    this.toPicture = picture.toWall.clone().invert();
    this.landing = new Mapping(pairs, 17);
    this.frame = this.findFrame();
    const [left, top, width, height] = this.frame;
    this.toFrame = new Matrix3(width, 0, left, 0, height, top, 0, 0, 1)
      .invert()
      .multiply(this.toPicture);
    const inFrame = pairs
      .map(({ from, to }) => ({ from: project(this.toFrame, to), to: from }))
      .filter(({ from }) => isWithin([-0.02, -0.02, 1.02, 1.02], from));
    if (!(Math.min(width, height) > 0.02) || inFrame.length < 30)
      throw new Problem(
        `${listOf([this.name])} does not shine on its part of the wall. Check the marks, and that it is the projector that the room takes it for.`,
      );
    const warps = GRID_SIDES.map((side) => new Mapping(inFrame, side));
    const best = Math.min(...warps.map(({ error }) => error.mean));
    this.warp = warps.find(({ error }) => error.mean <= ALMOST * best) ?? warps[0];
    this.corners = FULL_CORNERS.map((corner) => project(this.warp.pin, corner));
    const fits =
      isConvex(this.corners) &&
      this.corners.every((corner) => isWithin([-1, -1, 2, 2], corner)) &&
      this.warp.grid.flat(2).every((offset) => Math.abs(offset) <= 1);
    if (!fits || !(this.warp.error.usual < MOST_ERROR))
      throw new Problem(
        `The picture of ${listOf([this.name])} is too bent or too slanted to be corrected. Check the marks, and take away mirrors and things that stand before the wall.`,
      );
    const covers = coverOf(all);
    const lit = lattice(32, 18).filter((output) => this.isOnWall(output));
    this.bend = mean(lit.map((output) => distance(output, bend(this.landing.grid, output))));
    this.unseen = lit.filter((output) => !covers(output)).length / lit.length;
  }

  /** In metres: how far the measured places usually are from the correction. */
  get error(): number {
    const [a, b] = [0, 1].map((u) => this.landing.at([u, 0.5]));
    return this.warp.error.usual * Math.hypot(a[0] - b[0], a[1] - b[1]);
  }

  isOnWall(output: Point): boolean {
    return isWithin(this.picture.reach, project(this.toPicture, this.landing.at(output)));
  }

  /** The place of the output that is for that place of the wall, or null far from any. */
  outputAt(wall: Point): Point | null {
    const place = project(this.toFrame, wall);
    return isWithin([-0.1, -0.1, 1.1, 1.1], place) ? this.warp.at(place) : null;
  }

  lights(wall: Point): boolean {
    const output = this.outputAt(wall);
    return output !== null && isWithin(WHOLE, output);
  }

  /** All of the wall that it reaches. */
  private findFrame(): Area {
    const lit = boundsOf(rimOf(32).map((place) => project(this.toPicture, this.landing.at(place))));
    const { reach } = this.picture;
    const [left, top] = [0, 1].map((k) => Math.max(lit[k] - SPARE_SHARE, reach[k]));
    const [right, bottom] = [2, 3].map((k) => Math.min(lit[k] + SPARE_SHARE, reach[k]));
    return [left, top, right - left, bottom - top];
  }
}
