// From all that the camera found to a correction for each projector.
import { type Correction, DEFAULT_GAMMA, type Point } from "../../room/messages.ts";
import { isInside } from "../../room/polygon.ts";
import { project } from "../../room/warp.ts";
import { blendOf, dimmingsOf, type Mask } from "./blending.ts";
import { findBrightness } from "./brightness.ts";
import type { Distortion } from "./distortion.ts";
import { listOf, type Position, Problem } from "./findings.ts";
import { commonDistortion, JoinedViews } from "./joining.ts";
import { lattice, Placing } from "./placing.ts";
import { findGamma, findResponse } from "./response.ts";
import type { Wall } from "./walls.ts";

export interface Outcome {
  name: string;
  /** What changes, but for the blend mask, which the server must be given first. */
  correction: Correction;
  mask: Mask;
  /** In metres on the wall. */
  error: number;
}

export interface Solution {
  outcomes: Outcome[];
  /** What the user should know of a result that can still be used. */
  notes: string[];
  distortion: Distortion;
}

const MOST_UNSEEN = 0.25;
const NOTED_UNSEEN = 0.05;
const NOTED_UNLIT = 0.01;

const percent = (share: number): string => `${Math.round(100 * share)}%`;

function place(wall: Wall, views: JoinedViews, distortion: Distortion): Placing[] {
  const landings = views.landings(distortion);
  const missing = wall.pictures
    .map(({ projector }) => projector.name)
    .filter((name) => !landings.has(name));
  if (missing.length)
    throw new Problem(
      `${listOf(missing)} ${missing.length > 1 ? "are" : "is"} out of the camera's view, or too small in it. Add a position that sees more.`,
    );
  const placings = wall.pictures.map(
    (picture) => new Placing(picture, landings.get(picture.projector.name) ?? []),
  );
  for (const { name, unseen } of placings)
    if (unseen > MOST_UNSEEN)
      throw new Problem(
        `${percent(unseen)} of ${listOf([name])} is out of the camera's view, hidden, or in too much daylight. Add a position that sees the rest.`,
      );
  return placings;
}

/** Of what the room wants lit, the share that no projector reaches. */
function unlitShare({ pictures, corners }: Wall, placings: Placing[]): number {
  const outline = corners.map(({ at }) => at);
  const places: Point[] = pictures
    .flatMap(({ toWall }) => lattice(48, 48).map((at) => project(toWall, at)))
    .filter((at) => isInside(outline, at));
  return places.filter((at) => !placings.some((one) => one.lights(at))).length / places.length;
}

/** Throws a `Problem` if the positions are not enough. `walls` have only the projectors to be found. */
export function solve(walls: Wall[], positions: Position[]): Solution {
  const joined = walls.map((wall) => new JoinedViews(wall, positions));
  const distortion = commonDistortion(joined);
  const placed = walls.map((wall, index) => place(wall, joined[index], distortion));
  const scans = positions.flatMap((position) => [...position.scans]);
  const response = findResponse(scans.flatMap(([, { cells }]) => cells));
  const gammas = new Map(
    placed.flat().map(({ name }) => {
      const cells = scans.flatMap(([scanned, scan]) => (scanned === name ? scan.cells : []));
      return [name, findGamma(response, cells) ?? undefined];
    }),
  );
  const gammaOf = (name: string): number => gammas.get(name) ?? DEFAULT_GAMMA;
  const dimmings = dimmingsOf(placed, findBrightness(placed, positions, response, gammaOf));
  const notes: string[] = [];
  const unmeasured: string[] = [];

  const outcomes = placed.flatMap((placings) =>
    placings.map((placing): Outcome => {
      const { name, frame, corners, warp, error, unseen } = placing;
      const gamma = gammas.get(name);
      const { mask, gain } = blendOf(placing, placings, dimmings.get(name), gammaOf(name));
      if (!gain || !gamma) unmeasured.push(name);
      if (unseen > NOTED_UNSEEN)
        notes.push(
          `The camera missed ${percent(unseen)} of ${listOf([name])}. That part is a guess.`,
        );
      const correction: Correction = {
        frame,
        corners,
        grid: warp.grid,
        blend: [0, 0, 0, 0],
        gamma,
        // Projectors whose gammas differ would otherwise match on white alone.
        picture_gamma: gamma && DEFAULT_GAMMA,
        mesh: undefined,
        ...(gain && { gain }),
      };
      return { name, correction, mask, error };
    }),
  );
  if (unmeasured.length)
    notes.push(
      `The camera could not measure the brightness of ${listOf(unmeasured)}. Stand it so that the pictures fill its view, or match them under Colour.`,
    );
  for (const [index, wall] of walls.entries()) {
    const unlit = unlitShare(wall, placed[index]);
    if (unlit > NOTED_UNLIT)
      notes.push(
        `No projector reaches ${percent(unlit)} of ${listOf([wall.name])}. Zoom out or aim them anew to fill it.`,
      );
  }
  return { outcomes, notes, distortion };
}
