// One channel's values at the moment being drawn.
import { locateTile, type Tile, tileCount } from "./frame.ts";
import type { ChannelFormat } from "./messages.ts";
import type { ChannelUpdate } from "./worker_protocol.ts";

export class Channel {
  /** Items. The arrays may be longer, and are replaced when they grow. */
  count = 0;
  /** Rises whenever the values change. */
  version = 0;
  reals = new Float32Array(0);
  integers = new Int32Array(0);
  bytes = new Uint8Array(0);
  /** For each tile of a byte channel, the version at which it last changed. */
  readonly tileVersions: Float64Array;
  /** How fast the reals change, per second of simulated time. Kept only once `wantsRates` is set. */
  rates = new Float32Array(0);
  wantsRates = false;
  /** An item that changes faster than this has leapt: it is not blended, and its rate is 0. It needs `wantsRates`. */
  leapSpeed = Number.POSITIVE_INFINITY;

  /** The reals of the last frame that was passed. */
  private passed = new Float32Array(0);
  private showsPassed = false;
  /** Of simulated time, between the last two frames. */
  private interval = 0;
  private readonly tile: Tile = { x: 0, y: 0, width: 0, height: 0 };

  constructor(readonly format: ChannelFormat) {
    this.tileVersions = new Float64Array(tileCount(format));
  }

  /** Takes up a frame whose time has come, `seconds` of simulated time after the one before. */
  pass(update: ChannelUpdate, seconds: number): void {
    const length = update.count * this.format.components;
    if (this.format.type === "byte") {
      if (this.bytes.length < length) this.bytes = new Uint8Array(length);
      this.placeTiles(update);
    } else if (this.format.type === "integer") {
      if (this.integers.length < length) this.integers = new Int32Array(this.roomFor(update.count));
      this.integers.set(new Int32Array(update.buffer, 0, length));
    } else {
      this.passReals(new Float32Array(update.buffer, 0, length), update.count, seconds);
    }
    this.count = update.count;
    this.version++;
  }

  /** Shows the values `share` of the way to the next frame, whose update this is, if it has one. */
  blend(next: ChannelUpdate | undefined, share: number): void {
    if (this.format.type !== "real" || !this.version) return;
    const { reals, passed } = this;
    const length = this.count * this.format.components;
    if (next && share > 0 && next.count === this.count && !this.format.discrete) {
      const target = new Float32Array(next.buffer, 0, length);
      for (let i = 0; i < length; i++) reals[i] = passed[i] + share * (target[i] - passed[i]);
      this.undoLeaps(target, reals, passed);
      this.showsPassed = false;
      this.version++;
    } else if (!this.showsPassed) {
      reals.set(passed);
      this.showsPassed = true;
      this.version++;
    }
  }

  /** For the items that leap on the way to `target`, puts `instead`, or zeros, into `result`. */
  private undoLeaps(
    target: Float32Array,
    result: Float32Array,
    instead: Float32Array | null,
  ): void {
    if (this.leapSpeed === Number.POSITIVE_INFINITY) return;
    const { passed } = this;
    const { components } = this.format;
    const most = (this.leapSpeed * this.interval) ** 2;
    for (let first = 0; first < target.length; first += components) {
      let square = 0;
      for (let i = first; i < first + components; i++) square += (target[i] - passed[i]) ** 2;
      for (let i = first; square > most && i < first + components; i++)
        result[i] = instead ? instead[i] : 0;
    }
  }

  private roomFor(count: number): number {
    const { rows, columns, components, discrete } = this.format;
    return (discrete && !rows ? Math.min(Math.ceil(1.5 * count), columns) : count) * components;
  }

  private passReals(values: Float32Array, count: number, seconds: number): void {
    if (this.passed.length < values.length) {
      this.passed = new Float32Array(this.roomFor(count));
      this.reals = new Float32Array(this.passed.length);
    }
    if (this.wantsRates && this.rates.length !== this.passed.length)
      this.rates = new Float32Array(this.passed.length);
    if (this.wantsRates && count === this.count && seconds > 0) {
      const { rates, passed } = this;
      for (let i = 0; i < values.length; i++) rates[i] = (values[i] - passed[i]) / seconds;
      this.interval = seconds;
      this.undoLeaps(values, rates, null);
    }
    this.passed.set(values);
    this.showsPassed = false;
  }

  private placeTiles({ tileCount: sent, count, buffer }: ChannelUpdate): void {
    const { bytes, format } = this;
    const { columns, components } = format;
    const numbers = new Int32Array(buffer);
    const incoming = new Uint8Array(buffer);
    for (let i = 0, at = 4 * sent; i < sent; i++) {
      const { x, y, width, height } = locateTile(format, count, numbers[i], this.tile);
      for (let row = y; row < y + height; row++) {
        let to = (row * columns + x) * components;
        for (const end = at + width * components; at < end; ) bytes[to++] = incoming[at++];
      }
      this.tileVersions[numbers[i]] = this.version + 1;
    }
  }
}
