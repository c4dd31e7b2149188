// Finds where on a wall each projector's pixels land, from one position of the camera or several.
// Positions are tied by the pixels that both saw, and to the wall by its marked corners.
import { Matrix3 } from "three";
import type { Point } from "../../room/messages.ts";
import { project } from "../../room/warp.ts";
import { type Distortion, findDistortion, undistort } from "./distortion.ts";
import { type Position, Problem } from "./findings.ts";
import { median, minimise, thinned } from "./least_squares.ts";
import { distance, fitPin, Mapping, numbersOf, type Pair, pinFrom } from "./mapping.ts";
import { type Bounds, boundsOf, isWithin, type Wall } from "./walls.ts";

const COVER_CELLS = 24;
const FEWEST_PAIRS = 40;
const TIES_KEPT = 150;
// Light within this share of the wall's edge may already lie on the next surface.
const EDGE_SHARE = 0.004;
// Of the wall's diagonal. Marks that end up farther than this from their corners are wrong.
const MOST_MARK_ERROR = 0.05;

/** Which parts of an output some pairs lie in or beside. */
export function coverOf(pairs: Pair[]): (place: Point) => boolean {
  const cellOf = ([x, y]: Point): number =>
    Math.floor(y * COVER_CELLS) * 4 * COVER_CELLS + Math.floor(x * COVER_CELLS);
  const near = [-0.5, 0, 0.5].map((cells) => cells / COVER_CELLS);
  const cells = new Set<number>();
  for (const { from } of pairs)
    for (const x of near) for (const y of near) cells.add(cellOf([from[0] + x, from[1] + y]));
  return (place) => cells.has(cellOf(place));
}

class View {
  /** From the straightened picture to the wall. */
  pin = new Matrix3();
  readonly pairs = new Map<string, Pair[]>();
  private readonly fits = new Map<string, { mapping: Mapping; covers(place: Point): boolean }>();

  constructor(
    readonly position: Position,
    readonly number: number,
    readonly wall: Wall,
  ) {
    for (const { projector } of wall.pictures)
      this.keep(projector.name, position.scans.get(projector.name)?.pairs ?? []);
  }

  get marks(): Pair[] {
    const marks = this.position.marks.get(this.wall.name) ?? [];
    return marks.flatMap((from, index) => (from ? { from, to: this.wall.corners[index].at } : []));
  }

  keep(name: string, pairs: Pair[]): void {
    if (pairs.length === this.pairs.get(name)?.length) return;
    this.fits.delete(name);
    if (pairs.length >= FEWEST_PAIRS) this.pairs.set(name, pairs);
    else this.pairs.delete(name);
  }

  /** Where it saw that place of a projector's output, if it did. */
  find(name: string, place: Point): Point | null {
    const pairs = this.pairs.get(name);
    if (!pairs) return null;
    const fit = this.fits.get(name) ?? { mapping: new Mapping(pairs, 13), covers: coverOf(pairs) };
    this.fits.set(name, fit);
    const found = fit.covers(place) ? fit.mapping.at(place) : null;
    return found && this.weightAt(found) > 0 ? found : null;
  }

  /** It falls to nothing at the picture's edge, so that one position hands over to the next gently. */
  weightAt([x, y]: Point): number {
    const [width, height] = this.position.extent;
    return (Math.max(1 - (x / width) ** 2, 0) * Math.max(1 - (y / height) ** 2, 0)) ** 2;
  }
}

/** Pairs from the picture of `a` to that of `b`. */
interface Tie {
  a: View;
  b: View;
  pairs: Pair[];
}

function tiesOf(views: View[]): Tie[] {
  return views.flatMap((a, index) =>
    views.slice(0, index).flatMap((b) => {
      const pairs = [...a.pairs].flatMap(([name, own]) =>
        own.flatMap(({ from, to }): Pair[] => {
          const found = b.find(name, from);
          return found ? [{ from: to, to: found }] : [];
        }),
      );
      return pairs.length < 2 * FEWEST_PAIRS ? [] : { a, b, pairs: thinned(pairs, TIES_KEPT) };
    }),
  );
}

/** Takes the first of `waiting` and all that are tied to it, with pins into its picture. */
function takeGroup(waiting: Set<View>, ties: Tie[]): View[] {
  const [first] = waiting;
  const group = [first];
  first.pin = new Matrix3();
  waiting.delete(first);
  for (const known of group)
    for (const { a, b, pairs } of ties) {
      const next = a === known ? b : a;
      if ((a !== known && b !== known) || !waiting.delete(next)) continue;
      const pin = fitPin(pairs);
      next.pin = known.pin.clone().multiply(next === a ? pin : pin.invert());
      group.push(next);
    }
  return group;
}

