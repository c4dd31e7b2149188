import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { assertSameBits } from "../support/digests.mjs";
import {
  GUEST,
  ROOT,
  run,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1], radius: 0.15, strength: 0.05 };
const FIXTURE = join(ROOT, "tests/fixtures/recording/version-1.fieldcast");

function replay(t, ...args) {
  return serve(t, args, { command: "replay", env: { __EGL_VENDOR_LIBRARY_DIRS: "/nonexistent" } });
}

/** Where each frame ends and its tick, read as docs/programming/recordings.md specifies. */
function framesIn(file) {
  const frames = [];
  for (let at = 16; at < file.length; at += 16 + file.readUInt32LE(at + 4)) {
    if (file.readUInt32LE(at) === 5)
      frames.push({
        end: at + 16 + file.readUInt32LE(at + 4),
        tick: file.readUInt32LE(at + 16 + 24),
      });
  }
  return frames;
}

async function lastTick(t, path) {
  const player = await replay(t, path);
  await until("the end", async () => (await player.state()).paused);
  return (await player.state()).tick;
}

test("a recording plays the same bits with no GPU, through a scene change, and loops and seeks", async (t) => {
  const path = join(scratchFolder(), "soirée 1.fieldcast");
  const live = await serve(t, [sphereShow({ damping: 0 }), "--record", path]);
  const witness = await Client.connect(t, live);
  await live.send(TOUCH);
  await witness.moreFrames(60);
  await live.send([
    { type: "scene", name: "lake", fade: 0 },
    { type: "set", path: "ripples.speed", value: 2 },
  ]);
  await until("the lake", async () => (await live.state()).scene === "lake");
  await live.send(TOUCH);
  await witness.moreFrames(60);
  await live.stop();

  const player = await replay(t, path, "--loop");
  const viewer = await Client.connect(t, player, { token: GUEST });
  await until("a second round", () =>
    viewer.frames.some(({ tick }, at, all) => at && tick < all[at - 1].tick),
  );
  assertSameBits(viewer, witness, 30);
  assert.ok(viewer.frames.every(({ time }, at, all) => !at || time > all[at - 1].time));
  assert.equal((await viewer.ask(TOUCH)).code, "unsupported");

  const { duration } = await player.state();
  await player.send([{ type: "pause" }, { type: "seek", time: duration - 0.1 }]);
  const state = await until("the seek", async () => {
    const now = await player.state();
    return Math.abs(now.position - duration + 0.1) < 0.05 && now.scene === "lake" && now;
  });
  assert.equal(state.params["ripples.speed"], 2);
  await until("its frame", async () => viewer.frames.at(-1).tick === (await player.state()).tick);
  assertSameBits(viewer, witness, 30);
});

test("a recording of version 1 plays, and one cut off plays up to its last whole frame", async (t) => {
  const whole = readFileSync(FIXTURE);
  const frames = framesIn(whole);
  const player = await replay(t, FIXTURE);
  await until("the end", async () => (await player.state()).paused);
  const viewer = await Client.connect(t, player);
  await viewer.moreFrames(1);
  const expected = JSON.parse(readFileSync(FIXTURE.replace(".fieldcast", ".json")));
  assert.deepEqual(
    { tick: viewer.frames[0].tick, samples: [...viewer.channel("ripples.height").now] },
    expected,
  );

  const { end, tick } = frames.at(-5);
  for (const cut of [
    whole.subarray(0, end + 7),
    whole.subarray(0, frames.at(-4).end - 1),
    Buffer.from(whole).fill(0, end + 30),
  ]) {
    assert.equal(await lastTick(t, scratchFile("cut.fieldcast", cut)), tick);
  }
  const early = await run([
    "replay",
    scratchFile("early.fieldcast", whole.subarray(0, frames[0].end - 1)),
    "--listen",
    "127.0.0.1:0",
  ]);
  assert.match(early.stderr, /early.fieldcast: it ends before its first whole frame/);
});

