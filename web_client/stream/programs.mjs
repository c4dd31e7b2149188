// Compiles parts of the server's C to WebAssembly. Node runs this file, for tests and for the build;
// the pages get only the values that it exports.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const cache = join(root, "web_client/node_modules/.cache/fieldcast");
const FLAGS = [
  ...["--target=wasm32", "-std=c11", "-O3", "-ffreestanding", "-nostdlib", "-mbulk-memory"],
  ...["-msign-ext", "-mnontrapping-fptoint", "-fno-math-errno", "-I."],
  "-Wl,--no-entry,--strip-all,--stack-first,--export=__heap_base",
];

// Everything that they may include.
const filesIn = (folder) =>
  readdirSync(join(root, "protocol", folder)).map((name) => `${folder}/${name}`);
const sources = createHash("md5");
for (const path of [...["codec", "surface", "scan"].flatMap(filesIn), "snapshots/guide.h"].sort())
  sources.update(readFileSync(join(root, "protocol", path)));

function compile(args) {
  const path = join(cache, `${sources.copy().update(args.join()).digest("hex")}.wasm`);
  if (!existsSync(path)) {
    const unfinished = `${path}.${process.pid}`;
    mkdirSync(cache, { recursive: true });
    try {
      execFileSync("clang", [...args, "-o", unfinished], { cwd: root, stdio: "inherit" });
    } catch (cause) {
      throw new Error("The pages' WebAssembly did not compile. It needs clang and lld.", { cause });
    }
    renameSync(unfinished, path);
  }
  return readFileSync(path, "base64");
}

function program(folder, names) {
  const args = [...FLAGS, ...names.map((name) => `protocol/${folder}/${name}.c`)];
  return { simd: compile([...args, "-msimd128"]), plain: compile(args) };
}

export const DECODING = program("codec", ["page", "restore"]);
export const SURFACES = program("surface", [
  "surface",
  "triangles",
  "cases",
  "by_shares",
  "by_shapes",
  "bricks",
]);
export const GRAY_CODES = program("scan", ["gray_code"]);
