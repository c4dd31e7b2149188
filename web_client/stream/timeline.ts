// Which moment of the server's time a page shows.

export interface Timeline {
  /** A frame due at `time` on the server's clock came at `arrivedAt` on the local one. */
  observe(time: number, arrivedAt: number): void;
  /** The server time to draw at the local time `now`, or NaN while that is not known. */
  timeAt(now: number): number;
  /** The connection has gone, and the next server may have another clock. */
  reset(): void;
}

// How much faster or slower than real time it may run while it adjusts, and when it jumps instead.
const SLEW = 0.15;
const JUMP_SECONDS = 0.6;
const LONGEST_GAP_SECONDS = 0.25;

/**
 * Stays just far enough behind to have a next frame to blend towards. It answers a finger as soon
 * as the link allows, and makes no attempt to agree with other pages.
 */
export class PromptTimeline implements Timeline {
  private lastFrameTime = NaN;
  private lastNow = NaN;
  /** Local time minus shown time: the one that frames call for, and the one in use. */
  private wantedLag = NaN;
  private lag = NaN;

  observe(time: number, arrivedAt: number): void {
    // It is needed from the moment that the frame before it is shown.
    const gap = Math.min(time - this.lastFrameTime, LONGEST_GAP_SECONDS) || 0;
    const needed = arrivedAt - (time - gap);
    const excess = needed - this.wantedLag;
    this.lastFrameTime = time;
    if (Math.abs(excess) < JUMP_SECONDS)
      this.wantedLag += excess * (excess > 0 ? 0.25 : Math.min(2 * gap, 0.25));
    else this.wantedLag = needed;
  }

  timeAt(now: number): number {
    const most = SLEW * (now - this.lastNow);
    const excess = this.wantedLag - this.lag;
    this.lag =
      Math.abs(excess) < JUMP_SECONDS
        ? this.lag + Math.max(-most, Math.min(excess, most))
        : this.wantedLag;
    this.lastNow = now;
    return now - this.lag;
  }

  reset(): void {
    this.lastFrameTime = this.wantedLag = this.lag = NaN;
  }
}
