// A blade's looks come from its number. Recordings must keep their looks, so the numbering is fixed:
// by tiles seen from above, each of which starts at a multiple of 64.
import { Box3 } from "three";
import type { LeanFieldDescription } from "./lean_field.ts";

const TILES_ACROSS = 10;
const ALIGNMENT = 64;

// Tiles shrink towards the focus as cells do, by arithmetic that every browser rounds alike.
export function numberBlades(
  roots: Float32Array,
  { centre, focus }: LeanFieldDescription,
): Uint32Array {
  const box = new Box3().setFromArray(roots);
  const warp = (place: number, axis: number): number => {
    const offset = place - centre[axis];
    return focus > 0 ? offset / (Math.abs(offset) + 2 * focus) : offset;
  };
  const share = (blade: number, axis: number): number => {
    const low = warp(box.min.getComponent(axis), axis);
    const range = warp(box.max.getComponent(axis), axis) - low + 1e-6;
    return Math.floor((TILES_ACROSS * (warp(roots[3 * blade + axis], axis) - low)) / range);
  };
  const counts = new Uint32Array(TILES_ACROSS ** 2);
  const tiles = new Uint32Array(roots.length / 3).map((_, blade) =>
    Math.min(share(blade, 2) * TILES_ACROSS + share(blade, 0), counts.length - 1),
  );
  for (const tile of tiles) counts[tile]++;
  const next = new Uint32Array(counts.length);
  for (let tile = 1; tile < next.length; tile++)
    next[tile] = next[tile - 1] + ALIGNMENT * Math.ceil(counts[tile - 1] / ALIGNMENT);
  return tiles.map((tile) => next[tile]++);
}
