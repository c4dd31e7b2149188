// Copies what a frame changed out of the decoder, into buffers that go to the page and come back.
import type { DecodedChannel } from "./decoder.ts";
import { locateTile, type Tile } from "./frame.ts";
import type { ChannelUpdate } from "./worker_protocol.ts";

const SPARES_OF_A_SIZE = 16;

export class UpdateMaker {
  private readonly spares = new Map<number, ArrayBuffer[]>();
  private readonly tile: Tile = { x: 0, y: 0, width: 0, height: 0 };

  recycle(buffer: ArrayBuffer): void {
    const spares = this.spares.get(buffer.byteLength);
    if (spares && spares.length < SPARES_OF_A_SIZE) spares.push(buffer);
  }

  /** For when the sizes in use change. */
  forget(): void {
    this.spares.clear();
  }

  make(decoded: DecodedChannel, channel: number): ChannelUpdate {
    const buffer =
      decoded.format.type === "byte" ? this.copyTiles(decoded) : this.copyWords(decoded);
    return { channel, count: decoded.count, tileCount: decoded.changedCount, buffer };
  }

  private take(bytes: number): ArrayBuffer {
    const size = 2 ** Math.ceil(Math.log2(Math.max(bytes, 64)));
    if (!this.spares.has(size)) this.spares.set(size, []);
    return this.spares.get(size)?.pop() ?? new ArrayBuffer(size);
  }

  private copyWords({ now, count, components, format }: DecodedChannel): ArrayBuffer {
    const length = count * components;
    const buffer = this.take(4 * length);
    if (format.step === undefined) {
      new Int32Array(buffer).set(now.subarray(0, length));
    } else {
      const reals = new Float32Array(buffer);
      const step = format.step;
      for (let i = 0; i < length; i++) reals[i] = now[i] * step;
    }
    return buffer;
  }

  private copyTiles(decoded: DecodedChannel): ArrayBuffer {
    const { now, count, columns, components, format, changed, changedCount } = decoded;
    const tileItems = format.rows && format.tile ? format.tile ** 2 : count;
    let at = 4 * changedCount;
    const buffer = this.take(at + Math.min(changedCount * tileItems, count) * components);
    const numbers = new Int32Array(buffer);
    const bytes = new Uint8Array(buffer);
    for (let i = 0; i < changedCount; i++) {
      numbers[i] = changed[i];
      const { x, y, width, height } = locateTile(format, count, changed[i], this.tile);
      for (let row = y; row < y + height; row++) {
        let from = (row * columns + x) * components;
        for (const end = at + width * components; at < end; ) bytes[at++] = now[from++];
      }
    }
    return buffer;
  }
}
