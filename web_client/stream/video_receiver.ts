// One scene's video in the worker: tells the server what the page sees, and gathers each frame's
// regions. A decoder's fault leads to key frames, and a second one to exact frames.
import type { VideoHeader } from "./frame.ts";
import type { ClientMessage, SceneMessage } from "./messages.ts";
import { LARGEST_CODEC, RegionDecoder, type RegionOwner } from "./region_decoder.ts";
import { localTime, type RegionSizes, type RegionUpdate } from "./worker_protocol.ts";

// A decoder that takes longer, or a region for which nothing comes, counts as a fault.
const PATIENCE_SECONDS = 5;
// A fault is forgotten after this. Each scene tries video once more in any case.
const FAULT_MEMORY_SECONDS = 600;
const SPARES_OF_A_SIZE = 32;

let support: Promise<boolean> | undefined;

/** WebCodecs exists only on HTTPS and localhost. */
export function canDecodeVideo(): Promise<boolean> {
  support ??=
    typeof VideoDecoder === "undefined"
      ? Promise.resolve(false)
      : VideoDecoder.isConfigSupported({ codec: LARGEST_CODEC }).then(
          ({ supported }) => supported === true,
          () => false,
        );
  return support;
}

export class VideoReceiver implements RegionOwner {
  acceleration: HardwareAcceleration = "no-preference";
  private readonly decoders: RegionDecoder[];
  private readonly spares = new Map<number, ArrayBuffer[]>();
  private sizes: RegionSizes = [];
  /** For each region, the time of the first frame since it has been wanted, until its video comes. */
  private readonly awaitedSince: number[];
  private hasHadVideo = false;
  private failedAt = -Infinity;

  constructor(
    private readonly scene: SceneMessage,
    private usesVideo: boolean,
    private readonly send: (message: ClientMessage) => void,
  ) {
    const regions = scene.video?.regions ?? [];
    this.usesVideo &&= scene.video?.codec === "h264";
    this.decoders = regions.map((_, index) => new RegionDecoder(this, index));
    this.awaitedSince = regions.map(() => Number.NaN);
  }

  setView(sizes: RegionSizes): void {
    this.decoders.forEach((decoder, region) => {
      const seen = sizes[region] !== null;
      if (seen && (this.sizes[region] ?? null) === null) this.awaitedSince[region] = Infinity;
      if (!seen) this.awaitedSince[region] = Number.NaN;
      if (!seen) decoder.close();
    });
    this.sizes = sizes;
    this.tellView(false);
  }

  receive(header: VideoHeader): void {
    if (!this.usesVideo || this.sizes[header.region] === null) return;
    this.hasHadVideo = true;
    try {
      if (header.key) this.awaitedSince[header.region] = Number.NaN;
      this.decoders[header.region].decode(header);
    } catch (cause) {
      this.fail(cause);
    }
  }

  /** The regions that go with the frame that has just come. Null if pictures are exact. */
  collect(time: number): Promise<RegionUpdate[]> | RegionUpdate[] | null {
    for (let region = 0; this.usesVideo && region < this.decoders.length; region++) {
      this.awaitedSince[region] = Math.min(this.awaitedSince[region], time);
      if (time - this.awaitedSince[region] > PATIENCE_SECONDS) {
        // A server that has sent none has no encoder, so asking it again would not help.
        if (!this.hasHadVideo) this.failedAt = localTime();
        this.fail("no video comes");
      }
    }
    if (!this.usesVideo) return null;
    const claims = this.decoders.flatMap((decoder) => decoder.claim() ?? []);
    if (!claims.length) return [];
    const timer = setTimeout(() => this.fail("the video decoder stalls"), 1000 * PATIENCE_SECONDS);
    return Promise.all(claims).then((updates) => {
      clearTimeout(timer);
      return updates.filter((update) => update !== null);
    });
  }

  fail(cause: unknown): void {
    if (!this.usesVideo) return;
    this.usesVideo = localTime() - this.failedAt > FAULT_MEMORY_SECONDS;
    this.failedAt = localTime();
    console.info(`${cause}; asking for ${this.usesVideo ? "key" : "exact"} frames`);
    this.acceleration = "prefer-software";
    this.decoders.forEach((decoder, region) => {
      decoder.close();
      if (this.sizes[region] !== null) this.awaitedSince[region] = Infinity;
    });
    this.tellView(true);
  }

  frameSize(region: number, size: number): [number, number] {
    const { channel, windows } = this.scene.video?.regions[region] ?? { channel: 0, windows: [] };
    const [, , width, height] = windows[size];
    return [width, this.scene.channels[channel].picture?.transparent ? 2 * height : height];
  }

  takeBuffer(bytes: number): ArrayBuffer {
    if (!this.spares.has(bytes)) this.spares.set(bytes, []);
    return this.spares.get(bytes)?.pop() ?? new ArrayBuffer(bytes);
  }

  /** False if it has no use for the buffer. */
  recycle(buffer: ArrayBuffer): boolean {
    const spares = this.spares.get(buffer.byteLength);
    return spares !== undefined && spares.length < SPARES_OF_A_SIZE && spares.push(buffer) > 0;
  }

  close(): void {
    this.usesVideo = false;
    for (const decoder of this.decoders) decoder.close();
  }

  private tellView(restart: boolean): void {
    const { scene, sizes, usesVideo } = this;
    this.send({ type: "view", epoch: scene.epoch, regions: sizes, video: usesVideo, restart });
  }
}
