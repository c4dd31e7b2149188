// The room's messages, as docs/room-protocol.md specifies them.
import type { AssetReference, RoomLayout, Vector } from "../stream/messages.ts";
import type { Code } from "./codes.ts";

/** From 0 to 1, from the top left. */
export type Point = [number, number];
/** x, y and z in the room, and their place on the output. */
export type PointPair = [...Vector, ...Point];
/** Left, top, width and height, from 0 to 1. */
export type Area = [number, number, number, number];
/** Lower left, lower right and upper left, as the audience sees them. */
export type Corners = [Vector, Vector, Vector];

export const STEREO_MODES = [
  "mono",
  "side-by-side",
  "top-bottom",
  "left",
  "right",
  "side-by-side-inverted",
  "top-bottom-inverted",
] as const;
export type Stereo = (typeof STEREO_MODES)[number];

export const FILE_KINDS = ["mesh", "blend_mask", "black_mask"] as const;
export type FileKind = (typeof FILE_KINDS)[number];
export type Files = Partial<Record<FileKind, AssetReference>>;

export const PATTERNS = [
  "none",
  "identify",
  "grid",
  "grey",
  "white",
  "black",
  "ramps",
  "red",
  "green",
  "blue",
] as const;
export type Pattern = (typeof PATTERNS)[number];

/** Angles are in degrees. */
export interface CurveDescription {
  projection: "fisheye" | "cylindrical" | "equirectangular";
  centre: Vector;
  radius: number;
  tilt: number;
  heading: number;
  field_of_view?: number;
  across: [number, number];
  /** In metres on a cylinder. */
  up: [number, number];
  facing: number;
  on_room: boolean;
  /** A fisheye fills its output, round or not. */
  stretch?: boolean;
}

export interface ProjectorDescription extends Files {
  name: string;
  corners: Corners;
  /** Shares of the picture at its left, right, top and bottom. */
  overlaps: number[];
  stereo: Stereo;
  wall?: string;
  /** Which of the layout's walls it lights. */
  side?: number;
  curve?: CurveDescription;
  /** Takes the place of an eye that sees the wall badly, or from behind. */
  viewpoint?: Vector;
  /** Where it is drawn from, wherever the eye is. */
  position?: Vector;
  window?: string;
  viewport?: Area;
  /** Of one that lights real objects. The list may be empty. */
  points?: PointPair[];
  objects?: string[];
}

export interface RoomMessage {
  type: "room";
  size: Vector;
  /** Absent in recordings of the first release. */
  layout?: RoomLayout;
  eye: Vector;
  eye_separation: number;
  projectors: ProjectorDescription[];
}

export interface Correction extends Files {
  /** The part of its plane that is drawn, in shares of the room's picture. It may reach beyond. */
  frame?: Area;
  /** That picture, and then its wall if it has one. The server converts the frame when they change. */
  frame_of?: Corners[];
  /** Where the picture's top left, top right, bottom right and bottom left go. */
  corners?: Point[];
  /** Rows of offsets. */
  grid?: Point[][];
  /** As `overlaps`, with null for the one that the room gives. */
  blend?: (number | null)[];
  gamma?: number;
  /** The gamma that the picture should seem to have. Without it, it has the projector's. */
  picture_gamma?: number;
  power?: number;
  black?: number;
  gain?: number[];
  masks?: Point[][];
  points?: PointPair[];
}

export const DEFAULT_GAMMA = 2.2;
export const DEFAULT_POWER = 2;

export function blendWidths(projector: ProjectorDescription, correction: Correction): number[] {
  return projector.overlaps.map((overlap, edge) => correction.blend?.[edge] ?? overlap);
}

export interface PatternMessage {
  type: "pattern";
  name: Pattern | "code";
  projector: string;
  point?: Point;
  code?: Code;
}

/** A value that is `from` until `start` and `to` after `end`, on the server's clock. */
export interface Ramp {
  from: number;
  to: number;
  start: number;
  end: number;
}

/** Its own ramp is the delay's. */
export interface SyncMessage extends Ramp {
  type: "sync";
  detail: Ramp;
  projectors: string[];
}

declare module "../stream/messages.ts" {
  interface ServerMessages {
    room: RoomMessage;
    calibration: { type: "calibration"; projectors: Record<string, Correction> };
    adjustment: { type: "adjustment"; projector: string; correction: Correction; unsaved: boolean };
    pattern: PatternMessage;
    sync: SyncMessage;
    ok: { type: "ok"; ref: unknown };
  }
}
