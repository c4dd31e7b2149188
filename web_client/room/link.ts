// Measures a page's link to the server, and tells the server what it finds.
import type { Stream } from "../stream/stream.ts";
import { ServerClock } from "./clock.ts";

export type Port = Pick<Stream, "on" | "send">;

// Until the clock has this many exchanges, each answer brings the next question.
const FIRST_EXCHANGES = 128;
const FRAMES_KEPT = 256;
const FRAMES_NEEDED = 30;
const SHARE_IN_TIME = 0.98;

export class Link {
  readonly clock = new ServerClock();
  private readonly needs = new Float64Array(FRAMES_KEPT);
  private readonly sorted = new Float64Array(FRAMES_KEPT);
  private frameCount = 0;
  private lastFrameTime = NaN;

  constructor(
    private readonly port: Port,
    secondsBetweenQuestions: number,
  ) {
    port.on("clock", ({ sent, time }, arrivedAt) => {
      this.clock.add(sent, time, arrivedAt);
      if (this.clock.count < FIRST_EXCHANGES) this.ask();
    });
    port.on("frame", ({ header, arrivedAt, decodeSeconds }) => {
      // A frame is needed from the moment that the one before it is shown.
      const need = this.clock.at(arrivedAt + decodeSeconds) - this.lastFrameTime;
      if (!Number.isNaN(need)) this.needs[this.frameCount++ % FRAMES_KEPT] = need;
      // A show that rests sends its black frames far apart, which says nothing of the link.
      this.lastFrameTime = header.brightness === 0 ? NaN : header.time;
    });
    port.on("closed", () => {
      this.clock.reset();
      this.frameCount = 0;
      this.lastFrameTime = NaN;
    });
    setInterval(() => this.ask(), 1000 * secondsBetweenQuestions);
  }

  /** Seconds behind the server's clock at which nearly all recent frames were in time. */
  get neededDelay(): number | undefined {
    const count = Math.min(this.frameCount, FRAMES_KEPT);
    if (count < FRAMES_NEEDED) return undefined;
    this.sorted.set(this.needs);
    return this.sorted.fill(Infinity, count).sort()[Math.floor(SHARE_IN_TIME * (count - 1))];
  }

  private ask(): void {
    this.port.send({ type: "clock", error: this.clock.error, needs: this.neededDelay });
  }
}
