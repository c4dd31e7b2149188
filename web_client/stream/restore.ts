// Undoes the prediction of one tile. All arithmetic wraps at 32 bits, as the server's does.
//
// The work is split so that the only loop that depends on its own results, and so cannot be
// pipelined, does as little as it can. Nothing here makes a subarray, as a tile has many rows.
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

export interface Residuals {
  bytes: Uint8Array;
  /** Of the next tile's lowest plane. Restoring a tile moves it on. */
  offset: number;
  planeSize: number;
  planes: number;
}

/** With this blend, an item's offer is its change. */
const CHANGE_ALONE = Int16Array.of(0, 1, 0, 0);

// One entry for each sample of the tile.
let values = new Int32Array(0); // the last frame's plus the residual, and then this one's
let owns = new Int32Array(0);
let offers = new Int32Array(0); // at first, as if this frame's value were 0

function reserve(count: number): void {
  if (values.length >= count) return;
  values = new Int32Array(Math.ceil(1.25 * count));
  owns = new Int32Array(values.length);
  offers = new Int32Array(values.length);
}

// Moves one row of the samples on by a frame, and takes what the prediction needs from their past.
function readRow(
  { now, last }: Samples,
  first: number,
  from: number,
  to: number,
  blend: Int16Array,
  history: number,
  { bytes, offset, planeSize, planes }: Residuals,
): void {
  const value = values;
  const own = owns;
  const offer = offers;
  const ownTrend = blend[0];
  const nearTrend = blend[2];
  const nearExcess = blend[3];
  const nearLast = nearExcess - blend[1];
  const keepLast = history ? -1 : 0;
  const keepTrend = history === 2 ? -1 : 0;
  const second = offset + planeSize;
  for (let i = from, at = first; i < to; i++, at++) {
    let joined = planes > 0 ? bytes[offset + i] : 0;
    if (planes > 1) joined |= bytes[second + i] << 8;
    if (planes > 2) joined |= bytes[second + planeSize + i] << 16;
    if (planes > 3) joined |= bytes[second + 2 * planeSize + i] << 24;
    const held = now[at];
    const trend = (held - last[at]) & keepTrend;
    const level = held & keepLast;
    last[at] = held;
    value[i] = level + ((joined >>> 1) ^ -(joined & 1));
    own[i] = imul(ownTrend, trend) - imul(nearExcess, level);
    offer[i] = imul(nearTrend, trend) + imul(nearLast, level);
  }
}

function restoreAlone(count: number): void {
  const value = values;
  const own = owns;
  for (let i = 0; i < count; i++) value[i] += (own[i] + 128) >> 8;
}

function restoreFromPrevious(count: number, components: number): void {
  const value = values;
  const offer = offers;
  for (let i = components; i < count; i++)
    value[i] += value[i - components] + offer[i - components];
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
  for (let item = 0, i = 0; item < items; item++) {
    const end = (item + 1) * guideWidth;
    for (let k = 0; k < components; k++, i++) {
      let sum = ((own[i] << 8) + 32768) | 0;
      for (let at = end - guideWidth; at < end; at++) {
        const word = guide[at];
        sum = (sum + imul((word << 20) >> 20, offer[i - imul(word >>> 12, components)])) | 0;
      }
      const now = (value[i] + (sum >> 16)) & mask;
      value[i] = now;
      offer[i] += imul(nearChange, now);
    }
  }
}

// From `from` to `to` within the row that starts at `start`.
function restoreAtEdge(
  start: number,
  from: number,
  to: number,
  right: number,
  down: number,
  nearChange: number,
  mask: number,
): void {
  const value = values;
  const offer = offers;
  for (let i = start + from; i < start + to; i++) {
    const inside = i >= start + right;
    let near = inside ? offer[i - right] : 0;
    if (start) near = (near + offer[i - down] - (inside ? offer[i - down - right] : 0)) | 0;
    const now = (value[i] + (((owns[i] << 8) + (near << 8) + 32768) >> 16)) & mask;
    value[i] = now;
    offer[i] += imul(nearChange, now);
  }
}

function restoreByStencil(
  { width, height }: Tile,
  right: number,
  stencil: Int16Array,
  nearChange: number,
  mask: number,
): void {
  const value = values;
  const own = owns;
  const offer = offers;
  const down = right * width;
  const west = stencil[0];
  const north = stencil[1];
  const northWest = stencil[2];
  const northEast = stencil[3];
  const farWest = stencil[4];
  const farNorth = stencil[5];
  for (let y = 0, start = 0; y < height; y++, start += down) {
    const fits = y >= 2 && width > 3;
    restoreAtEdge(start, 0, fits ? 2 * right : down, right, down, nearChange, mask);
    if (!fits) continue;
    // One component at a time, so that its neighbours slide along in registers.
    for (let i = start + 2 * right, firsts = i + right; i < firsts; i++) {
      let left = offer[i - right];
      let farLeft = offer[i - 2 * right];
      let above = offer[i - down];
      let aboveLeft = offer[i - down - right];
      for (let at = i, end = start + down - right; at < end; at = (at + right) | 0) {
        const aboveRight = offer[(at - down + right) | 0];
        const settled =
          ((own[at] << 8) +
            32768 +
            imul(north, above) +
            imul(northWest, aboveLeft) +
            imul(northEast, aboveRight) +
            imul(farNorth, offer[(at - down - down) | 0]) +
            imul(farWest, farLeft)) |
          0;
        const now = (value[at] + ((settled + imul(west, left)) >> 16)) & mask;
        value[at] = now;
        farLeft = left;
        left = (offer[at] + imul(nearChange, now)) | 0;
        offer[at] = left;
        aboveLeft = above;
        above = aboveRight;
      }
    }
    restoreAtEdge(start, down - right, down, right, down, nearChange, mask);
  }
}

export function restoreTile(
  samples: Samples,
  tile: Tile,
  { neighbours, blend, stencil }: Predictor,
  history: number,
  residuals: Residuals,
): void {
  const { now, columns, components, guide } = samples;
  const row = tile.width * components;
  const count = row * tile.height;
  const first = (tile.y * columns + tile.x) * components;
  const pitch = columns * components;
  const weights = neighbours === NEIGHBOURS_PREVIOUS ? CHANGE_ALONE : blend;
  reserve(count);
  for (let from = 0, at = first; from < count; from += row, at += pitch)
    readRow(samples, at, from, from + row, weights, history, residuals);
  residuals.offset += count;

  const mask = now instanceof Uint8Array ? 0xff : -1;
  if (neighbours === NEIGHBOURS_NONE) restoreAlone(count);
  else if (neighbours === NEIGHBOURS_PREVIOUS) restoreFromPrevious(count, components);
  else if (neighbours === NEIGHBOURS_GUIDE && guide)
    restoreByGuide(samples, guide, tile.width, blend[1], mask);
  else restoreByStencil(tile, components, stencil, blend[1], mask);

  const value = values;
  for (let from = 0, at = first; from < count; from += row, at += pitch)
    for (let i = 0; i < row; i++) now[at + i] = value[from + i];
}
