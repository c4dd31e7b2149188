// Distances within a room's plan, whose corners are x and z.
import type { Point } from "./messages.ts";
import { isInside } from "./polygon.ts";

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function between(a: Point, b: Point, share: number): Point {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

export function nearestOnEdge(plan: Point[], place: Point): Point {
  let nearest = plan[0];
  for (const [index, a] of plan.entries()) {
    const b = plan[(index + 1) % plan.length];
    const along = (place[0] - a[0]) * (b[0] - a[0]) + (place[1] - a[1]) * (b[1] - a[1]);
    const foot = between(a, b, Math.min(Math.max(along / distance(a, b) ** 2 || 0, 0), 1));
    if (distance(foot, place) < distance(nearest, place)) nearest = foot;
  }
  return nearest;
}

/** To the nearest wall; negative outside. */
export function depthIn(plan: Point[], place: Point): number {
  return distance(place, nearestOnEdge(plan, place)) * (isInside(plan, place) ? 1 : -1);
}

/** The least and the greatest corner of the box round some places. */
export function boxRound(places: Point[]): [Point, Point] {
  const corner = (choose: (...values: number[]) => number): Point => [
    choose(...places.map(([x]) => x)),
    choose(...places.map(([, y]) => y)),
  ];
  return [corner(Math.min), corner(Math.max)];
}
