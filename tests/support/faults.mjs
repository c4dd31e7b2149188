import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { BINARY } from "./fieldcast.mjs";

/** The environment that puts one of tests/faults/ into the program, with its orders in `folder`. */
export function preloading(name, folder) {
  const library = join(dirname(BINARY), `tests/lib${name}.so`);
  assert.ok(existsSync(library), `build the target ${name}`);
  return { LD_PRELOAD: library, FAULT_FOLDER: folder, ASAN_OPTIONS: "verify_asan_link_order=0" };
}
