// For benchmarks in JavaScript.

/** `target` is { at_least } or { at_most }. */
export function report(name, value, unit, target = {}) {
  console.log(JSON.stringify({ name, value, unit, ...target }));
}

export function percentile(values, share) {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(Math.ceil(share * sorted.length), sorted.length) - 1];
}

/** Ends the benchmark, saying so, when the third-party samples are absent. */
/** The Stanford bunny, closed, from Debian's package glmark2-data. */
export const BUNNY = "/usr/share/glmark2/models/bunny.obj";
