// How bright each projector makes the wall, with the camera's exposure and dark corners taken out.
import { Vector3 } from "three";
import type { Point } from "../../room/messages.ts";
import { FULL_CORNERS } from "../../room/warp.ts";
import type { Cell, Position } from "./findings.ts";
import { Equations, mean, median, robustWeights, type Term } from "./least_squares.ts";
import type { Placing } from "./placing.ts";
import { isReadable, lightOf, lineOf, type Response } from "./response.ts";
import { boundsOf } from "./walls.ts";

export interface Brightness {
  /** In green, at a place of the output. */
  at(output: Point): number;
  /** The logarithms of red, green and blue over green. */
  tint: number[];
  /** Only those of one group were seen together, and can be compared. */
  group: number;
}

const FEWEST_CELLS = 8;
// Against 1 for a cell: how firmly a projector's shading is held to that of the others, theirs to
// none, and the camera's to none.
const OWN_FIRMNESS = 3;
const SHARED_FIRMNESS = 0.02;
const CAMERA_FIRMNESS = 0.005;
// A wall that bends the pictures by this share of an output is as likely a cause of shading as the
// camera is.
const TELLING_BEND = 4e-4;

function lampShape([u, v]: Point): number[] {
  const [x, y] = [2 * u - 1, 2 * v - 1];
  return [x, y, x * x, y * y, x * y, x * x * x, (x * x + y * y) ** 2 / 4];
}

/** The slant of an uneven wall shades it, for all its projectors alike. */
function wallShape(placings: Placing[]): (place: Point) => number[] {
  const [left, top, right, bottom] = boundsOf(
    placings.flatMap(({ landing }) => FULL_CORNERS.map((corner) => landing.at(corner))),
  );
  const bend = mean(placings.map((placing) => placing.bend)) / TELLING_BEND;
  return (place) => {
    const x = (2 * place[0] - left - right) / (right - left);
    const y = (2 * place[1] - top - bottom) / (bottom - top);
    const shape = [x, y, x * x, y * y, x * y, x ** 3, x * x * y * y, x ** 4];
    return shape.map((factor) => factor * Math.min(bend, 30));
  };
}

/** Square metres of a flat wall for the whole output, if all were like that place. */
function spreadAt({ landing: { pin } }: Placing, [u, v]: Point): number {
  return Math.abs(pin.determinant() / new Vector3(u, v, 1).applyMatrix3(pin).z ** 3);
}

/** A cell on the edge of the wall, or of something that hangs there, is mottled. */
function plainCells(cells: Cell[]): Cell[] {
  const mottleOf = ({ plain }: Cell): number => plain.spreads[1] / plain.means[1];
  const most = 1.5 * median(cells.map(mottleOf)) + 0.002;
  return cells.filter((cell) => !cell.plain.clipped && isReadable(cell) && mottleOf(cell) < most);
}

/**
 * The camera exposed each projector's picture as it liked. Light adds up, so the picture of all
 * together is a sum of those and the dark one, and the factors bring them to one exposure.
 */
function exposuresOf(position: Position, response: Response, channel: number): number[] {
  const parts = [...[...position.scans.values()].map(({ alone }) => alone), position.dark];
  if (position.scans.size === 1) return [1];
  const rows = position.together.flatMap((patch, tile) => {
    if (patch.clipped || parts.some((tiles) => tiles[tile].clipped)) return [];
    const terms = parts.map((tiles, k): Term => [k, lightOf(response, tiles[tile], channel)]);
    return { terms, light: lightOf(response, patch, channel) };
  });
  let factors: number[] = [];
  let weights = rows.map(() => 1);
  for (let round = 0; round < 3; round++) {
    const equations = new Equations(parts.length);
    for (const [k, { terms, light }] of rows.entries()) equations.add(terms, [light], weights[k]);
    [factors] = equations.solve();
    weights = robustWeights(
      rows.map(({ terms, light }) => terms.reduce((rest, [k, x]) => rest - factors[k] * x, light)),
      0.02,
    );
  }
  return factors;
}

interface Sighting {
  lamp: number;
  position: number;
  output: Point;
  camera: Point;
  /** Logarithms of the light that leaves the projector that way, in the camera's three colours. */
  lights: number[];
}

