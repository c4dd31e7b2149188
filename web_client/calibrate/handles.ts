// The points that each tool lets the operator move, in the output's coordinates.
import type { Correction, Point } from "../room/messages.ts";
import { bend, cornerPin, FULL_CORNERS, isConvex, project, resampleGrid } from "../room/warp.ts";

export const WALL_TOOLS = ["Corners", "Grid", "Blend", "Masks", "Colour", "Files"] as const;
export const OBJECT_TOOLS = ["Points", "Masks", "Colour"] as const;
export type HandTool = (typeof WALL_TOOLS | typeof OBJECT_TOOLS)[number];
export type Tool = HandTool | "Camera";

export interface Handle {
  label: string;
  at: Point;
  /** Of a point on a real object, with the class that says how well it fits. */
  number?: number;
  grade?: string;
  /** The change that puts it there, or null if it cannot go there. */
  moveTo(to: Point): Correction | null;
}

const CORNER_LABELS = ["Top left", "Top right", "Bottom right", "Bottom left"];

export function replaced<T>(list: T[], index: number, item: T): T[] {
  return list.map((old, i) => (i === index ? item : old));
}

export function gridOf({ grid }: Correction): Point[][] {
  return grid ?? resampleGrid(undefined, 5, 3);
}

function cornerHandles({ corners = FULL_CORNERS }: Correction): Handle[] {
  return corners.map((at, index) => ({
    label: `${CORNER_LABELS[index]} corner`,
    at,
    moveTo(to): Correction | null {
      const moved = replaced(corners, index, to);
      return isConvex(moved) ? { corners: moved } : null;
    },
  }));
}

function gridHandles(correction: Correction): Handle[] {
  const grid = gridOf(correction);
  const pin = cornerPin(correction.corners);
  return grid.flatMap((offsets, row) =>
    offsets.map((_, column): Handle => {
      const home: Point = [column / (offsets.length - 1), row / (grid.length - 1)];
      return {
        label: `Row ${row + 1}, column ${column + 1}`,
        at: project(pin, bend(grid, home)),
        moveTo(to): Correction | null {
          const [x, y] = project(pin.clone().invert(), to);
          const offset: Point = [x - home[0], y - home[1]];
          if (!offset.every((value) => Math.abs(value) <= 1)) return null;
          return { grid: replaced(grid, row, replaced(offsets, column, offset)) };
        },
      };
    }),
  );
}

function maskHandles({ masks = [] }: Correction): Handle[] {
  return masks.flatMap((polygon, mask) =>
    polygon.map(
      (at, index): Handle => ({
        label: `Mask ${mask + 1}, point ${index + 1}`,
        at,
        moveTo: (to) => ({ masks: replaced(masks, mask, replaced(polygon, index, to)) }),
      }),
    ),
  );
}

export function handlesOf(tool: Tool, correction: Correction): Handle[] {
  if (tool === "Corners") return cornerHandles(correction);
  if (tool === "Grid") return gridHandles(correction);
  return tool === "Masks" ? maskHandles(correction) : [];
}
