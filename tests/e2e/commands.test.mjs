import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import {
  ROOT,
  readNpy,
  run,
  runJson,
  sample,
  scratchFile,
  scratchFolder,
  sphereShow,
} from "../support/fieldcast.mjs";

const FIXTURE = join(ROOT, "tests/fixtures/shows/version-1.json");
const TETRAHEDRON = join(ROOT, "tests/fixtures/shows/tetrahedron.obj");
const eventsFile = (...events) =>
  scratchFile("events.jsonl", events.map((event) => JSON.stringify(event)).join("\n"));

async function assertFails(args, status, pattern, env) {
  const result = await run(args, env);
  assert.match(result.stderr, pattern);
  assert.deepEqual([result.status, result.stdout], [status, ""]);
}

async function simulate(args) {
  const out = scratchFolder();
  const result = await runJson(["simulate", ...args, "--out", out]);
  return { result, out, read: (path) => readNpy(join(out, `${path}.npy`)) };
}

function extent({ values }, axis) {
  const along = values.filter((_, at) => at % 3 === axis);
  return [Math.min(...along), Math.max(...along)].map((value) => Number(value.toFixed(4)));
}

test("a show of version 1 opens, with its model sized and placed", async () => {
  const { result, read } = await simulate([FIXTURE, "--ticks", "3"]);
  assert.equal(result.ticks, 3);
  assert.ok(result.seconds > 0 && result.renderer);
  assert.deepEqual(
    [0, 1].map((axis) => extent(read("static/ripples.points"), axis)),
    [
      [-0.75, 0.75],
      [0.25, 1.75],
    ],
  );
});

test("--model takes the place and size of the scene's own", async () => {
  const { read } = await simulate([sphereShow(), "--model", TETRAHEDRON, "--ticks", "0"]);
  assert.deepEqual(extent(read("static/ripples.points"), 2), [-1, 1]);
  assert.ok(read("static/ripples.points").shape[0] < 100);
});

test("an event of tick k shows at tick k + 1, and a run repeats byte for byte", async () => {
  const events = eventsFile(
    { tick: 4, type: "set", path: "ripples.speed", value: 2, fade: 0.05 },
    { tick: 2, type: "impulse", point: [0, 0, 5], radius: 0.2, strength: 0.1 },
  );
  const args = [sphereShow(), "--ticks", "9", "--every", "1", "--events", events];
  const [first, second, slower] = await Promise.all([
    simulate(args),
    simulate(args),
    simulate([...args, "--set", "ripples.speed=0.1"]),
  ]);
  assert.equal(readdirSync(first.out).length, 11);
  assert.equal(Math.max(...first.read("000002/ripples.height").values), 0);
  assert.ok(Math.abs(Math.max(...first.read("000003/ripples.height").values) - 0.1) < 0.002);
  assert.deepEqual(first.read("000009/ripples.height"), second.read("000009/ripples.height"));
  assert.notDeepEqual(first.read("000009/ripples.height"), slower.read("000009/ripples.height"));
});

