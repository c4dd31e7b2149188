// Where a sensor's marks are first put: far apart, within reach, and lit if that can be.
import { depthIn, distance } from "../room/floor_plan.ts";
import { Footprint } from "../room/footprint.ts";
import { placeInPicture } from "../room/mark.ts";
import type { Point, RoomMessage } from "../room/messages.ts";
import type { RoomLayout } from "../stream/messages.ts";
import type { Sensor, Surface } from "./messages.ts";
import { isWall, mean, middleOf, outlineOf, watches } from "./placement.ts";

const GRID_POINTS = 40; // along the longer side, at most
const ARM_HEIGHTS = [0.5, 1.9];
const LIDAR_REACH = [0.8, 6];

export type Room = RoomMessage & { layout: RoomLayout };

/** Gives a test of whether a projector reaches a place. */
export function litTest({ layout, projectors }: Room, surface: Surface): (place: Point) => boolean {
  if (isWall(surface)) return () => layout.lit.walls[surface.side];
  const footprints = projectors.map((projector) => new Footprint(projector, layout));
  return ([x, z]) =>
    footprints.some((footprint) => {
      const place = placeInPicture(footprint, [x, 0, z]);
      return place !== null && footprint.covers(...place);
    });
}

/** Round numbers, which are easy to measure out. */
function gridOn({ low, size }: Surface): Point[] {
  const step = 0.25 * Math.ceil(Math.max(...size) / GRID_POINTS / 0.25);
  const [across, up] = [0, 1].map((axis) =>
    Array.from({ length: size[axis] / step + 1 }, (_, i) => low[axis] + i * step),
  );
  return across.flatMap((x) => up.map((y): Point => [x, y]));
}

export function chooseSpots(sensor: Sensor, room: Room): Point[] {
  const { surface, placement } = sensor;
  const { corners, position } = placement;
  const count = corners ? 6 : 4;
  const outline = outlineOf(surface, room.layout);
  const clearance = Math.min(isWall(surface) ? 0.4 : 1, Math.min(...surface.size) / 5);
  const within = (value: number, [least, most]: number[]): boolean =>
    value >= least && value <= most;
  const wishes: ((place: Point) => boolean)[] = [
    (place) => watches(sensor, room.layout, place),
    (place) => depthIn(outline, place) >= clearance,
    (place) => !isWall(surface) || within(place[1], ARM_HEIGHTS),
    (place) =>
      position
        ? within(distance(place, position), LIDAR_REACH)
        : depthIn(corners ?? outline, place) >= clearance / 2,
    litTest(room, surface),
  ];
  const candidates = wishes.reduce((places, wish) => {
    const kept = places.filter(wish);
    return kept.length >= count ? kept : places;
  }, gridOn(surface));
  const spots: Point[] = [];
  const space = (place: Point): number =>
    Math.min(...(spots.length ? spots : [middleOf(placement)]).map((one) => distance(one, place)));
  while (spots.length < count)
    spots.push(candidates.reduce((best, place) => (space(place) > space(best) ? place : best)));
  // In order round their middle, for a short walk.
  const [x, y] = mean(spots);
  return spots.sort((a, b) => Math.atan2(a[1] - y, a[0] - x) - Math.atan2(b[1] - y, b[0] - x));
}
