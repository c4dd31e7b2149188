// The README and all pages under docs/: their examples work, and their links lead somewhere.
// docs/developing.md says how a block is marked.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, test } from "node:test";
import { ROOT } from "../support/fieldcast.mjs";
import { pages, readPage, sourceHas } from "../support/manual.mjs";
import { checkFlags } from "../support/manual_commands.mjs";
import { Reader } from "../support/manual_reader.mjs";

const pageAt = (path) => pages.find((page) => page.path === path);

function targetsOf({ path, links }) {
  return links
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [file, anchor] = link.split("#");
      return { link, anchor, file: file ? join(dirname(path), file) : path };
    });
}

test("links: every file, picture and anchor is there", () => {
  const broken = pages.flatMap((page) =>
    targetsOf(page)
      .filter(
        ({ file, anchor }) =>
          !existsSync(join(ROOT, file)) || (anchor && !pageAt(file)?.anchors.has(anchor)),
      )
      .map(({ link }) => `${page.path}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

test("links: the README leads to every page and picture", () => {
  const reached = new Set(["README.md"]);
  for (const path of reached)
    for (const { file } of pageAt(path) ? targetsOf(pageAt(path)) : []) reached.add(file);
  const pictures = readdirSync(join(ROOT, "docs/pictures"), { recursive: true })
    .filter((name) => name.includes("."))
    .map((name) => join("docs/pictures", name));
  const all = [...pages.map(({ path }) => path), ...pictures];
  assert.deepEqual(
    all.filter((path) => !reached.has(path)),
    [],
  );
});

test("prose: no example hides from this test, and files and messages are real", () => {
  const faults = [];
  for (const { path, prose, spans } of pages) {
    const unfenced = prose.match(/\n\n {4,}\S.*|^ *(```|~~~).*/m);
    if (unfenced) faults.push(`${path}: not a whole fenced block: ${unfenced[0].trim()}`);
    for (const span of spans)
      if (/^(docs|deploy|server|sim|tests|web_client)\/[a-z\d_./-]*$/.test(span))
        if (!existsSync(join(ROOT, span))) faults.push(`${path}: there is no ${span}`);
  }
  const messages = [...pageAt("docs/troubleshooting.md").prose.matchAll(/“([^”]+)”/g)];
  assert.ok(messages.length > 20);
  for (const [, message] of messages)
    for (const part of message.replace(/\s+/g, " ").split("…"))
      if (!sourceHas(part.trim())) faults.push(`the program never says: ${part}`);
  assert.deepEqual(faults, []);
});

test("prose: commands within sentences have real flags", async () => {
  for (const { path, spans } of pages)
    for (const span of spans.filter((text) => text.startsWith("fieldcast ")))
      await checkFlags(span.split(" ").slice(1)).catch((cause) =>
        assert.fail(`${path}: ${span}: ${cause.message}`),
      );
});

test("faulty examples are noticed", async (t) => {
  for (const [info, text, reason] of [
    ["json", '"objects": {}', /example.json:1/],
    ["json", '{"scenes": {"a": {"objects": {"b": {"model": "absent.obj"}}}}}', /absent.obj/],
    ["sh", "sudo fieldcast --lann", /has no --lann/],
    ["sh", "frobnicate", /does not know/],
    ["text", "fieldcast --lan", /marked as text/],
    ["", "anything", /not known/],
  ]) {
    const [block] = readPage("page.md", `\`\`\`${info}\n${text}\n\`\`\`\n`).blocks;
    await assert.rejects(new Reader(t).follow(block), reason);
  }
});

describe("examples", { concurrency: 2 }, () => {
  for (const { path, blocks } of pages.filter((page) => page.blocks.length))
    test(path, async (t) => {
      const reader = new Reader(t);
      for (const block of blocks) {
        await reader
          .follow(block)
          .catch((cause) => assert.fail(`${block.place}: ${cause.message}`));
        if (path !== "docs/integration.md" || !block.text.startsWith("oscsend")) continue;
        const { params } = await reader.request("api/state");
        assert.deepEqual([params["ripples.speed"], params["ripples.damping"]], [0.8, 0.2]);
      }
    });
});
