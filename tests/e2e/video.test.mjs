import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  inkShow,
  OPERATOR,
  ROOT,
  readNpy,
  run,
  runJson,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";
import { startEdge, startNats } from "../support/nats.mjs";
import { slowLink } from "../support/slow_link.mjs";

async function tap(server, ...flags) {
  const out = scratchFolder();
  await runJson(["tap", server.stream, "--frames", "1", "--out", out, ...flags]);
  const tick = readdirSync(out).find((name) => /^\d+$/.test(name));
  return { tick, ...readNpy(join(out, tick, "ink.dye.npy")) };
}

function assertSamePicture(video, exact) {
  assert.deepEqual([video.tick, video.shape], [exact.tick, exact.shape]);
  assert.ok(
    exact.values.some((value) => value > 0.3),
    "there is no ink",
  );
  const squares = exact.values.reduce((sum, value, i) => sum + (value - video.values[i]) ** 2, 0);
  const decibels = -10 * Math.log10(squares / exact.values.length);
  assert.ok(decibels > 38, `${decibels} dB`);
}

async function pauseAfter(server, ticks) {
  await until("some ink", async () => (await server.state()).tick > ticks);
  await server.send({ type: "pause" });
  const witness = await Client.connect(null, server, { decodes: false });
  await until(
    "stillness",
    () => witness.frames.length > 5 && witness.frames.at(-5).tick === witness.frames.at(-1).tick,
  );
  witness.close();
}

/** The share of the columns in each quarter of the picture that hold numbers. */
function sentQuarters({ shape: [, columns], values }) {
  const quarters = [0, 0, 0, 0];
  for (let x = 0; x < columns; x++)
    quarters[Math.floor((4 * x) / columns)] += !Number.isNaN(values[3 * x]);
  return quarters.map((count) => (4 * count) / columns);
}

test("a large picture is video, whole for tap, small for older clients, and one wall for a projector", async (t) => {
  // No such card is here, so this is also a hardware encoder that cannot be opened.
  const server = await serve(t, [inkShow(2400)], {
    env: { FIELDCAST_VIDEO_ENCODER: "nvenc", CUDA_VISIBLE_DEVICES: "-1" },
  });
  await pauseAfter(server, 8);
  const exact = await tap(server);
  assert.equal(exact.shape[1], 2400);
  assertSamePicture(await tap(server, "--video"), exact);

  const older = await Client.connect(t, server);
  await older.moreFrames(1);
  const { rows, columns } = older.channel("ink.dye").format;
  assert.ok(columns < 2400 && rows * columns <= 2 ** 18, `${columns} by ${rows}`);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  assert.ok(Math.abs(mean(older.values("ink.dye")) / mean(exact.values) - 1) < 0.02);
  assert.equal(older.videos.length, 0);

  assert.deepEqual(
    sentQuarters(await tap(server, "--video", "--projector", "right")),
    [0, 1, 0, 0],
  );
  const wall = await tap(server, "--projector", "front");
  const [front, right, back, left] = sentQuarters(wall);
  assert.ok(
    front === 1 && back === 0 && right < 0.1 && left < 0.1,
    `${[front, right, back, left]}`,
  );
  assert.ok(wall.values.every((value, i) => Number.isNaN(value) || value === exact.values[i]));
  const unknown = await run(["tap", server.stream, "--frames", "1", "--projector", "fromt"]);
  assert.equal(unknown.status, 1);
  assert.match(unknown.stderr, /fromt.*front/);
  assert.equal(server.stderr.match(/nvenc video encoder.*software/g)?.length, 1, server.stderr);
});

test("video is of its frame's own tick, and newcomers and restarts bring the walls no key frames", async (t) => {
  const server = await serve(t, [inkShow(128)]);
  const view = { video: true, steady: true, regions: [0, null, null, null] };
  const wall = await Client.connect(t, server, { view });
  await until("video", () => wall.videos.length > 20);
  const visitor = await Client.connect(t, server, { view });
  const { epoch } = await visitor.message("scene");
  for (let i = 0; i < 5; i++) {
    const known = visitor.videos.length;
    await until("video for the visitor", () => visitor.videos.length > known);
    await visitor.ask({ type: "nothing" });
    visitor.send({ type: "view", epoch, ...view, restart: true });
    const restarted = visitor.videos.length;
    await until("a key frame", () => visitor.videos.slice(restarted).some(({ key }) => key));
  }
  await until("the visitor's own size", () => visitor.videos.at(-1).size === 0);
  await wall.moreFrames(1);
  const own = wall.videos.filter(({ size }) => size === 0);
  assert.ok(wall.videos.every(({ region }) => region === 0));
  assert.equal(wall.channel("ink.dye").count, 0, "it was sent the exact picture too");
  own.forEach(({ key, index, tick, frame }, i) => {
    const before = own[i - 1] ?? { index: -1 };
    assert.ok(
      key ? !i || before.index >= 119 : index === before.index + 1,
      `${index} after ${before.index}`,
    );
    if (own[i + 1] && own[i + 1].frame !== frame) assert.equal(tick, wall.frames[frame].tick);
  });
});

