// All that is shown and watched from one position of the camera.
import { type Code, LEVEL_STEPS, levelStep, STRIPE_BITS, WAVE_STEPS } from "../../room/codes.ts";
import {
  type Cell,
  cameraPlace,
  type Frame,
  listOf,
  type Patch,
  type Position,
  Problem,
  type Scan,
} from "./findings.ts";
import { median } from "./least_squares.ts";
import { hasMoved } from "./movement.ts";
import { cellsOf, patchOf, tilesOf } from "./patches.ts";
import { type Grey, greyOf, type PixelMap, pairsOf, Reading } from "./reading.ts";
import { probesOf, type Rig, Watcher } from "./watcher.ts";

/** What is being done, to which projector if to one, and how far all has come, from 0 to 1. */
export type Progress = (projector: string, share: number) => void;

// White is lowered through these until the camera can take it.
const WHITES = [1, 0.8, 0.6, 0.45];
const MOST_CLIPPED_TILES = 0.015;
// The stripes by which a projector is first looked for.
const TRIAL_INDEX = 6;
const LEAST_LIT_SHARE = 0.004;
// In steps of 255, between those stripes.
const LEAST_CONTRAST = 22;
const DAYLIT = 70;
const FEWEST_PAIRS = 60;
const CODES_EACH = 2 * (STRIPE_BITS[0] + STRIPE_BITS[1]) + 2 * WAVE_STEPS + LEVEL_STEPS.length + 2;

const DARKEN = "Close the blinds and turn off the lamps, or scan after dark.";

class Survey {
  private readonly watcher: Watcher;
  private level = 1;
  private reference: Grey[] = [];
  private current = "";
  private taken = 0;

  constructor(
    rig: Rig,
    private readonly names: string[],
    private readonly progress: Progress,
  ) {
    this.watcher = new Watcher(rig);
  }

  async run(marks: Position["marks"]): Promise<Position> {
    const { watcher, names } = this;
    const dark = await this.findCamera();
    this.reference = await this.takeReference();
    const [together, ...alone] = await this.takePlains();
    const scans = new Map<string, Scan>();
    for (const [index, name] of names.entries()) {
      [this.current, this.taken] = [name, index * CODES_EACH];
      const scan = await this.scan(name, alone[index] ?? together);
      if (scan) scans.set(name, scan);
    }
    if (!scans.size) throw this.nothingSeen(dark);
    return {
      extent: cameraPlace(dark, dark.width, dark.height),
      marks,
      scans,
      dark: tilesOf(dark),
      together: tilesOf(together),
      level: this.level,
      delay: watcher.delay,
    };
  }

  private take(on: string[], kind: Code["kind"], index: number, steady = false): Promise<Frame> {
    this.progress(this.current, this.taken / (CODES_EACH * this.names.length));
    if (this.current) this.taken++;
    return this.watcher.take(on, { kind, index, level: this.level }, steady);
  }

  /** Measures the camera's noise and delay, and returns its picture with no projector lit. */
  private async findCamera(): Promise<Frame> {
    const { watcher, names } = this;
    const flash = (level: number): Promise<Frame> =>
      watcher.take(names, { kind: "plain", index: 0, level }, true);
    this.progress("", 0);
    // The tap that began the scan has shaken the camera, and what was shown before may be on its way.
    await watcher.listen(1);
    let dark = await flash(0);
    if (!watcher.changed) {
      await flash(1);
      if (!watcher.changed) throw this.nothingSeen(dark);
      dark = await flash(0);
    }
    await watcher.listen();
    return dark;
  }

  private nothingSeen(dark: Frame): Problem {
    const names = listOf(this.names);
    return new Problem(
      median(probesOf(dark)) > DAYLIT
        ? `There is too much daylight for the camera to see ${names}, or it faces the wrong way. ${DARKEN}`
        : `${names} ${this.names.length > 1 ? "are" : "is"} out of the camera's view, or not lit. Turn the camera to the wall, and scan again.`,
    );
  }

  private async takeReference(): Promise<Grey[]> {
    const pictures: Grey[] = [];
    for (const index of [0, WAVE_STEPS])
      pictures.push(
        greyOf(await this.watcher.take(this.names, { kind: "waves", index, level: 0.8 })),
      );
    return pictures;
  }

