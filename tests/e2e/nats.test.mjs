import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { test } from "node:test";
import { makeCertificate } from "../support/certificate.mjs";
import { Client } from "../support/client.mjs";
import { assertSameBits } from "../support/digests.mjs";
import { GUEST, OPERATOR, run, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { startEdge, startNats } from "../support/nats.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1], radius: 0.15, strength: 0.05 };
const moves = (client) =>
  client.frames.length && client.values("ripples.height").some((height) => height !== 0);

test("viewers on two edges get the origin's bits, and their events go back with their roles", async (t) => {
  // Frames and assets must be cut to fit this payload.
  const nats = await startNats(t, {
    settings: "max_payload: 1024\nauthorization { user: show, password: s3cret }",
  });
  const url = nats.url.replace("//", "//show:s3cret@");
  const refused = await run([
    "edge",
    "--nats",
    nats.url.replace("//", "//show:guessed@"),
    "--listen",
    "127.0.0.1:0",
  ]);
  assert.equal(refused.status, 1);
  assert.match(refused.stderr, /--nats: .*Auth/);
  assert.doesNotMatch(refused.stderr, /guessed/);

  const origin = await serve(t, [sphereShow({ damping: 0 }), "--nats", url]);
  const witness = await Client.connect(t, origin);
  const edges = [await startEdge(t, url), await startEdge(t, url)];
  const [guest, viewer] = [
    await Client.connect(t, edges[0], { token: GUEST }),
    await Client.connect(t, edges[1]),
  ];
  assert.equal((await viewer.ask(TOUCH)).code, "forbidden");
  assert.equal((await guest.ask({ type: "pause" })).code, "forbidden");
  assert.equal((await guest.ask(TOUCH)).type, "ok");
  await until("the ripple everywhere", () => [witness, guest, viewer].every(moves));
  await viewer.moreFrames(20);
  assertSameBits(guest, witness);
  assertSameBits(viewer, witness);
  assert.ok(
    viewer.messages.some(({ type }) => type === "room") &&
      !viewer.messages.some(({ type }) => type === "access"),
  );

  const wrong = await edges[1].request("api/events", {
    token: OPERATOR,
    body: { type: "set", path: "ripples.sped", value: 1 },
  });
  assert.deepEqual([wrong.status, wrong.code], [400, "unknown_name"]);
  await edges[1].send([
    { type: "scene", name: "lake", fade: 0 },
    { type: "set", path: "ripples.speed", value: 2 },
  ]);
  await until("the change at the other edge", async () => {
    const { scene, params } = await edges[0].state();
    return scene === "lake" && params["ripples.speed"] === 2;
  });

  // Another NATS client that only claims a role gets nowhere.
  const claim = JSON.stringify({
    edge: 1,
    sender: 1,
    role: "operator",
    token: GUEST,
    events: { type: "pause" },
  });
  const socket = connect(nats.port, "127.0.0.1").setEncoding("utf8");
  t.after(() => socket.destroy());
  let answers = "";
  socket.on("data", (text) => {
    answers += text;
  });
  socket.write(
    `CONNECT {"user":"show","pass":"s3cret"}\r\nSUB answer 1\r\nPUB fieldcast.events answer ${claim.length}\r\n${claim}\r\n`,
  );
  await until("the refusal", () => answers.includes("forbidden"));
  assert.equal((await origin.state()).paused, false);
  socket.destroy();
});

test("killing an edge, NATS or the origin leaves the rest running, and all recover", async (t) => {
  let nats = await startNats(t);
  const args = [sphereShow({ damping: 0 }), "--nats", nats.url];
  const origin = await serve(t, args);
  await origin.send(TOUCH);
  const room = await Client.connect(t, origin);
  const [doomed, edge] = [await startEdge(t, nats.url), await startEdge(t, nats.url)];
  const viewer = await Client.connect(t, edge);
  await doomed.kill();
  await viewer.moreFrames(10);

  await nats.kill();
  await room.moreFrames(30);
  const stoppedAt = viewer.frames.at(-1).tick;
  nats = await startNats(t, { port: nats.port });
  await viewer.moreFrames(20);
  assert.ok(viewer.frames.at(-1).tick > stoppedAt + 40);
  assertSameBits(viewer, room, 20);
  assert.ok(!room.closed && room.frames.slice(2).every(({ kind }) => kind !== 1));

  // It comes back refusing everyone, which makes libnats give up, and then as it was.
  await nats.kill();
  nats = await startNats(t, { port: nats.port, settings: "authorization { token: other }" });
  await until(
    "both to be refused often",
    () => nats.stderr.split("authentication error").length > 12,
  );
  await nats.kill();
  nats = await startNats(t, { port: nats.port });
  await viewer.moreFrames(20);
  await until("events to be heard", async () => {
    const body = { type: "reset" };
    return (await edge.request("api/events", { token: OPERATOR, body })).status === 200;
  });
  await origin.send(TOUCH);
  await until("the ripple", () => moves(viewer));

  await origin.kill();
  await serve(t, args);
  await until("the new origin's still surface", () => !moves(viewer));
  assert.equal(viewer.closed, false);
});

test("NATS is reached over TLS, with a certificate of one's own", async (t) => {
  const { certificate, key } = makeCertificate();
  const nats = await startNats(t, {
    settings: `tls { cert_file: "${certificate}", key_file: "${key}" }`,
  });
  const url = nats.url.replace("nats:", "tls:");
  const untrusting = await run(["edge", "--nats", url, "--listen", "127.0.0.1:0"]);
  assert.match(untrusting.stderr, /--nats: .*SSL/);
  const env = { FIELDCAST_NATS_CA: certificate };
  await serve(t, [sphereShow(), "--nats", url], { env });
  await (await Client.connect(t, await startEdge(t, url, { env }))).moreFrames(5);
});

test("a message that is lost on the way leads to a key frame, never to a wrong picture", async (t) => {
  const nats = await startNats(t);
  // Stands between an edge and NATS, and leaves out whole messages, as NATS does for a slow consumer.
  let toLose = 0;
  const lossy = createServer((near) => {
    const far = connect(nats.port, "127.0.0.1");
    let waiting = Buffer.alloc(0);
    near.on("error", () => {}).pipe(far.on("error", () => {}));
    far.on("data", (data) => {
      waiting = Buffer.concat([waiting, data]);
      for (let end = waiting.indexOf("\r\n"); end >= 0; end = waiting.indexOf("\r\n")) {
        const words = waiting.toString("latin1", 0, end).split(" ");
        const length = end + 2 + (words[0].endsWith("MSG") ? Number(words.at(-1)) + 2 : 0);
        if (length > waiting.length) break;
        if (words[1] === "fieldcast.stream" && toLose) toLose--;
        else near.write(waiting.subarray(0, length));
        waiting = waiting.subarray(length);
      }
    });
  });
  await once(lossy.listen(0, "127.0.0.1"), "listening");
  t.after(() => lossy.close());
  const origin = await serve(t, [sphereShow({ damping: 0 }), "--nats", nats.url]);
  await origin.send(TOUCH);
  const witness = await Client.connect(t, origin);
  const viewer = await Client.connect(
    t,
    await startEdge(t, `nats://127.0.0.1:${lossy.address().port}`),
  );
  for (const count of [1, 3, 2]) {
    await viewer.moreFrames(8);
    toLose = count;
  }
  await viewer.moreFrames(20);
  assert.equal(toLose, 0);
  assertSameBits(viewer, witness, 20);
});
