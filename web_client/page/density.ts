// A device that cannot draw a scene fluently at its screen's density gets fewer pixels.

// More pixels than this cost a tablet its frame rate, and show nothing more.
const MOST = 2;
const LEAST = 1;
// Above the 33 ms at which a device that is saving power draws anything.
const SLOW_SECONDS = 0.045;
// In a row, so that a hiccup, or a time in the background, changes nothing.
const SLOW_PICTURES = 6;

export class Density {
  /** Pixels for each CSS pixel, at most. */
  limit = MOST;
  private lastTime = NaN;
  private slowCount = 0;

  /** For a new scene, which may be lighter. */
  reset(): void {
    this.limit = MOST;
    this.slowCount = 0;
  }

  pictureDrawn(now: number): void {
    this.slowCount = now - this.lastTime > SLOW_SECONDS ? this.slowCount + 1 : 0;
    this.lastTime = now;
    if (this.slowCount < SLOW_PICTURES) return;
    this.limit = Math.max(this.limit - 0.5, LEAST);
    this.slowCount = 0;
  }
}
