import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { fetchAssets } from "../../web_client/stream/assets.ts";
import { readBody } from "../../web_client/stream/sketches.ts";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  readNpy,
  run,
  runJson,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "../support/fieldcast.mjs";
import { startEdge, startNats } from "../support/nats.mjs";
import { fishSketch } from "../support/sketches.mjs";

const TANK = { simulations: { school: { type: "boids", count: 16, shell: 0.9, sketches: true } } };
const tankShow = () => scratchFile("show.json", { scenes: { tank: TANK, other: TANK } });
const idsIn = ({ sketches }) => sketches.map(({ id }) => id).join();

/** Waits until just these are listed and swim, and returns their bodies. */
async function swimming(client, ids) {
  const listed = () => client.messages.findLast(({ type }) => type === "sketches");
  const moving = () =>
    client.frames.length ? client.values("school.sketch_ids").filter(Boolean) : [];
  await until(
    `sketches ${ids}`,
    () =>
      listed() &&
      idsIn(listed()) === ids.join() &&
      moving().toSorted().join() === ids.toSorted().join(),
  );
  const { sketches } = listed();
  const assets = await fetchAssets(
    { objects: sketches, layers: [], channels: [] },
    client.server.url,
    "",
  );
  return sketches.map(({ body }) => readBody(assets.get(body.asset)));
}

test("sketches come by every route, wait unseen, show on edges and in recordings, and outlast a crash", async (t) => {
  const [nats, state] = [await startNats(t), scratchFolder()];
  const recording = join(scratchFolder(), "show.fieldcast");
  const show = [tankShow(), "--state", state];
  const server = await serve(t, [...show, "--nats", nats.url, "--record", recording]);
  const edge = await startEdge(t, nats.url);
  const [guest, farGuest, projector, operator] = await Promise.all([
    Client.connect(t, server, { token: GUEST }),
    Client.connect(t, edge, { token: GUEST }),
    Client.connect(t, server, {
      token: await server.projectorToken(),
      hello: { kind: "projector" },
    }),
    Client.connect(t, edge, { token: OPERATOR }),
  ]);
  assert.equal((await projector.ask(fishSketch())).code, "forbidden");
  assert.match((await farGuest.ask({ type: "sketch", outline: [[1, 1]] })).message, /only a dot/);
  assert.equal((await guest.ask(fishSketch(1, "#010203"))).type, "ok");
  assert.equal((await farGuest.ask(fishSketch(2))).type, "ok");
  assert.equal(
    (await server.request("api/events", { token: GUEST, body: fishSketch(3) })).status,
    200,
  );
  const bodies = await swimming(guest, [1, 2, 3]);
  assert.deepEqual([...bodies[0].colors.subarray(0, 4)], [1, 2, 3, 0]);
  assert.deepEqual(await swimming(farGuest, [1, 2, 3]), bodies);

  assert.equal((await guest.ask({ type: "sketch_approval" })).code, "forbidden");
  await operator.ask({ type: "sketch_approval" });
  for (const number of [4, 5]) await guest.ask(fishSketch(number));
  const waiting = await operator.message("waiting_sketches", (notice) => idsIn(notice) === "4,5");
  assert.equal((await guest.ask({ type: "approve_sketch", sketch: 4 })).code, "forbidden");
  await operator.ask({ type: "approve_sketch", sketch: 4 });
  await operator.ask({ type: "remove_sketch", sketch: 2 });
  await operator.ask({ type: "scene", name: "other", fade: 0 });
  await until("the other scene", () => farGuest.frames.at(-1).epoch > farGuest.frames[0].epoch);
  const kept = await swimming(farGuest, [1, 3, 4]);
  const secret = waiting.sketches[1].body.asset;
  for (const client of [guest, farGuest, projector])
    assert.ok(!JSON.stringify(client.messages).includes(secret));
  assert.equal(
    (
      await server.request(
        `assets/${(await guest.message("sketches", (notice) => idsIn(notice) === "1,2,3")).sketches[1].body.asset}`,
      )
    ).status,
    404,
  );
  await server.send({ type: "lock" });
  assert.equal((await guest.ask(fishSketch())).code, "locked");

  const files = () => readdirSync(join(state, "sketches")).sort().join();
  await until("the files", () => files() === "1.json,3.json,4.json,5.json,rules.json");
  await until("the approval", () => JSON.parse(readFileSync(join(state, "sketches/4.json"))).turn);
  await until("the recording", () =>
    readFileSync(recording).subarray(0, -4096).includes('"name":"other"'),
  );
  await server.kill();
  assert.ok(!readFileSync(recording).includes(secret));
  const replay = await serve(t, [recording], { command: "replay" });
  assert.deepEqual(await swimming(await Client.connect(t, replay), [1, 3, 4]), kept);

  const again = await serve(t, show);
  const visitor = await Client.connect(t, again);
  assert.deepEqual(await swimming(visitor, [1, 3, 4]), kept);
  assert.deepEqual((await again.state()).sketches, {
    approval: true,
    limit: 100,
    shown: [1, 3, 4],
    waiting: [5],
  });
  await again.send([
    { type: "sketch_limit", limit: 3 },
    { type: "approve_sketch", sketch: 5 },
  ]);
  await visitor.message("sketches", (notice) => idsIn(notice) === "3,4,5");
  await again.send({ type: "clear_sketches" });
  await again.stop();
  assert.equal(files(), "rules.json");
});

