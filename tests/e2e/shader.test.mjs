// Users' shaders, from the command line and in a running show.
import assert from "node:assert/strict";
import { copyFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  BINARY,
  GUEST,
  OPERATOR,
  ROOT,
  readNpy,
  run,
  runJson,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "../support/fieldcast.mjs";
import { encode, portOf, sender } from "../support/osc.mjs";
import { firstTexel, isf, shaderShow } from "../support/shaders.mjs";

const set = (path, value) => ({ type: "set", path, value });
const float = (NAME, DEFAULT) => ({ NAME, TYPE: "float", DEFAULT, MIN: 0, MAX: 1 });
const PLAIN = "void main() { gl_FragColor = vec4(1.0); }\n";

/** Red counts the presses of `bump`, in a buffer. */
const counter = (inputs, green) =>
  isf(
    {
      INPUTS: [...inputs, { NAME: "bump", TYPE: "event" }],
      PASSES: [{ TARGET: "sum", PERSISTENT: true }],
    },
    `void main() {\n  gl_FragColor = vec4(IMG_THIS_PIXEL(sum).r + float(bump) / 255.0, ${green}, 0, 1);\n}`,
  );

async function watch(t, server) {
  const operator = await Client.connect(t, server, { token: OPERATOR });
  const last = (wanted) => operator.messages.findLast(({ type }) => type === wanted);
  operator.last = last;
  operator.sees = (...texel) =>
    until(`the texel ${texel}`, () => `${firstTexel(operator)}` === `${texel}`);
  operator.hears = (pattern) =>
    until(`the problem ${pattern}`, () => pattern.test(last("problem")?.message));
  return operator;
}

test("new makes a show that runs and whose shader checks, and overwrites nothing", async () => {
  const folder = join(scratchFolder(), "my show");
  assert.equal((await run(["new", folder])).status, 0);
  const { inputs, passes } = await runJson(["check", join(folder, "glow.fs")]);
  assert.deepEqual(inputs[0], { name: "speed", type: "float", default: 0.4, min: 0, max: 3 });
  assert.deepEqual(passes[0], { target: "trail", persistent: true, float: true });
  const out = scratchFolder();
  await runJson([
    "simulate",
    join(folder, "show.json"),
    "--ticks",
    "1",
    "--set",
    "glow.resolution=64",
    "--out",
    out,
  ]);
  assert.ok(new Set(readNpy(join(out, "000001/glow.picture.npy")).values).size > 100);

  writeFileSync(join(folder, "glow.fs"), "void main() {\n  mine\n}");
  const again = await run(["new", folder]);
  assert.deepEqual([again.status, /glow.fs is there already/.test(again.stderr)], [1, true]);
  const broken = await run(["check", join(folder, "glow.fs")]);
  assert.deepEqual([broken.status, /glow.fs:3: /.test(broken.stderr)], [1, true], broken.stderr);
});

test("a saved shader replaces the running one, and a broken one does not", async (t) => {
  const { show, shader } = shaderShow(counter([], "0.2"));
  const server = await serve(t, [show]);
  const [operator, guest] = [
    await watch(t, server),
    await Client.connect(t, server, { token: GUEST }),
  ];
  await server.send([set("fx.bump", true), set("fx.bump", false)]);
  await operator.sees(1, 51, 0, 255);

  writeFileSync(shader, counter([float("green", 0.4)], "green"));
  await operator.sees(1, 102, 0, 255);
  await until("the new control", () =>
    JSON.stringify(operator.last("controls").tables).includes('"green"'),
  );
  await until("its value", () => operator.last("params").values["fx.green"] === 0.4);

  writeFileSync(shader, counter([], "grean"));
  await operator.hears(/fx.fs:3: .*grean/);
  assert.match(server.stderr, /error: \S*fx.fs:3: .*grean/);
  await server.send([set("fx.bump", true), set("fx.green", 0.6)]);
  await operator.sees(2, 153, 0, 255);
  writeFileSync(shader, '/*{\n"INPUTS": [}*/');
  await operator.hears(/fx.fs:2: /);

  // The image that it asks for comes later, and nothing that is watched changes then.
  const imported = { IMPORTED: { more: { PATH: "more.ppm" } }, INPUTS: [float("green", 0.4)] };
  writeFileSync(
    shader,
    isf(imported, "void main() { gl_FragColor = IMG_THIS_PIXEL(more) + vec4(0, green, 0, 0); }"),
  );
  await operator.hears(/more.ppm/);
  scratchFile("more.ppm", Buffer.from("P6 1 1 255\n\x07\0\x09", "latin1"), dirname(shader));
  await operator.sees(7, 153, 9, 255);
  await operator.hears(/^$/);
  assert.equal(operator.frames.at(-1).epoch, 1);
  assert.ok(!JSON.stringify(guest.messages).includes("fx.fs"));
});

test("inputs are in OSC, presets and saved state, and no request can name a file", async (t) => {
  const inputs = [
    float("green", 0.2),
    { NAME: "style", TYPE: "long", VALUES: [0, 4], LABELS: ["plain", "bold"] },
    { NAME: "tint", TYPE: "color", DEFAULT: [0, 0, 0, 0] },
    { NAME: "photo", TYPE: "image" },
  ];
  const presets = { bold: { values: { "fx.style": "bold" } } };
  const { show, shader } = shaderShow(
    counter(inputs, "green + tint.a + float(style) / 255.0"),
    {},
    { presets },
  );
  const args = [show, "--state", scratchFolder()];
  const server = await serve(t, [...args, "--osc", "127.0.0.1:0"]);
  const operator = await watch(t, server);
  const port = portOf(server, "--osc");
  const { CONTENTS: tree } = await (
    await fetch(`http://127.0.0.1:${port}/fieldcast/set/fx`)
  ).json();
  assert.deepEqual(
    [tree.green.RANGE, tree.style.RANGE, tree.tint.VALUE, tree.bump.TYPE, tree.file, tree.photo],
    [[{ MIN: 0, MAX: 1 }], [{ VALS: [0, 4] }], ["#00000000"], "I", undefined, undefined],
  );
  const send = sender(t, port);
  await send(encode("/fieldcast/set/fx/tint", "r", "00000010"));
  await send(encode("/fieldcast/set/fx/bump", "I"));
  await server.send({ type: "preset", name: "bold" });
  await operator.sees(1, 51 + 16 + 4, 0, 255);
  for (const path of ["fx.file", "fx.photo"]) {
    const { status } = await server.request("api/events", {
      token: OPERATOR,
      body: set(path, shader),
    });
    assert.equal(status, 403);
  }
  await server.stop();
  await (await watch(t, await serve(t, args))).sees(0, 71, 0, 255);
});

test("a shader that hangs is set aside after its second time, until it gets another chance", async (t) => {
  const code = isf(
    { INPUTS: [{ NAME: "turns", TYPE: "long", MIN: 0, MAX: 1e9 }] },
    `void main() {
      vec4 v = gl_FragCoord;
      for (int i = 0; i < turns; i++) v = sin(3.0 * cos(2.0 * sin(v.yzwx) + v));
      gl_FragColor = turns > 0 ? v : vec4(1.0);
    }`,
  );
  const args = [shaderShow(code, { resolution: 512 }).show, "--state", scratchFolder()];
  const scout = await serve(t, args);
  await scout.stop();
  const server = await serve(t, [...args, "--watchdog", "3"], { port: scout.port });
  await server.send(set("fx.turns", 1e9));
  await until("the third start", () =>
    /set aside, since it hung[\s\S]*listening on/.test(server.stderr),
  );
  assert.match(server.stderr, /no frame for 3 seconds[\s\S]*fx.fs has not finished in 3 seconds/);
  await server.stop();

  const later = await serve(t, args);
  const operator = await watch(t, later);
  await operator.hears(/fx.fs: this shader is set aside/);
  await operator.sees(0, 0, 0, 0);
  await later.send({ type: "revert" });
  await operator.sees(255, 255, 255, 255);
});

test("one that loses the context is set aside too, also by a record of version 1", async (t) => {
  const [faults, state] = [scratchFolder(), scratchFolder()];
  const env = {
    LD_PRELOAD: join(dirname(BINARY), "tests/libdriver_faults.so"),
    FAULT_FOLDER: faults,
    ASAN_OPTIONS: "verify_asan_link_order=0",
  };
  const { show, shader } = shaderShow(PLAIN);
  const server = await serve(t, [show, "--state", state], { env });
  const operator = await watch(t, server);
  for (const epoch of [1, 2]) {
    await until(`load ${epoch}`, () => operator.frames.at(-1)?.epoch >= epoch);
    await operator.sees(255, 255, 255, 255);
    scratchFile("reset", "", faults);
  }
  await operator.hears(/set aside, since it lost the graphics context/);
  await operator.sees(0, 0, 0, 0);
  writeFileSync(shader, PLAIN.replace("1.0", "0.2"));
  await operator.sees(51, 51, 51, 51);
  await server.stop();

  writeFileSync(shader, PLAIN);
  copyFileSync(join(ROOT, "tests/fixtures/state/shaders-v1.json"), join(state, "shaders.json"));
  assert.match((await serve(t, [show, "--state", state])).stderr, /set aside, since it hung/);
});