function sightingsOf(
  lamps: Placing[],
  positions: Position[],
  response: Response,
  gammaOf: (name: string) => number,
): Sighting[] {
  return positions.flatMap((position, index) => {
    const exposures = [0, 1, 2].map((channel) => exposuresOf(position, response, channel));
    return [...position.scans].flatMap(([name, { cells }], scan) => {
      const lamp = lamps.findIndex((one) => one.name === name);
      const found = plainCells(cells).flatMap((cell): Sighting[] => {
        const { output, camera, plain } = cell;
        if (!lamps[lamp]?.isOnWall(output)) return [];
        const spread = spreadAt(lamps[lamp], output);
        const lights = exposures.map((factors, channel) => {
          const { dark, white } = lineOf(response, cell, channel);
          const own = (lightOf(response, plain, channel) * white) / (dark + white);
          return Math.log((factors[scan] * own * spread) / position.level ** gammaOf(name));
        });
        return lights.every(Number.isFinite)
          ? [{ lamp, position: index, output, camera, lights }]
          : [];
      });
      return found.length < FEWEST_CELLS ? [] : found;
    });
  });
}

/** For each lamp, the first lamp that positions link it with. */
function groupsOf(count: number, sightings: Sighting[]): number[] {
  let groups = Array.from({ length: count }, (_, lamp) => lamp);
  const firstSeen = new Map<number, number>();
  for (const { lamp, position } of sightings) {
    if (!firstSeen.has(position)) firstSeen.set(position, lamp);
    const [a, b] = [groups[lamp], groups[firstSeen.get(position) ?? lamp]];
    if (a !== b) groups = groups.map((group) => (group === a ? b : group));
  }
  return groups;
}

/** `walls` has the projectors of each. Those that the camera could not measure are left out. */
export function findBrightness(
  walls: Placing[][],
  positions: Position[],
  response: Response,
  gammaOf: (name: string) => number,
): Map<string, Brightness> {
  const lamps = walls.flat();
  const sightings = sightingsOf(lamps, positions, response, gammaOf);
  // Each unknown is made by its first use, with how firmly it is held to 0.
  const unknowns = new Map<string, number>();
  const firmnesses: number[] = [];
  const termsOf = (name: string, firmness: number, factors: number[]): Term[] => {
    if (!unknowns.has(name)) {
      unknowns.set(name, firmnesses.length);
      firmnesses.push(...factors.map(() => firmness));
    }
    return factors.map((factor, k) => [(unknowns.get(name) ?? 0) + k, factor]);
  };
  const shapes = walls.map(wallShape);
  const lampTerms = (lamp: number, output: Point): Term[] => {
    const wall = walls.findIndex((placings) => placings.includes(lamps[lamp]));
    return [
      ...termsOf(`lamp ${lamp}`, 0, [1]),
      ...termsOf(
        `shading ${lamp}`,
        OWN_FIRMNESS / (1 + (lamps[lamp].bend / TELLING_BEND) ** 2),
        lampShape(output),
      ),
      ...termsOf("shading", SHARED_FIRMNESS, lampShape(output)),
      ...termsOf(`wall ${wall}`, CAMERA_FIRMNESS, shapes[wall](lamps[lamp].landing.at(output))),
    ];
  };
  const rows = sightings.map(({ lamp, position, output, camera: [x, y] }): Term[] => [
    ...termsOf("camera", CAMERA_FIRMNESS, [x * x + y * y, (x * x + y * y) ** 2 / 2]),
    ...termsOf(`exposure ${position}`, 1e-6, [1]),
    ...lampTerms(lamp, output),
  ]);
  const sum = (terms: Term[], values: number[]): number =>
    terms.reduce((total, [k, factor]) => total + factor * values[k], 0);
  let solved: number[][] = [];
  let weights = rows.map(() => 1);
  for (let round = 0; round < 4; round++) {
    const equations = new Equations(firmnesses.length, 3);
    for (const [k, terms] of rows.entries()) equations.add(terms, sightings[k].lights, weights[k]);
    for (const [k, firmness] of firmnesses.entries()) equations.add([[k, 1]], [0, 0, 0], firmness);
    solved = equations.solve();
    const errors = rows.map((terms, k) => sum(terms, solved[1]) - sightings[k].lights[1]);
    weights = robustWeights(errors, 0.015);
  }
  const groups = groupsOf(lamps.length, sightings);
  const found = new Map<string, Brightness>();
  for (const [index, lamp] of lamps.entries()) {
    if (!sightings.some((sighting) => sighting.lamp === index)) continue;
    const middle = solved.map((values) => sum(lampTerms(index, [0.5, 0.5]), values));
    found.set(lamp.name, {
      at: (output) => Math.exp(sum(lampTerms(index, output), solved[1])) / spreadAt(lamp, output),
      tint: middle.map((light) => light - middle[1]),
      group: groups[index],
    });
  }
  return found;
}
