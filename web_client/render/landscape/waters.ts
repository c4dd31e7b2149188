// Where a land has lakes. Their shader costs as much again as the ground's, and few triangles need both.
import type { Kinds } from "../object_view.ts";
import { type Land, mirrored } from "./land.ts";

// In points of the height field: how far noise and filtering carry a shore.
const MARGIN = 3;
// The bed shows out to this many times `shallows`.
const BED_REACH = 1.5;

const DEFINES: Kinds["defines"] = [
  {},
  { DRY: true },
  { OPEN_WATER: true, DEEP: true },
  { OPEN_WATER: true },
];
const [SHORE, DRY, DEEP_WATER, SHALLOW_WATER] = DEFINES.keys();

/** For each point, how many to its north-west are level enough to be water, as the relief map has it. */
function sumWater({ levels, rows, columns }: Land): Uint32Array {
  const sums = new Uint32Array((rows + 1) * (columns + 1));
  const clamp = (value: number, count: number): number => Math.max(Math.min(value, count - 1), 0);
  for (let row = 0; row < rows; row++) {
    let inRow = 0;
    for (let column = 0; column < columns; column++) {
      const level = levels[row * columns + column];
      let isLevel = true;
      for (let way = 0; isLevel && way < 8; way++) {
        const east = column + Math.round(2 * Math.cos((way * Math.PI) / 4));
        const south = row + Math.round(2 * Math.sin((way * Math.PI) / 4));
        isLevel = levels[clamp(south, rows) * columns + clamp(east, columns)] === level;
      }
      inRow += Number(isLevel);
      sums[(row + 1) * (columns + 1) + column + 1] = sums[row * (columns + 1) + column + 1] + inRow;
    }
  }
  return sums;
}

export class Waters {
  private readonly sums: Uint32Array;

  constructor(
    private readonly land: Land,
    private readonly shallows: number,
  ) {
    this.sums = sumWater(land);
  }

  /** For a mesh of the land, or of its mirror images. */
  kindsOf(positions: ArrayLike<number>, triangles: ArrayLike<number>): Kinds {
    const kinds = new Uint8Array(triangles.length / 3).map((_, triangle) =>
      this.kindOf(
        positions,
        3 * triangles[3 * triangle],
        3 * triangles[3 * triangle + 1],
        3 * triangles[3 * triangle + 2],
      ),
    );
    const used = [...DEFINES.keys()].filter((kind) => kind === SHORE || kinds.includes(kind));
    return {
      defines: used.map((kind) => DEFINES[kind]),
      kindOf: (triangle) => used.indexOf(kinds[triangle]),
    };
  }

  private kindOf(positions: ArrayLike<number>, a: number, b: number, c: number): number {
    const { sums, land } = this;
    const lowX = Math.min(positions[a], positions[b], positions[c]);
    const highX = Math.max(positions[a], positions[b], positions[c]);
    const lowZ = Math.min(positions[a + 2], positions[b + 2], positions[c + 2]);
    const highZ = Math.max(positions[a + 2], positions[b + 2], positions[c + 2]);
    const [x, z] = [(lowX + highX) / 2, (lowZ + highZ) / 2];
    const [west, east] = pointsAround(x / land.size[0], (highX - x) / land.size[0], land.columns);
    const [north, south] = pointsAround(z / land.size[2], (highZ - z) / land.size[2], land.rows);
    const line = land.columns + 1;
    const wet =
      sums[south * line + east] -
      sums[south * line + west] -
      sums[north * line + east] +
      sums[north * line + west];
    if (!wet) return DRY;
    if (wet < (east - west) * (south - north)) return SHORE;
    const nearest = Math.hypot(x, z) - Math.hypot(highX - x, highZ - z);
    return this.shallows > 0 && nearest < BED_REACH * this.shallows ? SHALLOW_WATER : DEEP_WATER;
  }
}

/** The first, and the one after the last. Both arguments are in shares of the land's side. */
function pointsAround(middle: number, half: number, count: number): [number, number] {
  const at = mirrored(middle + 0.5) * (count - 1);
  const reach = half * (count - 1) + MARGIN;
  return [Math.max(Math.floor(at - reach), 0), Math.min(Math.ceil(at + reach) + 1, count)];
}
