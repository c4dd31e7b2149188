// The set-up's side of the server: the stored room, and the numbers that projectors' pages show.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  ROOT,
  runJson,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "../support/fieldcast.mjs";
import { assertNear } from "../support/room.mjs";
import { planOf } from "../support/sensor_setup.mjs";

const plainShow = (extra = {}) => scratchFile("show.json", { scenes: { empty: {} }, ...extra });
const fixture = (name) => readFileSync(join(ROOT, "tests/fixtures/state", name), "utf8");
const operatorOf = (t, server) => Client.connect(t, server, { token: OPERATOR, watches: false });
const edit = (operator, changes) => operator.ask({ type: "edit_room", changes });
const place = (operator, number, projector) =>
  operator.ask({ type: "place_number", number, projector });

/** Has the page's `number` and `name`, or the `code` with which it was refused. */
async function computer(t, server, letter, { hello = {}, ...options } = {}) {
  const client = await Client.connect(t, server, {
    hello: { kind: "projector", numbered: true, key: `the-key-of-computer-${letter}`, ...hello },
    decodes: false,
    ...options,
  });
  const answer = await until("a number", () =>
    client.messages.find(({ type }) => type === "number" || type === "error"),
  );
  return Object.assign(client, {
    number: answer.number,
    name: answer.projector,
    code: answer.code,
  });
}

