// Checks that each folder of web_client imports only from those on earlier rows. Run by tests/lint.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ROWS = [
  ["../protocol/tools"],
  ["stream"],
  ["render"],
  ["render/landscape", "render/liquid"],
  ["render/draws"],
  ["player"],
  ["touch"],
  ["room"],
  ["page"],
  ["control/play", "control/operate"],
  ["viewer", "control", "projector", "calibrate"],
];
const IMPORT = /\b(?:from|import|module)\s*\(?\s*["`](\.[^"`]*)["`]/g;

const root = process.argv[2] ?? fileURLToPath(new URL("../web_client", import.meta.url));
const rowOf = (folder) => ROWS.findIndex((row) => row.includes(folder));

function* faultsIn(folder) {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && entry.name !== "node_modules") yield* faultsIn(path);
    if (!/\.(tsx?|css)$/.test(path)) continue;
    if (rowOf(folder) < 0) yield `${path}: its folder has no row in tests/page_imports.mjs`;
    const text = readFileSync(join(root, path), "utf8");
    for (const { 1: imported, index } of text.matchAll(IMPORT)) {
      const other = dirname(join(folder, imported));
      if (other === folder || (rowOf(other) >= 0 && rowOf(other) < rowOf(folder))) continue;
      yield `${path}:${text.slice(0, index).split("\n").length}: ${folder} may not import from ${other}`;
    }
  }
}

for (const fault of faultsIn(".")) {
  console.error(`web_client/${fault}`);
  process.exitCode = 1;
}