test("files as Windows saves them read like clean ones", async () => {
  const folder = join(scratchFolder(), "Mes modèles");
  const windows = (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  scratchFile("tête/A B.OBJ", windows(readFileSync(TETRAHEDRON, "utf8")), folder);
  const show = scratchFile(
    "SHOW.JSON",
    windows(readFileSync(FIXTURE, "utf8").replace("tetrahedron.obj", "tête\\\\A B.OBJ")),
    folder,
  );
  const line = '{"tick": 0, "type": "impulse", "point": [0, 1, 0]}\n\n';
  const [saved, clean] = await Promise.all([
    simulate([show, "--ticks", "2", "--events", scratchFile("e.jsonl", windows(line))]),
    simulate([FIXTURE, "--ticks", "2", "--events", scratchFile("e.jsonl", line)]),
  ]);
  assert.deepEqual(saved.read("000002/ripples.height"), clean.read("000002/ripples.height"));
  assert.ok(clean.read("000002/ripples.height").values.some((height) => height !== 0));
});

test("a wrong show gives file, line, key and what is allowed", async () => {
  const good = readFileSync(FIXTURE, "utf8").replace("tetrahedron.obj", TETRAHEDRON);
  const cases = [
    [
      '"speed"',
      '"sped"',
      /show.json:15: scenes.pond.simulations.ripples.sped: .*did you mean "speed"\? Allowed: .*damping/,
    ],
    ["0.5", "-1", /show.json:15: .*ripples.speed: expected a number from 0 to 20 m\/s, got -1/],
    ['"wave"', '"Waves"', /show.json:15: .*ripples.type: .*did you mean "wave"/],
    ['"on": "statue"', '"on": ["statu"]', /show.json:15: .*on\[0\]: .*did you mean "statue"/],
    ['"plane"', '"plain"', /show.json:12: .*ground.shape: .*Allowed: .*plane/],
    ['"start": "pond"', '"start": "pnod"', /show.json:4: start: .*did you mean "pond"/],
    ['"version": 1', '"version": 2', /show.json:3: version: .*version 1, not 2/],
    [TETRAHEDRON, "gone.obj", /show.json:11: .*statue.model: cannot read .*gone.obj/],
    ["ripples.resolution", "ripples.resolutoin", /show.json:17: .*did you mean "resolution"/],
    ['"The pond",', '"The pond"', /show.json:9: expected ',' or '}'/],
  ];
  for (const [from, to, pattern] of cases)
    await assertFails(["check", scratchFile("show.json", good.replace(from, to))], 1, pattern);
});

test("a long enough run says how much of each tick it takes, and how much room is left", async () => {
  const long = await runJson(["simulate", sphereShow(), "--ticks", "300"]);
  assert.ok(long.load > 60 / long.ticks_per_second, "reading back counts too");
  assert.ok(Math.abs(Math.max(long.load, long.encode_load) * long.room - 0.75) < 1e-9);
  // Nothing moves, so each frame is its header of 64 bytes.
  assert.ok(Math.abs(long.mbit_per_second - 64 * 60 * 8e-6) < 1e-9);
  const short = await runJson(["simulate", sphereShow(), "--ticks", "3"]);
  assert.equal(short.verdict, undefined);
});

test("wrong usage exits with 2 and says what is allowed", async () => {
  await assertFails(["simulat"], 2, /did you mean "simulate"/);
  await assertFails(["simulate", "--tick", "3"], 2, /did you mean "--ticks"/);
  await assertFails(["simulate"], 2, /needs --ticks N/);
  await assertFails(["simulate", "--ticks", "-3"], 2, /whole number from 0/);
  await assertFails(["simulate", "--ticks", "1", "--scene", "riples"], 2, /did you mean "ripples"/);
  await assertFails(
    ["simulate", "--ticks", "1", "--set", "ripples.speed=nan"],
    2,
    /ripples.speed=nan: expected a number from 0 to 20/,
  );
  await assertFails(["--listen", "localhost:99999"], 2, /HOST:PORT/);
  await assertFails(["tap", "nowhere", "--frames", "1"], 2, /ws:\/\//);
});

test("a wrong events file names its line", async () => {
  const good = { tick: 0, type: "pause" };
  const args = (bad) => [
    "simulate",
    sphereShow(),
    "--ticks",
    "2",
    "--events",
    eventsFile(good, bad),
  ];
  await assertFails(args({ type: "resume" }), 1, /events.jsonl:2: each event needs a "tick"/);
  await assertFails(
    args({ tick: 1, type: "set", path: "ripples.sped", value: 1 }),
    1,
    /events.jsonl:2: .*did you mean "speed"/,
  );
});

test("a port in use, no EGL and a wrong device each say what to do", async (t) => {
  const occupant = createServer().listen(0, "127.0.0.1");
  t.after(() => occupant.close());
  await once(occupant, "listening");
  await assertFails(["--listen", `127.0.0.1:${occupant.address().port}`], 1, /is in use.*--listen/);
  await assertFails(["simulate", "--ticks", "1"], 1, /no EGL device.*libegl-mesa0/, {
    __EGL_VENDOR_LIBRARY_DIRS: scratchFolder(),
  });
  await assertFails(
    ["simulate", "--ticks", "1", "--device", "abacus"],
    1,
    /matches no working device. Found \d: /,
  );
});

test("a software renderer is named as one, and gets the lighter sizes", async () => {
  const { status, stderr } = await run([
    "simulate",
    FIXTURE,
    "--ticks",
    "0",
    "--device",
    "software",
  ]);
  assert.equal(status, 0);
  assert.match(stderr, /renderer: llvmpipe.*\n.*software renderer/);
  const count = async (...args) =>
    (await simulate([FIXTURE, "--ticks", "0", "--device", "software", ...args])).read(
      "static/ripples.points",
    ).shape[0];
  assert.ok(3 * (await count()) < (await count("--set", "ripples.resolution=16")));
});

test("check describes a model", async (t) => {
  const described = await runJson(["check", TETRAHEDRON]);
  assert.deepEqual(described, {
    ...described,
    triangles: 4,
    vertices: 4,
    closed: true,
    genus: 0,
    size: [2, 2, 2],
  });
  const points = sample(t, "formats/point_cloud.obj");
  if (points) await assertFails(["check", points], 1, /point_cloud.obj.*no surface/);
});

test("every command has help, and the parameter reference is the program's own", async () => {
  for (const command of ["serve", "simulate", "tap", "check"]) {
    const { status, stdout } = await run([command, "--help"]);
    assert.equal(status, 0);
    assert.match(stdout, new RegExp(`^Usage: fieldcast ${command} [^]*Example: fieldcast`));
  }
  for (const [command, page] of [
    ["parameters", "docs/parameters.md"],
    ["events", "docs/event-reference.md"],
  ])
    assert.ok(
      (await run([command])).stdout === readFileSync(join(ROOT, page), "utf8"),
      `run: build/fieldcast ${command} > ${page}`,
    );
});
