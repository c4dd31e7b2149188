// Projectors that light real objects: what the server says of them, and their cameras.
import { Vector3 } from "three";
import type { Vector } from "../stream/messages.ts";
import type { Corners, Point, ProjectorDescription } from "./messages.ts";
import { OffAxisCamera, Screen } from "./screen.ts";

/** One that has never been found has no `position` and no `corners`. */
export interface LensDescription {
  position?: Vector;
  corners?: Corners;
  /** In pixels: the root of the mean square, and each point's. */
  error?: number;
  errors?: number[];
  /** Why the present points give no lens, and the indices of those at fault. */
  problem?: string;
  suspects?: number[];
}

export type Lenses = Record<string, LensDescription>;

declare module "../stream/messages.ts" {
  interface ServerMessages {
    lenses: { type: "lenses"; projectors: Lenses };
  }
}

export function lightsObjects({ points }: ProjectorDescription): boolean {
  return points !== undefined;
}

export class Lens {
  readonly camera = new OffAxisCamera();
  /** The camera sees the picture the right way round, and the output must turn it over. */
  readonly mirrored: boolean;
  readonly screen: Screen;

  constructor(
    readonly projector: ProjectorDescription,
    position: Vector,
    corners: Corners,
  ) {
    const place = new Vector3(...position);
    const given = new Screen(corners);
    this.mirrored = given.distanceTo(place) < 0;
    this.screen = this.mirrored
      ? new Screen([corners[1], corners[0], given.pointAt(1, 0).toArray()])
      : given;
    this.camera.lookThrough(this.screen, place, 20 * this.screen.distanceTo(place) + 50);
  }

  static of(projector: ProjectorDescription, lenses: Lenses): Lens | null {
    const { position, corners } = lenses[projector.name] ?? {};
    return lightsObjects(projector) && position && corners
      ? new Lens(projector, position, corners)
      : null;
  }

  /** Where on the output a place in the room is lit from. */
  project(place: Vector): Point {
    const { x, y } = new Vector3(...place).project(this.camera);
    return [(1 + (this.mirrored ? -x : x)) / 2, (1 - y) / 2];
  }
}
