// For video_bench.c: decodes its frames in Chromium with the pages' own code, one at a time, beside
// a bare VideoDecoder that leaves them where they are.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { launchBrowser } from "../support/browser.mjs";
import { ROOT } from "../support/fieldcast.mjs";
import { percentile, report } from "./figures.mjs";

const [path, width, height] = process.argv.slice(2);
const resolveDir = join(ROOT, "web_client/stream");
const { outputFiles } = await createRequire(join(resolveDir, "."))("esbuild").build({
  stdin: {
    contents: 'export * from "./region_decoder.ts"; export * from "./frame.ts";',
    resolveDir,
  },
  bundle: true,
  write: false,
  globalName: "own",
});

async function decodeAll(size) {
  const file = await (await fetch("frames")).arrayBuffer();
  const frames = [];
  for (let at = 0; at < file.byteLength; ) {
    const length = new DataView(file).getUint32(at, true);
    frames.push(own.readVideoHeader(new DataView(file.slice(at + 4, at + 4 + length))));
    at += 4 + length;
  }
  let buffer;
  const ours = new own.RegionDecoder(
    {
      frameSize: () => size,
      takeBuffer: (bytes) => (buffer ??= new ArrayBuffer(bytes)),
      fail: console.error,
      acceleration: "no-preference",
    },
    0,
  );
  let done;
  const bare = new VideoDecoder({ output: (frame) => done(frame.close()), error: console.error });
  bare.configure({ codec: own.LARGEST_CODEC, optimizeForLatency: true });
  const times = { ours: [], bare: [] };
  for (const [timestamp, frame] of [...frames, ...frames].entries()) {
    const started = performance.now();
    ours.decode(frame);
    if (!(await ours.claim())) throw new Error("a frame was not decoded");
    const between = performance.now();
    await new Promise((resolve) => {
      done = resolve;
      bare.decode(
        new EncodedVideoChunk({ type: frame.key ? "key" : "delta", timestamp, data: frame.data }),
      );
    });
    times.ours.push(between - started);
    times.bare.push(performance.now() - between);
  }
  return times;
}

const browser = await launchBrowser();
const page = await browser.newPage();
await page.route("**/*", (route) =>
  route.fulfill(
    route.request().url().endsWith("frames")
      ? { body: readFileSync(path) }
      : { contentType: "text/html", body: "" },
  ),
);
await page.goto("http://localhost/");
await page.addScriptTag({ content: outputFiles[0].text });
const times = await page.evaluate(decodeAll, [Number(width), Number(height)]);
await browser.close();
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
report("Decoding a frame in Chromium and copying it out, mean", mean(times.ours), "ms", {
  at_most: 8,
});
report("The same, 99th percentile", percentile(times.ours, 0.99), "ms");
report("That mean over a bare VideoDecoder's", mean(times.ours) / mean(times.bare), "×");
