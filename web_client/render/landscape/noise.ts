// One tile of noise for all of a landscape's detail. Its mipmaps keep far detail from shimmering.
import { DataTexture, LinearFilter, LinearMipmapLinearFilter, RepeatWrapping } from "three";

const SIDE = 512;
const CROWNS = 64;

/** From 0 up to 1, the same on every client. */
export function hash(index: number, stream: number): number {
  let bits = Math.imul(index, 0x9e3779b1) ^ Math.imul(stream + 1, 0x85ebca77);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

function addOctave(values: Float32Array, cells: number, weight: number): void {
  const angles = Float32Array.from({ length: cells * cells }, (_, i) => 7 * hash(i, cells));
  const [east, south] = [angles.map(Math.cos), angles.map(Math.sin)];
  const ramp = (column: number, row: number, x: number, y: number): number => {
    const corner = (row % cells) * cells + (column % cells);
    return east[corner] * (x - column) + south[corner] * (y - row);
  };
  const blend = (a: number, b: number, t: number): number => a + (b - a) * t * t * (3 - 2 * t);
  for (let i = 0; i < values.length; i++) {
    // Shifted, so that the octaves' zeros do not line up.
    const x = ((i % SIDE) * cells) / SIDE + 0.37 * cells + 0.2;
    const y = (Math.floor(i / SIDE) * cells) / SIDE + 0.61 * cells + 0.2;
    const column = Math.floor(x);
    const row = Math.floor(y);
    const upper = blend(ramp(column, row, x, y), ramp(column + 1, row, x, y), x - column);
    const lower = blend(ramp(column, row + 1, x, y), ramp(column + 1, row + 1, x, y), x - column);
    values[i] += weight * blend(upper, lower, y - row);
  }
}

function stampCrowns(texels: Uint8ClampedArray): void {
  const radius = Math.round((0.8 * SIDE) / CROWNS);
  for (let tree = 0; tree < CROWNS * CROWNS; tree++) {
    const x = Math.floor((((tree % CROWNS) + hash(tree, 1)) * SIDE) / CROWNS) + SIDE;
    const y = Math.floor(((Math.floor(tree / CROWNS) + hash(tree, 2)) * SIDE) / CROWNS) + SIDE;
    for (let down = -radius; down <= radius; down++) {
      for (let across = -radius; across <= radius; across++) {
        const at = 4 * (((y + down) % SIDE) * SIDE + ((x + across) % SIDE)) + 3;
        const height = (1 - Math.hypot(across, down) / radius) * (190 + 130 * hash(tree, 3));
        texels[at] = Math.max(texels[at], height);
      }
    }
  }
}

/** Red is fractal noise about 0.5, green and blue its slopes, and alpha the heights of tree tops. */
export function createNoise(): DataTexture {
  const values = new Float32Array(SIDE * SIDE);
  for (let cells = 4; cells <= SIDE / 4; cells *= 2) addOctave(values, cells, (4 / cells) ** 0.65);
  const texels = new Uint8ClampedArray(4 * values.length);
  for (let i = 0; i < values.length; i++) {
    texels[4 * i] = 128 + 135 * values[i];
    texels[4 * i + 1] = 128 + 900 * (values[i - (i % SIDE) + ((i + 1) % SIDE)] - values[i]);
    texels[4 * i + 2] = 128 + 900 * (values[(i + SIDE) % values.length] - values[i]);
  }
  stampCrowns(texels);
  const texture = new DataTexture(new Uint8Array(texels.buffer), SIDE, SIDE);
  texture.wrapS = texture.wrapT = RepeatWrapping;
  texture.magFilter = LinearFilter;
  texture.minFilter = LinearMipmapLinearFilter;
  texture.generateMipmaps = texture.needsUpdate = true;
  return texture;
}
