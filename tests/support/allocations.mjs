// Counts the allocations of the plain build; the sanitized ones reuse no blocks, on purpose.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratchFile, serve } from "./fieldcast.mjs";

/** A server with `allocations()`, which gives their number so far: of `"loop"`, `"others"`, or all threads. */
export async function serveCounting(t, args) {
  const counter = scratchFile("allocations", new Uint8Array(16));
  const env = {
    LD_PRELOAD: join(ROOT, "build/tests/liballocations.so"),
    ALLOCATIONS_FILE: counter,
    FIELDCAST_GL_DEBUG: "0",
  };
  const server = await serve(t, args, { env, binary: join(ROOT, "build/fieldcast") });
  server.allocations = (threads) => {
    const [loop, others] = [0, 8].map((at) => Number(readFileSync(counter).readBigUInt64LE(at)));
    return { loop, others }[threads] ?? loop + others;
  };
  return server;
}
