import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "../support/fieldcast.mjs";

const FLAT =
  /\bflat\s+(centroid\s+)?(in|out|varying)\s+((low|medium|high)p\s+)?(float|u?int|[iu]?vec|mat)/;

function sourcesIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : sourcesIn(path);
    return /\.(tsx?|glsl)$/.test(path) ? [path] : [];
  });
}

test("no page's shader has a flat varying, as those are reported to hang iPadOS 16", () => {
  assert.match("out vec2 a; flat out highp uvec2 b;", FLAT);
  const texts = sourcesIn(join(ROOT, "web_client")).map((path) => [
    path,
    readFileSync(path, "utf8"),
  ]);
  assert.ok(texts.some(([, text]) => text.includes("gl_Position")));
  assert.deepEqual(
    texts.filter(([, text]) => FLAT.test(text)).map(([path]) => path),
    [],
  );
});