test("an edge and a replay give the origin's video with no encoder", async (t) => {
  const nats = await startNats(t);
  const path = join(scratchFolder(), "ink.fieldcast");
  const origin = await serve(t, [inkShow(), "--nats", nats.url, "--record", path]);
  await until("some ink", async () => (await origin.state()).tick > 20);
  const edge = await startEdge(t, nats.url);
  await pauseAfter(origin, 40);
  const exact = await tap(origin);
  // A picture that stands still ends in a key frame, after which all hold the same.
  const watcher = await Client.connect(t, edge, { view: { video: true } });
  await until("the last key frames", () => {
    const last = watcher.videos.filter(
      ({ size, key, tick }) => !size && key && tick === Number(exact.tick),
    );
    return new Set(last.map(({ region }) => region)).size === 4;
  });
  const video = await tap(origin, "--video");
  assertSamePicture(video, exact);
  assert.deepEqual(await tap(edge, "--video"), video);
  assert.deepEqual(await tap(edge), exact);
  await origin.stop();

  const replay = await serve(t, [path], { command: "replay" });
  await until("the end", async () => (await replay.state()).paused);
  assert.deepEqual(await tap(replay, "--video"), video);
  await replay.send([{ type: "pause" }, { type: "seek", time: 0.3 }]);
  await until("the jump", async () => (await replay.state()).tick < Number(exact.tick));
  assertSamePicture(await tap(replay, "--video"), await tap(replay));
  for (const server of [edge, replay])
    assert.match((await server.request("metrics", { token: OPERATOR })).text, /stage="video"} 0\n/);
});

test("the stored recording with video still plays", async (t) => {
  const path = join(ROOT, "tests/fixtures/recording/version-1-video.fieldcast");
  const replay = await serve(t, [path], { command: "replay" });
  await until("the end", async () => (await replay.state()).paused);
  // Its ink is a few texels wide, which only brightness has the resolution for.
  const brightness = ({ values, ...rest }) => ({
    ...rest,
    values: Array.from(
      { length: values.length / 3 },
      (_, i) => 0.2126 * values[3 * i] + 0.7152 * values[3 * i + 1] + 0.0722 * values[3 * i + 2],
    ),
  });
  assertSamePicture(brightness(await tap(replay, "--video")), brightness(await tap(replay)));
  // Its first frames are from before the encoders had opened.
  const { tick } = await replay.state();
  await replay.send([{ type: "pause" }, { type: "reset" }]);
  await until("the jump", async () => (await replay.state()).tick < tick);
  assert.ok(Number((await tap(replay, "--video")).tick) < tick);
});

test("on a poor link a client with a view gets coarser values, until it asks for steady ones", async (t) => {
  const server = await serve(t, [sphereShow({ damping: 0, bits: 16 })]);
  await server.send({ type: "impulse", point: [0, 0, 1], radius: 0.1, strength: 0.05 });
  const witness = await Client.connect(t, server);
  const exact = new Map();
  witness.on("frame", ({ sequence }) => {
    exact.set(sequence, witness.values("ripples.height"));
    exact.delete(sequence - 300);
  });
  await witness.moreFrames(40);
  const bitsASecond = 8 * 20 * witness.frames.at(-1).bytes;
  const far = await Client.connect(t, await slowLink(server, { roundTrip: 40, bitsASecond }), {
    view: {},
  });
  const errors = [];
  far.on("frame", ({ sequence, coarseness }) => {
    const [wanted, { step }] = [exact.get(sequence), far.channel("ripples.height").format];
    const most = (values) =>
      values.reduce((sum, value, i) => Math.max(sum, Math.abs(value - wanted[i])), 0);
    if (wanted) errors.push([coarseness, Math.round(most(far.values("ripples.height")) / step)]);
  });
  await until("coarser frames", () => errors.filter(([coarseness]) => coarseness).length > 5);
  // Also what has stopped changing is sent again.
  await server.send({ type: "pause" });
  far.send({ type: "view", epoch: far.frames.at(-1).epoch, steady: true });
  await until("exact frames again", () => errors.at(-1)[0] === 0);
  for (const [coarseness, steps] of errors) assert.equal(steps, (2 ** coarseness) >> 1);
});
