// The mark that somebody stands on, or touches, to place a sensor. It lies at a true place in the
// room, so each projector that reaches it lays it on its picture before the correction.
import { type Texture, Vector3 } from "three";
import type { Vector } from "../stream/messages.ts";
import { markTexture } from "./canvas_textures.ts";
import type { Footprint } from "./footprint.ts";
import { lightsObjects } from "./lens.ts";
import type { Area, Point } from "./messages.ts";

const FLOOR_METRES = 1;
const WALL_METRES = 0.5;
const OFF_SURFACE_METRES = 0.05;

export interface MarkMessage {
  type: "mark";
  /** Absent while there is none. */
  point?: Vector;
  on_wall?: boolean;
}

declare module "../stream/messages.ts" {
  interface ServerMessages {
    mark: MarkMessage;
  }
}

/** Null if the picture lies on another surface. The place may be beyond its edges. */
export function placeInPicture({ screen, curve, projector }: Footprint, at: Vector): Point | null {
  const point = new Vector3(...at);
  const away = Math.abs((curve ?? screen).distanceTo(point));
  if (away > OFF_SURFACE_METRES || lightsObjects(projector)) return null;
  if (curve) return curve.placeOf(point).toArray();
  const up = point.sub(screen.origin).dot(screen.y) / screen.height;
  return [point.addScaledVector(screen.up, -up).dot(screen.x) / screen.width, 1 - up];
}

export class Mark {
  private made: Texture | null = null;

  constructor(private readonly footprint: Footprint) {}

  get texture(): Texture {
    this.made ??= markTexture();
    return this.made;
  }

  /** Null if this projector has nothing to show. */
  areaOf(message: MarkMessage | null): Area | null {
    const place = message?.point && placeInPicture(this.footprint, message.point);
    if (!place) return null;
    const { screen } = this.footprint;
    const metres = message.on_wall ? WALL_METRES : FLOOR_METRES;
    const [width, height] = [metres / screen.width, metres / screen.height];
    return [place[0] - width / 2, place[1] - height / 2, width, height];
  }

  dispose(): void {
    this.made?.dispose();
  }
}
