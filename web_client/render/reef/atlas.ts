// One picture that holds every species.
import { CanvasTexture, type Texture } from "three";
import { chanceFrom } from "./chance.ts";
import { Painter } from "./painter.ts";
import { SPECIES, type Species } from "./species.ts";

const CELL = 340;
const MARGIN = 6;
const [COLUMNS, ROWS] = [6, 4];

/** The first of a species' cells, which fill the columns from the bottom up. */
function cellOf(species: Species): [column: number, row: number] {
  const all = Object.values(SPECIES);
  const before = all.slice(0, all.indexOf(species)).reduce((sum, { tall = 1 }) => sum + tall, 0);
  return [Math.floor(before / ROWS), before % ROWS];
}

/** `across` and `up` run from 0 to 1. */
export function atlasUv(species: Species, across: number, up: number): [number, number] {
  const [column, row] = cellOf(species);
  return [(column + across) / COLUMNS, (row + up * (species.tall ?? 1)) / ROWS];
}

export function paintAtlas(): Texture {
  const canvas = Object.assign(document.createElement("canvas"), {
    width: COLUMNS * CELL,
    height: ROWS * CELL,
  });
  // This keeps it off the GPU, where thousands of small gradients are slow.
  const context = canvas.getContext("2d", { willReadFrequently: true });
  for (const [index, species] of Object.values(SPECIES).entries()) {
    if (!context) break;
    const [column, row] = cellOf(species);
    const size = CELL - 2 * MARGIN;
    context.save();
    context.setTransform(size, 0, 0, -size, (column + 0.5) * CELL, (ROWS - row) * CELL - MARGIN);
    context.beginPath();
    context.rect(-0.5, 0, 1, species.tall ?? 1);
    context.clip();
    species.paint(new Painter(context, chanceFrom(index)));
    context.restore();
  }
  return Object.assign(new CanvasTexture(canvas), { premultiplyAlpha: true });
}
