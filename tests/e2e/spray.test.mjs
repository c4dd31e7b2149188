// The painting on a running server: its stream, and its life across loads and restarts.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  readNpy,
  run,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "../support/fieldcast.mjs";

const SIDE = 256;

function wallShow() {
  const scene = (spray) => ({
    objects: { wall: { shape: "plane", size: 2, rotation: [90, 0, 0] } },
    simulations: { s: { type: "spray", on: "wall", resolution: SIDE, ...spray } },
  });
  const scenes = { yard: scene({}), broken: scene({ stencils: scratchFile("bad.png", "text") }) };
  return scratchFile("show.json", { version: 1, start: "yard", scenes });
}

function spray(x, color) {
  return { type: "spray", ray: { origin: [x, 0, 2], direction: [0, 0, -1] }, color, flow: 1 };
}

/** The wall keeps its own coordinates, so x runs along the picture's middle row. */
function colorAt(bytes, side, x) {
  const at = 4 * ((side / 2) * side + Math.floor(((x + 1) / 2) * side));
  return Buffer.from(bytes.subarray(at, at + 4)).toString("hex");
}

function shows(client, x, color) {
  return until(`${color} at ${x}`, () => {
    const channel = client.decoder && client.channel("s.paint");
    return channel && colorAt(channel.now, channel.format.columns, x) === color;
  });
}

test("simulate writes a colour for each point", async () => {
  const out = scratchFolder();
  const events = scratchFile("events.jsonl", JSON.stringify({ tick: 0, ...spray(0.5, "#ff8000") }));
  const result = await run(["simulate", wallShow(), "--ticks=1", "--events", events, "--out", out]);
  assert.equal(result.status, 0, result.stderr);
  const points = readNpy(join(out, "static/s.points.npy"));
  const paint = readNpy(join(out, "000001/s.paint.npy"));
  assert.deepEqual(points.shape, [SIDE * SIDE, 3]);
  assert.deepEqual(paint.shape, [SIDE * SIDE, 4]);
  for (let i = 0; i < SIDE * SIDE; i++) {
    const off = Math.hypot(points.values[3 * i] - 0.5, points.values[3 * i + 1]);
    const color = [...paint.values.subarray(4 * i, 4 * i + 4)];
    if (off < 0.04) assert.deepEqual(color, [1, Math.fround(128 / 255), 0, 1]);
    if (off > 0.175) assert.deepEqual(color, [0, 0, 0, 0]);
  }
});

test("only changed tiles travel, a late joiner gets all, and undo is personal", async (t) => {
  const server = await serve(t, [wallShow()]);
  const first = await Client.connect(t, server, { token: GUEST });
  await first.moreFrames(3);
  const sent = [];
  first.on("frame", () => {
    const { changed, changedCount } = first.channel("s.paint");
    sent.push(...changed.subarray(0, changedCount));
  });
  first.send(spray(-0.5, "#ff0000"));
  await shows(first, -0.5, "ff0000ff");
  await first.moreFrames(10);
  assert.deepEqual(
    sent.sort((a, b) => a - b),
    [25, 26, 33, 34],
  );

  const late = await Client.connect(t, server, { token: GUEST });
  await shows(late, -0.5, "ff0000ff");
  assert.deepEqual(late.channel("s.paint").now, first.channel("s.paint").now);
  late.send(spray(0.5, "#0000ff"));
  await shows(first, 0.5, "0000ffff");
  first.send({ type: "undo" });
  await shows(late, -0.5, "00000000");
  await shows(late, 0.5, "0000ffff");
});

test("the painting outlasts a bad stencil, a new resolution and a kill", async (t) => {
  const state = scratchFolder();
  const args = [wallShow(), "--state", state];
  const server = await serve(t, args);
  const client = await Client.connect(t, server, { token: OPERATOR });
  await server.send(spray(-0.5, "#ff0000"));
  await server.send({ type: "scene", name: "broken" });
  await client.message("problem", ({ message }) => /bad\.png: it is not a PNG/.test(message));
  await server.send([{ type: "set", path: "s.resolution", value: 128 }, spray(0, "#00ff00")]);
  await until(
    "the new scene",
    () => client.decoder && client.channel("s.paint").count === 128 ** 2,
  );
  await server.send(spray(0.5, "#0000ff"));
  const file = join(state, "paintings/yard/s/painting.png");
  await until("a save", () => {
    const png = existsSync(file) && PNG.sync.read(readFileSync(file));
    return png && colorAt(png.data, png.width, 0.5) === "0000ffff";
  });
  await server.kill();

  const again = await Client.connect(t, await serve(t, args));
  await shows(again, -0.5, "ff0000ff");
  await shows(again, 0, "00ff00ff");
  await shows(again, 0.5, "0000ffff");
});

test("a folder that cannot be written is one line in the log", async (t) => {
  const state = scratchFolder();
  writeFileSync(join(state, "paintings"), "a file in the folder's way");
  const server = await serve(t, [wallShow(), "--state", state]);
  const client = await Client.connect(t, server);
  await server.send(spray(-0.5, "#ff0000"));
  await until("the complaint", () => server.stderr.includes("not being saved"));
  await server.send(spray(0.5, "#0000ff"));
  await shows(client, 0.5, "0000ffff");
  await server.stop();
  assert.equal(server.stderr.match(/not being saved/g).length, 1);
});
