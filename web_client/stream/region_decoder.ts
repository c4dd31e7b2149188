// Decodes one region's video with WebCodecs. Frames are copied out at once, since a hardware decoder
// stops when a few are held, and so that every browser's colours come from the same arithmetic.
import type { VideoHeader } from "./frame.ts";
import type { RegionUpdate } from "./worker_protocol.ts";

/** High profile at level 5.1, which covers every stream. */
export const LARGEST_CODEC = "avc1.640033";

const FORMATS: Record<string, RegionUpdate["format"]> = {
  I420: "I420",
  NV12: "NV12",
  RGBA: "RGBX",
  RGBX: "RGBX",
  BGRA: "BGRX",
  BGRX: "BGRX",
};
const PARAMETER_SET = 7;
// Timestamps only tell frames apart, but some decoders judge a rate by them.
const TIMESTAMP_STEP = 16_667;

export interface RegionOwner {
  /** The width and height of a size's frames. */
  frameSize(region: number, size: number): [number, number];
  takeBuffer(bytes: number): ArrayBuffer;
  fail(cause: unknown): void;
  readonly acceleration: HardwareAcceleration;
}

interface Claim {
  timestamp: number;
  size: number;
  resolve(update: RegionUpdate | null): void;
}

// A key frame names its own profile and level, and a small one suits more decoders.
function codecOf(data: Uint8Array): string {
  for (let at = 0; at + 6 < Math.min(data.length, 256); at++) {
    if (data[at] || data[at + 1] || data[at + 2] !== 1 || (data[at + 3] & 31) !== PARAMETER_SET)
      continue;
    const digits = [...data.subarray(at + 4, at + 7)].map((byte) =>
      byte.toString(16).padStart(2, "0"),
    );
    return `avc1.${digits.join("")}`;
  }
  return LARGEST_CODEC;
}

export class RegionDecoder {
  private decoder: VideoDecoder | null = null;
  private size = -1;
  private timestamp = 0;
  private claimed = true;
  private readonly claims: Claim[] = [];
  /** The latest to come out, if it came before its claim. */
  private spare: VideoFrame | null = null;

  constructor(
    private readonly owner: RegionOwner,
    private readonly region: number,
  ) {}

  /** After `close`, frames are passed over until a key frame. */
  decode({ size, key, data }: VideoHeader): void {
    if (key && size !== this.size) this.configure(size, data);
    if (size !== this.size) return;
    this.timestamp += TIMESTAMP_STEP;
    this.claimed = false;
    this.decoder?.decode(
      new EncodedVideoChunk({ type: key ? "key" : "delta", timestamp: this.timestamp, data }),
    );
  }

  /** The last frame that was given to `decode`, or null if that has been claimed. */
  claim(): Promise<RegionUpdate | null> | null {
    if (this.claimed) return null;
    this.claimed = true;
    return new Promise((resolve) => {
      const { spare, timestamp, size } = this;
      this.claims.push({ timestamp, size, resolve });
      this.spare = null;
      if (spare) this.receive(spare);
    });
  }

  close(): void {
    if (this.decoder?.state === "configured") this.decoder.close();
    this.spare?.close();
    this.decoder = this.spare = null;
    this.size = -1;
    this.claimed = true;
    for (const claim of this.claims.splice(0)) claim.resolve(null);
  }

  private configure(size: number, data: Uint8Array): void {
    const { owner } = this;
    const [codedWidth, codedHeight] = owner.frameSize(this.region, size);
    this.decoder ??= new VideoDecoder({
      output: (frame) => this.receive(frame),
      error: (cause) => owner.fail(cause),
    });
    this.decoder.configure({
      codec: codecOf(data),
      codedWidth,
      codedHeight,
      optimizeForLatency: true,
      hardwareAcceleration: owner.acceleration,
    });
    this.size = size;
  }

  private receive(frame: VideoFrame): void {
    const { claims, decoder } = this;
    while (claims.length && claims[0].timestamp < frame.timestamp) claims.shift()?.resolve(null);
    const claim = claims[0]?.timestamp === frame.timestamp ? claims.shift() : undefined;
    if (claim) {
      this.copy(frame, claim.size)
        .then(claim.resolve, (cause) => {
          claim.resolve(null);
          // Otherwise the same fault has been met in another region.
          if (decoder === this.decoder) this.owner.fail(cause);
        })
        .finally(() => frame.close());
    } else if (frame.timestamp === this.timestamp && !this.claimed) {
      this.spare?.close();
      this.spare = frame;
    } else {
      frame.close();
    }
  }

  private async copy(frame: VideoFrame, size: number): Promise<RegionUpdate> {
    const { region, owner } = this;
    const [width, height] = owner.frameSize(region, size);
    const format = FORMATS[frame.format ?? ""];
    if (!format || frame.visibleRect?.width !== width || frame.visibleRect.height !== height)
      throw new Error(`the video decoder gave a frame of another size, or as ${frame.format}`);
    const buffer = owner.takeBuffer(frame.allocationSize());
    await frame.copyTo(buffer);
    return { region, size, format, buffer };
  }
}
