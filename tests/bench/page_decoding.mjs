// Times what a page's worker does for a frame, with the decoder of any checkout.
import { join } from "node:path";

const ROUNDS = 4;

export async function loadDecoder(root) {
  const names = ["decoder", "frame", "updates", "zstd"];
  const modules = names.map((name) => import(join(root, `web_client/stream/${name}.ts`)));
  const code = Object.assign({}, ...(await Promise.all(modules)));
  await (code.prepareDecoding ?? code.prepareUnpacking)();
  return code;
}

function decodingOf(code, { scene, assets }) {
  const guides = [...assets].map(([hash, packed]) => [hash, code.unpack(packed).buffer]);
  const decoder = new code.Decoder(scene, new Map(guides));
  const maker = new code.UpdateMaker();
  return (frame) => {
    const view = new DataView(frame.buffer);
    decoder.apply(code.readFrameHeader(view), view);
    for (const [index, channel] of decoder.channels.entries())
      if (channel.changedCount) maker.recycle(maker.make(channel, index).buffer);
  };
}

/** For each decoder, the mean seconds of a delta. They take turns, and a frame counts at its best. */
export function timeDecoding(decoders, take) {
  const least = decoders.map(() => take.frames.map(() => Infinity));
  for (let round = 0; round < ROUNDS; round++) {
    const decodings = decoders.map((code) => decodingOf(code, take));
    for (const [i, frame] of take.frames.entries()) {
      for (const [which, decode] of decodings.entries()) {
        const started = performance.now();
        decode(frame);
        least[which][i] = Math.min(least[which][i], (performance.now() - started) / 1000);
      }
    }
  }
  return least.map(([, , ...times]) => times.reduce((sum, time) => sum + time) / times.length);
}
