// The sensors' places as this page wants them, and their history. Only one request is out at a time,
// and a sensor's newest change replaces one that still waits, so a drag never falls behind.
import type { Port } from "../room/link.ts";
import { Requests } from "../room/requests.ts";
import type { ClientMessage } from "../stream/messages.ts";
import type { Placement, Sensor } from "./messages.ts";

const STEPS_KEPT = 200;

/** By the sensors' names. */
export type Changes = Record<string, Partial<Placement>>;

interface Request extends ClientMessage {
  sensor?: string;
  placement?: Partial<Placement>;
}

const toMillimetres = (_: string, value: unknown): unknown =>
  typeof value === "number" ? Number(value.toFixed(3)) : value;

export class SensorEditor {
  /** Why the last request was refused. */
  problem = "";
  onChange: () => void = () => {};
  readonly history = { undo: [] as Changes[], redo: [] as Changes[] };
  private told: Sensor[] = [];
  private readonly requests: Requests<Request>;
  private gesture: unknown;

  constructor(port: Port) {
    port.on("sensor_plan", ({ sensors }) => {
      this.told = sensors;
    });
    this.requests = new Requests<Request>(port, "sensors", this);
  }

  /** With the changes that the server has yet to take. */
  get sensors(): Sensor[] {
    return this.told.map((sensor) => {
      const waiting = this.requests.waiting.filter((request) => request.sensor === sensor.name);
      const changes = waiting.map(({ placement }) => placement);
      return { ...sensor, placement: Object.assign({}, sensor.placement, ...changes) };
    });
  }

  /** Changes in a row with the same `gesture` are undone together. */
  change(changes: Changes, gesture?: unknown): void {
    if (!gesture || gesture !== this.gesture) this.remember(Object.keys(changes));
    this.gesture = gesture;
    this.place(JSON.parse(JSON.stringify(changes, toMillimetres)));
  }

  /** Returns the name of a sensor that it has changed. */
  step(way: "undo" | "redo"): string | undefined {
    const changes = this.history[way].pop();
    if (!changes) return undefined;
    const names = Object.keys(changes);
    const present = this.present(names);
    this.history[way === "undo" ? "redo" : "undo"].push(present);
    this.gesture = undefined;
    const differing = Object.keys(present).filter(
      (name) => JSON.stringify(present[name]) !== JSON.stringify(changes[name]),
    );
    this.place(Object.fromEntries(differing.map((name) => [name, changes[name]])));
    return differing[0];
  }

  /** This too can be undone. */
  revert(): void {
    this.remember(this.told.map(({ name }) => name));
    this.request({ type: "revert_sensors" });
  }

  request(request: Request): void {
    this.requests.add(request);
  }

  report(problem: string): void {
    this.problem = problem;
    this.onChange();
  }

  /** The new plan comes only with the next view, and nothing must jump back until then. */
  taken({ sensor: name, placement }: Request): void {
    const sensor = this.told.find((one) => one.name === name);
    if (sensor) sensor.placement = { ...sensor.placement, ...placement };
  }

  private present(names: string[]): Changes {
    const named = this.sensors.filter(({ name }) => names.includes(name));
    return Object.fromEntries(named.map(({ name, placement }) => [name, placement]));
  }

  private remember(names: string[]): void {
    this.history.undo = [...this.history.undo.slice(1 - STEPS_KEPT), this.present(names)];
    this.history.redo = [];
  }

  private place(changes: Changes): void {
    for (const [sensor, placement] of Object.entries(changes)) {
      const last = this.requests.waiting.slice(1).at(-1);
      if (last?.sensor === sensor) last.placement = { ...last.placement, ...placement };
      else this.request({ type: "place_sensor", sensor, placement });
    }
    this.onChange();
  }
}
