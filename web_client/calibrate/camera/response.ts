// How the camera turns light into values, and how a projector turns values into light. A cell with
// a quarter of its pixels lit has a quarter of the light, whatever the projector's gamma. That gives
// the camera's curve, and with it the evenly lit cells give the gamma.
import { LEVEL_STEPS } from "../../room/codes.ts";
import type { Cell, Patch } from "./findings.ts";
import { mean, median, minimise, thinned } from "./least_squares.ts";

/** A value v stands for the light v to the power of a + b(v − ½) + c(v − ½)². */
export type Response = number[];

const USUAL_RESPONSE = [2.2, 0, 0];
const FEWEST_CELLS = 8;
const LEAST_CONTRAST = 0.08;
const GAMMAS = [1.4, 3.2];
const DITHERED = [...LEVEL_STEPS.keys()].filter((step) => LEVEL_STEPS[step].value === 1);
const EVEN = [...LEVEL_STEPS.keys()].filter((step) => LEVEL_STEPS[step].value < 1);

export function lightOf([a, b, c]: Response, { means, spreads }: Patch, channel: number): number {
  const light = (value: number): number =>
    Math.max(value, 1e-4) ** (a + (value - 0.5) * (b + c * (value - 0.5)));
  // A camera may see the single pixels, and it is their light that adds up.
  return (light(means[channel] - spreads[channel]) + light(means[channel] + spreads[channel])) / 2;
}

export function isReadable({ steps }: Cell): boolean {
  const usable = DITHERED.filter((step) => !steps[step].clipped);
  const values = usable.map((step) => steps[step].means[1]);
  return usable.length >= 3 && Math.max(...values) - Math.min(...values) > LEAST_CONTRAST;
}

/** The cell's light without the projector, what its white adds, and how far each step is off. */
export function lineOf(
  response: Response,
  { steps }: Cell,
  channel: number,
): { dark: number; white: number; errors: number[] } {
  const usable = DITHERED.filter((step) => !steps[step].clipped);
  const shares = usable.map((step) => LEVEL_STEPS[step].share);
  const lights = usable.map((step) => lightOf(response, steps[step], channel));
  const middle = mean(shares);
  const white =
    mean(shares.map((share, k) => (share - middle) * lights[k])) /
    mean(shares.map((share) => (share - middle) ** 2));
  const dark = mean(lights) - middle * white;
  return { dark, white, errors: shares.map((share, k) => (lights[k] - dark) / white - share) };
}

export function findResponse(cells: Cell[]): Response {
  const chosen = thinned(cells.filter(isReadable), 300);
  if (chosen.length < FEWEST_CELLS) return USUAL_RESPONSE;
  return minimise(USUAL_RESPONSE, (response) => [
    ...response.map((value, k) => 0.01 * (value - USUAL_RESPONSE[k])),
    ...chosen.flatMap((cell) =>
      lineOf(response, cell, 1).errors.map((error) => error / (1 + (error / 0.03) ** 2) ** 0.25),
    ),
  ]).values;
}

/** Null if the cells do not tell. */
export function findGamma(response: Response, cells: Cell[]): number | null {
  const gammas = cells.filter(isReadable).flatMap((cell) => {
    const { dark, white } = lineOf(response, cell, 1);
    let [product, square] = [0, 0];
    for (const step of EVEN.filter((one) => !cell.steps[one].clipped)) {
      const share = (lightOf(response, cell.steps[step], 1) - dark) / white;
      const value = Math.log(LEVEL_STEPS[step].value);
      // The logarithm of a dim step is the least sure.
      product += share * share * value * Math.log(share);
      square += share * share * value * value;
    }
    return Number.isFinite(product / square) ? product / square : [];
  });
  const gamma = median(gammas);
  return gammas.length >= FEWEST_CELLS && gamma > GAMMAS[0] && gamma < GAMMAS[1] ? gamma : null;
}
