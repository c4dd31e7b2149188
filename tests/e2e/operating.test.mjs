import assert from "node:assert/strict";
import { readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  ROOT,
  run,
  scratchFile,
  scratchFolder,
  serve,
  sleep,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1], radius: 0.15, strength: 0.05 };
const set = (path, value, more = {}) => ({ type: "set", path, value, ...more });
const speed = async (server) => (await server.state()).params["ripples.speed"];
const sceneIs = (server, name) =>
  until(`scene ${name}`, async () => (await server.state()).scene === name);
const moves = (client) =>
  client.frames.length && client.values("ripples.height").some((height) => height !== 0);
const stored = (state) => JSON.parse(readFileSync(join(state, "state.json"))).shows.show;

test("presets fade, a blackout darkens, and a lock keeps guests out", async (t) => {
  const server = await serve(t, [
    sphereShow({}, { presets: { fast: { values: { "ripples.speed": 2.5 }, fade: 100 } } }),
  ]);
  const guest = await Client.connect(t, server, { token: GUEST });
  await server.send([
    { type: "save_preset", name: "<b>calm</b>" },
    { type: "preset", name: "fast" },
  ]);
  const start = await server.state();
  await guest.moreFrames(20);
  const later = await server.state();
  const gained = later.params["ripples.speed"] - start.params["ripples.speed"];
  assert.ok(Math.abs(gained - (2 * (later.tick - start.tick)) / 6000) < 1e-9 && gained > 0);
  await server.send({ type: "preset", name: "<b>calm</b>" });
  assert.equal(await speed(server), 0.5);
  assert.match(
    (
      await server.request("api/events", {
        token: OPERATOR,
        body: { type: "preset", name: "fats" },
      })
    ).message,
    /did you mean "fast"/,
  );

  await server.send([{ type: "blackout" }, { type: "lock" }]);
  await until("darkness", () => guest.frames.at(-1).brightness === 0);
  assert.equal((await guest.ask(TOUCH)).code, "locked");
  await server.send([
    { type: "blackout", on: false, fade: 0 },
    { type: "lock", on: false },
  ]);
  assert.equal((await guest.ask(TOUCH)).type, "ok");
  await until("light and a ripple", () => guest.frames.at(-1).brightness === 1 && moves(guest));
  assert.ok(
    !guest.messages.some(({ type }) => ["controls", "invitation", "poster"].includes(type)),
  );
});

test("the playlist goes round by itself, and attract mode plays when nobody does", async (t) => {
  const playlist = [
    { scene: "lake", duration: 0.5, fade: 0 },
    { preset: "slow", duration: 0.5, fade: 0.2 },
  ];
  const presets = { slow: { scene: "pond", values: { "ripples.speed": 0.1 } } };
  const server = await serve(t, [
    sphereShow({}, { playlist, presets, attract: { after: 0.2, every: 0.2 } }),
  ]);
  const client = await Client.connect(t, server);
  await until(
    "two rounds",
    () => client.messages.filter(({ type }) => type === "scene").length >= 4,
  );
  const scenes = client.messages.filter(({ type }) => type === "scene");
  assert.ok(scenes.every(({ name }, at) => !at || name !== scenes[at - 1].name));
  assert.ok(
    scenes.every(({ name, params }) => params["ripples.speed"] === (name === "pond" ? 0.1 : 0.5)),
  );
  await server.send({ type: "playlist", on: false });
  await until("a made-up touch", () => moves(client));
});

test("scene, changes and presets outlast a restart, and flags win without being stored", async (t) => {
  const [show, state] = [sphereShow(), scratchFolder()];
  const start = (...args) => serve(t, [show, "--state", state, ...args]);
  let server = await start();
  await server.send([
    { type: "scene", name: "lake", fade: 0 },
    set("ripples.speed", 3, { fade: 1000 }),
    { type: "save_preset", name: "é" },
  ]);
  await sceneIs(server, "lake");
  await server.stop();

  server = await start("--set", "ripples.speed=7", "--scene", "pond");
  assert.deepEqual([(await server.state()).scene, await speed(server)], ["pond", 7]);
  await server.send({ type: "scene", name: "lake", fade: 0 });
  await sceneIs(server, "lake");
  assert.equal(await speed(server), 7);
  await server.stop();

  server = await start();
  assert.deepEqual([(await server.state()).scene, await speed(server)], ["lake", 3]);
  await server.send({ type: "revert" });
  assert.equal(await speed(server), 0.5);
  await server.send({ type: "preset", name: "é" });
});

test("a state of version 1 opens, and one that cannot be read is set aside", async (t) => {
  const fixture = readFileSync(join(ROOT, "tests/fixtures/state/state-v1.json"), "utf8");
  const state = dirname(scratchFile("state.json", fixture));
  const server = await serve(t, [sphereShow(), "--state", state]);
  const { scene, locked, params } = await server.state();
  assert.deepEqual([scene, locked, params["ripples.speed"]], ["lake", true, 1.25]);
  await server.send({ type: "preset", name: "storm", fade: 0 });
  assert.equal(await speed(server), 4);
  await server.stop();
  assert.deepEqual(stored(state).changes.gone, JSON.parse(fixture).shows.show.changes.gone);

  for (const [number, text] of [
    '{"version": 1, "shows": {"sh',
    '{"version": 2, "shows": {}}',
  ].entries()) {
    writeFileSync(join(state, "state.json"), text);
    const fresh = await serve(t, [sphereShow(), "--state", state]);
    assert.match(fresh.stderr, /state.json.*set aside/);
    assert.equal(readFileSync(join(state, `state.json.unreadable-${number + 1}`), "utf8"), text);
    await fresh.stop();
  }
});

