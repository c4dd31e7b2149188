import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  BINARY,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1], radius: 0.15, strength: 0.05 };

async function serveWithFaults(t, args, port) {
  const folder = scratchFolder();
  const env = {
    LD_PRELOAD: join(dirname(BINARY), "tests/libdriver_faults.so"),
    FAULT_FOLDER: folder,
    ASAN_OPTIONS: "verify_asan_link_order=0",
  };
  const server = await serve(t, [sphereShow({ damping: 0 }), ...args], { env, port });
  server.cause = (fault) => scratchFile(fault, "", folder);
  return server;
}

async function assertAnswersTouches(server, client) {
  await server.send(TOUCH);
  await until(
    "a ripple",
    () => client.frames.length && client.values("ripples.height").some((height) => height > 0.001),
  );
}

test("after a lost context the scene comes back by itself, with its parameters", async (t) => {
  const server = await serveWithFaults(t, []);
  const client = await Client.connect(t, server);
  await server.send({ type: "set", path: "ripples.speed", value: 0.25 });
  await client.moreFrames(2);
  server.cause("reset");
  await until("the scene to load again", () => client.frames.at(-1).epoch > client.frames[0].epoch);
  await assertAnswersTouches(server, client);
  assert.equal((await client.message("scene")).params["ripples.speed"], 0.25);
  assert.deepEqual(server.stderr.match(/^error.*/gm), [
    "error: the graphics device was reset; loading the scene again",
  ]);
});

test("a stuck GL thread fails the health check, and the program starts itself again", async (t) => {
  const scout = await serve(t, [sphereShow()]);
  await scout.stop();
  const server = await serveWithFaults(t, ["--watchdog", "5"], scout.port);
  server.cause("hang");
  await until(
    "the health check to fail",
    async () => (await server.request("healthz")).status === 503,
  );
  await until("the second start", () => server.stderr.match(/listening on/g).length === 2);
  assert.match(server.stderr, /no frame for 5 seconds; starting again/);
  await assertAnswersTouches(server, await Client.connect(t, server));
});

test("the stream's time goes on evenly when the date jumps back and forth", async (t) => {
  const server = await serveWithFaults(t, []);
  const client = await Client.connect(t, server);
  await client.moreFrames(10);
  const order = server.cause("date");
  await client.moreFrames(30);
  rmSync(order);
  await client.moreFrames(30);
  await assertAnswersTouches(server, client);
  const gaps = client.frames.slice(1).map(({ time }, at) => time - client.frames[at].time);
  assert.ok(!client.closed && gaps.every((gap) => gap > 0 && gap < 60), `${gaps}`);
});

test("with a full disk the show goes on, says so once, and saves when it can", async (t) => {
  const state = scratchFolder();
  const server = await serve(t, [sphereShow({ damping: 0 }), "--state", state]);
  const saved = () => readFileSync(join(state, "state.json"), "utf8");
  await until("the first save", () => existsSync(join(state, "state.json")));
  const limitFiles = (size) =>
    execFileSync("prlimit", [`--pid=${server.child.pid}`, `--fsize=${size}:`]);
  const client = await Client.connect(t, server);
  await assertAnswersTouches(server, client);
  limitFiles(10);
  const before = saved();
  await server.send({ type: "set", path: "ripples.speed", value: 0.375 });
  await until("the report", () => server.stderr.includes("The show goes on"));
  await client.moreFrames(45);
  assert.equal(saved(), before);
  limitFiles("unlimited");
  await until("the save", () => saved().includes("0.375"));
  assert.equal(server.stderr.match(/The show goes on/g).length, 1);
});

test("a recording leaves the last of the disk to the show's state", async (t) => {
  const path = join(scratchFolder(), "show.fieldcast");
  const server = await serveWithFaults(t, ["--record", path]);
  const client = await Client.connect(t, server);
  const order = server.cause("cramped");
  await until("the report", () => server.stderr.includes("cannot record: No space left"));
  const { size } = statSync(path);
  await client.moreFrames(10);
  assert.equal(statSync(path).size, size);
  rmSync(order);
  await until("more frames", () => statSync(path).size > size);
});
