// Placing a sensor by marks: which is next, and where the sensor saw somebody at each.
import { between, distance } from "../room/floor_plan.ts";
import type { Point } from "../room/messages.ts";
import type { RoomLayout } from "../stream/messages.ts";
import { type Fit, fitSensor, type Refusal } from "./fit.ts";
import type { Sensor } from "./messages.ts";
import { isWall, locator, mean, watches } from "./placement.ts";

// Views come about ten times a second.
const VIEWS_KEPT = 10;
const STEADY_VIEWS = 8;
const VIEWS_TO_GIVE_UP = 60;
// In metres: the gap within one body, how far its middle is behind its echoes, and how far it sways.
const BODIES = {
  floor: { gap: 0.45, depth: 0.05, sway: 0.1 },
  wall: { gap: 0.2, depth: 0.015, sway: 0.05 },
};
const TRACKER_SWAY = 0.02; // of its picture

function groupsOf(points: Point[], gap: number): Point[][] {
  let groups: Point[][] = [];
  for (const point of points) {
    const near = groups.filter((group) => group.some((other) => distance(other, point) < gap));
    groups = [...groups.filter((group) => !near.includes(group)), [...near.flat(), point]];
  }
  return groups;
}

/** Halfway between its ends, since the nearer leg gives more echoes. */
function middleOfEchoes(echoes: Point[], depth: number): Point {
  const farthest = (from: Point): Point =>
    echoes.reduce((best, one) => (distance(one, from) > distance(best, from) ? one : best));
  const end = farthest(mean(echoes));
  const middle = between(end, farthest(end), 0.5);
  return between([0, 0], middle, 1 + depth / (Math.hypot(...middle) || 1));
}

export class Marking {
  /** As the sensor measures, for each spot. */
  readonly seen: (Point | null)[];
  at = 0;
  /** The bodies in each view since the button was pressed, or null before. */
  views: Point[][] | null = null;
  refusal: Refusal | null = null;
  private readonly body: typeof BODIES.floor;

  constructor(
    private readonly sensor: Sensor,
    private readonly layout: RoomLayout,
    readonly spots: Point[],
  ) {
    this.seen = spots.map(() => null);
    this.body = BODIES[isWall(sensor.surface) ? "wall" : "floor"];
  }

  /** That mark is to be measured afresh. */
  goTo(index: number, spot = this.spots[index]): void {
    this.at = index;
    this.spots[index] = spot;
    this.seen[index] = this.views = null;
  }

  listen(): void {
    this.goTo(this.at);
    this.views = [];
    this.refusal = null;
  }

  /** Takes what is no part of the empty room. Gives the fit once the last mark is done, if it is good. */
  take(foreground: Point[]): Fit | null {
    if (!this.views) return null;
    this.views.push(this.bodiesIn(foreground));
    const recent = this.views.slice(-VIEWS_KEPT);
    const alone = recent.filter((bodies) => bodies.length === 1).flat();
    const sway = this.sensor.placement.corners ? TRACKER_SWAY : this.body.sway;
    if (alone.length >= STEADY_VIEWS && alone.every((one) => distance(one, mean(alone)) < sway))
      return this.accept(mean(alone));
    if (this.views.length >= VIEWS_TO_GIVE_UP) {
      this.refusal = { problem: this.explain(recent.map((bodies) => bodies.length)) };
      this.views = null;
    }
    return null;
  }

  private bodiesIn(foreground: Point[]): Point[] {
    const { sensor, body } = this;
    let bodies = foreground;
    if (!sensor.placement.corners) {
      const groups = groupsOf(foreground, body.gap);
      const solid = groups.filter((group) => group.length > 1);
      bodies = (solid.length ? solid : groups).map((group) => middleOfEchoes(group, body.depth));
    }
    // A sensor that is roughly placed can pass over those beyond a door or in an ignored area.
    const locate = locator(sensor.surface, sensor.placement);
    const watched = bodies.filter((own) => watches(sensor, this.layout, locate(own)));
    return watched.length === 1 ? watched : bodies;
  }

  private explain(counts: number[]): string {
    const usual = counts.sort((a, b) => a - b)[counts.length >> 1];
    const { name, surface } = this.sensor;
    if (usual > 1)
      return isWall(surface)
        ? `${name} sees ${usual} things at the wall. Stand back, and let only one hand come near it.`
        : `${name} sees ${usual} people, so somebody else is in the room. Ask them to leave, and try again.`;
    if (usual) return "It saw you move. Keep still for a second, and try again.";
    return `${name} sees nobody there. Drag the mark to where it can see you, and try again.`;
  }

  private accept(own: Point): Fit | null {
    this.seen[this.at] = own;
    this.views = null;
    const next = this.seen.indexOf(null);
    if (next >= 0) {
      this.at = next;
      return null;
    }
    const pairs = this.spots.map((mark, i) => ({ mark, own: this.seen[i] as Point }));
    const outcome = fitSensor(this.sensor, pairs);
    if ("placement" in outcome) return outcome;
    this.refusal = outcome;
    if (outcome.suspect !== undefined) this.goTo(outcome.suspect);
    return null;
  }
}
