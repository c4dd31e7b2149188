// How a slider's travel maps to a parameter. Ranges are wide, so that nothing reasonable is refused;
// a plain slider over one would leave all the useful values in its first few pixels.
import type { ParamRow } from "./messages.ts";

export const TRAVEL = 200;
const USUAL_PLACE = 0.4;

export interface Scale {
  toValue(place: number): number;
  toPlace(value: number): number;
}

/** `usual` is the value that the scene came with. */
export function scaleFor({ min = 0, max = 1, type }: ParamRow, usual: number): Scale {
  const anchor = Math.min(Math.max(0, min), max);
  const span = Math.max(max - anchor, anchor - min);
  const typical = Math.abs(usual - anchor) || Math.min(span, 3) * USUAL_PLACE;
  const power = typical < span / 8 ? Math.log(typical / span) / Math.log(USUAL_PLACE) : 1;
  const bend = (share: number, by: number): number => Math.sign(share) * Math.abs(share) ** by;
  const [low, high] = [min, max].map((end) => bend((end - anchor) / span, 1 / power));
  return {
    toValue(place: number): number {
      const value = anchor + span * bend(low + ((high - low) * place) / TRAVEL, power);
      const rounded = type === "integer" ? Math.round(value) : Number(value.toPrecision(3));
      return Math.min(Math.max(rounded, min), max);
    },
    toPlace: (value: number): number =>
      Math.round((TRAVEL * (bend((value - anchor) / span, 1 / power) - low)) / (high - low)),
  };
}
