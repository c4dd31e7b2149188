// Whether the camera has moved between two pictures of the same waves.
import { Equations } from "./least_squares.ts";
import type { Grey } from "./reading.ts";

const BLOCKS = [6, 4];
const MOST_PIXELS = 0.4;
// Of the waves' slope, in steps of grey a pixel, squared. A block with less has no waves.
const LEAST_SLOPE = 4;

/** By Lucas and Kanade's method, with any exposure. Null if there is nothing to go by. */
function blockHasMoved(before: Grey, after: Grey, column: number, row: number): boolean | null {
  const { width, height, values: old } = before;
  const sums = new Float64Array(25);
  const factors = new Float64Array(5);
  const edge = (index: number, axis: number): number =>
    2 + Math.floor((index * ((axis ? height : width) - 4)) / BLOCKS[axis]);
  const step = Math.ceil(width / 640);
  for (let y = edge(row, 1); y < edge(row + 1, 1); y += step)
    for (let x = edge(column, 0), end = edge(column + 1, 0); x < end; x += step) {
      const at = y * width + x;
      factors[0] = 1;
      factors[1] = (old[at - 1] + old[at + 1] + old[at - width] + old[at + width]) / 4;
      factors[2] = (old[at + 1] - old[at - 1]) / 2;
      factors[3] = (old[at + width] - old[at - width]) / 2;
      factors[4] = after.values[at] - old[at];
      for (let i = 0; i < 5; i++)
        for (let j = 0; j < 5; j++) sums[5 * i + j] += factors[i] * factors[j];
    }
  const count = sums[0];
  const slopes = sums[12] + sums[18];
  const contrast = sums[6] - sums[1] ** 2 / count;
  if (slopes < LEAST_SLOPE * count || contrast < 100 * count) return null;
  const equations = Equations.ofSums(
    4,
    (i, j) => sums[5 * i + j] + (i === j && i > 1 ? slopes / 20 : 0),
  );
  const [[, gain, right, down]] = equations.solve();
  // Waves that have moved by half their length look like waves turned over.
  return Math.hypot(right, down) > MOST_PIXELS || gain < -0.5;
}

/** Someone who stands in a part of the picture is no movement. */
export function hasMoved(before: Grey, after: Grey): boolean {
  const verdicts = Array.from({ length: BLOCKS[0] * BLOCKS[1] }, (_, block) =>
    blockHasMoved(before, after, block % BLOCKS[0], Math.floor(block / BLOCKS[0])),
  ).filter((verdict) => verdict !== null);
  return verdicts.filter(Boolean).length > 0.4 * verdicts.length;
}
