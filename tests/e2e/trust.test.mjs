// What a client gains by saying that it is a projector.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  ROOT,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

const KEY = "the-key-of-the-front-wall";

async function projector(t, server, { key, ...options } = {}) {
  const hello = { kind: "projector", name: "front", key };
  const client = await Client.connect(t, server, { hello, decodes: false, ...options });
  client.trusted = (await client.message("welcome")).trusted;
  client.id = (await client.message("welcome")).id;
  return client;
}

const operatorOf = (t, server) => Client.connect(t, server, { token: OPERATOR, watches: false });
const got = (client, type) => client.messages.filter((message) => message.type === type);

test("a stranger draws in sync, but gets no code and cannot set the delay", async (t) => {
  const server = await serve(t, [sphereShow()]);
  await server.send({ type: "invite", projector: "front" });
  const token = await server.projectorToken();
  const strangers = [await projector(t, server), await projector(t, server, { token: GUEST })];
  const wall = await projector(t, server, { token });
  const byHeader = await projector(t, server, { headers: { Authorization: `Bearer ${token}` } });
  assert.deepEqual(
    [...strangers, wall, byHeader].map(({ trusted }) => trusted),
    [false, false, true, true],
  );
  await wall.message("poster", ({ code }) => code);
  for (const stranger of strangers) {
    await stranger.moreFrames(2);
    stranger.send({ type: "clock", sent: 1, needs: 0.24 });
    await stranger.message("clock");
  }
  await wall.moreFrames(2);
  wall.send({ type: "clock", sent: 1, needs: 0.07 });
  const ramp = await wall.message("sync", ({ to }) => to !== 0.05);
  assert.ok(Math.abs(ramp.to - 0.075) < 1e-9, `the delay is ${ramp.to}`);
  for (const stranger of strangers) {
    assert.deepEqual(await stranger.message("sync", ({ to }) => to !== 0.05), ramp);
    assert.deepEqual(got(stranger, "poster"), []);
  }
});

test("only a trusted projector holds a scene change", async (t) => {
  const server = await serve(t, [sphereShow()]);
  // Counted in ticks of the old scene since the new one was announced; a hold lasts 600.
  const ticksOfChange = async (name, options) => {
    const viewer = await Client.connect(t, server, { decodes: false });
    const slow = await projector(t, server, options);
    await slow.moreFrames(1);
    slow.watches = false;
    await server.send({ type: "scene", name, fade: 0 });
    const { epoch } = await viewer.message("scene", (scene) => scene.name === name);
    const from = viewer.frames.length;
    const old = () => viewer.frames.slice(from).filter((frame) => frame.epoch !== epoch).length;
    await until("the change", () => viewer.frames.at(-1)?.epoch === epoch || old() >= 120);
    slow.close();
    return old();
  };
  assert.ok((await ticksOfChange("lake", {})) < 120);
  assert.ok((await ticksOfChange("pond", { token: await server.projectorToken() })) >= 120);
});

test("the operator's trust is remembered by the key, never by a loopback address", async (t) => {
  const args = [sphereShow(), "--state", scratchFolder()];
  let server = await serve(t, args);
  await server.send({ type: "invite", projector: "front" });
  const wall = await projector(t, server, { key: KEY });
  const request = { type: "trust", client: wall.id };
  assert.equal((await wall.ask(request)).code, "forbidden");
  let operator = await operatorOf(t, server);
  assert.equal((await operator.ask({ type: "trust", client: 9999 })).code, "unknown_name");
  assert.equal((await operator.ask(request)).type, "ok");
  await wall.message("poster", ({ code }) => code);
  await server.kill();

  server = await serve(t, args);
  const again = await projector(t, server, { key: KEY });
  assert.ok(again.trusted);
  for (const key of [undefined, `${KEY}!`])
    assert.ok(!(await projector(t, server, { key })).trusted);
  operator = await operatorOf(t, server);
  await operator.ask({ type: "trust", on: false });
  await until("the connection to close", () => again.closed);
  assert.ok(!(await projector(t, server, { key: KEY })).trusted);
});

test("trust that cannot be stored is refused, and version 1 of the file opens", async (t) => {
  const state = scratchFolder();
  scratchFile(
    "trusted.json",
    readFileSync(join(ROOT, "tests/fixtures/state/trusted-v1.json")),
    state,
  );
  assert.ok(
    (await projector(t, await serve(t, [sphereShow(), "--state", state]), { key: KEY })).trusted,
  );

  const blocked = scratchFolder();
  const server = await serve(t, [sphereShow(), "--state", blocked]);
  mkdirSync(join(blocked, "trusted.json"));
  const { id } = await projector(t, server, { key: KEY });
  const answer = await (await operatorOf(t, server)).ask({ type: "trust", client: id });
  assert.match(answer.message, /trusted.json/);
  assert.ok(!(await projector(t, server, { key: KEY })).trusted);
});
