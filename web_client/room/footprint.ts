// Where a projector's picture lies in the room, and where it is seen from. The server's
// room_ray.c agrees.
import { MathUtils, type Ray, Vector3 } from "three";
import type { World } from "../render/world.ts";
import type { RoomLayout } from "../stream/messages.ts";
import { Curve } from "./curve.ts";
import type { Point, ProjectorDescription, RoomMessage } from "./messages.ts";
import { clipToPicture, isInside, turn } from "./polygon.ts";
import { Screen } from "./screen.ts";

// Sines of the angle at which the eye sees a wall's middle. Between them the picture's apex moves
// from the wall's own viewpoint to the eye.
const GRAZING = 0.3;
const WELL_SEEN = 0.45;
const WALL_CLEARANCE = 0.01;

export class Footprint {
  /** Of a curved picture, the same unrolled. */
  readonly screen: Screen;
  readonly curve: Curve | null;
  /** The part of a floor's or a ceiling's picture that is in the room, or null for all of it. */
  readonly plan: Point[] | null = null;
  /** From the left eye towards the right. */
  readonly stereoAxis: Vector3;
  private readonly viewpoint: Vector3 | null;
  private readonly wallMiddle = new Vector3();
  /** The corners of walls that may stand between the eye and the picture. */
  private readonly obstacles: Point[] = [];

  constructor(
    readonly projector: ProjectorDescription,
    layout?: RoomLayout,
  ) {
    const { corners, curve, viewpoint, wall, side } = projector;
    const screen = new Screen(corners);
    this.screen = screen;
    this.curve = curve ? new Curve(curve) : null;
    const facing = MathUtils.degToRad(curve?.facing ?? 0);
    this.stereoAxis = curve ? new Vector3(Math.cos(facing), 0, Math.sin(facing)) : screen.x;
    this.viewpoint = viewpoint ? new Vector3(...viewpoint) : null;
    if (this.viewpoint)
      this.wallMiddle
        .copy(this.viewpoint)
        .addScaledVector(screen.normal, -screen.distanceTo(this.viewpoint));
    if (layout?.form === "outline" && (wall || side !== undefined)) this.obstacles = layout.corners;
    if (layout && layout.form !== "box" && (wall === "floor" || wall === "ceiling"))
      this.plan = clipToPicture(
        layout.corners.map(([x, z]) => [
          (x - screen.origin.x) / screen.right.x,
          1 - (z - screen.origin.z) / screen.up.z,
        ]),
      );
  }

  /** u and v run from 0 to 1 from the top left. */
  pointAt(u: number, v: number, out = new Vector3()): Vector3 {
    return (this.curve ?? this.screen).pointAt(u, v, out);
  }

  covers(u: number, v: number): boolean {
    if (Math.min(u, v) < 0 || Math.max(u, v) > 1) return false;
    return this.plan ? isInside(this.plan, [u, v]) : (this.curve?.reach(u, v) ?? 0) <= 1;
  }

  /** Moves an eye to where the picture is drawn from. */
  moveToApex(eye: Vector3): Vector3 {
    const { screen, viewpoint, wallMiddle } = this;
    if (this.projector.position) eye.fromArray(this.projector.position);
    if (viewpoint) {
      const away = Math.max(Math.hypot(eye.x - wallMiddle.x, eye.z - wallMiddle.z), 1e-9);
      const share = MathUtils.inverseLerp(GRAZING, WELL_SEEN, screen.distanceTo(eye) / away);
      eye.lerp(viewpoint, 1 - MathUtils.clamp(share, 0, 1));
    }
    return (this.curve ?? screen).keepInFront(eye);
  }

  /**
   * Sets the ray that shows at a point of the picture, starting beyond any wall in its way.
   * Returns how far along it the point is.
   */
  aim(eye: Vector3, point: Vector3, ray: Ray): number {
    this.moveToApex(ray.origin.copy(eye));
    ray.lookAt(point);
    const length = ray.origin.distanceTo(point);
    const from: Point = [ray.origin.x, ray.origin.z];
    const to: Point = [point.x, point.z];
    let skipped = 0;
    for (const [index, a] of this.obstacles.entries()) {
      const b = this.obstacles[(index + 1) % this.obstacles.length];
      const [before, after] = [turn(a, b, from), turn(a, b, to)];
      if (before >= 0 || after <= 0 || turn(from, to, a) * turn(from, to, b) > 0) continue;
      const crossing = (length * before) / (before - after);
      skipped = Math.max(skipped, Math.min(crossing + WALL_CLEARANCE, (crossing + length) / 2));
    }
    ray.recast(skipped);
    return length - skipped;
  }
}

/** Where the room is seen from: the head, but behind none of its lit outer walls, so all agree. */
export class RoomEye {
  readonly position = new Vector3();
  private readonly walls: (Screen | Curve)[];

  constructor({ projectors }: RoomMessage) {
    this.walls = projectors
      .filter(({ wall, side, curve }) => wall || side !== undefined || curve?.on_room)
      .filter(({ viewpoint }) => !viewpoint)
      .map(({ curve, corners }) => (curve ? new Curve(curve) : new Screen(corners)));
  }

  follow(world: World): Vector3 {
    this.position.fromArray(world.playback.moment.eye);
    for (const wall of this.walls) wall.keepInFront(this.position);
    return this.position;
  }
}
