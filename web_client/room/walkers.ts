// Simulated visitors. Each strolls to a place that it can see, often stays a while, and gives way.
import { type Chance, chanceFrom } from "../render/reef/chance.ts";
import type { ClientMessage, RoomLayout } from "../stream/messages.ts";
import { between, boxRound, depthIn, distance, nearestOnEdge } from "./floor_plan.ts";
import type { Point } from "./messages.ts";

export const WALKER_LIMIT = 40;

const LONGEST_STEP = 0.05; // seconds
const BODY = 0.27; // metres from a walker's middle that no wall or other body enters
const ELBOW_ROOM = 0.85; // at which two would like to pass
const WALL_ROOM = 0.55;
const SETTLE_SECONDS = 0.55;
const FORESIGHT_SECONDS = 3;
const PAUSE_CHANCE = 0.55;

export interface Body {
  place: Point;
  velocity: Point;
}

interface Walker extends Body {
  id: string;
  /** In metres a second. */
  pace: number;
  goal: Point;
  /** Seconds left of standing, and then of trying to reach the goal. */
  pause: number;
  patience: number;
  sway: number;
}

function push(vector: Point, from: Point, to: Point, amount: number): void {
  const length = distance(from, to) || 1;
  for (const axis of [0, 1]) vector[axis] += (amount * (to[axis] - from[axis])) / length;
}

/** Away from where the other will be when they are closest, and the more the sooner that is. */
function giveWay(force: Point, { place, velocity }: Body, other: Body): void {
  const [x, z] = [place[0] - other.place[0], place[1] - other.place[1]];
  const [vx, vz] = [velocity[0] - other.velocity[0], velocity[1] - other.velocity[1]];
  const soon = Math.max(-(x * vx + z * vz) / (vx * vx + vz * vz + 1e-6), 0);
  // Two who meet head on both keep to their right.
  const miss: Point = [x + soon * vx - 0.05 * vz, z + soon * vz + 0.05 * vx];
  const shortfall = ELBOW_ROOM - Math.hypot(...miss);
  if (soon < FORESIGHT_SECONDS && shortfall > 0)
    push(force, [0, 0], miss, (3 * shortfall) / (0.5 + soon));
}

export class Walkers {
  readonly all: Walker[] = [];
  private readonly plan: Point[];
  private readonly chance: Chance;
  /** Below 1 in a room that is too small for the usual distances. */
  private readonly scale: number;
  private gone: string[] = [];
  private serial = 0;

  /** Their ids start with `name`. */
  constructor(
    private readonly layout: RoomLayout,
    private readonly name = "walker ",
    seed = 1,
  ) {
    this.plan = layout.corners;
    this.chance = chanceFrom(seed);
    this.scale = Math.min(depthIn(this.plan, layout.centre) / (2 * WALL_ROOM), 1);
  }

  setCount(count: number): void {
    this.gone.push(...this.all.splice(count).map(({ id }) => id));
    while (this.all.length < Math.min(count, WALKER_LIMIT)) {
      const place = this.choose((candidate) => this.spaceAt(candidate, "place"));
      const [pace, sway] = [this.chance(0.65, 1.2), this.chance(0, 7)];
      const id = this.name + ++this.serial;
      this.all.push({
        id,
        place,
        velocity: [0, 0],
        pace,
        sway,
        goal: place,
        pause: 0,
        patience: 0,
      });
    }
  }

  /** `others` are real people, whom they walk round. */
  advance(seconds: number, others: Body[] = []): void {
    const steps = Math.ceil(seconds / LONGEST_STEP);
    const bodies = [...this.all, ...others];
    for (let step = 0; step < steps; step++) {
      for (const walker of this.all) this.walk(walker, bodies, seconds / steps);
      for (const walker of this.all) this.keepClear(walker, bodies);
    }
  }

