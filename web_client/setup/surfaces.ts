// The places that a projector can light, and how a room file and the room's message name them.
import type { ProjectorDescription } from "../room/messages.ts";
import type { ProjectorEntry, RoomFile } from "../room/set_up.ts";
import { boundsOf, isClockwise, lengthOf, type Place } from "./outline.ts";
import { floorOf, formOf, shapeOf } from "./shape.ts";

/** A flat wall is its number in the room file. */
export type Surface = number | "round" | "dome" | "floor" | "ceiling";

export const BOX_WALLS = ["front", "right", "back", "left"];

export function surfacesOf(file: RoomFile): Surface[] {
  const shape = shapeOf(file);
  if (shape.form === "dome") return shape.base ? ["dome", "round", "floor"] : ["dome", "floor"];
  const walls: Surface[] =
    shape.form === "cylinder" ? ["round"] : shape.corners.map((_, index) => index + 1);
  return [...walls, "floor", "ceiling"];
}

export function titleOf(surface: Surface, isBox: boolean): string {
  if (surface === "round") return "round wall";
  if (typeof surface !== "number") return surface;
  return isBox ? `${BOX_WALLS[surface - 1]} wall` : `wall ${surface}`;
}

/** What `wall` says for it. */
export function wallKey(file: RoomFile, surface: Surface): string | number {
  return typeof surface === "number" && formOf(file) === "box" ? BOX_WALLS[surface - 1] : surface;
}

/** Null for one that the file places in a way of its own. */
export function surfaceOfEntry(file: RoomFile, entry: ProjectorEntry): Surface | null {
  const { wall, projection } = entry;
  if (typeof wall === "number" || wall === "floor" || wall === "ceiling") return wall;
  if (wall) return formOf(file) === "box" ? BOX_WALLS.indexOf(wall) + 1 : null;
  if (!projection || entry.radius || entry.centre) return null;
  const surface = projection === "cylindrical" ? "round" : "dome";
  return surfacesOf(file).includes(surface) ? surface : null;
}

/** The layout always runs clockwise, and a file may run the other way. */
export function wallOfSide(file: RoomFile | null, side: number): number {
  const places: Place[] = file?.outline ? floorOf(shapeOf(file)) : [];
  return places.length && !isClockwise(places) ? places.length - side : side + 1;
}

export function surfaceOf(file: RoomFile | null, projector: ProjectorDescription): Surface | null {
  const { side, wall, curve } = projector;
  if (side !== undefined) return wallOfSide(file, side);
  if (wall === "floor" || wall === "ceiling") return wall;
  if (!curve?.on_room) return null;
  return curve.projection === "cylindrical" ? "round" : "dome";
}

/** In metres across, and for the floor and the ceiling also from front to back. */
export function extentOf(file: RoomFile, surface: Surface): Place {
  const shape = shapeOf(file);
  if (typeof surface === "number") return [lengthOf(floorOf(shape), surface - 1), shape.height];
  if (surface === "floor" || surface === "ceiling") return boundsOf(floorOf(shape)).size;
  return [(Math.PI * shape.diameter * shape.arc) / 360, shape.height];
}
