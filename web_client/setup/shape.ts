// The room's shape while it is being edited. It has the sizes of every form, so none is lost by
// looking at another.
import type { RoomMessage } from "../room/messages.ts";
import type { RoomFile } from "../room/set_up.ts";
import type { RoomLayout } from "../stream/messages.ts";
import { boundsOf, type Corner, type Place, toMillimetres } from "./outline.ts";

export type Form = RoomLayout["form"];

export interface Shape {
  form: Form;
  width: number;
  depth: number;
  height: number;
  diameter: number;
  arc: number;
  base: number;
  corners: Corner[];
}

export function rectangle(width: number, depth: number): Place[] {
  const [x, z] = [width / 2, depth / 2];
  return [
    [-x, -z],
    [x, -z],
    [x, z],
    [-x, z],
  ];
}

/** So many degrees about the front, clockwise. */
export function arcOf(radius: number, from: number, to: number): Place[] {
  const steps = Math.max(Math.ceil((to - from) / 5), 1);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = ((from + ((to - from) * step) / steps) * Math.PI) / 180;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
}

export function formOf({ outline, cylinder, dome }: RoomFile): Form {
  if (outline) return "outline";
  if (cylinder) return "cylinder";
  return dome ? "dome" : "box";
}

export function shapeOf(file: RoomFile): Shape {
  const [width, height, depth] = file.size ?? [4, 2.5, 4];
  const form = formOf(file);
  const places = [...(file.outline ?? rectangle(width, depth))];
  // Drawing programs end an outline on its first corner.
  if (places[0].join() === places[places.length - 1].join()) places.pop();
  const isFlat = form === "box" || form === "outline";
  return {
    form,
    width,
    depth,
    height: file.height ?? file.cylinder?.height ?? height,
    diameter: 2 * (file.cylinder?.radius ?? file.dome?.radius ?? 4),
    arc: file.cylinder?.arc ?? 360,
    base: file.dome?.base ?? 0,
    corners: places.map((at, index) => ({ at, was: isFlat ? index + 1 : undefined })),
  };
}

export function floorOf(shape: Shape): Place[] {
  if (shape.form === "box") return rectangle(shape.width, shape.depth);
  if (shape.form === "outline") return shape.corners.map(({ at }) => at);
  const arc = shape.form === "dome" ? 360 : shape.arc;
  return arcOf(shape.diameter / 2, -arc / 2, arc / 2);
}

/** The keys of a room file that give this shape. */
export function shapeKeys(shape: Shape): RoomFile {
  const { form, width, height, depth, arc, base } = shape;
  const radius = shape.diameter / 2;
  if (form === "box") return { size: [width, height, depth] };
  if (form === "cylinder") return { cylinder: { radius, height, arc } };
  if (form === "dome") return { dome: { radius, base } };
  return { outline: floorOf(shape), height };
}

/** With the origin in the middle of the floor, where scenes expect it. */
export function centred(outline: Place[]): Place[] {
  const { middle } = boundsOf(outline);
  return outline.map(([x, z]) => [toMillimetres(x - middle[0]), toMillimetres(z - middle[1])]);
}

/** Of a room that the page only shows. */
export function shapeOfRoom({ layout, size }: RoomMessage): Shape {
  const { form = "box", corners = [], radius = 0, wall_height: height = size[1] } = layout ?? {};
  const gap = layout?.built.walls.indexOf(false) ?? -1;
  const arc = gap < 0 ? 360 : (Math.atan2(corners[gap][0], -corners[gap][1]) * 360) / Math.PI;
  const [width, , depth] = size;
  return {
    form,
    width,
    depth,
    height,
    diameter: 2 * radius,
    arc,
    base: height,
    corners: corners.map((at) => ({ at })),
  };
}
