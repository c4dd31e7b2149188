// Both builds of the pages' WebAssembly, beside the words of docs/protocol.md done a sample at a time.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Decoder, prepareDecoding } from "../../web_client/stream/decoder.ts";
import { DELTA, KEY, locateTile, tileCount } from "../../web_client/stream/frame.ts";
import { DECODING } from "../../web_client/stream/programs.mjs";
import { prepareRestoring } from "../../web_client/stream/restore.ts";

const { imul } = Math;
const TAPS = [
  [-1, 0],
  [0, -1],
  [-1, -1],
  [1, -1],
  [-2, 0],
  [0, -2],
];

let seed = 1;
function below(limit) {
  seed = imul(seed, 1664525) + 1013904223;
  return Math.floor(((seed >>> 0) / 2 ** 32) * limit);
}
const numbers = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function nearSum({ neighbours, stencil, guide, guideWidth }, offerAt, x, y, width) {
  let terms = stencil.map((weight, k) => [weight, x + TAPS[k][0], y + TAPS[k][1]]);
  if (neighbours === 2) {
    const words = guide.slice(x * guideWidth, (x + 1) * guideWidth).filter(Boolean);
    terms = words.map((word) => [(word << 20) >> 20, x - (word >>> 12), 0]);
  } else if (x < 2 || y < 2 || x >= width - 1) {
    terms = terms.slice(0, 3).map(([, ...place], k) => [k < 2 ? 256 : -256, ...place]);
  }
  return terms.reduce((sum, [weight, ...place]) => sum + imul(weight, offerAt(...place)), 0);
}

function restore(format, section, lasts, befores) {
  const { history, neighbours, residuals } = section;
  const [a, b, c, d] = section.blend;
  const [values, offers, changes] = [[], [], []];
  let next = 0;
  for (let index = 0; index < tileCount(format); index++) {
    const tile = locateTile(format, format.columns, index, {});
    for (let i = 0; i < tile.width * tile.height * format.components; i++) {
      const item = Math.floor(i / format.components);
      const [x, y] = [item % tile.width, Math.floor(item / tile.width)];
      const placeOf = (u, v) =>
        ((tile.y + v) * format.columns + tile.x + u) * format.components + (i % format.components);
      const offerAt = (u, v) => (u < 0 || v < 0 ? 0 : offers[placeOf(u, v)]);
      const at = placeOf(x, y);
      const last = history ? lasts[at] : 0;
      const trend = history === 2 ? last - befores[at] : 0;
      const own = imul(a, trend) - imul(d, last);
      let guess = (own + 128) >> 8;
      if (neighbours === 1) guess = x ? changes[placeOf(x - 1, 0)] : 0;
      if (neighbours > 1)
        guess = ((own << 8) + nearSum(section, offerAt, x, y, tile.width) + 32768) >> 16;
      const joined = residuals[next++];
      const value = last + guess + ((joined >>> 1) ^ -(joined & 1));
      values[at] = value & (format.type === "byte" ? 255 : -1);
      changes[at] = values[at] - last;
      offers[at] = imul(b, changes[at]) + imul(c, trend) + imul(d, last);
    }
  }
  return values;
}

/** With its data in one raw zstd block. */
function sectionBytes(format, { planes, history, neighbours, blend, stencil, residuals }) {
  const tiles = tileCount(format);
  const data = numbers(tiles > 1 ? Math.ceil(tiles / 8) : 0, () => 255);
  for (let plane = 0; plane < planes; plane++)
    for (const residual of residuals) data.push((residual >>> (8 * plane)) & 255);
  const block = (data.length << 3) | 1;
  const start = [0x28, 0xb5, 0x2f, 0xfd, 0, 0x38, block, block >> 8, block >> 16];
  const packed = data.length ? [...start, ...data] : [];
  const bytes = Buffer.concat([
    new Uint8Array(
      Uint32Array.of(0, Math.max(format.rows, 1) * format.columns, packed.length).buffer,
    ),
    Uint8Array.of(planes, history, neighbours, 0),
    new Uint8Array(Int16Array.of(...blend, ...stencil).buffer),
    Uint8Array.from(packed),
  ]);
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function checkChannel() {
  const rows = below(2) * (1 + below(9));
  const components = [1, 1, 2, 3, 4, 5, 16][below(7)];
  const columns = 1 + below(rows ? 14 : 300);
  const guideWidth = [8, 8, 3][below(3)];
  const guide = numbers(columns * guideWidth, (i) =>
    i < guideWidth ? 0 : ((1 + below(Math.floor(i / guideWidth))) << 12) | below(4096),
  );
  const format = { type: below(3) ? "integer" : "byte", rows, columns, components, tile: below(8) };
  if (!rows) format.guide = { asset: "guide", shape: [columns, guideWidth] };
  const assets = new Map([["guide", Int32Array.from(guide).buffer]]);
  const decoder = new Decoder({ channels: [format] }, assets);
  let [lasts, befores] = [[], []];
  for (let frame = 0; frame < 4; frame++) {
    const [planes, offering] = [below(5), below(4) > 0];
    const section = {
      planes,
      guide,
      guideWidth,
      history: Math.min(frame, below(4), 2),
      neighbours: rows ? (below(6) ? 3 : 0) : below(3),
      blend: numbers(4, (i) => (offering || !i ? below(1024) - 512 : 0)),
      stencil: numbers(6, () => below(1024) - 512),
      residuals: numbers(Math.max(rows, 1) * columns * components, () => below(256 ** planes)),
    };
    const header = { kind: frame ? DELTA : KEY, size: 0, sectionCount: 1, base: frame };
    decoder.apply({ ...header, sequence: frame + 1 }, sectionBytes(format, section));
    [lasts, befores] = [restore(format, section, lasts, befores), lasts];
    assert.deepEqual([...decoder.channels[0].now], lasts, JSON.stringify(format));
  }
}

for (const [name, program] of [
  ["with SIMD", { simd: DECODING.simd, plain: "" }],
  ["in a browser that refuses SIMD", { simd: "", plain: DECODING.plain }],
]) {
  test(`any channel and predictor restore as specified, ${name}`, async () => {
    await prepareDecoding();
    await prepareRestoring(program);
    for (let trial = 0; trial < 150; trial++) checkChannel();
  });
}
