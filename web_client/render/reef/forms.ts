// Ways of growing that several species share.
import { onward, Painter, type Point } from "./painter.ts";

export const TURN = 2 * Math.PI;
export const FOOT: Point = [0, 0.07];
export const MIDDLE: Point = [0, 0.5];

export function times(count: number, each: (share: number) => void): void {
  for (let i = 0; i < count; i++) each(i / (count - 1));
}

interface Branching {
  levels: number;
  length: number;
  width: number;
  spread: number;
  shrink: number;
}

/** Level by level, so that each twig grows out of the front of its branch. */
export function branches(
  painter: Painter,
  roots: [Point, number][],
  form: Branching,
  light: number,
): void {
  const { chance } = painter;
  let tips = roots;
  for (let level = 0; level < form.levels; level++) {
    const [from, to] = [level / form.levels, (level + 1) / form.levels];
    const width = form.width * form.shrink ** level;
    tips = tips.flatMap(([start, angle]): [Point, number][] => {
      const length = form.length * 0.84 ** level * chance(0.7, 1.1);
      const twig = Painter.curve(start, angle, length, roots[0][0] === FOOT ? -0.3 * angle : 0);
      painter.line(
        twig,
        width,
        [light * (0.5 + 0.4 * from), from ** 3],
        [light * (0.5 + 0.4 * to), to ** 3],
      );
      const ridge = twig.map(([x, y]): Point => [x - 0.17 * width, y + 0.1 * width]);
      painter.line(
        ridge,
        0.4 * width,
        [light * (0.6 + 0.4 * from), from ** 3],
        [light * (0.6 + 0.4 * to), to ** 2],
      );
      return [-1, 1].map((side) => [
        twig[12],
        0.88 * angle + side * form.spread * chance(0.6, 1.2),
      ]);
    });
  }
}

export function bush(form: Branching, angles: number[]): (painter: Painter) => void {
  return (painter) => {
    painter.shadow(FOOT, [0.36, 0.06]);
    for (const light of [0.62, 1])
      branches(
        painter,
        angles.map((angle) => [FOOT, angle + painter.chance(-0.1, 0.1)]),
        form,
        light,
      );
  };
}

/** A mound that is set with polyps, in a sunflower's spiral. */
export function mound(painter: Painter, centre: Point, [wide, high]: Point): void {
  painter.ball(centre, [wide, high], [0.85, 0.1], [0.36, 0]);
  const count = Math.round(2200 * wide * high) + 20;
  times(count, (share) => {
    const [x, y] = onward(
      [0, 0],
      2.39996 * share * (count - 1),
      0.95 * Math.sin(1.4 * Math.sqrt(share)),
    );
    const light = 0.82 + 0.24 * y - 0.12 * x - 0.14 * share;
    const radius = 0.017 * (1 - 0.55 * share);
    const at: Point = [centre[0] + wide * x, centre[1] + high * y];
    painter.ball(
      at,
      [radius, radius],
      [Math.min(light + 0.1, 1), 0.85 - 0.5 * share],
      [0.85 * light, 0.1],
    );
  });
}

export function tentacles(painter: Painter, from: Point, arc: number, length: number): void {
  const { chance } = painter;
  times(110, (front) => {
    const angle = chance(-arc, arc);
    const reach = length * (1 - 0.5 * front) * chance(0.8, 1);
    const arm = Painter.curve(onward(from, angle, 0.06), angle, reach, chance(-0.6, 0.6));
    const light = 0.6 + 0.4 * front;
    painter.line(arm, 0.026, [0.6 * light, 0], [light, 0.45]);
    painter.dot(arm[12], 0.017, [light, 1]);
  });
}

export function stones(
  painter: Painter,
  places: [x: number, y: number, wide: number, high: number][],
): void {
  for (const [x, y, wide, high] of places) {
    painter.ball([x, y], [wide, high], [0.95, 0.7], [0.42, 0], 0.6);
    times(14, () => {
      const [across, up] = onward([0, 0], painter.chance(-1.6, 1.6), painter.chance(0.1, 0.8));
      painter.dot([x + wide * across, y + high * up], painter.chance(0.003, 0.011), [0.95, 1, 0.4]);
    });
  }
}

export function kelp(leaves: number, length: number, width: number): (painter: Painter) => void {
  return (painter) => {
    const { chance } = painter;
    const at = (share: number): Point => [0.05 * Math.sin(9 * share), 0.05 + 3.25 * share];
    let side = 1;
    times(leaves, (share) => {
      side = -side;
      const size = chance(0.8, 1) * (1 - 0.25 * share);
      const angle = side * chance(0.8, 1.15) * (1 - 0.7 * share ** 4);
      painter.leaf(
        at(share),
        angle,
        length * size,
        -angle * chance(0.85, 1.15),
        width * size,
        chance(0.82, 1),
      );
    });
    const stem = Array.from({ length: 40 }, (_, step) => at(step / 39));
    painter.line(stem, 0.022, [0.45, 0], [0.75, 0.5]);
  };
}
