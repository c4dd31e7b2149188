// What a page and its stream worker say to each other.
import type { Assets } from "./assets.ts";
import type { FrameHeader } from "./frame.ts";
import type { ClientMessage, SceneMessage, ServerMessage } from "./messages.ts";

export interface Identity {
  /** The address of the server's first page. */
  base: string;
  token: string;
  kind: "viewer" | "control" | "projector";
  name: string;
  /** By which a projector that the operator has trusted is known again. */
  key?: string;
  /** A projector that asks for a number, and is told its name once that is placed. */
  numbered?: boolean;
}

/**
 * The buffer holds floats for a real channel, and integers for an integer one. For bytes, it holds
 * the tiles' numbers as integers, and then the tiles one after another.
 */
export interface ChannelUpdate {
  channel: number;
  count: number;
  tileCount: number;
  buffer: ArrayBuffer;
}

/** One region's video frame, with no gaps between its rows or planes. */
export interface RegionUpdate {
  region: number;
  size: number;
  /** As the browser's decoder gave it. */
  format: "I420" | "NV12" | "RGBX" | "BGRX";
  buffer: ArrayBuffer;
}

/** For each region, the largest size that is of use, or null if it is not seen. */
export type RegionSizes = (number | null)[];

export interface DecodedFrame {
  header: FrameHeader;
  updates: ChannelUpdate[];
  /** Null if pictures come as exact channels. */
  regions: RegionUpdate[] | null;
  bytes: number;
  arrivedAt: number;
  decodeSeconds: number;
}

export type ToWorker =
  | { type: "connect"; identity: Identity }
  | { type: "reconnect" }
  | { type: "send"; message: ClientMessage }
  | { type: "view"; epoch: number; regions: RegionSizes }
  | { type: "used"; sequence: number; readyAt: number; buffers: ArrayBuffer[] };

export type FromWorker =
  | { type: "closed" }
  | { type: "message"; message: ServerMessage; arrivedAt: number }
  | { type: "loaded"; scene: SceneMessage; assets: Assets }
  | { type: "frame"; frame: DecodedFrame };

/** Seconds on a steady clock that a page and its workers share. */
export function localTime(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}