test("killing the server while it saves leaves the old state or the new one, whole", async (t) => {
  const [show, state] = [sphereShow(), scratchFolder()];

  for (let round = 1; round <= 4; round++) {
    const server = await serve(t, [show, "--state", state]);
    const before = (await server.state()).params;
    assert.equal(before["ripples.relief"] === round - 1, before["ripples.glow"] === round - 1);
    assert.doesNotMatch(server.stderr, /set aside/);
    await until("the first save", () => readdirSync(state).includes("state.json"));
    await sleep(300);
    // As the draft appears, as it is written, or as it takes the old file's place.
    let changes = 0;
    const watcher = watch(state, () => ++changes === Math.min(round, 3) && server.kill());
    await server.request("api/events", {
      token: OPERATOR,
      body: [set("ripples.relief", round), set("ripples.glow", round)],
    });
    await server.ended;
    watcher.close();
    const { pond = {} } = stored(state).changes;
    assert.equal(pond["ripples.relief"]?.value, pond["ripples.glow"]?.value);
  }
});

test("a saved edit takes effect, and a broken one leaves the show running and tells the operator", async (t) => {
  const model = readFileSync(join(ROOT, "tests/fixtures/shows/tetrahedron.obj"), "utf8");
  const modelPath = scratchFile("thing.obj", model);
  const showWith = (wave) =>
    JSON.stringify({
      scenes: {
        pond: {
          objects: { thing: { model: "thing.obj" } },
          simulations: { ripples: { type: "wave", on: "thing", resolution: 4, ...wave } },
        },
      },
    });
  const show = scratchFile("show.json", showWith({ speed: 1 }), dirname(modelPath));
  const server = await serve(t, [show]);
  const operator = await Client.connect(t, server, { token: OPERATOR });
  const problemIs = (pattern) =>
    until(`the problem ${pattern}`, () =>
      pattern.test(operator.messages.findLast(({ type }) => type === "problem")?.message),
    );
  await server.send([set("ripples.speed", 2), set("ripples.damping", 9)]);
  await operator.moreFrames(1);

  writeFileSync(show, showWith({ speed: 3 }));
  await until("the edit", async () => (await speed(server)) === 3);
  assert.equal((await server.state()).params["ripples.damping"], 9);
  writeFileSync(show, showWith({ sped: 4 }));
  await problemIs(/show.json:1: .*did you mean "speed"/);
  assert.match(server.stderr, /error: .*did you mean "speed"/);
  writeFileSync(show, showWith({ speed: 3 }));
  await problemIs(/^$/);
  writeFileSync(modelPath, "v 0 0 0\n");
  await problemIs(/thing.obj/);
  await server.send(set("ripples.speed", 5));
  await operator.moreFrames(5);
  assert.deepEqual([await speed(server), operator.frames.at(-1).epoch], [5, 1]);

  writeFileSync(modelPath, model.replace("f 2 3 4\n", ""));
  await until("the new model", () => operator.frames.at(-1).epoch > 1);
  assert.equal(await speed(server), 5);
});

test("a new guest token ends the old one, and the code on the wall goes only to projectors", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const connect = (options) => Client.connect(t, server, { watches: false, ...options });
  const [operator, guest, viewer] = [
    await connect({ token: OPERATOR }),
    await connect({ token: GUEST }),
    await connect({}),
  ];
  const wall = await connect({
    token: await server.projectorToken(),
    hello: { kind: "projector", name: "front" },
  });
  assert.equal((await guest.ask({ type: "new_guest_token" })).code, "forbidden");
  await operator.ask({ type: "invite", projector: "front", base: "https://art.example/a/" });
  await operator.ask({ type: "new_guest_token" });
  const { link, code } = await operator.message(
    "invitation",
    (message) => !message.link.includes(GUEST),
  );
  const [, token] = link.match(/^https:\/\/art.example\/a\/control#token=(.+)$/);
  await wall.message("poster", (poster) => String(poster.code) === String(code));
  await until("the old guest to be sent away", () => guest.closed);
  const statusOf = async (given) =>
    (await server.request("api/events", { token: given, body: TOUCH })).status;
  assert.deepEqual([await statusOf(GUEST), await statusOf(token)], [401, 200]);
  assert.ok(!viewer.messages.some(({ type }) => type === "poster"));
});

test("a wrong playlist or preset is named with its line", async () => {
  const cases = [
    [{ playlist: [{ scene: "pnod" }] }, /playlist\[0\].scene: .*did you mean "pond"/],
    [{ playlist: [{ scene: "pond", duration: 0 }] }, /playlist\[0\].duration: expected a number/],
    [
      { presets: { a: { values: { "ripples.sped": 1 } } } },
      /presets.a.values.ripples.sped: .*did you mean "speed"/,
    ],
    [{ tuio: { table: "flor" } }, /tuio.table: .*floor/],
  ];
  for (const [extra, pattern] of cases)
    assert.match((await run(["check", sphereShow({}, extra)])).stderr, pattern);
});

test("--model starts with a scene that shows it, whichever one is stored", async (t) => {
  const show = sphereShow(
    {},
    { scenes: { first: { objects: { a: { shape: "box" } } }, bare: {} } },
  );
  const state = dirname(
    scratchFile("state.json", {
      version: 1,
      shows: { show: { scene: "bare", changes: {}, presets: {} } },
    }),
  );
  const server = await serve(t, [
    show,
    "--state",
    state,
    "--model",
    join(ROOT, "tests/fixtures/shows/tetrahedron.obj"),
  ]);
  assert.equal((await server.state()).scene, "first");
});
