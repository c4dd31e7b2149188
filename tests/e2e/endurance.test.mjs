import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { serveCounting } from "../support/allocations.mjs";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  ROOT,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { startEdge, startNats } from "../support/nats.mjs";
import { play, SCENES } from "../support/playing.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1] };

async function switchScenes(server, count) {
  for (let left = count; left > 0; left--) {
    const name = (await server.state()).scene === "pond" ? "lake" : "pond";
    await server.send([{ type: "scene", name, fade: 0 }, TOUCH]);
    await until(name, async () => (await server.state()).scene === name);
  }
}

// AddressSanitizer holds on to what is freed, so this takes the plain build.
test("200 scene switches leak neither memory, GL objects, threads nor descriptors", async (t) => {
  const server = await serve(t, [sphereShow(), "--device", "software"], {
    binary: join(ROOT, "build/fieldcast"),
  });
  await Client.connect(t, server, { decodes: false });
  const usage = async () => {
    const samples = [];
    for (let i = 0; i < 6; i++) {
      await switchScenes(server, 1);
      const counts = ["task", "fd"].map(
        (kind) => readdirSync(`/proc/${server.child.pid}/${kind}`).length,
      );
      samples.push([(await readMetrics(server)).process_resident_memory_bytes, ...counts]);
    }
    return [0, 1, 2].map((kind) => Math.min(...samples.map((sample) => sample[kind])));
  };
  await switchScenes(server, 14);
  const before = await usage();
  await switchScenes(server, 194);
  const [memory, threads, descriptors] = (await usage()).map((value, kind) => value - before[kind]);
  t.diagnostic(`memory grew by ${(memory / 1e6).toFixed(1)} MB`);
  assert.ok(
    memory < 20e6 && threads <= 0 && descriptors <= 1,
    `${memory} bytes, ${threads} threads, ${descriptors} descriptors`,
  );
});

// Pools grow while a scene does, and notices come now and then. Between those, 48 frames in a row
// must be clean.
async function assertFramesAllocateNothing(server, client, threads, what) {
  const counts = [];
  while (counts.length < 6 || counts.slice(-6).some(Boolean)) {
    assert.ok(counts.length < 100, `${what}, ${threads}: ${counts} in each eight frames`);
    const before = server.allocations(threads);
    await client.moreFrames(8);
    counts.push(server.allocations(threads) - before);
  }
}

// The loop parses a finger's events, which does allocate, so it is measured with the finger still.
test("in no embedded scene do frames allocate, with a finger playing", async (t) => {
  const server = await serveCounting(t, ["--record", join(scratchFolder(), "all.fieldcast")]);
  const client = await Client.connect(t, server, { token: GUEST, decodes: false });
  assert.ok(server.allocations() > 1000, "nothing is counted");
  for (const name of SCENES) {
    if (name !== "ripples") await server.send({ type: "scene", name, fade: 0 });
    // On a busy machine it would fall behind, and the notices that say so allocate.
    if (name === "coral") await server.send({ type: "set", path: "coral.resolution", value: 256 });
    const scene = await client.message(
      "scene",
      (message) => message.name === name && (message.params["coral.resolution"] ?? 256) === 256,
    );
    await until(name, () => client.frames.at(-1)?.epoch === scene.epoch);
    const finger = play(client, scene);
    t.after(() => clearInterval(finger));
    await assertFramesAllocateNothing(server, client, "others", name);
    clearInterval(finger);
    await assertFramesAllocateNothing(server, client, "loop", name);
  }
});

// A report makes the program's exit status 66, which fails the test as the servers stop.
const threaded = {
  binary: join(ROOT, "build/threads/fieldcast"),
  env: { TSAN_OPTIONS: `suppressions='${join(ROOT, "tests/support/races.txt")}'` },
};

test("the threads are clean under ThreadSanitizer", async (t) => {
  const nats = await startNats(t);
  const recording = join(scratchFolder(), "show.fieldcast");
  const scene = {
    objects: { ball: { shape: "sphere", size: 2, segments: 30 } },
    simulations: {
      ripples: { type: "wave", on: "ball", resolution: 2 },
      paint: { type: "spray", on: "ball", resolution: 64 },
    },
  };
  const show = sphereShow({}, { scenes: { pond: scene, lake: scene } });
  const origin = await serve(t, [show, "--nats", nats.url, "--record", recording], threaded);
  const edge = await startEdge(t, nats.url, threaded);
  for (let round = 0; round < 3; round++) {
    const clients = await Promise.all(
      [origin, edge].map((server) => Client.connect(t, server, { token: GUEST })),
    );
    for (const client of clients)
      await client.ask({ type: "spray", ray: { origin: [0, 0, 3], direction: [0, 0, -1] } });
    await edge.send([
      { type: "set", path: "ripples.speed", value: round, fade: 0.2 },
      { type: "set", path: "ball.segments", value: 35 + 5 * round },
    ]);
    await switchScenes(origin, 1);
    await origin.send({ type: "revert" });
    await Promise.all([
      readMetrics(origin),
      edge.state(),
      ...clients.map((client) => client.moreFrames(15)),
    ]);
    for (const client of clients) client.close();
  }
  await Promise.all([edge.stop(), origin.stop()]);
  const player = await serve(t, [recording, "--loop"], { ...threaded, command: "replay" });
  await player.send({ type: "seek", time: 0.5 });
  await (await Client.connect(t, player)).moreFrames(20);
  assert.ok((await player.state()).position > 0);
});

test("frames of many fragments are not written to while the recorder reads them", async (t) => {
  const swarm = { type: "boids", count: 6000 };
  const simulations = Object.fromEntries([..."abcdefgh"].map((name) => [name, swarm]));
  const show = sphereShow({}, { scenes: { swarms: { simulations } } });
  const recording = join(scratchFolder(), "show.fieldcast");
  const server = await serve(t, [show, "--record", recording], threaded);
  const client = await Client.connect(t, server, { token: OPERATOR, decodes: false });
  const isLargeDelta = ({ kind, bytes }) => kind === 2 && bytes > 128 * 1024;
  await until("large deltas", async () => {
    await server.send({ type: "reset" });
    await client.moreFrames(2);
    return client.frames.filter(isLargeDelta).length >= 6;
  });
});
