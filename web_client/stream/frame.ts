// The layout of a binary frame.
import type { ChannelFormat, Vector } from "./messages.ts";

export const KEY = 1;
export const DELTA = 2;
export const REFRESH = 3;
const VIDEO = 4;
export const SECTION_HEADER_SIZE = 36;

export const NEIGHBOURS_NONE = 0;
export const NEIGHBOURS_PREVIOUS = 1;
export const NEIGHBOURS_GUIDE = 2;
export const NEIGHBOURS_STENCIL = 3;

export interface FrameHeader {
  kind: number;
  size: number;
  epoch: number;
  sequence: number;
  base: number;
  tick: number;
  /** Seconds on the server's clock. */
  time: number;
  eye: Vector;
  brightness: number;
  sectionCount: number;
  coarseness: number;
}

export interface VideoHeader {
  epoch: number;
  region: number;
  size: number;
  key: boolean;
  data: Uint8Array;
}

export interface Tile {
  x: number;
  y: number;
  width: number;
  height: number;
}

function readCount(view: DataView, offset: number): number {
  return view.getUint32(offset, true) + view.getUint32(offset + 4, true) * 2 ** 32;
}

/** Null for a kind of binary message that this client does not know. */
export function readFrameHeader(view: DataView): FrameHeader | null {
  const kind = view.byteLength >= 2 ? view.getUint16(0, true) : 0;
  if (kind < KEY || kind > REFRESH) return null;
  return {
    kind,
    size: view.getUint16(2, true),
    epoch: view.getUint32(4, true),
    sequence: readCount(view, 8),
    base: readCount(view, 16),
    tick: readCount(view, 24),
    time: view.getFloat64(32, true),
    eye: [view.getFloat32(40, true), view.getFloat32(44, true), view.getFloat32(48, true)],
    brightness: view.getFloat32(52, true),
    sectionCount: view.getUint32(56, true),
    coarseness: view.getUint16(2, true) >= 64 ? view.getUint32(60, true) : 0,
  };
}

/** Null for any other kind of binary message. */
export function readVideoHeader(view: DataView): VideoHeader | null {
  if (view.byteLength < 2 || view.getUint16(0, true) !== VIDEO) return null;
  return {
    epoch: view.getUint32(4, true),
    region: view.getUint16(8, true),
    size: view.getUint16(10, true),
    key: view.getUint32(12, true) === 0,
    data: new Uint8Array(view.buffer, view.byteOffset + view.getUint16(2, true)),
  };
}

export function tileCount(format: ChannelFormat): number {
  if (!format.rows || !format.tile) return 1;
  return Math.ceil(format.rows / format.tile) * Math.ceil(format.columns / format.tile);
}

export function locateTile(
  format: ChannelFormat,
  itemCount: number,
  index: number,
  tile: Tile,
): Tile {
  const side = format.rows && format.tile ? format.tile : Math.max(format.rows, format.columns);
  const across = Math.ceil(format.columns / side);
  tile.x = (index % across) * side;
  tile.y = Math.floor(index / across) * side;
  tile.width = format.rows ? Math.min(side, format.columns - tile.x) : itemCount;
  tile.height = format.rows ? Math.min(side, format.rows - tile.y) : 1;
  return tile;
}