  /** The events that bring the server up to date. */
  takeEvents(): ClientMessage[] {
    const rounded = (metres: number): number => Math.round(1000 * metres) / 1000;
    const events = [
      ...this.gone.map((id) => ({ id, gone: true })),
      ...this.all.map(({ id, place: [x, z] }) => ({ id, position: [rounded(x), 0, rounded(z)] })),
    ];
    this.gone = [];
    return events.map((event) => ({ type: "person", ...event }));
  }

  /** The best of a few places on the floor. */
  private choose(worth: (place: Point) => number): Point {
    const [low, high] = boxRound(this.plan);
    let best = { place: [...this.layout.centre] as Point, worth: -Infinity };
    for (let tries = 0, found = 0; tries < 300 && found < 12; tries++) {
      const place: Point = [this.chance(low[0], high[0]), this.chance(low[1], high[1])];
      if (depthIn(this.plan, place) < WALL_ROOM * this.scale) continue;
      found++;
      const candidate = { place, worth: worth(place) };
      if (candidate.worth > best.worth) best = candidate;
    }
    return best.place;
  }

  private spaceAt(place: Point, from: "place" | "goal"): number {
    return Math.min(1.5, ...this.all.map((walker) => distance(walker[from], place)));
  }

  /** The share of a straight way that can be walked. */
  private clearShare(from: Point, to: Point): number {
    const length = distance(from, to);
    for (let along = BODY; along < length; along += BODY)
      if (depthIn(this.plan, between(from, to, along / length)) < BODY * this.scale)
        return along / length;
    return 1;
  }

  private setOut(walker: Walker): void {
    const { place } = walker;
    walker.pause = walker.patience > 0 && this.chance() < PAUSE_CHANCE ? this.chance(1.5, 6) : 0;
    walker.goal = this.choose((goal) => {
      const share = this.clearShare(place, goal);
      if (share < 1) return share - 1;
      return this.spaceAt(goal, "goal") * Math.min(distance(place, goal), 3) * this.chance(0.5, 1);
    });
    walker.patience = 3 + (2 * distance(place, walker.goal)) / walker.pace;
  }

  private walk(walker: Walker, bodies: Body[], seconds: number): void {
    const { place, velocity, pace } = walker;
    if (walker.pause > 0) walker.pause -= seconds;
    else if (walker.patience <= 0 || distance(place, walker.goal) < 0.4 * this.scale)
      this.setOut(walker);
    else walker.patience -= seconds;
    walker.sway += 0.8 * pace * seconds;
    const bearing =
      Math.atan2(walker.goal[1] - place[1], walker.goal[0] - place[0]) +
      0.3 * Math.sin(walker.sway);
    const speed = walker.pause > 0 ? 0 : pace * this.scale;
    const force: Point = [
      (speed * Math.cos(bearing) - velocity[0]) / SETTLE_SECONDS,
      (speed * Math.sin(bearing) - velocity[1]) / SETTLE_SECONDS,
    ];
    if (speed) for (const other of bodies) if (other !== walker) giveWay(force, walker, other);
    const wall = nearestOnEdge(this.plan, place);
    push(force, wall, place, 8 * Math.max(WALL_ROOM * this.scale - distance(wall, place), 0));
    for (const axis of [0, 1]) velocity[axis] += force[axis] * seconds;
    const excess = Math.max(Math.hypot(...velocity) / (1.2 * pace), 1);
    for (const axis of [0, 1]) {
      velocity[axis] /= excess;
      place[axis] += velocity[axis] * seconds;
    }
  }

  private keepClear(walker: Walker, bodies: Body[]): void {
    const { place } = walker;
    const body = BODY * this.scale;
    for (const other of bodies) {
      const overlap = other === walker ? 0 : 2 * body - distance(place, other.place);
      if (overlap > 0) push(place, other.place, [...place], overlap / 2);
    }
    const depth = depthIn(this.plan, place);
    if (depth < body)
      push(place, nearestOnEdge(this.plan, place), [...place], (body - depth) * Math.sign(depth));
  }
}
