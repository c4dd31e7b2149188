// The room, its calibration and the shared delay, as clients of a server see them.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { unpack } from "../../web_client/stream/zstd.ts";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  ROOT,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "../support/fieldcast.mjs";

const FIXTURE = readFileSync(join(ROOT, "tests/fixtures/room/calibration.json"), "utf8");
const MESH = "2\n2 2\n-2 -1 0 0 1\n2 -1 1 0 0.5\n-2 1 0 1 1\n1 1 1 1 -1\n";
const show = scratchFile("show.json", {
  scenes: { still: { objects: { box: { shape: "box" } } } },
});
const room = scratchFile("room.json", {
  eye: [0.5, 1, 0.25],
  projectors: {
    a: { wall: "front", across: [0, 0.6] },
    b: { wall: "front", across: [0.5, 1], up: [0, 0.8] },
    c: { wall: "front", across: [0.5, 1], up: [0.7, 1] },
    d: { wall: "left" },
  },
});
const start = (t, state = scratchFolder()) => serve(t, [show, "--room", room, "--state", state]);
const connect = (t, server, token, hello) => Client.connect(t, server, { token, hello });

async function upload(server, kind, body, token = OPERATOR) {
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(`${server.url}api/room/${kind}`, { method: "POST", headers, body });
  return response.json();
}

async function download(server, { asset }) {
  const response = await fetch(`${server.url}assets/${asset}`);
  return unpack(new Uint8Array(await response.arrayBuffer()));
}

test("a running room", async (t) => {
  const server = await start(t);
  const operator = await connect(t, server, OPERATOR);
  const a = await connect(t, server, await server.projectorToken(), {
    kind: "projector",
    name: "a",
  });
  const b = await connect(t, server, "", { kind: "projector", name: "b" });

  await t.test("overlaps follow from the geometry", async () => {
    const { projectors } = await a.message("room");
    const rounded = (shares) => shares.map((share) => share.toFixed(4));
    assert.deepEqual(
      projectors.map(({ overlaps }) => rounded(overlaps)),
      [
        [0, 1 / 6, 0, 0],
        [0.2, 0, 0.125, 0],
        [0.2, 0, 0, 1 / 3],
        [0, 0, 0, 0],
      ].map(rounded),
    );
  });

  await t.test("the eye glides to the head, the same in each frame for all", async () => {
    await Promise.all([a.moreFrames(3), b.moreFrames(3)]);
    assert.deepEqual(a.frames[0].eye, [0.5, 1, 0.25]);
    await server.send({ type: "head", position: [-1, 1, 0.25] });
    await until("the eye", () => [a, b].every(({ frames }) => frames.at(-1).eye[0] < -0.999));
    const moving = a.frames.filter(({ eye }) => eye[0] < 0.49 && eye[0] > -0.999);
    assert.ok(moving.length > 0);
    for (const { tick, eye } of moving)
      assert.deepEqual(b.frames.find((frame) => frame.tick === tick)?.eye ?? eye, eye);
  });

  await t.test(
    "all projectors get the delay that the slowest needs, before it starts",
    async () => {
      await operator.message("sync", ({ projectors }) => projectors.length === 2);
      operator.send({ type: "clock", sent: 1, needs: 0.2 });
      a.send({ type: "clock", sent: 1, needs: 0.12, error: 0.001 });
      const { time } = await a.message("clock");
      const ramp = await b.message("sync", ({ to }) => to > 0.05);
      assert.ok(Math.abs(ramp.to - 0.125) < 1e-9 && ramp.start > time && ramp.end > ramp.start);
      assert.deepEqual(await a.message("sync", ({ to }) => to > 0.05), ramp);
    },
  );

  await t.test("only the operator calibrates, and a bad correction changes nothing", async () => {
    const guest = await connect(t, server, GUEST);
    const calibrate = (correction, projector = "a") => ({
      type: "calibrate",
      projector,
      correction,
    });
    for (const message of [
      calibrate({}),
      { type: "save_calibration" },
      { type: "pattern", name: "grid" },
    ])
      assert.equal((await guest.ask(message)).code, "forbidden");
    assert.equal((await upload(server, "mesh", MESH, GUEST)).code, "forbidden");
    assert.equal((await operator.ask(calibrate({ gamma: 2 }))).type, "ok");
    const unknown = { asset: "0".repeat(32), type: "u8", bytes: 1, shape: [1, 1, 1] };
    for (const [message, pattern] of [
      [calibrate({}, "e"), /unknown projector "e"/],
      [
        calibrate({
          corners: [
            [0, 0],
            [0.5, 0],
            [1, 0],
            [0, 1],
          ],
        }),
        /corners: .*one line/,
      ],
      [calibrate({ gain: [1, 1, 9] }), /gain: item 3: .*0 to 2/],
      [calibrate({ gama: 2 }), /did you mean "gamma"/],
      [calibrate({ blend_mask: unknown }), /no such file/],
      [calibrate({ mesh: unknown }), /mesh: expected what POST/],
    ])
      assert.match((await operator.ask(message)).message, pattern);
    assert.match((await upload(server, "mesh", MESH.slice(0, -11))).message, /mesh:5: .*short/);
    const late = await connect(t, server, "");
    assert.deepEqual((await late.message("adjustment")).correction, { gamma: 2 });
  });

  await t.test("a pattern ends when its operator leaves", async () => {
    await operator.ask({ type: "pattern", name: "grid", projector: "b" });
    await a.message("pattern", ({ name }) => name === "grid");
    operator.close();
    await until("no pattern", async () => (await a.message("pattern")).name === "none");
  });
});

