// Undoes the prediction of one tile. All arithmetic wraps at 32 bits, as the server's does.
//
// The work is split so that the only loop that depends on its own results, and so cannot be
// pipelined, does as little as it can.
import { NEIGHBOURS_GUIDE, NEIGHBOURS_NONE, NEIGHBOURS_PREVIOUS, type Tile } from "./frame.ts";

const imul = Math.imul;

export interface Predictor {
  neighbours: number;
  /** Own trend, and the neighbours' change, trend and excess. */
  blend: Int16Array;
  stencil: Int16Array;
}

export interface Samples {
  now: Int32Array | Uint8Array;
  last: Int32Array | Uint8Array;
  columns: number;
  components: number;
  guide: Int32Array | null;
  guideWidth: number;
}

// One entry for each sample of the tile.
let values = new Int32Array(0); // the last frame's, and then this one's
let owns = new Int32Array(0);
let offers = new Int32Array(0);
let residuals = new Int32Array(0);

function makeRoom(count: number): void {
  if (values.length >= count) return;
  values = new Int32Array(count);
  owns = new Int32Array(count);
  offers = new Int32Array(count);
  residuals = new Int32Array(count);
}

function joinPlanes(
  bytes: Uint8Array,
  start: number,
  planeSize: number,
  planes: number,
  count: number,
): void {
  const out = residuals;
  if (planes) out.set(bytes.subarray(start, start + count));
  else out.fill(0, 0, count);
  for (let plane = 1; plane < planes; plane++) {
    const from = start + plane * planeSize;
    for (let i = 0; i < count; i++) out[i] |= bytes[from + i] << (8 * plane);
  }
  for (let i = 0; i < count; i++) out[i] = (out[i] >>> 1) ^ -(out[i] & 1);
}

// Leaves in `offers` the part that does not depend on this frame.
function readPast(blend: Int16Array, history: number, count: number): void {
  const lasts = values;
  const own = owns; // holds the frame before on the way in
  const offer = offers;
  const ownTrend = blend[0];
  const nearTrend = blend[2];
  const nearExcess = blend[3];
  for (let i = 0; i < count; i++) {
    const trend = history === 2 ? (lasts[i] - own[i]) | 0 : 0;
    const excess = imul(nearExcess, lasts[i]);
    own[i] = imul(ownTrend, trend) - excess;
    offer[i] = imul(nearTrend, trend) + excess;
  }
}

function restoreAlone(count: number): void {
  const value = values;
  const own = owns;
  const residual = residuals;
  for (let i = 0; i < count; i++) value[i] += residual[i] + ((own[i] + 128) >> 8);
}

function restoreFromPrevious(count: number, components: number): void {
  const value = values;
  const change = residuals;
  for (let i = components; i < count; i++) change[i] += change[i - components];
  for (let i = 0; i < count; i++) value[i] += change[i];
}

function restoreByGuide(
  samples: Samples,
  guide: Int32Array,
  items: number,
  nearChange: number,
  mask: number,
): void {
  const { components, guideWidth } = samples;
  const value = values;
  const own = owns;
  const offer = offers;
  const residual = residuals;
  for (let item = 0, i = 0; item < items; item++) {
    const end = (item + 1) * guideWidth;
    for (let k = 0; k < components; k++, i++) {
      let sum = ((own[i] << 8) + 32768) | 0;
      for (let at = end - guideWidth; at < end; at++) {
        const word = guide[at];
        sum = (sum + imul((word << 20) >> 20, offer[i - imul(word >>> 12, components)])) | 0;
      }
      const last = value[i];
      const now = (last + residual[i] + (sum >> 16)) & mask;
      value[i] = now;
      offer[i] += imul(nearChange, now - last);
    }
  }
}

function restoreByStencil(
  tile: Tile,
  right: number,
  stencil: Int16Array,
  nearChange: number,
  mask: number,
): void {
  const { width, height } = tile;
  const value = values;
  const own = owns;
  const offer = offers;
  const residual = residuals;
  const down = right * width;
  const west = stencil[0];
  const north = stencil[1];
  const northWest = stencil[2];
  const northEast = stencil[3];
  const farWest = stencil[4];
  const farNorth = stencil[5];
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const fits = x >= 2 && y >= 2 && x + 1 < width;
      for (let k = 0; k < right; k++, i++) {
        const above = i - down;
        const near = fits
          ? imul(west, offer[i - right]) +
            imul(north, offer[above]) +
            imul(northWest, offer[above - right]) +
            imul(northEast, offer[above + right]) +
            imul(farWest, offer[i - 2 * right]) +
            imul(farNorth, offer[above - down])
          : ((x ? offer[i - right] : 0) +
              (y ? offer[above] : 0) -
              (x && y ? offer[above - right] : 0)) <<
            8;
        const last = value[i];
        const now = (last + residual[i] + (((own[i] << 8) + near + 32768) >> 16)) & mask;
        value[i] = now;
        offer[i] += imul(nearChange, now - last);
      }
    }
  }
}

export interface Residuals {
  bytes: Uint8Array;
  /** Of the next tile's lowest plane. Restoring a tile moves it on. */
  offset: number;
  planeSize: number;
  planes: number;
}

export function restoreTile(
  samples: Samples,
  tile: Tile,
  predictor: Predictor,
  history: number,
  source: Residuals,
): void {
  const { now, last, columns, components, guide } = samples;
  const row = tile.width * components;
  const count = row * tile.height;
  const first = (tile.y * columns + tile.x) * components;
  // Rows that follow one another in memory are copied in one go.
  const run = tile.width === columns ? count : row;
  const pitch = columns * components;
  makeRoom(count);
  joinPlanes(source.bytes, source.offset, source.planeSize, source.planes, count);
  source.offset += count;

  for (let to = 0, from = first; to < count; to += run, from += pitch) {
    const held = now.subarray(from, from + run);
    if (history) values.set(held, to);
    if (history === 2) owns.set(last.subarray(from, from + run), to);
    last.set(held, from);
  }
  if (!history) values.fill(0, 0, count);
  readPast(predictor.blend, history, count);

  const mask = now instanceof Uint8Array ? 0xff : -1;
  if (predictor.neighbours === NEIGHBOURS_NONE) restoreAlone(count);
  else if (predictor.neighbours === NEIGHBOURS_PREVIOUS) restoreFromPrevious(count, components);
  else if (predictor.neighbours === NEIGHBOURS_GUIDE && guide)
    restoreByGuide(samples, guide, tile.width, predictor.blend[1], mask);
  else restoreByStencil(tile, components, predictor.stencil, predictor.blend[1], mask);

  for (let from = 0, to = first; from < count; from += run, to += pitch) {
    now.set(values.subarray(from, from + run), to);
  }
}
