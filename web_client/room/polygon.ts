import type { Point } from "./messages.ts";

/** Twice the triangle's area; positive if it turns from the first axis towards the second. */
export function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

export function isInside(polygon: Point[], point: Point): boolean {
  let inside = false;
  for (const [index, a] of polygon.entries()) {
    const b = polygon[(index + 1) % polygon.length];
    const rises = b[1] > point[1];
    if (a[1] > point[1] !== rises && turn(a, b, point) > 0 === rises) inside = !inside;
  }
  return inside;
}

/** What lies within the unit square. Parts that come apart stay joined along its edge. */
export function clipToPicture(polygon: Point[]): Point[] {
  const depths = [0, 1].flatMap((axis) => [
    (point: Point): number => point[axis],
    (point: Point): number => 1 - point[axis],
  ]);
  return depths.reduce(
    (points, depth) =>
      points.flatMap((a, index) => {
        const b = points[(index + 1) % points.length];
        const kept = depth(a) >= 0 ? [a] : [];
        const share = depth(a) / (depth(a) - depth(b));
        if (depth(a) >= 0 !== depth(b) >= 0)
          kept.push([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
        return kept;
      }),
    polygon,
  );
}