test("numbers are placed, swapped, replaced and removed, and outlast a power cut", async (t) => {
  const args = [plainShow(), "--state", scratchFolder()];
  let server = await serve(t, args);
  await until("the way to the set-up", () => server.stdout.includes(`/setup#token=${OPERATOR}\n`));
  const operator = await operatorOf(t, server);
  const [a, b, c] = [
    await computer(t, server, "a"),
    await computer(t, server, "b"),
    await computer(t, server, "c"),
  ];
  assert.deepEqual([a.number, b.number, c.number, a.name], [1, 2, 3, ""]);
  const becomes = (client, name) =>
    until(
      `${client.number} as ${name}`,
      () => client.messages.findLast(({ type }) => type === "number").projector === name,
    );

  const projectors = { north: { wall: "front" }, south: { wall: "back" } };
  assert.equal((await edit(operator, { size: [6, 3, 5], projectors })).type, "ok");
  assert.equal((await place(operator, 1, "front")).code, "unknown_name");
  assert.equal((await place(operator, 9, "north")).code, "unknown_name");
  assert.equal((await place(operator, 1.5, "north")).code, "bad_value");
  await place(operator, 1, "north");
  await place(operator, 2, "south");
  await becomes(a, "north");
  assert.deepEqual((await a.message("room")).size, [6, 3, 5]);
  await a.message("poster"); // only trusted projectors get it
  await a.moreFrames(2);
  await operator.message("sync", (sync) => sync.projectors.toSorted().join() === "north,south");
  assert.deepEqual(
    c.messages.map(({ type }) => type),
    ["welcome", "number"],
    "one that waits is sent nothing",
  );

  await place(operator, 1, "south");
  await Promise.all([becomes(a, "south"), becomes(b, "north")]);
  await place(operator, 3, "north");
  await until("the replaced one to go", () => b.closed);
  const replaced = await computer(t, server, "b");
  assert.deepEqual([replaced.number, replaced.name], [2, ""]);
  await server.kill();

  server = await serve(t, args);
  const again = await computer(t, server, "a");
  assert.deepEqual(
    [again.number, again.name, (await again.message("welcome")).trusted],
    [1, "south", true],
  );
  assert.deepEqual((await again.message("room")).size, [6, 3, 5]);
  assert.doesNotMatch(server.stdout, /setup#/);
  await server.send({ type: "place_number", number: 3 });
  assert.equal((await computer(t, server, "c")).name, "", "it was removed while it was away");

  const listed = await operatorOf(t, server);
  const fresh = await computer(t, server, "d");
  await place(listed, fresh.number, "north");
  for (const [page, letter, which, left] of [
    [again, "a", { client: (await again.message("welcome")).id }, 1],
    [fresh, "d", {}, 0],
  ]) {
    listed.messages.length = 0;
    assert.equal((await listed.ask({ type: "trust", on: false, ...which })).type, "ok");
    await until("the page to go", () => page.closed);
    await listed.message("set_up", ({ numbers }) => numbers.length === left);
    assert.equal((await computer(t, server, letter)).name, "", "it is no longer trusted");
  }
});

test("strangers neither pose as a projector nor take its place or a guest's", async (t) => {
  const server = await serve(t, [plainShow(), "--max-clients", "2", "--max-per-address", "20"]);
  const wall = await computer(t, server, "a");
  await server.send({ type: "place_number", number: wall.number, projector: "front" });
  wall.close();

  const poser = await computer(t, server, "x", {
    hello: { name: "front", number: 1 },
    token: GUEST,
  });
  assert.deepEqual(
    [poser.number, poser.name, (await poser.message("welcome")).trusted],
    [2, "", false],
  );
  assert.equal((await place(poser, 2, "front")).code, "forbidden");
  assert.equal((await edit(poser, { size: [1, 1, 1] })).code, "forbidden");
  assert.equal((await server.request("api/room.json", { token: GUEST })).status, 403);
  assert.equal((await computer(t, server, "y", { hello: { key: "short" } })).code, "missing_field");

  const crowd = await Promise.all(
    Array.from({ length: 17 }, (_, index) => computer(t, server, `s${index}`)),
  );
  assert.equal(
    crowd.filter(({ code }) => code === "busy").length,
    2,
    "an address may have 16 waiting",
  );
  for (let guests = 0; guests < 2; guests++)
    await (await Client.connect(t, server, { token: GUEST, watches: false })).message("welcome");
  assert.equal((await computer(t, server, "a")).name, "front");
  const invited = await computer(t, server, "b", { token: await server.projectorToken() });
  assert.ok(invited.number > 2, "the projectors' link always gets a number");
});

test("edits keep what was written by hand, and a refused one changes nothing", async (t) => {
  const state = scratchFolder();
  const byHand = `\ufeff{ // measured on Monday\r\n"size": [8, 3, 6], "eye": [1, 1.5, 0],
    "sensors": {"door": {"type": "rplidar", "device": "no-such-device"}},
    "projectors": {"front": {"wall": "front", "stereo": "top-bottom"}}}`;
  const path = scratchFile("room.json", byHand, state);
  const server = await serve(t, [plainShow({ tuio: { table: "front" } }), "--state", state]);
  const operator = await operatorOf(t, server);
  await edit(operator, { size: [9, 3, 6] });
  await edit(operator, { projectors: { front: { up: [0.2, 1] }, table: { wall: "floor" } } });
  const text = readFileSync(path, "utf8");
  assert.deepEqual(JSON.parse(text), {
    size: [9, 3, 6],
    eye: [1, 1.5, 0],
    sensors: { door: { type: "rplidar", device: "no-such-device" } },
    projectors: {
      front: { wall: "front", stereo: "top-bottom", up: [0.2, 1] },
      table: { wall: "floor" },
    },
  });
  assert.equal(readFileSync(`${path}.edited-1`, "utf8"), byHand);
  assert.equal((await server.request("api/room.json", { token: OPERATOR })).text, text);
  assert.deepEqual((await runJson(["check", path])).size, [9, 3, 6]);

  scratchFile(
    "show.json",
    { scenes: { empty: {} }, tuio: { table: "table" } },
    join(server.child.spawnargs[2], ".."),
  );
  await until("the edited show", () => server.stderr.match(/read again/g).length > 2);
  for (const [changes, message] of [
    [{ size: [0, 3, 6] }, /size/],
    [
      {
        size: null,
        outline: [
          [0, 0],
          [2, 2],
          [2, 0],
          [0, 2],
        ],
        height: 3,
      },
      /outline/,
    ],
    [{ projectors: { front: { pjlink: "127.0.1" } } }, /projectors.front.pjlink/],
    [{ projectors: { front: { mesh: "tokens.json" } } }, /cannot name a file/],
    [{ sensors: { eye: { type: "camera", device: `/dev/v4l/../..${state}/film.mp4` } } }, /device/],
    [{ import: "other.json" }, /import/],
    [[], /expected keys/],
    [{ projectors: { table: null } }, /tuio/],
  ]) {
    assert.match((await edit(operator, changes)).message, message);
    assert.equal(readFileSync(path, "utf8"), text);
  }
  assert.deepEqual(
    readdirSync(state).filter((name) => name.startsWith("room")),
    ["room.json", "room.json.edited-1"],
  );

  scratchFile("room.json", { size: [5, 3, 5], projectors: { table: { wall: "floor" } } }, state);
  await operator.message("set_up", ({ room }) => room.size[0] === 5);
  await operator.message("room", ({ size }) => size[0] === 5);
});

test("a room of the user's own comes first, is never written, and takes numbers", async (t) => {
  const room = { size: [3, 3, 3], projectors: { mine: { wall: "left" } } };
  const file = scratchFile("mine.json", room);
  for (const args of [
    [plainShow({ room })],
    [plainShow(), "--room", file],
    [plainShow({ room: file })],
  ]) {
    const state = scratchFolder();
    const stored = scratchFile("room.json", fixture("room-v1.json"), state);
    const server = await serve(t, [...args, "--state", state]);
    const operator = await operatorOf(t, server);
    assert.equal((await operator.message("set_up")).room, null);
    assert.match((await edit(operator, { size: [9, 3, 6] })).message, /never writes/);
    const page = await computer(t, server, "a");
    await place(operator, page.number, "mine");
    assert.deepEqual((await page.message("room")).size, [3, 3, 3]);
    assert.equal(readFileSync(stored, "utf8"), fixture("room-v1.json"));
    await server.stop();
  }
  assert.deepEqual(JSON.parse(readFileSync(file)), room);
});

test("version 1 of both files opens, and damaged ones are set aside", async (t) => {
  const state = scratchFolder();
  scratchFile("room.json", fixture("room-v1.json"), state);
  scratchFile("numbers.json", fixture("numbers-v1.json"), state);
  let server = await serve(t, [plainShow(), "--state", state]);
  const page = await computer(t, server, "a");
  assert.deepEqual(
    [page.number, page.name, (await computer(t, server, "b")).number],
    [7, "front-2", 8],
  );
  assert.deepEqual((await page.message("room")).projectors[1].corners[0], [-0.3, 0, -3]);
  await server.stop();

  scratchFile("room.json", '{"size": [8, 3]}', state);
  scratchFile("numbers.json", { version: 1, numbers: [{ number: -1 }] }, state);
  server = await serve(t, [plainShow(), "--state", state]);
  const operator = await operatorOf(t, server);
  await operator.message("problem", ({ message }) => /set aside.*room.json:1: size/.test(message));
  for (const name of ["room", "numbers"])
    assert.ok(existsSync(join(state, `${name}.json.unreadable-1`)));
  mkdirSync(join(state, "numbers.json"));
  const { number } = await computer(t, server, "a");
  assert.match((await place(operator, number, "front")).message, /numbers.json/);
  assert.equal((await computer(t, server, "a")).name, "");
});

test("what was measured follows edits of the room, and goes with its device", async (t) => {
  const state = scratchFolder();
  const hand = { type: "rplidar", device: "no-such-device", wall: 3 };
  const outline = [
    [-4, -3],
    [4, -3],
    [4, 3],
    [-4, 3],
  ];
  const halves = (overlap) => ({
    a: { wall: 1, part: [1, 2], overlap },
    b: { wall: 1, part: [2, 2], overlap },
  });
  const room = { outline, height: 3, projectors: halves(2), sensors: { hand } };
  scratchFile("room.json", room, state);
  const args = [plainShow(), "--state", state];
  let server = await serve(t, args);
  let operator = await operatorOf(t, server);
  const take = async (event) => assert.equal((await operator.ask(event)).message, undefined);
  const change = (changes) => take({ type: "edit_room", changes });
  const calibrate = (projector, correction) => take({ type: "calibrate", projector, correction });
  const saved = () => JSON.parse(readFileSync(join(state, "calibration.json"))).projectors;
  const framed = async (name, left, width) => {
    const near = ({ projectors }) => Math.abs(projectors[name]?.frame[2] - width) < 1e-4;
    const { projectors } = await operator.message("calibration", near);
    assertNear(projectors[name].frame[0], left, 1e-4, `the left of ${name}`);
    return projectors[name];
  };

  // Of the wall's 8 m, a lights those from 0 to 5.5, and b those from 2.5 to 8.
  await calibrate("a", { frame: [0, 0, 1.1, 1] });
  await take({ type: "save_calibration" });
  const mask = { token: OPERATOR, body: "P5 2 1 255\nab" };
  const blend_mask = JSON.parse((await server.request("api/room/blend_mask", mask)).text);
  await calibrate("b", { frame: [-0.1, 0, 1.1, 1], blend_mask });
  const before = await framed("a", 0, 1.1);
  await change({ projectors: halves(0) });
  await framed("a", 0, 5.5 / 4);
  assert.deepEqual((await framed("b", -1.5 / 4, 5.5 / 4)).blend_mask, blend_mask);
  assert.equal((await server.request(`assets/${blend_mask.asset}`)).status, 200);
  assert.deepEqual(Object.keys(saved()), ["a"]);
  await calibrate("a", { ...before, gamma: 2 }); // as an undo sends it
  await operator.message("calibration", ({ projectors }) => projectors.a?.gamma === 2);
  assert.equal((await framed("a", 0, 5.5 / 4)).gamma, 2);
  await take({ type: "save_calibration" });

  const placement = {
    position: [1, 2],
    heading: 180,
    mirrored: false,
    ignore: [
      [
        [0, 0],
        [1, 0],
        [1, 1],
      ],
    ],
  };
  await take({ type: "place_sensor", sensor: "hand", placement });
  await take({ type: "save_sensors" });
  const bay = outline.toSpliced(2, 0, [5, 0]);
  await change({ outline: bay, sensors: { hand: { wall: 4 } } });
  assert.deepEqual((await planOf(operator)).hand.placement, placement);
  await server.stop();

  // By hand: the wall is measured again as 10 m, and the overlap is a quarter of that, as at first.
  const wider = bay.map(([x, z]) => [1.25 * x, z]);
  const sensors = { hand: { ...hand, wall: 4 } };
  scratchFile("room.json", { ...room, outline: wider, projectors: halves(2.5), sensors }, state);
  server = await serve(t, args);
  operator = await operatorOf(t, server);
  await framed("b", -0.1, 1.1);
  assert.deepEqual((await planOf(operator)).hand.placement, placement);
  await change({ sensors: { hand: { wall: 1 } } });
  assert.ok((await planOf(operator)).hand.overruled, "it was given another wall");

  await change({ projectors: { b: null, a: { part: null, overlap: null } }, sensors: null });
  await framed("a", 0, 5.5 / 8);
  await operator.message("calibration", ({ projectors }) => !projectors.b);
  assert.deepEqual(Object.keys(saved()), ["a"]);
  await change({ sensors: { hand: { ...sensors.hand, device: "/dev/serial/no-such-device" } } });
  const newcomer = (await planOf(operator)).hand;
  assert.deepEqual(newcomer.placement, newcomer.written);
});
