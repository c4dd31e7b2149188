// Copies what a frame changed out of the decoder, into buffers that go to the page and come back.
import type { DecodedChannel } from "./decoded_channel.ts";
import { locateTile, type Tile } from "./frame.ts";
import type { ChannelUpdate } from "./worker_protocol.ts";

const SPARES_OF_A_SIZE = 16;
/** Samples become reals in batches that stay in the cache. */
const BATCH = 16384;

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

  private copyWords(decoded: DecodedChannel): ArrayBuffer {
    const { restorer, samples, spare, format } = decoded;
    const length = decoded.count * decoded.components;
    const buffer = this.take(4 * length);
    if (format.step === undefined) {
      new Int32Array(buffer).set(decoded.now);
      return buffer;
    }
    const bytes = new Uint8Array(buffer);
    const reals = restorer.reserve(spare, 4 * BATCH);
    for (let first = 0; first < length; first += BATCH) {
      const count = Math.min(BATCH, length - first);
      restorer.call.scaleSamples(samples.address + 4 * first, count, format.step, reals);
      bytes.set(restorer.bytes.subarray(reals, reals + 4 * count), 4 * first);
    }
    return buffer;
  }

  private copyTiles(decoded: DecodedChannel): ArrayBuffer {
    const { restorer, samples, spare, count, components, format, changed, changedCount } = decoded;
    const tileItems = format.rows && format.tile ? format.tile ** 2 : count;
    const most = Math.min(changedCount * tileItems, count) * components;
    const buffer = this.take(4 * changedCount + most);
    const numbers = new Int32Array(buffer);
    const pitch = format.columns * components;
    const start = restorer.reserve(spare, most);
    let end = start;
    for (let i = 0; i < changedCount; i++) {
      numbers[i] = changed[i];
      const { x, y, width, height } = locateTile(format, count, changed[i], this.tile);
      const from = samples.address + y * pitch + x * components;
      restorer.call.copyRows(from, pitch, width * components, height, end);
      end += width * components * height;
    }
    new Uint8Array(buffer).set(restorer.bytes.subarray(start, end), 4 * changedCount);
    return buffer;
  }
}
