import assert from "node:assert/strict";

/** Wherever both decoded the same tick they hold the same bits, and they did so in moving scenes. */
export function assertSameBits(client, witness, least = 5) {
  const digests = new Map(witness.frames.map(({ tick, digest }) => [tick, digest]));
  const shared = client.frames.filter(({ tick }) => digests.has(tick));
  assert.ok(
    new Set(shared.map(({ digest }) => digest)).size >= least,
    "they share too few frames to tell",
  );
  for (const { tick, digest } of shared) assert.equal(digest, digests.get(tick), `tick ${tick}`);
}
