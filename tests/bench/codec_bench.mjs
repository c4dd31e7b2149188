// The exact codec beside the first release's, on the same frames of each embedded scene.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ROOT, scratchFolder } from "../support/fieldcast.mjs";
import { SCENES } from "../support/playing.mjs";
import { report } from "./figures.mjs";
import { loadDecoder, timeDecoding } from "./page_decoding.mjs";
import { recordTake, writeTake } from "./takes.mjs";

const FRAMES = 20;
const NEWER_SCENES = ["coral", "aquarium"];
const output = (program, ...args) => execFileSync(program, args, { encoding: "utf8" }).trim();
const release = output(join(ROOT, "tests/bench/release"));

function buildTimer(root) {
  const timer = join(scratchFolder(), "timer");
  const packages = output("pkg-config", "--cflags", "--libs", "libcjson", "libzstd", "libxxhash");
  const source = join(ROOT, "tests/bench/encoding_timer.c");
  const codec = join(root, "build/protocol/libfieldcast_protocol.a");
  const flags = ["-O2", "-D_GNU_SOURCE", "-pthread", `-I${root}`, `-o${timer}`];
  output("cc", ...flags, source, codec, ...packages.split(/\s+/), "-lm");
  return timer;
}

const timers = [release, ROOT].map(buildTimer);
const decoders = [await loadDecoder(release), await loadDecoder(ROOT)];

/** The release on two cores, today's on two, and today's on one. They take turns. */
function timeEncoding(take) {
  const folder = scratchFolder();
  writeTake(folder, take);
  const runs = [
    ["0,1", timers[0]],
    ["0,1", timers[1]],
    ["0", timers[1]],
  ];
  const results = runs.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < 2; round++) {
    for (const [i, run] of runs.entries()) {
      const [seconds, bytes] = output("taskset", "-c", ...run, folder)
        .split(" ")
        .map(Number);
      results[i] = { seconds: Math.min(results[i].seconds, seconds), bytes };
    }
  }
  return results;
}

async function measure(args, count) {
  const take = await recordTake(join(release, "build/fieldcast"), args, count);
  const [old, two, one] = timeEncoding(take);
  const [oldDecoding, decoding] = timeDecoding(decoders, take);
  const [oldEncoding, encoding, alone] = [old.seconds, two.seconds, one.seconds];
  return {
    oldEncoding,
    encoding,
    alone,
    oldDecoding,
    decoding,
    oldBytes: old.bytes,
    bytes: two.bytes,
  };
}

function reportAll(name, figures, judged) {
  const { oldEncoding, encoding, alone, oldDecoding, decoding, oldBytes, bytes } = figures;
  const least = (value) => (judged ? { at_least: value } : {});
  report(`${name}: encoding on two cores`, 1000 * encoding, "ms");
  report(`${name}: the release's encoding over that`, oldEncoding / encoding, "×", least(1.7));
  report(`${name}: the same with one core`, oldEncoding / alone, "×");
  report(`${name}: bytes over the release's`, bytes / oldBytes, "×");
  report(`${name}: decoding for a page`, 1000 * decoding, "ms");
  report(`${name}: the release's decoding over that`, oldDecoding / decoding, "×", least(3));
}

const total = {};
for (const name of SCENES.filter((scene) => !NEWER_SCENES.includes(scene))) {
  const figures = await measure(["--scene", name], FRAMES);
  reportAll(name, figures, false);
  for (const [key, value] of Object.entries(figures)) total[key] = (total[key] ?? 0) + value;
}
reportAll("A frame of each scene", total, true);
reportAll(
  "Large ink",
  await measure(["--scene", "ink", "--set", "ink.dye_resolution=2048"], 8),
  true,
);
