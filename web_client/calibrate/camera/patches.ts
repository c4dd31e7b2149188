// The colours of parts of a camera's picture: of plain tiles, and of a projector's cells.
import { LEVEL_CELLS } from "../../room/codes.ts";
import type { Point } from "../../room/messages.ts";
import { cameraPlace, type Frame, type Patch } from "./findings.ts";
import type { PixelMap } from "./reading.ts";

const TILES = [48, 27];
const CLIPPED = 252;
// Of a cell's side. The rest has some of its neighbours' light.
const CELL_MIDDLE = 0.5;
const FEWEST_PIXELS = 9;

export interface CellPixels {
  column: number;
  row: number;
  output: Point;
  camera: Point;
  pixels: number[];
}

export function patchOf({ data }: Frame, pixels: number[]): Patch {
  const patch: Patch = { means: [], spreads: [], clipped: false };
  for (let channel = 0; channel < 3; channel++) {
    let [sum, squares, clipped] = [0, 0, 0];
    for (const pixel of pixels) {
      const value = data[4 * pixel + channel];
      sum += value;
      squares += value * value;
      if (value >= CLIPPED) clipped++;
    }
    const mean = sum / pixels.length;
    patch.means.push(mean / 255);
    patch.spreads.push(Math.sqrt(Math.max(squares / pixels.length - mean * mean, 0)) / 255);
    patch.clipped ||= clipped > 0.1 * pixels.length;
  }
  return patch;
}

export function tilesOf(frame: Frame): Patch[] {
  const [columns, rows] = TILES;
  const side = Math.min(Math.floor(Math.min(frame.width / columns, frame.height / rows)), 8);
  return Array.from({ length: columns * rows }, (_, tile) => {
    const left = Math.floor(((tile % columns) * frame.width) / columns);
    const top = Math.floor((Math.floor(tile / columns) * frame.height) / rows);
    const pixels = Array.from(
      { length: side * side },
      (_, k) => (top + Math.floor(k / side)) * frame.width + left + (k % side),
    );
    return patchOf(frame, pixels);
  });
}

/** The camera's pixels that see the middle of each cell of the `levels` codes. */
export function cellsOf(map: PixelMap): CellPixels[] {
  const [columns, rows] = LEVEL_CELLS;
  const { places, width } = map;
  const lists: number[][] = Array.from({ length: columns * rows }, () => []);
  const isInMiddle = (cells: number): boolean => Math.abs((cells % 1) - 0.5) < CELL_MIDDLE / 2;
  for (let pixel = 0; pixel < places.length / 2; pixel++) {
    const [across, down] = [places[2 * pixel] * columns, places[2 * pixel + 1] * rows];
    if (isInMiddle(across) && isInMiddle(down))
      lists[Math.floor(down) * columns + Math.floor(across)]?.push(pixel);
  }
  return lists.flatMap((pixels, cell) => {
    if (pixels.length < FEWEST_PIXELS) return [];
    const mean = (value: (pixel: number) => number): number =>
      pixels.reduce((sum, pixel) => sum + value(pixel), 0) / pixels.length;
    const x = mean((pixel) => (pixel % width) + 0.5);
    const y = mean((pixel) => Math.floor(pixel / width) + 0.5);
    return {
      column: cell % columns,
      row: Math.floor(cell / columns),
      output: [mean((pixel) => places[2 * pixel]), mean((pixel) => places[2 * pixel + 1])],
      camera: cameraPlace(map, x, y),
      pixels,
    };
  });
}
