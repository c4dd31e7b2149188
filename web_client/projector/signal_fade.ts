const HOLD_SECONDS = 3;
const FADE_OUT_SECONDS = 2;
const FADE_IN_SECONDS = 0.5;

/** How bright the picture is as the server comes and goes: held at first, then faded to black. */
export class SignalFade {
  private lastFrameAt = -Infinity;
  private lastNow = NaN;
  private level = 0;

  frameCame(at: number): void {
    this.lastFrameAt = at;
  }

  levelAt(now: number): number {
    const most = 1 - (now - this.lastFrameAt - HOLD_SECONDS) / FADE_OUT_SECONDS;
    const risen = this.level + ((now - this.lastNow) / FADE_IN_SECONDS || 0);
    this.lastNow = now;
    this.level = Math.max(0, Math.min(risen, most, 1));
    return this.level;
  }
}
