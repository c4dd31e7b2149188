// Holds one scene's frames until their time comes, and blends between them.
import { Channel } from "./channel.ts";
import type { FrameHeader } from "./frame.ts";
import type { ParamsMessage, SceneMessage, Vector } from "./messages.ts";
import { Params } from "./params.ts";
import { Regions } from "./regions.ts";
import type { ChannelUpdate, DecodedFrame } from "./worker_protocol.ts";

// Past this many waiting frames or changes, the oldest is taken up ahead of its time.
const WAITING_LIMIT = 120;

/** All that is drawn is a function of this, so that every client draws the same. */
export interface Moment {
  /** Seconds on the server's clock. */
  time: number;
  /** Simulated seconds; stands still during a pause. It grows for months: reduce it for a shader. */
  elapsed: number;
  eye: Vector;
  brightness: number;
}

function mix(from: number, to: number, share: number): number {
  return from + share * (to - from);
}

export class Playback {
  readonly channels: Channel[];
  readonly regions: Regions;
  readonly params: Params;
  readonly moment: Moment = { time: 0, elapsed: 0, eye: [0, 0, 0], brightness: 0 };
  private readonly frames: DecodedFrame[] = [];
  private readonly changes: ParamsMessage[] = [];
  private readonly nextUpdates: (ChannelUpdate | undefined)[];
  private passed: FrameHeader | null = null;
  /** Those that have had no video yet. A scene's first frames come before its encoders are open. */
  private readonly blankRegions: Set<number>;
  private completeFrom = Infinity;

  constructor(
    readonly scene: SceneMessage,
    private readonly recycle: (buffer: ArrayBuffer) => void,
  ) {
    this.channels = scene.channels.map((format) => new Channel(format));
    this.nextUpdates = this.channels.map(() => undefined);
    this.regions = new Regions(scene.video, recycle);
    this.blankRegions = new Set(this.regions.all.keys());
    this.params = new Params(scene.params);
  }

  /** When its first frame with all its pictures is or was due, or Infinity before one has come. */
  get startTime(): number {
    return this.passed ? -Infinity : this.completeFrom;
  }

  channel(name: string): Channel {
    const channel = this.channels.find(({ format }) => format.name === name);
    if (!channel) throw new Error(`the scene has no channel ${name}`);
    return channel;
  }

  addFrame(frame: DecodedFrame): void {
    for (const { region } of frame.regions ?? []) this.blankRegions.delete(region);
    if (!frame.regions || !this.blankRegions.size)
      this.completeFrom = Math.min(this.completeFrom, frame.header.time);
    if (frame.header.coarseness) this.restoreScale(frame);
    if (this.frames.push(frame) > WAITING_LIMIT) this.passFrame();
  }

  addChange(change: ParamsMessage): void {
    if (this.changes.push(change) > WAITING_LIMIT) this.passChange();
  }

  /** Moves on to `time`, on the server's clock. It never runs past the last frame, nor backwards. */
  advance(time: number): void {
    while (this.frames.length && (!this.passed || this.frames[0].header.time <= time))
      this.passFrame();
    const from = this.passed;
    if (!from) return;
    const next: DecodedFrame | undefined = this.frames[0];
    const to = next?.header ?? from;
    const share = to.time > from.time ? Math.max(time - from.time, 0) / (to.time - from.time) : 0;

    const { moment, nextUpdates, channels } = this;
    moment.time = mix(from.time, to.time, share);
    moment.elapsed = mix(from.tick, to.tick, share) / this.scene.rate;
    moment.brightness = mix(from.brightness, to.brightness, share);
    for (let axis = 0; axis < 3; axis++)
      moment.eye[axis] = mix(from.eye[axis], to.eye[axis], share);
    while (this.changes.length && this.changes[0].time <= moment.time) this.passChange();
    nextUpdates.fill(undefined);
    if (next) for (const update of next.updates) nextUpdates[update.channel] = update;
    for (let i = 0; i < channels.length; i++) channels[i].blend(nextUpdates[i], share);
    this.regions.blend(next?.regions, share);
  }

  private restoreScale({ header, updates }: DecodedFrame): void {
    const factor = 2 ** header.coarseness;
    for (const { channel, count, buffer } of updates) {
      const { coarsens, components } = this.channels[channel].format;
      const reals = new Float32Array(buffer, 0, coarsens ? count * components : 0);
      for (let i = 0; i < reals.length; i++) reals[i] *= factor;
    }
  }

  private passChange(): void {
    const change = this.changes.shift();
    if (change) this.params.change(change.values);
  }

  private passFrame(): void {
    const frame = this.frames.shift();
    if (!frame) return;
    const seconds = this.passed ? (frame.header.tick - this.passed.tick) / this.scene.rate : 0;
    for (const update of frame.updates) {
      this.channels[update.channel].pass(update, seconds);
      this.recycle(update.buffer);
      if (!frame.regions) this.regions.forget(update.channel);
    }
    if (frame.regions) this.regions.pass(frame.regions);
    this.passed = frame.header;
  }
}
