import type { Timeline } from "../stream/timeline.ts";
import { Link, type Port } from "./link.ts";
import type { Ramp, SyncMessage } from "./messages.ts";

// No whole number of ticks, or every answer could wait behind a frame.
export const SECONDS_BETWEEN_QUESTIONS = 0.094;

function valueAt({ from, to, start, end }: Ramp, time: number): number {
  return time >= end
    ? to
    : time > start
      ? from + ((to - from) * (time - start)) / (end - start)
      : from;
}

/** The server's clock less the delay that the server sets, so that all projectors show one time. */
export class SharedTimeline implements Timeline {
  readonly link: Link;
  private ramp: SyncMessage | null = null;
  private detail = 1;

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
    const time = this.link.clock.at(now);
    return time - valueAt(this.ramp, time);
  }

  /** The detail that all of the room's projectors draw with. It holds while the server is away. */
  detailAt(now: number): number {
    if (this.ramp) this.detail = valueAt(this.ramp.detail, this.link.clock.at(now));
    return this.detail;
  }

  reset(): void {
    this.ramp = null;
  }
}