test("a calibration outlasts a failed save and a power cut", async (t) => {
  const state = scratchFolder();
  const path = scratchFile("calibration.json", FIXTURE, state);
  let server = await start(t, state);
  const operator = await connect(t, server, OPERATOR);
  const stored = JSON.parse(FIXTURE).projectors;
  assert.deepEqual((await operator.message("calibration")).projectors, stored);

  const image = new PNG({ width: 2, height: 1 });
  image.data.set([40, 40, 40, 255, 0, 0, 0, 0]);
  const correction = {
    mesh: await upload(server, "mesh", MESH),
    blend_mask: await upload(server, "blend_mask", PNG.sync.write(image)),
  };
  await operator.ask({ type: "calibrate", projector: "b", correction });
  const obstacle = join(state, `calibration-${correction.blend_mask.asset}.zst`);
  mkdirSync(obstacle);
  assert.match((await operator.ask({ type: "save_calibration" })).message, /not saved/);
  assert.equal(readFileSync(path, "utf8"), FIXTURE);
  rmSync(obstacle, { recursive: true });
  assert.equal((await operator.ask({ type: "save_calibration" })).type, "ok");
  await operator.ask({ type: "calibrate", projector: "a", correction: { gamma: 3 } });
  await operator.message("adjustment", ({ unsaved, projector }) => unsaved && projector === "a");
  await server.kill();

  server = await start(t, state);
  const client = await connect(t, server, OPERATOR);
  assert.deepEqual((await client.message("calibration")).projectors, { ...stored, b: correction });
  assert.deepEqual([...(await download(server, correction.blend_mask))], [40, 255]);
  assert.deepEqual(
    [...new Float32Array((await download(server, correction.mesh)).buffer)],
    [0, 1, 0, 1, 1, 1, 1, 1, 1, 0.5, 0, 0, 0, 0, 1, 0.75, 0, 1, 0, -1],
  );
  await client.ask({ type: "calibrate", projector: "b", correction: {} });
  await client.ask({ type: "save_calibration" });
  assert.deepEqual(
    readdirSync(state).filter((name) => name.endsWith(".zst")),
    [],
  );
});

test("an unreadable calibration is set aside, and the show runs", async (t) => {
  const state = scratchFolder();
  scratchFile("calibration.json", FIXTURE.replace("2.4", "24"), state);
  const server = await start(t, state);
  assert.deepEqual((await (await connect(t, server, "")).message("calibration")).projectors, {});
  assert.match(server.stderr, /calibration.json:\d+: projectors.a: gamma: .*set aside/);
});
