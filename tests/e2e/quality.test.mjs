import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  OPERATOR,
  run,
  runJson,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "../support/fieldcast.mjs";

// Ultra asks for more texels than an atlas may have.
const ball = { shape: "sphere", segments: 20 };
const show = scratchFile("show.json", {
  scenes: {
    pond: {
      objects: { ball, other: ball },
      simulations: { waves: { type: "wave", on: ["ball", "other"], resolution: 2 } },
      quality: {
        low: { "ball.segments": 10 },
        high: { "ball.segments": 40 },
        ultra: { "waves.method": "atlas", "waves.resolution": 512 },
      },
    },
  },
});
const levelOf = ({ quality, quality_auto, params }) => [
  quality,
  quality_auto,
  params["ball.segments"],
];

test("simulate takes the named levels, and no other", async () => {
  const args = ["simulate", show, "--ticks", "1", "--quality"];
  assert.equal((await runJson([...args, "high"])).quality, "high");
  for (const [level, words] of Object.entries({ auto: /repeatable/, hihg: /--quality.*high/ })) {
    const { status, stderr } = await run([...args, level]);
    assert.equal(status, 2);
    assert.match(stderr, words);
  }
});

test("a level that cannot load gives way to the one below, and operators see which", async (t) => {
  const server = await serve(t, [show, "--quality", "ultra"]);
  assert.deepEqual(levelOf(await server.state()), ["high", false, 40]);
  assert.match(server.stderr, /^warning: scene pond.*texels.*at high quality in place of ultra$/m);
  const operator = await Client.connect(t, server, { token: OPERATOR });
  assert.equal((await operator.message("controls")).quality, "high");
});

test("auto starts at the level that it remembers, and keeps the operator's own size", async (t) => {
  const state = scratchFolder();
  const file = join(state, "quality.json");
  const args = [show, "--device", "software", "--state", state];
  const first = await serve(t, args);
  assert.deepEqual(levelOf(await first.state()), ["low", true, 10]);
  await until("a measurement", () => existsSync(file));
  await first.stop();
  scratchFile("quality.json", readFileSync(file, "utf8").replace('"low"', '"high"'), state);

  const second = await serve(t, args);
  assert.deepEqual(levelOf(await second.state()), ["high", true, 40]);
  await second.send({ type: "set", path: "ball.segments", value: 10 });
  await until("the stored size", () => /ball\.segments/.test(stored()));
  await second.stop();
  assert.deepEqual(levelOf(await (await serve(t, args)).state()), ["high", false, 10]);

  function stored() {
    const path = join(state, "state.json");
    return existsSync(path) ? readFileSync(path, "utf8") : "";
  }
});
