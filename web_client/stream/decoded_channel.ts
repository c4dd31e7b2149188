// One channel's samples, where the decoder keeps them.
import {
  NEIGHBOURS_GUIDE,
  NEIGHBOURS_NONE,
  NEIGHBOURS_PREVIOUS,
  NEIGHBOURS_STENCIL,
  tileCount,
} from "./frame.ts";
import { Block } from "./machine.ts";
import type { ChannelFormat } from "./messages.ts";
import type { Restorer } from "./restore.ts";

export class DecodedChannel {
  /** Items. */
  count = 0;
  readonly components: number;
  readonly sampleSize: number;
  /** For each tile, the number of the frame that last held it. */
  readonly written: Float64Array;
  /** The tiles that the latest frame held are the first `changedCount` of these. */
  readonly changed: Int32Array;
  changedCount = 0;
  readonly samples = new Block();
  readonly lastSamples = new Block();
  readonly guide = new Block();

  /** `spare` is for anyone's use between frames. */
  constructor(
    readonly format: ChannelFormat,
    readonly restorer: Restorer,
    readonly spare: Block,
  ) {
    this.components = format.components;
    this.sampleSize = format.type === "byte" ? 1 : 4;
    this.written = new Float64Array(tileCount(format));
    this.changed = new Int32Array(tileCount(format));
  }

  /** The samples. The view is good until the decoder is next used. */
  get now(): Int32Array | Uint8Array {
    const type = this.sampleSize === 1 ? Uint8Array : Int32Array;
    return new type(this.restorer.bytes.buffer, this.samples.address, this.count * this.components);
  }

  get capacity(): number {
    return Math.max(this.format.rows, 1) * this.format.columns;
  }

  get maskSize(): number {
    return this.written.length > 1 ? Math.ceil(this.written.length / 8) : 0;
  }

  suits(count: number, neighbours: number): boolean {
    const { rows, guide } = this.format;
    if (rows ? count !== this.capacity : count > this.capacity) return false;
    if (neighbours === NEIGHBOURS_NONE) return true;
    if (rows) return neighbours === NEIGHBOURS_STENCIL;
    return neighbours === NEIGHBOURS_PREVIOUS || (neighbours === NEIGHBOURS_GUIDE && !!guide);
  }
}
