// Runs each NAME_bench.c and NAME_bench.mjs in turn. They print a line of JSON for each figure.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { ROOT, runJson } from "../support/fieldcast.mjs";

const folder = join(ROOT, "tests/bench");
const json = process.argv.includes("--json");
const wanted = process.argv.slice(2).filter((argument) => argument !== "--json");
const files = readdirSync(folder).filter((file) => /_bench\.(c|mjs)$/.test(file));
const nameOf = (file) => file.replace(/_bench\..*/, "");
if (wanted.some((name) => !files.map(nameOf).includes(name))) {
  console.error(
    `Usage: tests/bench/run [--json] [NAME...]\nNames: ${files.map(nameOf).join(", ")}`,
  );
  process.exit(2);
}

function commandFor(file) {
  if (file.endsWith(".c")) return [join(ROOT, "build/tests", file.slice(0, -2)), []];
  return [
    process.execPath,
    ["--import", join(ROOT, "tests/support/typescript.mjs"), join(folder, file)],
  ];
}

function judge(figure) {
  const { value, at_least: least, at_most: most } = figure;
  if (least === undefined && most === undefined) return figure;
  return { ...figure, met: value >= (least ?? -Infinity) && value <= (most ?? Infinity) };
}

function print({ name, value, unit, at_least: least, at_most: most, met }) {
  const shown = Math.abs(value) >= 1000 ? value.toFixed(0) : String(Number(value.toPrecision(3)));
  const target =
    met === undefined
      ? ""
      : `${least === undefined ? `≤ ${most}` : `≥ ${least}`} ${met ? "met" : "MISSED"}`;
  console.log(`  ${name.padEnd(66)} ${shown.padStart(8)} ${unit.padEnd(10)} ${target}`.trimEnd());
}

const { renderer } = await runJson(["simulate", "--ticks", "0"]);
const machine = { processor: cpus()[0].model, cores: cpus().length, renderer };
const benchmarks = {};
if (!json) console.log(`${machine.cores} × ${machine.processor}, ${renderer}`);
for (const file of files.filter((file) => !wanted.length || wanted.includes(nameOf(file)))) {
  const env = { ...process.env, FIELDCAST_GL_DEBUG: "0" };
  const { status, stdout } = spawnSync(...commandFor(file), {
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const lines = (stdout ?? "").split("\n").filter((line) => line.startsWith("{"));
  const figures = lines.map((line) => judge(JSON.parse(line)));
  benchmarks[nameOf(file)] = figures;
  if (!json) {
    console.log(`\n${nameOf(file)}`);
    figures.forEach(print);
  }
  if (status !== 0) {
    console.error(`${file} failed`);
    process.exitCode = 1;
  }
}
if (json) console.log(JSON.stringify({ machine, benchmarks }));
