// Reads the README and every page under docs/: their blocks, links and headings.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./fieldcast.mjs";

const FENCE = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;
const LINK = /\]\(([^)\s]+)[^)]*\)|\b(?:src|href)="([^"]+)"|^\[[^\]]+\]: (\S+)/gm;

/** As GitHub makes them. */
function anchorsOf(prose) {
  const anchors = new Set();
  for (const [, heading] of prose.matchAll(/^#+ (.*)$/gm)) {
    const anchor = heading
      .replace(/\]\([^)]*\)/g, "")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    let unique = anchor;
    for (let count = 1; anchors.has(unique); count++) unique = `${anchor}-${count}`;
    anchors.add(unique);
  }
  return anchors;
}

export function readPage(path, text) {
  const blocks = [...text.matchAll(FENCE)].map(({ 1: indent, 2: info, 3: body, index }) => {
    const [language, mark] = info.split(" ");
    const place = `${path}:${text.slice(0, index).split("\n").length}`;
    return { language, mark, place, text: body.replace(new RegExp(`^${indent}`, "gm"), "") };
  });
  const prose = text.replace(FENCE, "");
  const spans = [...prose.matchAll(/`([^`]+)`/g)].map(([, span]) => span.replace(/\s+/g, " "));
  const links = [...prose.replace(/`[^`]+`/g, "").matchAll(LINK)].map((match) =>
    match.slice(1).find(Boolean),
  );
  return { path, prose, blocks, spans, links, anchors: anchorsOf(prose) };
}

export const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name))
    .sort(),
].map((path) => readPage(path, readFileSync(join(ROOT, path), "utf8")));

let sources;

/** Whether the program's code has this text. Strings that C joins count as one. */
export function sourceHas(text) {
  const folders = ["server", "sim", "protocol", "web_client", "deploy", "tests/environment.sh"];
  sources ??= execFileSync(
    "grep",
    ["-rhI", "--exclude-dir=node_modules", "--exclude=package-lock.json", "", ...folders],
    { cwd: ROOT, encoding: "utf8", maxBuffer: 1 << 28 },
  )
    .replace(/"\s*\n\s*"/g, "")
    .replaceAll('\\"', '"')
    .replaceAll("%%", "%")
    .replace(/\s+/g, " ");
  return sources.includes(text);
}
