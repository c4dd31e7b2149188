import assert from "node:assert/strict";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { GUEST, OPERATOR, serve, sleep, sphereShow, until } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { openSocket, openStalled, textFrame, upgradeRequest } from "../support/raw_socket.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1], radius: 0.15, strength: 0.05 };
const viewerCount = async (server) =>
  (await readMetrics(server))['fieldcast_clients{role="viewer"}'];

test("clients that never read, never acknowledge, trickle, split or vanish do not disturb a healthy one", async (t) => {
  const server = await serve(t, [sphereShow({ damping: 0 })]);
  await server.send(TOUCH);
  const healthy = await Client.connect(t, server);
  const silent = await Client.connect(t, server, { acknowledges: false });
  await openStalled(t, server);
  const liar = await openStalled(t, server);
  // The answers to its questions fill the socket, and leave a write half done.
  const stuffed = await openStalled(t, server);
  stuffed.write(Buffer.concat(Array(30000).fill(textFrame(`{"ref":"${"?".repeat(100)}"}`))));
  const trickling = await openSocket(t, server);
  const mute = await openSocket(t, server);
  mute.write(upgradeRequest(server));
  let trickled = 0;
  const timer = setInterval(() => {
    liar.write(textFrame('{"type":"ack","sequence":99999999}'));
    if (trickled < 100) trickling.write(upgradeRequest(server)[trickled++]);
  }, 200);
  t.after(() => clearInterval(timer));

  // Every byte in a packet of its own, and every character in a fragment of its own.
  const splitting = await openSocket(t, server);
  splitting.write(upgradeRequest(server));
  await until("the upgrade", () => splitting.received.includes("101"));
  const question = '{"type":"impulse","point":[0,1,0],"ref":"split"}';
  const fragments = [...question].map((letter, at) =>
    textFrame(letter, { first: !at, last: at === question.length - 1 }),
  );
  for (const byte of Buffer.concat([
    textFrame(`{"type":"hello","token":"${GUEST}"}`),
    ...fragments,
  ])) {
    splitting.write(Buffer.of(byte));
    await sleep(1);
  }
  await until("the answer", () => splitting.received.includes('{"type":"ok","ref":"split"}'));
  for (let i = 0; i < 20; i++) (await openStalled(t, server)).resetAndDestroy();

  await until(
    "the dead to be dropped",
    async () => trickling.destroyed && mute.destroyed && (await viewerCount(server)) === 2,
    25,
  );
  assert.ok(!healthy.closed && !silent.closed && silent.frames.length <= 64);
  const ticks = healthy.frames.at(-1).tick - healthy.frames[0].tick;
  assert.ok(
    healthy.frames.length > 0.8 * ticks,
    `${healthy.frames.length} frames in ${ticks} ticks`,
  );
  assert.doesNotMatch(server.stderr, /error/);
});

test("a full house turns viewers away, but keeps places for trusted projectors and operators", async (t) => {
  for (const [flag, reason] of [
    ["--max-clients", /full/],
    ["--max-per-address", /this address/],
  ]) {
    const server = await serve(t, [sphereShow(), flag, "2"]);
    const firstWord = async (options) => {
      const client = await Client.connect(t, server, { watches: false, ...options });
      return until("a word", () => client.messages[0]);
    };
    const hello = { kind: "projector", name: "front" };
    for (const options of [{}, { token: GUEST }])
      assert.equal((await firstWord(options)).type, "welcome");
    for (const options of [{}, { token: GUEST }, { hello }])
      assert.match((await firstWord(options)).message, reason);
    for (const options of [{ hello, token: await server.projectorToken() }, { token: OPERATOR }])
      assert.equal((await firstWord(options)).type, "welcome");
  }
});

test("a guest's flood is cut to its allowance, and another guest is still heard", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const [flooder, other] = await Promise.all(
    [1, 2].map(() => Client.connect(t, server, { token: GUEST, watches: false })),
  );
  const miss = { type: "impulse", ray: { origin: [0, 9, 0], direction: [0, 1, 0] } };
  for (let i = 0; i < 10; i++) flooder.send(Array(500).fill(miss));
  await flooder.message("error", ({ code }) => code === "busy");
  assert.equal((await other.ask(TOUCH)).type, "ok");
  assert.equal(
    (await server.request("api/events", { token: GUEST, body: Array(1300).fill(miss) })).status,
    429,
  );
  assert.equal(
    (await server.request("api/events", { token: GUEST, body: "[".repeat(100) })).status,
    413,
  );
});

test("metrics count what happened, and a scene's name stays text", async (t) => {
  const name = 'say "hi"} 1';
  const show = sphereShow(
    {},
    {
      scenes: {
        [name]: {
          objects: { a: { shape: "plane" } },
          simulations: { w: { type: "wave", on: "a", resolution: 8 } },
        },
      },
    },
  );
  const server = await serve(t, [show]);
  const client = await Client.connect(t, server, { token: GUEST, acknowledges: false });
  await client.ask(TOUCH);
  await client.ask({ type: "pause" });
  await until(
    "a skipped frame",
    async () => (await readMetrics(server)).fieldcast_skipped_frames_total > 0,
  );
  const metrics = await readMetrics(server);
  await until(
    "the frames in flight",
    () => client.frames.length >= metrics.fieldcast_sent_frames_total,
  );
  assert.equal(metrics['fieldcast_scene_info{scene="say \\"hi\\"} 1"}'], 1);
  assert.deepEqual(
    [
      metrics['fieldcast_clients{role="guest"}'],
      metrics.fieldcast_events_total,
      metrics.fieldcast_refused_events_total,
    ],
    [1, 1, 1],
  );
  assert.ok(metrics.fieldcast_sent_bytes_total > client.frames[0].bytes);
  for (const stage of ["step", "quantise", "read_back", "predict", "compress", "send"])
    assert.ok(metrics[`fieldcast_stage_seconds_total{stage="${stage}"}`] > 0);
  assert.equal((await server.request("healthz")).status, 200);
});