  private async checkStill(name: string): Promise<void> {
    const pictures = await this.takeReference();
    if (pictures.some((picture, k) => hasMoved(this.reference[k], picture)))
      throw new Problem(
        `The camera moved while it scanned ${listOf([name])}. Put it on a stand, and scan again.`,
      );
  }

  /** All together, and each alone if there are several, with the brightest white that is not clipped. */
  private async takePlains(): Promise<Frame[]> {
    const { names } = this;
    const groups = [names, ...(names.length > 1 ? names.map((name) => [name]) : [])];
    const frames: Frame[] = [];
    const isClipped = (tiles: Patch[]): boolean =>
      tiles.filter(({ clipped }) => clipped).length > MOST_CLIPPED_TILES * tiles.length;
    for (const level of WHITES) {
      this.level = level;
      frames.length = 0;
      for (const group of groups) {
        const frame = await this.take(group, "plain", 0, true);
        if (level !== WHITES.at(-1) && isClipped(tilesOf(frame))) break;
        frames.push(frame);
      }
      if (frames.length === groups.length) break;
    }
    return frames;
  }

  /** A pair of stripes, unless the projector is out of view. */
  private async lookFor(name: string): Promise<Grey[] | null> {
    const pair = [
      await this.take([name], "stripes", TRIAL_INDEX, true),
      await this.take([name], "stripes", TRIAL_INDEX + 1),
    ];
    const [a, b] = pair.map(probesOf);
    const contrasts = a
      .map((value, at) => Math.abs(value - b[at]))
      .filter((contrast) => contrast > 1.5 * this.watcher.noise + 4)
      .sort();
    if (contrasts.length < LEAST_LIT_SHARE * a.length) return null;
    if (contrasts[Math.floor(0.75 * contrasts.length)] < LEAST_CONTRAST)
      throw new Problem(
        `There is too much daylight: the stripes of ${listOf([name])} are too faint to read. ${DARKEN}`,
      );
    return pair.map(greyOf);
  }

  private async readPlaces(name: string, trial: Grey[]): Promise<PixelMap> {
    const reading = await Reading.start(trial[0]);
    const take = async (kind: Code["kind"], index: number, steady = false): Promise<Grey> =>
      greyOf(await this.take([name], kind, index, steady));
    for (let bit = 0; bit < STRIPE_BITS[0] + STRIPE_BITS[1]; bit++) {
      const [pattern, inverse] =
        2 * bit === TRIAL_INDEX
          ? trial
          : [await take("stripes", 2 * bit), await take("stripes", 2 * bit + 1)];
      reading.addStripes(Number(bit >= STRIPE_BITS[0]), pattern, inverse);
    }
    const waves: Grey[] = [];
    for (let index = 0; index < 2 * WAVE_STEPS; index++)
      waves.push(await take("waves", index, index === 0));
    return reading.finish([waves.slice(0, WAVE_STEPS), waves.slice(WAVE_STEPS)]);
  }

  private async readCells(name: string, map: PixelMap, plain: Frame): Promise<Cell[]> {
    const cells = cellsOf(map).map((cell) => ({ ...cell, steps: [] as Patch[] }));
    for (let index = 0; index < LEVEL_STEPS.length; index++) {
      const frame = await this.take([name], "levels", index, index === 0);
      for (const { column, row, pixels, steps } of cells)
        steps[levelStep(column, row, index)] = patchOf(frame, pixels);
    }
    return cells.map(({ output, camera, pixels, steps }) => ({
      output,
      camera,
      steps,
      plain: patchOf(plain, pixels),
    }));
  }

  private async scan(name: string, plain: Frame): Promise<Scan | null> {
    const trial = await this.lookFor(name);
    if (!trial) return null;
    const map = await this.readPlaces(name, trial);
    const cells = await this.readCells(name, map, plain);
    await this.checkStill(name);
    const pairs = pairsOf(map);
    return pairs.length < FEWEST_PAIRS ? null : { pairs, cells, alone: tilesOf(plain) };
  }
}

/** Throws a `Problem` if it cannot be done. Some of the projectors may be out of view. */
export function survey(
  rig: Rig,
  names: string[],
  marks: Position["marks"],
  progress: Progress = () => {},
): Promise<Position> {
  return new Survey(rig, names, progress).run(marks);
}
