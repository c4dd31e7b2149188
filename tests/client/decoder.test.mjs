// The same bytes that the C tests read.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Decoder, prepareDecoding } from "../../web_client/stream/decoder.ts";
import { readFrameHeader } from "../../web_client/stream/frame.ts";
import { Playback } from "../../web_client/stream/playback.ts";
import { UpdateMaker } from "../../web_client/stream/updates.ts";
import { unpack } from "../../web_client/stream/zstd.ts";

const fixture = JSON.parse(
  readFileSync(new URL("../fixtures/protocol/stream-v1.json", import.meta.url)),
);
const bytesOf = (hex) => new Uint8Array(Buffer.from(hex, "hex"));
const frames = fixture.frames.map((frame) => ({
  ...frame,
  view: new DataView(bytesOf(frame.hex).buffer),
}));
const known = frames.filter((frame) => frame.samples);

async function createDecoder() {
  await prepareDecoding();
  const assets = Object.entries(fixture.assets).map(([hash, hex]) => [
    hash,
    unpack(bytesOf(hex)).buffer,
  ]);
  return new Decoder(fixture.scene, new Map(assets));
}

test("the frames of version 1 decode to their samples", async () => {
  const decoder = await createDecoder();
  assert.equal(known.length, 9);
  for (const { view, kind, sequence, tick, time, samples } of frames) {
    const header = readFrameHeader(view);
    assert.equal(header === null, samples === undefined);
    if (!header) continue;
    assert.deepEqual(header, {
      ...header,
      kind,
      sequence,
      tick,
      time,
      epoch: 7,
      eye: [0.5, 1.5, -2],
      brightness: 0.75,
    });
    decoder.apply(header, view);
    assert.deepEqual(
      decoder.channels.map(({ now, count, components }) => [
        ...now.subarray(0, count * components),
      ]),
      samples,
    );
  }
});

test("what a page draws from is those samples, in their units", async () => {
  const decoder = await createDecoder();
  const maker = new UpdateMaker();
  const playback = new Playback({ ...fixture.scene, params: {} }, (buffer) =>
    maker.recycle(buffer),
  );
  for (const { view, samples } of known) {
    const header = readFrameHeader(view);
    decoder.apply(header, view);
    const updates = decoder.channels.flatMap((channel, index) =>
      channel.changedCount ? [maker.make(channel, index)] : [],
    );
    playback.addFrame({ header, updates });
    playback.advance(header.time);
    playback.channels.forEach(({ format, count, reals, integers, bytes }, index) => {
      const shown = { real: reals, integer: integers, byte: bytes }[format.type].subarray(
        0,
        count * format.components,
      );
      assert.deepEqual(
        [...shown],
        samples[index].map((sample) => (format.step ? Math.fround(sample * format.step) : sample)),
      );
    });
  }
});

test("a delta after a gap, and a frame cut short, are refused", async () => {
  const decoder = await createDecoder();
  const apply = (view) => decoder.apply(readFrameHeader(view), view);
  assert.throws(() => apply(known[1].view), /did not arrive/);
  apply(known[0].view);
  assert.throws(() => apply(known[2].view), /did not arrive/);
  assert.throws(
    () => apply(new DataView(known[1].view.buffer, 0, known[1].view.byteLength - 1)),
    /damaged/,
  );
  assert.throws(() => apply(known[1].view), /did not arrive/);
});
