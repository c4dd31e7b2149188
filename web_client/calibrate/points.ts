// The points by which a projector on real objects is placed, as the installer works on them.
import { useEffect, useState } from "preact/hooks";
import { Lens, type LensDescription, type Lenses } from "../room/lens.ts";
import type { Correction, Point, PointPair, ProjectorDescription } from "../room/messages.ts";
import type { Vector } from "../stream/messages.ts";
import { keepInReach } from "./board.tsx";
import { type Handle, replaced } from "./handles.ts";

// As the server has them.
export const FEWEST_POINTS = 6;
const POINT_LIMIT = 64;
// Pixels. A point with a larger error is worth another look.
const GOOD_ERROR = 2.5;
const SAME_PLACE = 1e-4;

export type Grade = "fresh" | "set" | "good" | "fair" | "wrong";

export interface Points {
  lens: LensDescription;
  /** How many have had their cross set. One more place may follow them, which has only been picked. */
  count: number;
  places: Vector[];
  grades: Grade[];
  errors: number[];
  handles: Handle[];
  pick(place: Vector): void;
  remove(index: number): void;
  clear(): void;
}

interface Work {
  projector: ProjectorDescription;
  correction: Correction;
  lenses: Lenses;
  choose(index: number): void;
  change(change: Correction): void;
  report(problem: string): void;
}

export function usePoints({ projector, correction, lenses, choose, change, report }: Work): Points {
  // It is kept from the server until its cross is moved, or it would spoil the others' solution.
  const [picked, setPicked] = useState<PointPair | null>(null);
  const lens = lenses[projector.name] ?? {};
  const pairs = correction.points ?? projector.points ?? [];
  const indexOf = (place: number[]): number =>
    pairs.findIndex((pair) => [0, 1, 2].every((i) => Math.abs(pair[i] - place[i]) < SAME_PLACE));
  const all = picked && indexOf(picked) < 0 ? [...pairs, picked] : pairs;
  const errors = lens.errors?.length === pairs.length ? lens.errors : [];
  useEffect(() => setPicked(null), [projector.name, pairs.length]);

  const gradeOf = (index: number): Grade => {
    if (index === pairs.length) return "fresh";
    if (!errors.length) return "set";
    if (lens.suspects?.includes(index)) return "wrong";
    return errors[index] <= GOOD_ERROR ? "good" : "fair";
  };
  const setPairs = (list: PointPair[]): void =>
    change({ points: list.length || projector.points?.length ? list : undefined });
  return {
    lens,
    count: pairs.length,
    places: all.map(([x, y, z]) => [x, y, z]),
    grades: all.map((_, index) => gradeOf(index)),
    errors,
    handles: all.map(([x, y, z, u, v], index) => ({
      label: `Point ${index + 1}`,
      at: [u, v],
      number: index + 1,
      grade: gradeOf(index),
      moveTo: (to) => ({
        points: replaced<PointPair>(all, index, [x, y, z, ...to]).slice(
          0,
          Math.max(pairs.length, index + 1),
        ),
      }),
    })),
    pick(place): void {
      const known = indexOf(place);
      const expected: Point = Lens.of(projector, lenses)?.project(place) ?? [0.5, 0.5];
      if (known < 0 && pairs.length >= POINT_LIMIT) {
        report(`A projector may have at most ${POINT_LIMIT} points.`);
        return;
      }
      setPicked(known < 0 ? [...place, ...keepInReach(expected)] : null);
      choose(known < 0 ? pairs.length : known);
    },
    remove(index): void {
      setPicked(null);
      if (index < pairs.length) setPairs(pairs.filter((_, other) => other !== index));
      choose(Math.max(index - 1, 0));
    },
    clear(): void {
      setPicked(null);
      setPairs([]);
    },
  };
}
