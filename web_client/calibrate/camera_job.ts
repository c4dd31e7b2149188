// One calibration by camera, from the first mark to keeping the result.
import type { Code } from "../room/codes.ts";
import type { Correction, Point } from "../room/messages.ts";
import type { Stream } from "../stream/stream.ts";
import { listOf, type Position, Problem } from "./camera/findings.ts";
import { type Solution, solve } from "./camera/solve.ts";
import { survey } from "./camera/survey.ts";
import type { Wall } from "./camera/walls.ts";
import type { Rig } from "./camera/watcher.ts";
import type { Webcam } from "./camera/webcam.ts";
import type { CalibrationEditor } from "./editor.ts";
import { upload } from "./upload.ts";

/** It is "wanting" when a position was scanned, but all of them together are not enough. */
export type Stage = "marking" | "scanning" | "solving" | "wanting" | "showing";

const GESTURE = "camera";
const LOST = "The server was lost during the scan. Scan again.";

class Stopped extends Error {}

export class CameraJob {
  stage: Stage = "marking";
  problem = "";
  progress = { projector: "", share: 0 };
  /** Of the present position, by wall. */
  marks = new Map<string, (Point | null)[]>();
  positions: Position[] = [];
  solution: Solution | null = null;
  readonly leftOut = new Set<string>();
  onChange: () => void = () => {};
  private earlier = new Map<string, Correction>();
  private stopping = false;
  private lastRef = 0;

  constructor(
    private readonly stream: Stream,
    private readonly editor: CalibrationEditor,
  ) {}

  get isBusy(): boolean {
    return this.stage === "scanning" || this.stage === "solving";
  }

  mark({ name, corners }: Wall, corner: number, at: Point | null): void {
    const marks = corners.map((_, k) => (k === corner ? at : (this.marks.get(name)?.[k] ?? null)));
    if (marks.some(Boolean)) this.marks.set(name, marks);
    else this.marks.delete(name);
    this.enter("marking");
  }

  /** The projectors to be scanned: those of the chosen wall, and of any other that has marks. */
  namesOn(walls: Wall[], chosen: Wall): string[] {
    return walls
      .filter((wall) => wall === chosen || this.marks.has(wall.name))
      .flatMap(({ pictures }) => pictures.map(({ projector }) => projector.name))
      .filter((name) => !this.leftOut.has(name));
  }

  /** Done when the server has taken it. */
  show([projector, ...others]: string[], code: Code): Promise<void> {
    const ref = `code ${++this.lastRef}`;
    const { stream } = this;
    if (!stream.role) return Promise.reject(new Problem(LOST));
    return new Promise((resolve, reject) => {
      const end = (problem?: string): void => {
        for (const stop of stops) stop();
        if (problem) reject(new Problem(problem));
        else resolve();
      };
      const stops = [
        stream.on("ok", (answer) => answer.ref === ref && end()),
        stream.on("error", (answer) => answer.ref === ref && end(answer.message)),
        stream.on("closed", () => end(LOST)),
      ];
      stream.send({
        type: "pattern",
        name: "code",
        projector,
        code: { ...code, with: others },
        ref,
      });
    });
  }

  async scan(webcam: Webcam, walls: Wall[], chosen: Wall): Promise<void> {
    const next = async (): ReturnType<Rig["next"]> => {
      const frame = await webcam.next();
      if (this.stopping) throw new Stopped();
      return frame;
    };
    const rig: Rig = { show: this.show.bind(this), next, now: () => performance.now() / 1000 };
    this.stopping = false;
    this.progress = { projector: "", share: 0 };
    this.enter("scanning");
    try {
      await webcam.hold(true);
      const names = this.namesOn(walls, chosen);
      const position = await survey(rig, names, new Map(this.marks), (projector, share) => {
        this.progress = { projector, share };
        this.onChange();
      });
      position.marks.set(chosen.name, this.marks.get(chosen.name) ?? []);
      this.positions.push(position);
    } catch (error) {
      return this.fail("marking", error);
    } finally {
      webcam.hold(false);
    }
    await this.finish(walls);
  }

  stop(): void {
    this.stopping = true;
  }

  /** These three put back the earlier calibration, if the result is being shown. */
  addPosition(): void {
    this.marks = new Map();
    this.withdraw();
  }

  repeatPosition(): void {
    this.positions.pop();
    this.withdraw();
  }

  discard(): void {
    this.positions = [];
    this.addPosition();
  }

  /** Leaves the result as a change like any other. */
  accept(): void {
    this.earlier.clear();
    this.discard();
  }

  private enter(stage: Stage, problem = ""): void {
    this.stage = stage;
    this.problem = problem;
    this.onChange();
  }

  private fail(stage: Stage, error: unknown): void {
    const { message } = error as Error;
    const isKnown = error instanceof Problem || error instanceof Stopped;
    this.enter(stage, isKnown ? message : `It did not work: ${message}.`);
  }

  private withdraw(): void {
    const { editor, earlier } = this;
    if (earlier.size) editor.beginGesture(GESTURE, [...earlier.keys()]);
    for (const [name, correction] of earlier) {
      const gone = Object.keys(editor.correction(name)).map((key) => [key, undefined]);
      editor.change(name, { ...Object.fromEntries(gone), ...correction }, GESTURE);
    }
    earlier.clear();
    this.solution = null;
    this.enter("marking");
  }

  private async finish(walls: Wall[]): Promise<void> {
    this.enter("solving");
    // The page must first be drawn, since it stands still while it works.
    await new Promise((resolve) => setTimeout(resolve, 60));
    const wanted = walls
      .filter(({ name }) => this.positions.some(({ marks }) => marks.has(name)))
      .map((wall) => ({
        ...wall,
        pictures: wall.pictures.filter(({ projector }) => !this.leftOut.has(projector.name)),
      }))
      .filter(({ pictures }) => pictures.length);
    try {
      const solution = solve(wanted, this.positions);
      await this.apply(solution, wanted);
      this.solution = solution;
      this.enter("showing");
    } catch (error) {
      this.withdraw();
      this.fail("wanting", error);
    }
  }

  private async apply({ outcomes }: Solution, walls: Wall[]): Promise<void> {
    const { editor } = this;
    const scanned = walls.flatMap(({ pictures }) => pictures.map(({ projector }) => projector));
    editor.beginGesture(
      GESTURE,
      outcomes.map(({ name }) => name),
    );
    // One by one, as the server keeps only a few masks that no correction names.
    for (const { name, correction, mask } of outcomes) {
      const file = new Blob([`P5 ${mask.width} ${mask.height} 255\n`, mask.values]);
      const blend_mask = await upload(this.stream.identity, "blend_mask", file);
      this.earlier.set(name, editor.correction(name));
      // The room may have been edited since the scan began.
      const frame_of = scanned.filter((one) => one.name === name).map(({ corners }) => corners);
      editor.change(name, { ...correction, frame_of, blend_mask }, GESTURE);
      const refusal = await editor.settled();
      if (refusal)
        throw new Problem(`The server did not take the result for ${listOf([name])}: ${refusal}.`);
    }
    editor.endGesture();
  }
}
