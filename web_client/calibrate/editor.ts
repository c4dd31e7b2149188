// Changes to the calibration on their way to the server, and their history. One request is out at a
// time and the newest change waits behind it, so a slow link makes the wall coarser but never late.

import type { Port } from "../room/link.ts";
import type { Correction } from "../room/messages.ts";
import { Requests } from "../room/requests.ts";
import { RoomState } from "../room/state.ts";
import type { ClientMessage } from "../stream/messages.ts";

const HISTORY_LIMIT = 200;

type Step = Map<string, Correction>;

interface Request extends ClientMessage {
  projector?: string;
  correction?: Correction;
}

/** Five decimals are a twentieth of a pixel at 4K. */
function rounded(correction: Correction): Correction {
  const round = (_: string, value: unknown): unknown =>
    typeof value === "number" ? Math.round(value * 1e5) / 1e5 : value;
  return JSON.parse(JSON.stringify(correction, round));
}

export class CalibrationEditor {
  readonly state: RoomState;
  /** Why the last request was refused. */
  problem = "";
  onChange: () => void = () => {};
  private readonly requests: Requests<Request>;
  private readonly undoable: Step[] = [];
  private readonly redoable: Step[] = [];
  private gesture: string | null = null;

  /** Make it before the stream's first message can come. */
  constructor(port: Port) {
    this.state = new RoomState(port);
    this.requests = new Requests<Request>(port, "calibration", this);
    port.on("calibration", () => this.onChange());
  }

  get canUndo(): boolean {
    return this.undoable.length > 0;
  }

  get canRedo(): boolean {
    return this.redoable.length > 0;
  }

  /** With the changes that the server has yet to take. */
  correction(name: string): Correction {
    const waiting = this.requests.waiting.filter(({ projector }) => projector === name);
    return waiting.at(-1)?.correction ?? this.state.correction(name);
  }

  /** An undefined value removes its key. Changes of one `gesture` in a row are undone together. */
  change(name: string, change: Correction, gesture: string | null = null): void {
    if (gesture === null || gesture !== this.gesture) this.remember([name]);
    this.gesture = gesture;
    this.set(name, rounded({ ...this.correction(name), ...change }));
  }

  /** Makes the changes to these projectors that follow, with that `gesture`, one step to undo. */
  beginGesture(gesture: string, names: string[]): void {
    this.remember(names);
    this.gesture = gesture;
  }

  /** Done when the server has answered all changes or is lost, with why it did not take one, or "". */
  settled(): Promise<string> {
    return this.requests.settled();
  }

  endGesture(): void {
    this.gesture = null;
  }

  /** These return the name of a projector that they changed. */
  undo(): string | undefined {
    return this.travel(this.undoable, this.redoable);
  }

  redo(): string | undefined {
    return this.travel(this.redoable, this.undoable);
  }

  save(): void {
    this.requests.add({ type: "save_calibration" });
  }

  /** Goes back to what was saved. This too can be undone. */
  revert(): void {
    this.remember(this.state.room?.projectors.map(({ name }) => name) ?? []);
    this.requests.add({ type: "revert_calibration" });
  }

  report(problem: string): void {
    this.problem = problem;
    this.onChange();
  }

  /** The server's notice comes a moment after its answer, and the handles must not jump back. */
  taken({ projector, correction }: Request): void {
    if (projector && correction) this.state.corrections.set(projector, correction);
  }

  private snapshot(names: Iterable<string>): Step {
    return new Map([...names].map((name) => [name, this.correction(name)]));
  }

  private remember(names: string[]): void {
    if (this.undoable.push(this.snapshot(names)) > HISTORY_LIMIT) this.undoable.shift();
    this.redoable.length = 0;
    this.endGesture();
  }

  private travel(from: Step[], to: Step[]): string | undefined {
    const step = from.pop();
    if (!step) return undefined;
    this.endGesture();
    to.push(this.snapshot(step.keys()));
    const changes = [...step].filter(
      ([name, old]) => JSON.stringify(old) !== JSON.stringify(this.correction(name)),
    );
    for (const [name, correction] of changes) this.set(name, correction);
    this.onChange();
    return changes[0]?.[0];
  }

  private set(projector: string, correction: Correction): void {
    const { waiting } = this.requests;
    if (waiting.length > 1 && waiting.at(-1)?.projector === projector) waiting.pop();
    this.requests.add({ type: "calibrate", projector, correction });
  }
}
