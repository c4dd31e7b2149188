import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { assertSameBits } from "../support/digests.mjs";
import {
  GUEST,
  OPERATOR,
  readNpy,
  runJson,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1], radius: 0.15, strength: 0.05 };
const peak = (client) => Math.max(...client.values("ripples.height"));

test("late and skipping clients hold the same bits as one that saw all", async (t) => {
  const server = await serve(t, [sphereShow({ damping: 0 })]);
  const witness = await Client.connect(t, server, { token: GUEST });
  await witness.moreFrames(2);
  assert.equal(peak(witness), 0);
  assert.equal((await witness.ask(TOUCH)).type, "ok");
  await until("the ripple", () => peak(witness) > 0.001);

  const late = await Client.connect(t, server);
  const skipping = await Client.connect(t, server, { acknowledges: false });
  await witness.moreFrames(60);
  assert.ok(
    skipping.frames.length <= 64 && skipping.frames.length < late.frames.length,
    "its window bounds what it is sent",
  );
  skipping.acknowledges = true;
  skipping.acknowledge();
  await skipping.moreFrames(30);
  assert.equal(late.frames[0].kind, 1);
  assert.ok(
    skipping.frames.some(({ sequence }, at, all) => at && sequence > all[at - 1].sequence + 12),
  );
  assertSameBits(late, witness);
  assertSameBits(skipping, witness);
});

test("a slow client moves to a slower chain of deltas, and climbs back", async (t) => {
  const server = await serve(t, [sphereShow({ damping: 0 })]);
  await server.send(TOUCH);
  const witness = await Client.connect(t, server);
  const slow = await Client.connect(t, server, { acknowledges: false });
  const stride = ({ kind, sequence, base }) => (kind === 2 ? sequence - base : 0);
  let used = 0;
  const timer = setInterval(
    () =>
      used < slow.frames.length &&
      slow.send({ type: "ack", sequence: slow.frames[used++].sequence }),
    110,
  );
  t.after(() => clearInterval(timer));
  await until("the 5 Hz chain", () => slow.frames.some((frame) => stride(frame) === 12));
  slow.acknowledges = true;
  await until("the full rate", () => stride(slow.frames.at(-1)) === 1, 120);
  assertSameBits(slow, witness);
});

test("tap writes what the stream holds", async (t) => {
  const server = await serve(t, [sphereShow({ damping: 0 })]);
  const witness = await Client.connect(t, server);
  await server.send(TOUCH);
  await witness.moreFrames(10);
  const seen = new Map();
  witness.on("frame", ({ tick }) =>
    seen.set(tick, Float32Array.from(witness.values("ripples.height"))),
  );
  const out = scratchFolder();
  const result = await runJson(["tap", server.stream, "--frames", "30", "--out", out]);
  const [count] = readNpy(join(out, "static/ripples.points.npy")).shape;
  assert.deepEqual([result.frames, result.raw_bytes], [30, 30 * 4 * count]);
  assert.ok(result.bytes > 30 * 60 && result.bytes < result.raw_bytes / 4 && result.seconds > 0);
  const ticks = readdirSync(out).filter((name) => seen.has(Number(name)));
  assert.ok(ticks.length >= 5);
  for (const tick of ticks)
    assert.deepEqual(readNpy(join(out, tick, "ripples.height.npy")).values, seen.get(Number(tick)));
});

test("bad events get stable codes, unknown messages are ignored, and all carries on", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const client = await Client.connect(t, server, {
    token: OPERATOR,
    hello: { protocol: 9, future: true },
  });
  client.send({ type: "from_the_future" });
  client.socket.send(Buffer.from([1, 2, 3]));
  client.send("{not json");
  client.send(`{"type": "pause", "padding": "${"x".repeat(100000)}"}`);
  client.send('{"type": "impulse", "point": [0, 0, 1], "strength": 1e999}');
  assert.equal((await client.ask({ type: "impulse" })).code, "missing_field");
  assert.equal(
    (await client.ask({ type: "set", path: "ripples.speed", value: 1e9 })).code,
    "bad_value",
  );
  assert.equal(
    (await client.ask({ type: "set", path: "ball.model", value: "other.obj" })).code,
    "forbidden",
  );
  assert.equal((await client.ask({ type: "scene", name: "sea" })).code, "unknown_name");
  assert.equal((await client.ask({ type: "from_the_future" })).code, "unknown_event");
  const unasked = client.messages.filter(({ type, ref }) => type === "error" && !ref);
  assert.deepEqual(
    unasked.map(({ code }) => code),
    ["bad_json", "too_large", "bad_value"],
  );

  const whole = await server.request("api/events", {
    token: OPERATOR,
    body: [{ type: "pause" }, { type: "impulse" }],
  });
  assert.deepEqual(
    [whole.status, whole.code, (await server.state()).paused],
    [400, "missing_field", false],
  );
  assert.equal(
    (await server.request("api/events", { token: OPERATOR, body: "" })).code,
    "bad_json",
  );
  await client.moreFrames(3);
  assert.equal(peak(client), 0);
  client.send({ ...TOUCH, future: 1 });
  await until("the ripple", () => peak(client) > 0.001);
});

test("parameters, pause, reset and scenes reach the state and the clients", async (t) => {
  const server = await serve(t, [sphereShow({ damping: 0 })]);
  const client = await Client.connect(t, server);
  await server.send([{ type: "set", path: "ripples.speed", value: 0.3 }, TOUCH]);
  assert.equal((await server.state()).params["ripples.speed"], 0.3);
  const changed = await client.message("params", ({ values }) => Object.keys(values).length);
  assert.deepEqual(changed.values, { "ripples.speed": 0.3 });
  await until("the ripple", () => client.frames.length && peak(client) > 0.001);

  await server.send({ type: "pause" });
  await client.message("status", ({ paused }) => paused);
  await client.moreFrames(8);
  const [held, { tick, paused }] = [client.frames.at(-1), await server.state()];
  await client.moreFrames(5);
  assert.deepEqual(
    [client.frames.at(-1).digest, client.frames.at(-1).tick, paused],
    [held.digest, tick, true],
  );
  await server.send([{ type: "reset" }, { type: "resume" }]);
  await until("stillness", () => peak(client) === 0);

  const count = client.channel("ripples.height").count;
  await server.send([
    { type: "scene", name: "lake" },
    { type: "set", path: "ball.segments", value: 20 },
  ]);
  await until("the new scene", () => client.channel("ripples.height").count < count);
  assert.equal((await server.state()).scene, "lake");
  assert.ok(
    client.frames.some(({ brightness }) => brightness < 0.5),
    "it fades through black",
  );
});
