import assert from "node:assert/strict";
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
