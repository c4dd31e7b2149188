// The flat surfaces of a room that a camera can line projectors up on. Places on one are in metres,
// to the right and down.
import { Matrix3, Vector3 } from "three";
import { lightsObjects } from "../../room/lens.ts";
import type { Point, ProjectorDescription, RoomMessage } from "../../room/messages.ts";
import { Screen } from "../../room/screen.ts";
import { FULL_CORNERS, project } from "../../room/warp.ts";

/** Left, top, right and bottom. */
export type Bounds = [number, number, number, number];

export interface WallPicture {
  projector: ProjectorDescription;
  /** From the room's picture to the wall. */
  toWall: Matrix3;
  /** What it and the pictures that it is joined to should light, in shares of itself. */
  reach: Bounds;
  /** Pictures blend only with those of the same layer. Stacked ones and the two eyes' differ. */
  layer: string;
}

export interface Wall {
  name: string;
  corners: { label: string; at: Point }[];
  pictures: WallPicture[];
}

const CORNER_LABELS = ["Top left", "Top right", "Bottom right", "Bottom left"];

export function boundsOf(points: Point[]): Bounds {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

export function isWithin([left, top, right, bottom]: Bounds, [x, y]: Point): boolean {
  return x >= left && x <= right && y >= top && y <= bottom;
}

/** Curved pictures, and those whose warp is imported or found by points, are lined up otherwise. */
export function suitsCamera(projector: ProjectorDescription): boolean {
  return !projector.curve && !projector.mesh && !lightsObjects(projector);
}

/** All the pictures that it touches, and that those touch. */
function reachOf(own: Matrix3, all: Matrix3[]): Bounds {
  const back = own.clone().invert();
  const others = all.map((other) =>
    boundsOf(FULL_CORNERS.map((corner) => project(back, project(other, corner)))),
  );
  let reach: Bounds = [0, 0, 1, 1];
  for (const [left, top, right, bottom] of all.flatMap(() => others))
    if (Math.max(left - reach[2], top - reach[3], reach[0] - right, reach[1] - bottom) < 1e-3)
      reach = boundsOf([
        [Math.min(left, reach[0]), Math.min(top, reach[1])],
        [Math.max(right, reach[2]), Math.max(bottom, reach[3])],
      ]);
  return reach;
}

function realCorners(
  { layout }: RoomMessage,
  { side, wall, corners }: ProjectorDescription,
): { label: string; at: Vector3 }[] | null {
  if (!layout || layout.radius) return null;
  const plan = layout.corners;
  if (wall === "floor" || wall === "ceiling")
    return plan.map(([x, z], index) => ({
      label:
        layout.form === "box"
          ? `${z < 0 ? "Front" : "Back"} ${x < 0 ? "left" : "right"}`
          : `Corner ${index + 1}`,
      at: new Vector3(x, corners[0][1], z),
    }));
  if (side === undefined) return null;
  return FULL_CORNERS.map(([across, down], index) => {
    const [x, z] = plan[(side + across) % plan.length];
    return { label: CORNER_LABELS[index], at: new Vector3(x, (1 - down) * layout.wall_height, z) };
  });
}

function wallOf(room: RoomMessage, projectors: ProjectorDescription[]): Wall {
  const named = projectors.find(({ wall, side }) => wall || side !== undefined) ?? projectors[0];
  const { x, y, origin } = new Screen(named.corners);
  const place = (point: Vector3): Point => [x.dot(point.sub(origin)), -y.dot(point)];
  const maps = projectors.map(({ corners }) => {
    const screen = new Screen(corners);
    const [a, b, , d] = FULL_CORNERS.map(([u, v]) => place(screen.pointAt(u, v)));
    return new Matrix3(b[0] - a[0], d[0] - a[0], a[0], b[1] - a[1], d[1] - a[1], a[1], 0, 0, 1);
  });
  const [left, top, right, bottom] = boundsOf(
    maps.flatMap((map) => FULL_CORNERS.map((corner) => project(map, corner))),
  );
  const keys = projectors.map(({ stereo, corners }) => `${stereo} ${corners}`);
  return {
    name: named.wall ?? (named.side === undefined ? named.name : `wall of ${named.name}`),
    corners:
      realCorners(room, named)?.map(({ label, at }) => ({ label, at: place(at) })) ??
      FULL_CORNERS.map(([across, down], index) => ({
        label: CORNER_LABELS[index],
        at: [across ? right : left, down ? bottom : top],
      })),
    pictures: projectors.map((projector, index) => ({
      projector,
      toWall: maps[index],
      reach: reachOf(maps[index], maps),
      layer: `${projector.stereo} ${keys.slice(0, index).filter((key) => key === keys[index]).length}`,
    })),
  };
}

export function wallsOf(room: RoomMessage): Wall[] {
  const groups: ProjectorDescription[][] = [];
  for (const projector of room.projectors.filter(suitsCamera)) {
    const screen = new Screen(projector.corners);
    const group = groups.find(([first]) => screen.sharesPlane(new Screen(first.corners)));
    if (group) group.push(projector);
    else groups.push([projector]);
  }
  return groups.map((projectors) => wallOf(room, projectors));
}
