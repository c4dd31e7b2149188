import type { Timeline } from "../stream/timeline.ts";
import { Link, type Port } from "./link.ts";
import type { SyncMessage } from "./messages.ts";

// No whole number of ticks, or every answer could wait behind a frame.
export const SECONDS_BETWEEN_QUESTIONS = 0.094;

/** The server's clock less the delay that the server sets, so that all projectors show one time. */
export class SharedTimeline implements Timeline {
  readonly link: Link;
  private ramp: SyncMessage | null = null;

  constructor(port: Port) {
    this.link = new Link(port, SECONDS_BETWEEN_QUESTIONS);
    port.on("sync", (ramp) => {
      this.ramp = ramp;
    });
  }

  /** When frames come makes no difference here: the link reports it, and the server decides. */
  observe(): void {}

  timeAt(now: number): number {
    if (!this.ramp) return NaN;
    const { from, to, start, end } = this.ramp;
    const time = this.link.clock.at(now);
    const share = time >= end ? 1 : Math.max(time - start, 0) / (end - start);
    return time - (from + share * (to - from));
  }

  reset(): void {
    this.ramp = null;
  }
}
