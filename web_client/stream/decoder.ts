// Turns one scene's frames back into samples.
import { type Assets, arrayOf } from "./assets.ts";
import {
  DELTA,
  type FrameHeader,
  KEY,
  locateTile,
  SECTION_HEADER_SIZE,
  type Tile,
  tileCount,
} from "./frame.ts";
import type { ChannelFormat, SceneMessage } from "./messages.ts";
import { type Predictor, type Residuals, restoreTile, type Samples } from "./restore.ts";
import { type Unpacked, unpackInPlace } from "./zstd.ts";

export interface DecodedChannel extends Samples {
  format: ChannelFormat;
  /** Items. */
  count: number;
  /** For each tile, the number of the frame that last held it. */
  written: Float64Array;
  /** The tiles that the latest frame held are the first `changedCount` of these. */
  changed: Int32Array;
  changedCount: number;
}

function allocate(format: ChannelFormat, length: number): Int32Array | Uint8Array {
  return format.type === "byte" ? new Uint8Array(length) : new Int32Array(length);
}

function maskSize({ written }: DecodedChannel): number {
  return written.length > 1 ? Math.ceil(written.length / 8) : 0;
}

export class Decoder {
  readonly channels: DecodedChannel[];
  /** Of the last frame; 0 until a key frame. */
  private held = 0;
  private frameCount = 0;
  private readonly tile: Tile = { x: 0, y: 0, width: 0, height: 0 };
  private readonly predictor: Predictor = {
    neighbours: 0,
    blend: new Int16Array(4),
    stencil: new Int16Array(6),
  };
  private readonly residuals: Residuals = {
    bytes: new Uint8Array(0),
    offset: 0,
    planeSize: 0,
    planes: 0,
  };
  private readonly unpacked: Unpacked = { bytes: new Uint8Array(0), start: 0, size: 0 };

  constructor(scene: SceneMessage, assets: Assets) {
    this.channels = scene.channels.map((format) => ({
      format,
      now: allocate(format, 0),
      last: allocate(format, 0),
      columns: format.columns,
      components: format.components,
      guide: format.guide ? arrayOf(assets, format.guide, Int32Array) : null,
      guideWidth: format.guide?.shape?.[1] ?? 0,
      count: 0,
      written: new Float64Array(tileCount(format)),
      changed: new Int32Array(tileCount(format)),
      changedCount: 0,
    }));
  }

  /** Whether the frame builds only on what has been decoded. */
  accepts(header: FrameHeader): boolean {
    if (header.kind === KEY) return true;
    return (
      this.held > 0 &&
      (header.kind === DELTA ? this.held === header.base : this.held >= header.base)
    );
  }

  /** Throws on a damaged frame, after which only a key frame is accepted. */
  apply(header: FrameHeader, view: DataView): void {
    if (!this.accepts(header)) throw new Error("the frame builds on one that did not arrive");
    this.held = 0;
    this.frameCount++;
    for (const channel of this.channels) channel.changedCount = 0;
    for (let i = 0, at = header.size; i < header.sectionCount; i++) at = this.readSection(view, at);
    this.held = header.sequence;
  }

  private readSection(view: DataView, at: number): number {
    const { predictor, residuals } = this;
    const channel = this.channels[view.getUint32(at, true)];
    const count = view.getUint32(at + 4, true);
    const packedSize = view.getUint32(at + 8, true);
    const history = view.getUint8(at + 13);
    residuals.planes = view.getUint8(at + 12);
    predictor.neighbours = view.getUint16(at + 14, true);
    for (let i = 0; i < 4; i++) predictor.blend[i] = view.getInt16(at + 16 + 2 * i, true);
    for (let i = 0; i < 6; i++) predictor.stencil[i] = view.getInt16(at + 24 + 2 * i, true);
    const start = at + SECTION_HEADER_SIZE;
    const capacity = channel ? Math.max(channel.format.rows, 1) * channel.columns : -1;
    if (count > capacity || residuals.planes > 4 || start + packedSize > view.byteLength) {
      throw new Error("a section's header is damaged");
    }
    const length = count * channel.components;
    const packed = new Uint8Array(view.buffer, view.byteOffset + start, packedSize);
    unpackInPlace(packed, maskSize(channel) + length * residuals.planes, this.unpacked);
    this.readMask(channel, count);

    if (channel.now.length < length) {
      // A list that changes length has no history, so nothing needs keeping.
      const grown = Math.min(capacity * channel.components, Math.ceil(length * 1.5));
      channel.now = allocate(channel.format, grown);
      channel.last = allocate(channel.format, grown);
    }
    channel.count = count;
    for (let i = 0; i < channel.changedCount; i++) {
      const index = channel.changed[i];
      // A tile that the last frame left out stood still, so it has no trend.
      const usable = Math.min(history, channel.written[index] === this.frameCount - 1 ? 2 : 1);
      restoreTile(
        channel,
        locateTile(channel.format, count, index, this.tile),
        predictor,
        usable,
        residuals,
      );
      channel.written[index] = this.frameCount;
    }
    return start + packedSize;
  }

  private readMask(channel: DecodedChannel, count: number): void {
    const { residuals } = this;
    const tiles = channel.written.length;
    const { bytes, start, size } = this.unpacked;
    residuals.bytes = bytes;
    residuals.offset = start + maskSize(channel);
    residuals.planeSize = channel.changedCount = 0;
    for (let index = 0; index < tiles; index++) {
      if (tiles > 1 && !((bytes[start + (index >> 3)] >> (index & 7)) & 1)) continue;
      const tile = locateTile(channel.format, count, index, this.tile);
      channel.changed[channel.changedCount++] = index;
      residuals.planeSize += tile.width * tile.height * channel.components;
    }
    if (size !== maskSize(channel) + residuals.planeSize * residuals.planes) {
      throw new Error("a section's data is damaged");
    }
  }
}
