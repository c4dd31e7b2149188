// A guest's drawing as a list of marks, and the `sketch` event that it becomes.
import type { ClientMessage } from "../../stream/messages.ts";

/** From the sheet's middle, with y downwards. Its shorter side is SHEET long. */
export type Point = [number, number];
export const SHEET = 700;

export interface Stroke {
  color: string;
  width: number;
  points: Point[];
}

export type Mark =
  | { kind: "part"; points: Point[] }
  | { kind: "fill"; color: string }
  | { kind: "eye"; at: Point }
  | ({ kind: "stroke" } & Stroke);

// Well within what the server takes, and what fits in a WebSocket's message.
const STROKE_LIMIT = 600;
const OUTLINE_POINT_LIMIT = 800;
const STROKE_POINT_LIMIT = 5000;
const BYTE_LIMIT = 60000;
const PART_LIMIT = 60;

const apart = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function partsOf(marks: Mark[]): Point[][] {
  return marks.flatMap((mark) => (mark.kind === "part" ? [mark.points] : []));
}

export function colorOf(marks: Mark[]): string {
  return marks.reduce((color, mark) => (mark.kind === "fill" ? mark.color : color), "#ffffff");
}

function extent(points: Point[], axis: number): [low: number, high: number] {
  return points.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity],
  );
}

export function lengthOf(points: Point[]): number {
  return Math.max(...[0, 1].map((axis) => extent(points, axis)).map(([low, high]) => high - low));
}

/** Eyes come last, so that no colouring hides them. */
export function strokesOf(marks: Mark[]): Stroke[] {
  const size = Math.round(0.06 * lengthOf(partsOf(marks).flat()) + 16);
  const eye = ([x, y]: Point): Stroke[] =>
    [
      { color: "#ffffff", share: 1, shift: 0 },
      { color: "#16162c", share: 0.62, shift: 0 },
      { color: "#ffffff", share: 0.2, shift: Math.round(0.13 * size) },
    ].map(({ color, share, shift }) => ({
      color,
      width: Math.round(share * size),
      points: [[x + shift, y - shift]],
    }));
  return [
    ...marks.flatMap((mark) => (mark.kind === "stroke" ? mark : [])),
    ...marks.flatMap((mark) => (mark.kind === "eye" ? eye(mark.at) : [])),
  ];
}

export function isFull(marks: Mark[]): boolean {
  return strokesOf(marks).length >= STROKE_LIMIT || partsOf(marks).length >= PART_LIMIT;
}

/** Keeps the ends, and whatever strays further than `tolerance` from the line between them. */
export function simplify(points: Point[], tolerance: number): Point[] {
  const [first, last] = [points[0], points[points.length - 1]];
  const [dx, dy] = [last[0] - first[0], last[1] - first[1]];
  let [farthest, most] = [0, tolerance];
  for (const [i, [x, y]] of points.entries()) {
    const along = ((x - first[0]) * dx + (y - first[1]) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.min(Math.max(along, 0), 1);
    const distance = apart([x, y], [first[0] + share * dx, first[1] + share * dy]);
    if (distance > most) [farthest, most] = [i, distance];
  }
  if (!farthest) return points.length > 1 ? [first, last] : points;
  const before = simplify(points.slice(0, farthest + 1), tolerance);
  return before.concat(simplify(points.slice(farthest), tolerance).slice(1));
}

/** Neither a dot nor a straight line. */
export function canBeBody(points: Point[]): boolean {
  const farthest = points.reduce((a, b) => (apart(b, points[0]) > apart(a, points[0]) ? b : a));
  const [[x0, y0], [x1, y1], length] = [points[0], farthest, apart(farthest, points[0])];
  const strays = ([x, y]: Point): boolean =>
    Math.abs((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)) > 0.07 * length * length;
  return length > 0.08 * SHEET && points.some(strays);
}

/** One line round all the parts, which goes out to each and back where it is nearest. */
export function joinParts([first = [], ...others]: Point[][]): Point[] {
  return others.reduce((line, part) => {
    let [from, to] = [0, 0];
    for (const [i, a] of line.entries())
      for (const [k, b] of part.entries())
        if (apart(a, b) < apart(line[from], part[to])) [from, to] = [i, k];
    const loop = [...part.slice(to), ...part.slice(0, to + 1)];
    return [...line.slice(0, from + 1), ...loop, ...line.slice(from)];
  }, first);
}

/** A long colouring loses its finest wobbles, until it fits. */
export function sketchEvent(marks: Mark[]): ClientMessage {
  const [left, right] = extent(partsOf(marks).flat(), 0);
  const eyes = marks.flatMap((mark) =>
    mark.kind === "eye" ? mark.at[0] - (left + right) / 2 : [],
  );
  const lean = eyes.reduce((sum, offset) => sum + offset, 0);
  let parts = partsOf(marks);
  for (let loose = 1.5; parts.flat().length > OUTLINE_POINT_LIMIT; loose *= 1.5)
    parts = parts.map((part) => simplify(part, loose));
  const outline = joinParts(parts);
  for (let tolerance = 0.8; ; tolerance *= 1.5) {
    const strokes = strokesOf(marks).map(({ color, width, points }) => ({
      color,
      width,
      points: simplify(points, tolerance),
    }));
    const facing = lean ? { facing: lean < 0 ? "left" : "right" } : {};
    const event = { type: "sketch", outline, color: colorOf(marks), strokes, ...facing };
    const pointCount = strokes.reduce((sum, { points }) => sum + points.length, 0);
    if (pointCount <= STROKE_POINT_LIMIT && JSON.stringify(event).length < BYTE_LIMIT) return event;
  }
}