test("a file of events brings sketches, and names the line of one that is refused", async () => {
  const lines = (...events) =>
    scratchFile("events.jsonl", events.map((event) => JSON.stringify(event)).join("\n"));
  const out = scratchFolder();
  const simulate = ["simulate", tankShow(), "--ticks", "3", "--events"];
  await runJson([...simulate, lines({ tick: 1, ...fishSketch(), facing: "left" }), "--out", out]);
  const last = (name) =>
    readdirSync(out, { recursive: true })
      .filter((file) => file.includes(name))
      .sort()
      .at(-1);
  const slot = readNpy(join(out, last("sketch_ids"))).values.indexOf(1);
  assert.equal(Math.round(readNpy(join(out, last("sketches"))).values[12 * slot + 4]), -1);
  const refused = await run([
    ...simulate,
    lines(
      { tick: 0, ...fishSketch() },
      {
        tick: 1,
        type: "sketch",
        outline: [
          [0, 0],
          [1, 1],
        ],
      },
    ),
  ]);
  assert.match(refused.stderr, /events\.jsonl:2: sketch\.outline: that is only a straight line/);
});

test("inflate writes a closed model with its colours, and never over the drawing", async () => {
  const png = new PNG({ width: 120, height: 90 });
  for (let at = 0; at < 120 * 90; at++) {
    const inside = Math.hypot((at % 120) - 60, 2 * (at / 120 - 45)) < 50;
    png.data.set(inside ? [200, 30, 30, 255] : [255, 255, 255, 255], 4 * at);
  }
  const drawing = scratchFile("my_fish-colors.png", PNG.sync.write(png));
  const beside = (name) => join(dirname(drawing), name);
  const { size } = await runJson(["inflate", drawing, "--out", beside("red fish.obj")]);
  assert.ok(size[0] === 1 && Math.abs(size[1] - 0.5) < 0.03, `${size}`);
  const { closed, genus, textured } = await runJson(["check", beside("red fish.obj")]);
  assert.deepEqual({ closed, genus, textured }, { closed: true, genus: 0, textured: true });
  for (const [args, status, words] of [
    [[drawing, "--out", beside("my fish.obj")], 2, /written over the drawing/],
    [[drawing, "--out", beside("fish.stl")], 2, /ends in \.obj/],
    [[drawing], 2, /needs --out/],
    [[beside("red_fish.mtl"), "--out", beside("a.obj")], 1, /red_fish\.mtl: it is not a PNG/],
  ]) {
    const result = await run(["inflate", ...args]);
    assert.equal(result.status, status);
    assert.match(result.stderr, words);
  }
});