function place(views: View[], bentTies: Tie[], distortion: Distortion): void {
  const straight = (point: Point): Point => undistort(distortion, point);
  const ties = bentTies.map(({ a, b, pairs }) => ({
    a,
    b,
    pairs: pairs.map(({ from, to }) => ({ from: straight(from), to: straight(to) })),
  }));
  const marks = new Map(
    views.map((view) => [view, view.marks.map(({ from, to }) => ({ from: straight(from), to }))]),
  );
  const marksIn = (group: View[]): Pair[] =>
    group.flatMap((view) =>
      (marks.get(view) ?? []).map(({ from, to }) => ({ from: project(view.pin, from), to })),
    );
  const { name, corners } = views[0].wall;
  for (const waiting = new Set(views); waiting.size; ) {
    const group = takeGroup(waiting, ties);
    const found = marksIn(group);
    const count = new Set(found.map(({ to }) => to)).size;
    if (count < 4)
      throw new Problem(
        group.length === views.length
          ? `So far ${count} of the 4 corners that “${name}” needs are marked. Add a position that sees the others, and some of what was scanned already.`
          : `Position ${group[0].number} sees too little of what the others saw of “${name}”. Add one between them.`,
      );
    const toWall = fitPin(found);
    for (const view of group) view.pin.premultiply(toWall);
  }

  const errorsOf = (values: number[]): number[] => {
    for (const [index, view] of views.entries()) view.pin = pinFrom(values.slice(8 * index));
    const errors = marksIn(views).flatMap(({ from, to }) => [from[0] - to[0], from[1] - to[1]]);
    for (const { a, b, pairs } of ties)
      for (const { from, to } of pairs) {
        const [p, q] = [project(a.pin, from), project(b.pin, to)];
        // All the pairs of a tie weigh as much as four marks.
        const weight = Math.sqrt(4 / pairs.length);
        errors.push(weight * (p[0] - q[0]), weight * (p[1] - q[1]));
      }
    return errors;
  };
  errorsOf(
    minimise(
      views.flatMap(({ pin }) => numbersOf(pin)),
      errorsOf,
    ).values,
  );
  const [left, top, right, bottom] = boundsOf(corners.map(({ at }) => at));
  const most = MOST_MARK_ERROR * Math.hypot(right - left, bottom - top);
  if (!marksIn(views).every(({ from, to }) => distance(from, to) < most))
    throw new Problem(
      `The marks on “${name}” do not fit each other. Check that each is on the right corner, and start again.`,
    );
}

export class JoinedViews {
  private readonly views: View[];
  private readonly ties: Tie[];
  private readonly inner: Bounds;

  constructor(wall: Wall, positions: Position[]) {
    this.views = positions
      .map((position, index) => new View(position, index + 1, wall))
      .filter(({ pairs }) => pairs.size);
    this.ties = tiesOf(this.views);
    if (this.views.length) place(this.views, this.ties, [0, 0]);
    const [left, top, right, bottom] = boundsOf(wall.corners.map(({ at }) => at));
    const edge = EDGE_SHARE * Math.min(right - left, bottom - top);
    this.inner = [left + edge, top + edge, right - edge, bottom - edge];
  }

  /** What each position says of the lens. */
  distortions(): Distortion[] {
    return this.views
      .map((view) => [...view.pairs.values()].map((pairs) => this.onWall(view, pairs, [0, 0])))
      .map((scans) => scans.filter((pairs) => pairs.length >= FEWEST_PAIRS))
      .filter((scans) => scans.length)
      .map(findDistortion);
  }

  /** For each projector in view, pairs from its output to the wall. */
  landings(distortion: Distortion): Map<string, Pair[]> {
    const { views } = this;
    const landings = new Map<string, Pair[]>();
    if (views.length) place(views, this.ties, distortion);
    for (const view of views)
      for (const [name, pairs] of view.pairs) view.keep(name, this.onWall(view, pairs, distortion));
    for (const own of views)
      for (const [name, pairs] of own.pairs) {
        // On an uneven wall the positions disagree. All projectors take the same mean of them.
        const found = pairs.map(({ from, to }): Pair => {
          const sum = [0, 0, 0];
          for (const view of views) {
            const seen = view === own ? to : view.find(name, from);
            if (!seen) continue;
            const [x, y] = project(view.pin, undistort(distortion, seen));
            for (const [k, value] of [x, y, 1].entries())
              sum[k] += value * (view.weightAt(seen) + 1e-12);
          }
          return { from, to: [sum[0] / sum[2], sum[1] / sum[2]] };
        });
        landings.set(name, [...(landings.get(name) ?? []), ...found]);
      }
    return landings;
  }

  private onWall({ pin }: View, pairs: Pair[], distortion: Distortion): Pair[] {
    return pairs.filter(({ to }) => isWithin(this.inner, project(pin, undistort(distortion, to))));
  }
}

/** One camera took all the positions. */
export function commonDistortion(walls: JoinedViews[]): Distortion {
  const all = walls.flatMap((wall) => wall.distortions());
  const halfway = all.map(([k1, k2]) => k1 + k2 / 2);
  return all[halfway.indexOf(median(halfway))] ?? [0, 0];
}
