// Mistakes that tsc must refuse. It reports each of these lines that it would let through.
import type { ParamGroup } from "../../web_client/stream/params.ts";

declare const wave: ParamGroup<"wave">;
declare const water: ParamGroup<"sph">;

wave.number("relief");
// @ts-expect-error: misspelt
wave.number("releif");
// @ts-expect-error: another simulation's
wave.number("foam");
// @ts-expect-error: a colour
wave.number("crest");
// @ts-expect-error: not one of its choices
export const drawsDots: boolean = water.choice("draw") === "dot";
