// Shows a code and waits until the camera has it, whole and still. Nothing is assumed of the
// camera's delay: a picture counts once it differs from the last one and its frames agree.
import type { Code } from "../../room/codes.ts";
import { type Frame, Problem } from "./findings.ts";
import { median } from "./least_squares.ts";

export interface Rig {
  /** Done when the server has taken it. */
  show(projectors: string[], code: Code): Promise<void>;
  /** The camera's next frame, which is the caller's to keep. */
  next(): Promise<Frame>;
  /** In seconds. */
  now(): number;
}

const PROBES = [128, 72];
// A picture's difference from another is that of this share of its probes, which differ most.
const TELLING_SHARE = 0.01;
const STEADY_FRAMES = 6;
const MOST_AVERAGED = 8;
// Each limit is in seconds and in frames, and both must have passed.
const FIRST_PATIENCE = 5;
const LEAST_PATIENCE = 1;
const PATIENCE_FRAMES = 12;
const RESTLESS_SECONDS = 8;
const RESTLESS_FRAMES = 80;

/** The green of small squares all over the picture. */
export function probesOf({ width, height, data }: Frame): Float32Array {
  const [columns, rows] = PROBES;
  const probes = new Float32Array(columns * rows);
  for (let row = 0, index = 0; row < rows; row++)
    for (let column = 0; column < columns; column++, index++) {
      // Staggered, or they could all fall on stripes of one colour.
      const x = Math.floor(((column + ((0.618 * row) % 1)) * (width - 2)) / columns);
      const y = Math.floor(((row + ((0.618 * column) % 1)) * (height - 2)) / rows);
      for (let line = 0, at = 4 * (y * width + x) + 1; line < 3; line++, at += 4 * width)
        probes[index] += (data[at] + data[at + 4] + data[at + 8]) / 9;
    }
  return probes;
}

function brightnessOf(probes: Float32Array): number {
  let sum = 0;
  for (const value of probes) sum += value;
  return sum / probes.length;
}

/** A small change of exposure makes none. */
function difference(a: Float32Array, b: Float32Array): number {
  const gain = Math.max(0.8, Math.min((brightnessOf(b) + 1) / (brightnessOf(a) + 1), 1.25));
  const counts = new Uint32Array(4 * 256);
  for (let i = 0; i < a.length; i++)
    counts[Math.round(4 * Math.abs(Math.min(gain * a[i], 255) - b[i]))]++;
  const wanted = TELLING_SHARE * a.length;
  let sum = 0;
  for (let bin = counts.length - 1, left = wanted; left > 0; left -= counts[bin--])
    sum += (Math.min(counts[bin], left) * bin) / 4;
  return sum / wanted;
}

function average([first, ...others]: Frame[]): Frame {
  const { data } = first;
  for (const [index, other] of others.entries())
    for (let i = 0; i < data.length; i++) data[i] += (other.data[i] - data[i]) / (index + 2);
  return first;
}

export class Watcher {
  /** How much frames of a still picture differ, by noise and flicker. */
  noise = 0;
  /** Whether the last code changed the camera's picture. */
  changed = false;
  private readonly delays: number[] = [];
  private shown: Float32Array = new Float32Array();
  private size = "";

  constructor(private readonly rig: Rig) {}

  get delay(): number {
    return median(this.delays) ?? 0;
  }

  /** Lets so many seconds pass, and measures the noise of the picture that the next must differ from. */
  async listen(seconds = 0): Promise<void> {
    const differences: number[] = [];
    const end = this.rig.now() + seconds;
    this.shown = probesOf(await this.next());
    while (
      differences.length < (seconds ? PATIENCE_FRAMES : STEADY_FRAMES) ||
      this.rig.now() < end
    ) {
      const probes = probesOf(await this.next());
      differences.push(difference(this.shown, probes));
      this.shown = probes;
    }
    this.noise = Math.max(this.noise, median(differences.slice(-STEADY_FRAMES)));
  }

  /** With `steady` it also waits for the camera's exposure to come to rest. */
  async take(projectors: string[], code: Code, steady = false): Promise<Frame> {
    const { rig, noise, delays } = this;
    const averaged = Math.max(2, Math.min(Math.ceil((noise / 8) ** 2), MOST_AVERAGED));
    const start = rig.now();
    await rig.show(projectors, code);
    const patience = delays.length
      ? Math.max(3 * Math.max(...delays), LEAST_PATIENCE)
      : FIRST_PATIENCE;
    let run: Frame[] = [];
    let first = this.shown;
    let delay = Infinity;
    for (let count = 1, length = 0; ; count++) {
      const frame = await this.next();
      const waited = rig.now() - start;
      const probes = probesOf(frame);
      const change = difference(this.shown, probes);
      this.changed = change > 2 * noise + 4;
      const brightness = brightnessOf(probes);
      // A frame that was read out while the code changed is unlike the next.
      const agrees =
        length > 0 &&
        (delay < Infinity || !this.changed) &&
        difference(first, probes) <= Math.max(1.6 * noise + 1.5, 0.08 * change) &&
        Math.abs(brightnessOf(first) - brightness) <= 0.01 * brightness + 0.2 + 0.05 * noise;
      if (this.changed) delay = Math.min(delay, waited);
      if (!agrees) [first, run, length] = [probes, [], 0];
      run = [...run, frame].slice(-averaged);
      const overdue = waited > patience && count > PATIENCE_FRAMES;
      if (++length >= Math.max(averaged, steady ? STEADY_FRAMES : 0) && (this.changed || overdue)) {
        if (this.changed) delays.push(delay);
        this.shown = probes;
        return average(run);
      }
      if (waited > patience + RESTLESS_SECONDS && count > RESTLESS_FRAMES)
        throw new Problem(
          "The camera's picture does not hold still. Put the camera on a stand, and keep people and changing lights out of its view.",
        );
    }
  }

  private async next(): Promise<Frame> {
    const frame = await this.rig.next();
    const size = `${frame.width} ${frame.height}`;
    this.size ||= size;
    if (size !== this.size)
      throw new Problem("The camera was turned during the scan. Stand it still, and scan again.");
    return frame;
  }
}
