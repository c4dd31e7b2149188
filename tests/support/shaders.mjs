// Shows with one user's shader, "fx", on a wall.
import { dirname } from "node:path";
import { scratchFile } from "./fieldcast.mjs";

export const isf = (header, code) => `/*${JSON.stringify(header)}*/\n${code}\n`;

/** Writes both files, and gives their paths. `keys` are more of the simulation's. */
export function shaderShow(code, keys = {}, extra = {}) {
  const shader = scratchFile("fx.fs", code);
  const scene = {
    look: { camera: [0, 0, 2], target: [0, 0, 0] },
    objects: { wall: { shape: "quad", size: [2, 2] } },
    simulations: { fx: { type: "shader", file: "fx.fs", on: "wall", resolution: 8, ...keys } },
  };
  const show = scratchFile("show.json", { scenes: { own: scene }, ...extra }, dirname(shader));
  return { shader, show };
}

/** The first texel that a client has, in bytes. */
export function firstTexel(client) {
  if (!client.frames.length) return [];
  return [...client.values("fx.picture").subarray(0, 4)].map((value) => Math.round(255 * value));
}
