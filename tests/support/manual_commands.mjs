// Takes the manual's shell examples apart, and checks those that a test must not run.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "./fieldcast.mjs";
import { sourceHas } from "./manual.mjs";

const QUOTED = `'[^']*'|"(?:\\\\.|[^"])*"`;
const FIELDCAST = /^(fieldcast|deploy\/run|build\/fieldcast)$/;
const HARMLESS = /^(export|curl|oscsend|nats-server|cp|mkdir|ls|docs\/examples\/\S+)$/;
/** They change the machine, need hardware, or take minutes. */
const SYSTEM =
  /^(sudo|apt|cd|echo|git|cmake|cpack|docker|systemctl|journalctl|ssh|ping|v4l2-ctl|tests\/\S+)$/;

/** Each has its `line`, its `words` without quotes, and the `program` that it starts. */
export function commandsOf(text) {
  const lines = text.matchAll(new RegExp(`(?<!\\S)#.*|((?:${QUOTED}|\\\\\\n|\\S| (?! *#))+)`, "g"));
  return [...lines]
    .map(([, line]) => line?.replaceAll("\\\n", " ").trim())
    .filter(Boolean)
    .map((line) => {
      const words = line
        .match(new RegExp(`(?:${QUOTED}|\\S)+`, "g"))
        .map((word) => word.replace(new RegExp(QUOTED, "g"), (quoted) => quoted.slice(1, -1)));
      const plain = line.replace(/^(\w+=(\$\(.*?\)|\S*) )+/, "").split(" ")[0];
      const program = FIELDCAST.test(plain) ? "fieldcast" : plain;
      return { line, words: words.slice(words.indexOf(plain)), program };
    });
}

export function changesSystem({ program }) {
  assert.ok(
    [FIELDCAST, HARMLESS, SYSTEM].some((kind) => kind.test(program)),
    `tests/support/manual_commands.mjs does not know whether ${program} may be run`,
  );
  return SYSTEM.test(program);
}

const helps = new Map();

async function helpOf(...command) {
  const key = command.join();
  if (!helps.has(key)) helps.set(key, run([...command, "--help"]));
  const { status, stdout, stderr } = await helps.get(key);
  assert.equal(status, 0, stderr);
  return stdout;
}

/** `words` follow `fieldcast`. As for the program, a bare word at their start is a command. */
export function commandIn(words) {
  return /^[a-z]+$/.test(words[0] ?? "") ? words[0] : "serve";
}

export async function checkFlags(words) {
  const help = await helpOf(commandIn(words));
  for (const flag of words.map((word) => word.match(/^--[a-z-]+/)?.[0]).filter(Boolean))
    assert.ok(
      flag === "--version" || help.includes(`\n  ${flag} `),
      `fieldcast ${commandIn(words)} has no ${flag}`,
    );
}

/** Its syntax, and each of Fieldcast's flags, variables, units and files that it names. */
export async function checkWithoutRunning(text) {
  execFileSync("sh", ["-n", "-c", text]);
  for (const [name] of text.matchAll(/\bFIELDCAST_[A-Z_]+/g))
    assert.ok(sourceHas(name), `nothing reads ${name}`);
  for (const [, args] of text.matchAll(/FIELDCAST_ARGS="([^"]*)"/g))
    await checkFlags(args.split(" "));
  for (const [path] of text.matchAll(/(?<![\w/])(deploy|docs|tests)\/[\w./-]+/g))
    assert.ok(existsSync(join(ROOT, path)), `there is no ${path}`);
  for (const [, unit] of text.matchAll(/(?:systemctl|journalctl) .*?(fieldcast[\w-]*)/g))
    assert.ok(existsSync(join(ROOT, `deploy/systemd/${unit}.service`)), `there is no unit ${unit}`);
  for (const [, profile] of text.matchAll(/--profile (\w+)/g))
    assert.ok(sourceHas(`profiles: [${profile}]`), `Compose has no profile ${profile}`);
  for (const { words, program } of commandsOf(text.replace(/^sudo (-u \S+ )?/gm, "")))
    if (program === "fieldcast") await checkFlags(words.slice(1));
}
