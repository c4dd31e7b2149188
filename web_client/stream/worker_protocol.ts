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

export interface DecodedFrame {
  header: FrameHeader;
  updates: ChannelUpdate[];
  bytes: number;
  arrivedAt: number;
  decodeSeconds: number;
}

export type ToWorker =
  | { type: "connect"; identity: Identity }
  | { type: "reconnect" }
  | { type: "send"; message: ClientMessage }
  | { type: "used"; sequence: number; buffers: ArrayBuffer[] };

export type FromWorker =
  | { type: "closed" }
  | { type: "message"; message: ServerMessage; arrivedAt: number }
  | { type: "loaded"; scene: SceneMessage; assets: Assets }
  | { type: "frame"; frame: DecodedFrame };

/** Seconds on a steady clock that a page and its workers share. */
export function localTime(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}
