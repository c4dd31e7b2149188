// A scene's video regions in the page: the frame of each that is on, and which the page needs.
import type { VideoLayout, VideoRegion } from "./messages.ts";
import type { RegionSizes, RegionUpdate } from "./worker_protocol.ts";

// A size is kept for so long after it was last needed, so that a moving camera does not flap.
const KEPT_SECONDS = 3;
// Pixels along a texel that a picture may be magnified to before a larger size is asked for.
const MOST_MAGNIFICATION = 1.4;

export class Region {
  shown: RegionUpdate | null = null;
  /** That of the next frame, if it has one. */
  next: RegionUpdate | null = null;
  /** The most pixels along a texel of the whole picture since the last review, or 0 if not seen. */
  magnification = 0;
  /** The least divisor with which the picture fits into a texture here. */
  leastDivisor = 1;
  /** When each size was last needed. */
  readonly neededAt: number[];

  constructor(readonly layout: VideoRegion) {
    this.neededAt = layout.windows.map(() => -Infinity);
  }
}

export class Regions {
  readonly all: Region[];
  readonly divisors: number[];
  /** How far the moment is on the way to the next frame. */
  share = 0;
  /** As last reviewed. */
  sizes: RegionSizes;
  /** The smallest size, but for the one that poor links get. */
  private readonly smallest: number;

  constructor(
    video: VideoLayout | undefined,
    private readonly recycle: (buffer: ArrayBuffer) => void,
  ) {
    this.all = video?.regions.map((region) => new Region(region)) ?? [];
    this.divisors = video?.sizes.map(({ divisor }) => divisor) ?? [];
    this.smallest = Math.max(this.divisors.length - 2, 0);
    this.sizes = this.all.map(() => this.smallest);
  }

  pass(updates: RegionUpdate[]): void {
    for (const update of updates) this.show(this.all[update.region], update);
  }

  /** For when a picture's exact channel takes over. */
  forget(channel: number): void {
    for (const region of this.all) if (region.layout.channel === channel) this.show(region, null);
  }

  blend(next: RegionUpdate[] | null | undefined, share: number): void {
    this.share = share;
    for (const region of this.all) region.next = null;
    for (const update of next ?? []) this.all[update.region].next = update;
  }

  /**
   * Call between pictures. Returns whether `sizes` has changed. A camera that can turn keeps the
   * regions that it does not see, at the smallest size.
   */
  review(now: number, canTurn: boolean): boolean {
    let changed = false;
    this.all.forEach((region, index) => {
      if (region.magnification > 0) region.neededAt[this.sizeFor(region)] = now;
      region.magnification = 0;
      const needed = region.neededAt.findIndex((time) => now - time < KEPT_SECONDS);
      const size = needed >= 0 ? needed : canTurn ? this.smallest : null;
      changed ||= size !== this.sizes[index];
      this.sizes[index] = size;
      if (size === null) this.show(region, null);
    });
    return changed;
  }

  private sizeFor({ magnification, leastDivisor }: Region): number {
    let size = this.smallest;
    while (
      size > 0 &&
      this.divisors[size] * magnification > MOST_MAGNIFICATION &&
      this.divisors[size - 1] >= leastDivisor
    )
      size--;
    return size;
  }

  private show(region: Region, update: RegionUpdate | null): void {
    if (region.shown) this.recycle(region.shown.buffer);
    region.shown = update;
  }
}
