// Checks that each folder uses only those on earlier rows, and no other folder's private header.
// tests/lint runs it. docs/architecture.md says what each folder is for.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url));
const under = (top, rows) => rows.map((row) => row.split(" ").map((name) => join(top, name)));

// Other simulations use these, so they come first.
const SHARED_SIMULATIONS = ["boids", "scatter", "sph"];
const simulations = readdirSync(join(root, "sim")).filter(
  (name) =>
    existsSync(join(root, "sim", name, "simulation.c")) &&
    !["engine", ...SHARED_SIMULATIONS].includes(name),
);

const C = {
  tops: ["protocol", "sim", "server"],
  files: /\.[ch]$/,
  reference: /^#include "([^"]+)"/gm,
  resolve: (_folder, path) => path,
  rows: [
    ...under("protocol", ["support", "events snapshots", "codec", "surface scan"]),
    ...under("sim", [
      "gpu geometry params",
      "import shapes",
      "isf video motion",
      "engine",
      "particles sketches picture prints",
    ]),
    ...under("sim", [SHARED_SIMULATIONS.join(" "), simulations.join(" ")]),
    ...under("server", ["net", "show/state", "show/room", "show"]),
    ...under("server/stream", ["video", "encoding", "relay", "hub", "recording nats"]),
    ...under("server", ["room", "live/director", "live", "devices"]),
    ...under("server", ["sensors/lidar", "sensors power", "host", "cli"]),
  ],
  // Lower, but still none of their business.
  barred: [
    [/^server\/net/, /^(sim|protocol\/(?!support))/],
    [/^server\/stream/, /^(sim|server\/(net|show\/room|show$))/],
  ],
};

const PAGES = {
  tops: ["web_client"],
  files: /\.(tsx?|css)$/,
  reference: /\b(?:from|import|module)\s*\(?\s*["`](\.[^"`]*)["`]/g,
  resolve: join,
  rows: under("web_client", [
    "../protocol/tools",
    "stream",
    "render",
    "render/landscape render/liquid render/reef",
    "render/draws",
    "player",
    "touch",
    "room",
    "page",
    "calibrate/camera control/play control/operate",
    "viewer control projector setup calibrate sensors",
  ]),
  barred: [],
};

function mayUse({ rows, barred }, folder, used) {
  const other = dirname(used);
  const rowOf = (name) => rows.findIndex((row) => row.includes(name));
  const isBarred = barred.some(([from, to]) => from.test(folder) && to.test(other));
  const isLower = rowOf(other) >= 0 && rowOf(other) < rowOf(folder);
  return other === folder || (isLower && !isBarred && !used.endsWith("_private.h"));
}

function* faultsIn(language, folder) {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && entry.name !== "node_modules") yield* faultsIn(language, path);
    if (!language.files.test(path)) continue;
    if (!language.rows.flat().includes(folder))
      yield `${path}: its folder has no row in tests/layers.mjs`;
    const text = readFileSync(join(root, path), "utf8");
    for (const { 1: reference, index } of text.matchAll(language.reference)) {
      const used = language.resolve(folder, reference);
      if (!mayUse(language, folder, used))
        yield `${path}:${text.slice(0, index).split("\n").length}: ${folder} may not use ${used}`;
    }
  }
}

for (const language of [C, PAGES]) {
  for (const fault of language.tops.flatMap((top) => [...faultsIn(language, top)])) {
    console.error(fault);
    process.exitCode = 1;
  }
}