test("--record adds to a cut recording, and will not overwrite another file", async (t) => {
  const cut = readFileSync(FIXTURE).subarray(0, -9);
  const path = scratchFile("again.fieldcast", cut);
  const live = await serve(t, [sphereShow(), "--record", path]);
  await (await Client.connect(t, live)).moreFrames(10);
  await live.stop();
  const kept = framesIn(readFileSync(FIXTURE)).at(-2).end;
  assert.deepEqual(readFileSync(path).subarray(0, kept), cut.subarray(0, kept));
  assert.equal(await lastTick(t, path), framesIn(readFileSync(path)).at(-1).tick);

  const notes = scratchFile("notes.txt", "The only copy of my notes.");
  const refused = await run([sphereShow(), "--record", notes, "--listen", "127.0.0.1:0"]);
  assert.match(
    refused.stderr,
    /will not overwrite it: .*notes.txt: this is not a Fieldcast recording/,
  );
  assert.deepEqual(
    [refused.status, readFileSync(notes, "utf8")],
    [1, "The only copy of my notes."],
  );
});

test("damage costs only its own chapter, also when more is recorded", async (t) => {
  const whole = readFileSync(FIXTURE);
  const frames = framesIn(whole);
  // In a record's kind, in its size and in its data.
  for (const at of [3, 5, 90].map((offset) => frames[2].end + offset)) {
    const damaged = Buffer.concat([whole, whole.subarray(16)]);
    damaged[at] ^= 0x10;
    const path = scratchFile("damaged.fieldcast", damaged);
    assert.equal(await lastTick(t, path), frames.at(-1).tick);
    const live = await serve(t, [sphereShow(), "--record", path]);
    await until("more frames", () => statSync(path).size > damaged.length);
    await live.stop();
    assert.deepEqual(readFileSync(path).subarray(0, damaged.length), damaged);
  }
});

test("a recording that a power cut left blank does not stop the show", async (t) => {
  const path = scratchFile("blank.fieldcast", new Uint8Array(5000));
  const live = await serve(t, [sphereShow(), "--record", path]);
  await until("a recording", () => readFileSync(path).includes("FIELDCAST"));
  assert.equal(statSync(live.stderr.match(/is kept as (.*), and a new/)[1]).size, 5000);
});

test("a recording with a long unreadable end is kept whole, and the show starts a new one", async (t) => {
  const path = scratchFile("long.fieldcast", readFileSync(FIXTURE));
  truncateSync(path, 80e6);
  const live = await serve(t, [sphereShow(), "--record", path]);
  const [, kept] = await until("the report", () => live.stderr.match(/is kept as (.*), and a new/));
  await (await Client.connect(t, live)).moreFrames(10);
  await live.stop();
  assert.equal(statSync(kept).size, 80e6);
  assert.equal(await lastTick(t, kept), framesIn(readFileSync(FIXTURE)).at(-1).tick);
  assert.equal(await lastTick(t, path), framesIn(readFileSync(path)).at(-1).tick);
});

test("when there is no more room it says so once, the show goes on, and recording resumes", async (t) => {
  const path = join(scratchFolder(), "full.fieldcast");
  const live = await serve(t, [sphereShow({ damping: 0 }), "--record", path]);
  const viewer = await Client.connect(t, live);
  await live.send(TOUCH);
  await viewer.moreFrames(10);
  const limitFiles = (size) =>
    execFileSync("prlimit", [`--pid=${live.child.pid}`, `--fsize=${size}:`]);
  limitFiles(statSync(path).size + 5000);
  await until("the report", () => live.stderr.includes("cannot record"));
  await viewer.moreFrames(20);
  const before = framesIn(readFileSync(path));
  assert.equal(before.at(-1).end, statSync(path).size);
  limitFiles("unlimited");
  await until("more frames", () => statSync(path).size > before.at(-1).end + 5000);
  assert.equal(live.stderr.match(/cannot record/g).length, 1);
});
