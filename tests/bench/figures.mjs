// For benchmarks in JavaScript.
import { existsSync } from "node:fs";
import { join } from "node:path";

/** `target` is { at_least } or { at_most }. */
export function report(name, value, unit, target = {}) {
  console.log(JSON.stringify({ name, value, unit, ...target }));
}

export function percentile(values, share) {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(Math.ceil(share * sorted.length), sorted.length) - 1];
}

/** Ends the benchmark, saying so, when the third-party samples are absent. */
export function samplePath(name) {
  const path = join(process.env.FIELDCAST_SAMPLES ?? "", name);
  if (existsSync(path)) return path;
  console.error(`skipped: FIELDCAST_SAMPLES names no folder with ${name}`);
  process.exit(0);
}
