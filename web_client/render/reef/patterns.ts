// Pictures that repeat, from which the water's light and the far reef are made.
import { DataTexture, LinearFilter, LinearMipmapLinearFilter, RepeatWrapping } from "three";
import type { Chance } from "./chance.ts";

const TURN = 2 * Math.PI;

function repeating(
  width: number,
  height: number,
  texel: (u: number, v: number) => number[],
): DataTexture {
  const data = new Uint8ClampedArray(4 * width * height);
  for (let i = 0; i < width * height; i++) {
    const values = texel((i % width) / width, Math.floor(i / width) / height);
    for (let k = 0; k < values.length; k++) data[4 * i + k] = 255 * values[k];
  }
  return Object.assign(new DataTexture(new Uint8Array(data.buffer), width, height), {
    wrapS: RepeatWrapping,
    wrapT: RepeatWrapping,
    generateMipmaps: height > 1,
    minFilter: height > 1 ? LinearMipmapLinearFilter : LinearFilter,
    magFilter: LinearFilter,
    needsUpdate: true,
  });
}

/** Red is the net of light that waves cast, and green is rippled sand. */
export function createCaustics(chance: Chance): DataTexture {
  const cells = 6;
  const seeds = Array.from({ length: cells * cells }, () => [chance(0.1, 0.9), chance(0.1, 0.9)]);
  return repeating(384, 384, (u, v) => {
    const x = cells * u + 0.2 * Math.sin(TURN * (4 * v + u)) + 0.06 * Math.sin(TURN * 11 * v);
    const y = cells * v + 0.2 * Math.sin(TURN * (3 * u - v)) + 0.06 * Math.sin(TURN * 10 * u);
    // The nearest seed's share is least where cells meet, and a soft share rounds their corners.
    let [most, sum] = [0, 0];
    for (let near = 0; near < 9; near++) {
      const column = Math.floor(x) + (near % 3) - 1;
      const row = Math.floor(y) + Math.floor(near / 3) - 1;
      const seed = seeds[((row + cells) % cells) * cells + ((column + cells) % cells)];
      const weight = Math.exp(
        -7 * Math.sqrt((column + seed[0] - x) ** 2 + (row + seed[1] - y) ** 2),
      );
      [most, sum] = [Math.max(most, weight), sum + weight];
    }
    const ripple =
      TURN * (13 * v + 3 * u) +
      2.6 * Math.sin(TURN * (2 * u + v)) +
      Math.sin(TURN * (5 * u - 2 * v));
    const depth = 0.2 + 0.13 * Math.sin(TURN * (u - 2 * v));
    const sand = 0.5 + depth * Math.sin(ripple + 0.6 * Math.sin(ripple)) + chance(-0.09, 0.09);
    return [(1.62 * (1 - most / sum)) ** 4.5, sand];
  });
}

/** Along the walls: the heights of two ridges, and broad and fine sunbeams. */
export function createSkyline(chance: Chance): DataTexture {
  const waves = (counts: number[], falloff: number, fold: (sine: number) => number) => {
    const phases = counts.map(() => chance(0, TURN));
    const total = counts.reduce((sum, count) => sum + count ** -falloff, 0);
    return (u: number): number =>
      counts.reduce(
        (sum, count, k) => sum + fold(Math.sin(TURN * count * u + phases[k])) * count ** -falloff,
        0,
      ) / total;
  };
  const plain = (sine: number): number => 0.5 + 0.5 * sine;
  const near = waves([2, 3, 7, 16, 37, 71], 0.95, Math.abs);
  const far = waves([1, 2, 5, 11, 23, 53], 0.9, Math.abs);
  const [broad, fine] = [waves([5, 8, 13, 19], 0.3, plain), waves([17, 29, 43, 67], 0.4, plain)];
  return repeating(2048, 1, (u) => [
    near(u) ** 2.4,
    far(u) ** 2.2,
    1.5 * broad(u) ** 2.5,
    1.4 * fine(u) ** 2,
  ]);
}
