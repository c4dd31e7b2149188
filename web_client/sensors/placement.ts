// From what a sensor measures to places on its surface. The server's sensor.c agrees.
import { MathUtils } from "three";
import type { Point } from "../room/messages.ts";
import { isInside } from "../room/polygon.ts";
import { cornerPin, FULL_CORNERS, project } from "../room/warp.ts";
import type { RoomLayout } from "../stream/messages.ts";
import type { Placement, Sensor, Surface } from "./messages.ts";

export const plus = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1]];
export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];
export const isWall = ({ side }: Surface): boolean => side >= 0;

export function mean(points: Point[]): Point {
  const [x, y] = points.reduce(plus, [0, 0]);
  return [x / points.length, y / points.length];
}

export function locator(surface: Surface, placement: Partial<Placement>): (own: Point) => Point {
  const { position = [0, 0], heading = 0, corners, mirrored } = placement;
  if (corners) {
    const map = cornerPin(corners);
    return ([u, v]) => project(map, [mirrored ? 1 - u : u, v]);
  }
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of(MathUtils.degToRad(heading)));
  const [hand, up] = [mirrored ? -1 : 1, isWall(surface) ? 1 : -1];
  return ([right, ahead]) => [
    position[0] + hand * right * cos + ahead * sin,
    position[1] + up * (ahead * cos - hand * right * sin),
  ];
}

/** In degrees, as a lidar's. */
export function headingOf(surface: Surface, [x, y]: Point): number {
  return MathUtils.radToDeg(Math.atan2(x, isWall(surface) ? y : -y));
}

export function middleOf({ position, corners }: Placement): Point {
  return position ?? mean(corners ?? []);
}

/** The corners of the box round a surface, in the order of a picture that covers it. */
export function boxCorners(surface: Surface): Point[] {
  const { low, size } = surface;
  return FULL_CORNERS.map(([u, v]) =>
    plus(low, [u * size[0], (isWall(surface) ? 1 - v : v) * size[1]]),
  );
}

export function outlineOf(surface: Surface, layout: RoomLayout): Point[] {
  return isWall(surface) ? boxCorners(surface) : layout.corners;
}

export function watches({ surface, placement }: Sensor, layout: RoomLayout, place: Point): boolean {
  return (
    isInside(outlineOf(surface, layout), place) &&
    !placement.ignore.some((area) => isInside(area, place))
  );
}
