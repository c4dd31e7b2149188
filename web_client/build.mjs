// Bundles the client into the folder given, for the server to embed. Each folder with an index.html
// is a page.
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { notices } from "../deploy/notices.mjs";
import { embedPrograms } from "./embed_programs.mjs";

const out = process.argv[2];
const pages = readdirSync(".").filter((name) => existsSync(join(name, "index.html")));

rmSync(out, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: [
    ...pages.map((page) => ({ in: `${page}/main.tsx`, out: page })),
    { in: "stream/worker.ts", out: "worker" },
  ],
  outdir: out,
  bundle: true,
  metafile: true,
  minify: true,
  format: "iife",
  target: ["chrome100", "firefox110", "safari16"],
  plugins: [embedPrograms],
  logLevel: "warning",
});
writeFileSync(join(out, "notices.txt"), notices(Object.keys(metafile.inputs)));
for (const page of pages) copyFileSync(join(page, "index.html"), join(out, `${page}.html`));
copyFileSync("page/icon.svg", join(out, "icon.svg"));
for (const name of readdirSync("control/pictures"))
  copyFileSync(join("control/pictures", name), join(out, `scene-${name}`));
for (const name of readdirSync(out).filter((file) => /\.(js|css)$/.test(file))) {
  writeFileSync(join(out, `${name}.gz`), gzipSync(readFileSync(join(out, name)), { level: 9 }));
}
