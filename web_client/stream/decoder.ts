// Turns one scene's frames back into samples.
import { type Assets, arrayOf } from "./assets.ts";
import { DecodedChannel } from "./decoded_channel.ts";
import {
  DELTA,
  type FrameHeader,
  KEY,
  locateTile,
  NEIGHBOURS_GUIDE,
  NEIGHBOURS_PREVIOUS,
  NEIGHBOURS_STENCIL,
  SECTION_HEADER_SIZE,
  type Tile,
} from "./frame.ts";
import { Block } from "./machine.ts";
import type { SceneMessage } from "./messages.ts";
import { createRestorer, prepareRestoring } from "./restore.ts";
import { prepareUnpacking, unpackInPlace } from "./zstd.ts";

const WEIGHTS_OFFSET = 16;

let prepared: Promise<unknown> | undefined;

/** Must have finished before a decoder is made. It prepares unpacking too. */
export async function prepareDecoding(): Promise<void> {
  prepared ??= Promise.all([prepareUnpacking(), prepareRestoring()]);
  await prepared;
}

export class Decoder {
  readonly channels: DecodedChannel[];
  /** Of the last frame; 0 until a key frame. */
  private held = 0;
  private frameCount = 0;
  private readonly tile: Tile = { x: 0, y: 0, width: 0, height: 0 };
  private readonly restorer = createRestorer();
  private readonly weights = new Block();
  private readonly unpacked = new Block();
  private readonly scratch = new Block();

  constructor(scene: SceneMessage, assets: Assets) {
    this.channels = scene.channels.map((format) => {
      const channel = new DecodedChannel(format, this.restorer, this.unpacked);
      const guide = format.guide ? arrayOf(assets, format.guide, Uint8Array) : null;
      if (guide) this.restorer.put(channel.guide, guide, guide.length, guide.length);
      return channel;
    });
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
    const { restorer } = this;
    const channel = this.channels[view.getUint32(at, true)];
    const count = view.getUint32(at + 4, true);
    const packedSize = view.getUint32(at + 8, true);
    const planes = view.getUint8(at + 12);
    const neighbours = view.getUint16(at + 14, true);
    const start = at + SECTION_HEADER_SIZE;
    if (!channel?.suits(count, neighbours) || planes > 4 || start + packedSize > view.byteLength)
      throw new Error("a section's header is damaged");
    const { components, sampleSize, maskSize, capacity } = channel;
    const packed = new Uint8Array(view.buffer, view.byteOffset + start, packedSize);
    const data = unpackInPlace(packed, maskSize + count * components * planes);
    const planeSize = this.readMask(channel, count, data);
    if (data.length !== maskSize + planeSize * planes)
      throw new Error("a section's data is damaged");
    restorer.put(this.unpacked, data, data.length);
    const weights = restorer.reserve(this.weights, SECTION_HEADER_SIZE - WEIGHTS_OFFSET);
    for (let from = at + WEIGHTS_OFFSET, to = weights; from < start; )
      restorer.bytes[to++] = view.getUint8(from++);

    // A list that changes length has no history, so nothing needs keeping.
    const itemSize = components * sampleSize;
    restorer.reserve(channel.samples, count * itemSize, capacity * itemSize);
    restorer.reserve(channel.lastSamples, count * itemSize, capacity * itemSize);
    channel.count = count;
    this.restoreTiles(channel, planeSize, planes, view.getUint8(at + 13), neighbours);
    return start + packedSize;
  }

  /** Gives the number of samples in the tiles that it names. */
  private readMask(channel: DecodedChannel, count: number, mask: Uint8Array): number {
    const tiles = channel.written.length;
    let items = 0;
    channel.changedCount = 0;
    for (let first = 0; first < tiles; first += 8) {
      let bits = tiles > 1 ? mask[first >> 3] : 1;
      for (let index = first; bits && index < tiles; index++, bits >>= 1) {
        if (!(bits & 1)) continue;
        const { width, height } = locateTile(channel.format, count, index, this.tile);
        channel.changed[channel.changedCount++] = index;
        items += width * height;
      }
    }
    return items * channel.components;
  }

  private restoreTiles(
    channel: DecodedChannel,
    planeSize: number,
    planes: number,
    history: number,
    neighbours: number,
  ): void {
    const { restorer, frameCount } = this;
    const { format, count, components, sampleSize, written } = channel;
    const widest = locateTile(format, count, 0, this.tile).width;
    const scratch = restorer.reserve(this.scratch, restorer.call.scratchSize(widest, components));
    let residuals = this.unpacked.address + channel.maskSize;
    for (let i = 0; i < channel.changedCount; i++) {
      const index = channel.changed[i];
      const { x, y, width, height } = locateTile(format, count, index, this.tile);
      const first = (y * format.columns + x) * components * sampleSize;
      restorer.call.restoreTile(
        channel.samples.address + first,
        channel.lastSamples.address + first,
        sampleSize === 1,
        width,
        height,
        components,
        format.columns * components,
        residuals,
        planeSize,
        planes,
        // A tile that the last frame left out stood still, so it has no trend.
        Math.min(history, written[index] === frameCount - 1 ? 2 : 1),
        this.weights.address,
        neighbours === NEIGHBOURS_PREVIOUS,
        neighbours === NEIGHBOURS_STENCIL,
        neighbours === NEIGHBOURS_GUIDE ? channel.guide.address : 0,
        format.guide?.shape?.[1] ?? 0,
        scratch,
      );
      residuals += width * height * components;
      written[index] = frameCount;
    }
  }
}
