// A floor plan, as its corners and as the lengths and angles that an installer measures.

export type Place = [x: number, z: number];

export interface Corner {
  at: Place;
  /** The number that the wall from this corner has in the saved room, if it is there. */
  was?: number;
}

export const CORNER_LIMIT = 128;
export const SHORTEST_WALL = 0.05;

export function toMillimetres(metres: number): number {
  return Math.round(metres * 1000) / 1000 + 0;
}

export function boundsOf(places: Place[]): { low: Place; size: Place; middle: Place } {
  const [xs, zs] = [0, 1].map((axis) => places.map((place) => place[axis]));
  const low: Place = [Math.min(...xs), Math.min(...zs)];
  const size: Place = [Math.max(...xs) - low[0], Math.max(...zs) - low[1]];
  return { low, size, middle: [low[0] + size[0] / 2, low[1] + size[1] / 2] };
}

/** From a wall's corner to the next. */
export function runOf(places: Place[], wall: number): Place {
  const [from, to] = [places[wall], places[(wall + 1) % places.length]];
  return [to[0] - from[0], to[1] - from[1]];
}

export function lengthOf(places: Place[], wall: number): number {
  return Math.hypot(...runOf(places, wall));
}

function cross(a: Place, b: Place): number {
  return a[0] * b[1] - a[1] * b[0];
}

/** Seen from above, with the front at the top. */
export function isClockwise(places: Place[]): boolean {
  return places.reduce((sum, at, wall) => sum + cross(at, runOf(places, wall)), 0) > 0;
}

/** In degrees, inside the room, at the wall's end. */
export function angleAfter(places: Place[], wall: number): number {
  const [a, b] = [runOf(places, wall), runOf(places, (wall + 1) % places.length)];
  const turn = (Math.atan2(cross(a, b), a[0] * b[0] + a[1] * b[1]) * 180) / Math.PI;
  return 180 - (isClockwise(places) ? turn : -turn);
}

/**
 * Earlier walls stay as they are, so lengths can be typed in order. The last parallel wall takes up
 * the difference, which keeps all angles. With none, the closing wall does.
 */
export function withLength(places: Place[], wall: number, length: number): Place[] {
  const run = runOf(places, wall);
  const share = length / lengthOf(places, wall) - 1;
  const shift: Place = [run[0] * share, run[1] * share];
  const takesUp = (other: number): boolean => {
    const [along, before] = [runOf(places, other), lengthOf(places, other)];
    const after = before - (along[0] * shift[0] + along[1] * shift[1]) / before;
    const sine = cross(run, along) / before / lengthOf(places, wall);
    return Math.abs(sine) < 0.002 && after >= SHORTEST_WALL;
  };
  let last = places.length - 1;
  while (last > wall && !takesUp(last)) last--;
  if (last === wall) last = places.length - 1;
  return places.map(([x, z], index) =>
    index > wall && index <= last ? [x + shift[0], z + shift[1]] : [x, z],
  );
}

/** Swings the later walls round the wall's end. */
export function withAngle(places: Place[], wall: number, degrees: number): Place[] {
  const turn =
    ((angleAfter(places, wall) - degrees) * Math.PI) / (isClockwise(places) ? 180 : -180);
  const [cosine, sine, [px, pz]] = [Math.cos(turn), Math.sin(turn), places[wall + 1]];
  return places.map(([x, z], index) =>
    index > wall + 1
      ? [px + (x - px) * cosine - (z - pz) * sine, pz + (x - px) * sine + (z - pz) * cosine]
      : [x, z],
  );
}

/** In line with another corner if one is within `reach`, and else on a grid of 10 cm. */
export function snapped(place: Place, others: Place[], reach: number): Place {
  return place.map((value, axis) => {
    const nearest = others
      .map((other) => other[axis])
      .sort((a, b) => Math.abs(a - value) - Math.abs(b - value))[0];
    return Math.abs(nearest - value) < reach ? nearest : Math.round(value * 10) / 10;
  }) as Place;
}
