// The server's side of setting up sensors: what is kept, and who is told what.
import assert from "node:assert/strict";
import { once } from "node:events";
import { copyFileSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  ROOT,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { startNats } from "../support/nats.mjs";
import { encode, freeUdpPort, sender } from "../support/osc.mjs";
import { seeded } from "../support/room.mjs";
import { planOf, stillFilm } from "../support/sensor_setup.mjs";

const FIXTURE = join(ROOT, "tests/fixtures/state/sensors-v1.json");
const operatorOf = (t, server) => Client.connect(t, server, { token: OPERATOR, watches: false });

async function twoSensors() {
  const port = await freeUdpPort();
  const door = { type: "rplidar", device: join(scratchFolder(), "absent"), position: [0, 1.9] };
  const sensors = { door, above: { type: "augmenta", listen: `127.0.0.1:${port}` } };
  const room = scratchFile("room.json", { sensors });
  const state = scratchFolder();
  return { port, sensors, room, state, flags: [sphereShow(), "--room", room, "--state", state] };
}

test("a change acts at once, is saved or reverted, and a bad one changes nothing", async (t) => {
  const { port, state, flags } = await twoSensors();
  writeFileSync(
    join(state, "sensors.json"),
    '{"version": 1, "sensors": {"a": {"place": {"now": {"heading": "up"}}}}}',
  );
  const server = await serve(t, flags);
  assert.match(server.stderr, /sensors.json:1: sensors.a.place.now.heading: .* set aside/);
  const [operator, send] = [await operatorOf(t, server), sender(t, port)];
  const isSeenAt = (...places) =>
    until(`people at ${places}`, async () => {
      await send(encode("/au/personUpdated", "iiiff", 1, 0, 0, 0.875, 0.125));
      const found = (await server.state()).people.map(({ position: [x, , z] }) => [x, z]);
      return String(found) === String(places);
    });
  const place = (sensor, placement) => operator.ask({ type: "place_sensor", sensor, placement });
  const { door, above } = JSON.parse(readFileSync(FIXTURE)).sensors;
  await isSeenAt([1.5, -1.5]);
  // A page that asks for view after view still hears of each move.
  const page = await operatorOf(t, server);
  page.socket.on(
    "message",
    (text) => text.includes('"sensor_view"') && page.send({ type: "sensor_view" }),
  );
  for (const type of ["sensor_view", "watch_people"]) page.send({ type });
  await place("above", above.place.now);
  await isSeenAt([1.75, -1.75]);

  const metrics = await readMetrics(server);
  const figures = [
    "people",
    "failing_sensors",
    'sensor_state{sensor="door"}',
    'sensor_state{sensor="above"}',
    'sensor_targets{sensor="above"}',
    'sensor_faults_total{sensor="door"}',
  ];
  assert.deepEqual(
    figures.map((name) => metrics[`fieldcast_${name}`]),
    [1, 1, 3, 2, 1, 1],
  );
  assert.ok('fieldcast_sensor_rate_hertz{sensor="above"}' in metrics);
  await operator.message("sensors", ({ sensors }) => /absent/.test(sensors[0].fault));

  await place("above", above.areas.now);
  await isSeenAt();
  await until("the page to hear", async () => !(await page.message("people")).people.length);
  await place("door", door.place.now);
  const placed = await planOf(operator);
  for (const [sensor, placement, cause] of [
    ["dor", {}, /door/],
    ["door", { heading: 10, address: "127.0.0.1" }, /of door: .*address/],
    ["door", { position: [1, 1], ignore: [[[0, 0]]] }, /ignore\[0\]: expected a list of 3/],
    [
      "above",
      {
        corners: [
          [0, 0],
          [1, 1],
          [1, 0],
          [0, 1],
        ],
      },
      /no dent/,
    ],
    ["above", 3, /expected an object/],
  ])
    assert.match((await place(sensor, placement)).message, cause);
  assert.deepEqual(await planOf(operator), { ...placed, unsaved: true });

  await operator.ask({ type: "save_sensors" });
  assert.deepEqual(
    JSON.parse(readFileSync(join(state, "sensors.json"))),
    JSON.parse(readFileSync(FIXTURE)),
  );
  await place("above", { ignore: [] });
  await isSeenAt([1.75, -1.75]);
  await operator.ask({ type: "revert_sensors" });
  await isSeenAt();
  assert.deepEqual(await planOf(operator), { ...placed, unsaved: false });
});

test("stored places hold until the room file's own are edited", async (t) => {
  const { sensors, room, state, flags } = await twoSensors();
  copyFileSync(FIXTURE, join(state, "sensors.json"));
  const server = await serve(t, flags);
  const operator = await operatorOf(t, server);
  const stored = await planOf(operator);
  assert.deepEqual(stored.door.placement, {
    position: [0.25, 1.875],
    heading: -12.5,
    mirrored: true,
    ignore: [],
  });
  const edit = (size, door, above) => {
    const edited = { door: { ...sensors.door, ...door }, above: { ...sensors.above, ...above } };
    writeFileSync(room, JSON.stringify({ size: [size, 3, 4], sensors: edited }));
    return until("the edit", async () => {
      const plan = await planOf(operator);
      return plan.door.surface.size[0] === size && plan;
    });
  };
  const remeasured = await edit(4.5, { device: `${sensors.door.device}2` }, {});
  for (const name of ["door", "above"])
    assert.deepEqual(remeasured[name].placement, stored[name].placement);
  const { door, above } = await edit(5, { heading: 90 }, { mirrored: true });
  assert.deepEqual([door.placement, door.overruled], [door.written, true]);
  assert.deepEqual(above.placement, { ...above.written, ignore: stored.above.placement.ignore });
});

test("a camera's picture goes to the operator who asks for it, and nowhere else", async (t) => {
  const random = seeded(5);
  const film = stillFilm(Buffer.alloc(64 * 48).map(() => 256 * random()));
  const room = scratchFile("room.json", { sensors: { lens: { type: "camera", device: film } } });
  const [nats, home] = [await startNats(t), scratchFolder()];
  const published = [];
  const subscriber = connect(nats.port, "127.0.0.1").on("data", (bytes) => published.push(bytes));
  subscriber.on("error", () => {}).write('CONNECT {"verbose":false}\r\nSUB > 1\r\n');
  t.after(() => subscriber.destroy());
  await once(subscriber, "data");
  const recording = join(home, "show.fieldcast");
  const env = { HOME: home, TMPDIR: home, XDG_STATE_HOME: home };
  const server = await serve(
    t,
    [sphereShow(), "--room", room, "--nats", nats.url, "--record", recording],
    { env },
  );
  const heard = [];
  const listen = async (options) => {
    const client = await Client.connect(t, server, options);
    client.socket.on("message", (bytes) => heard.push(bytes));
    return client;
  };
  const projector = {
    token: await server.projectorToken(),
    hello: { kind: "projector", name: "front" },
  };
  const others = [await listen({}), await listen({ token: GUEST }), await listen(projector)];
  for (const other of others)
    assert.equal((await other.ask({ type: "sensor_view", camera: "lens" })).code, "forbidden");
  const [colleague, operator] = [await listen({ token: OPERATOR }), await operatorOf(t, server)];
  const pictures = () => operator.messages.filter(({ type }) => type === "camera_picture");
  await until("two pictures", async () => {
    await Promise.all([planOf(colleague), planOf(operator, "lens")]);
    return pictures().length >= 2;
  });

  // However often it is asked, the server answers at most every 90 ms.
  const [before, began] = [operator.messages.length, performance.now()];
  for (let i = 0; i < 300; i++) operator.send({ type: "sensor_view", camera: "lens" });
  await planOf(operator);
  const views = operator.messages.slice(before).filter(({ type }) => type === "sensor_view");
  assert.ok(views.length <= 2 + (performance.now() - began) / 90);

  await operator.ask({ type: "save_sensors" });
  await operator.ask({ type: "mark", sensor: "lens", spot: [1, 1] });
  const latecomer = await listen({ token: OPERATOR });
  await latecomer.message("mark", ({ point }) => String(point) === "1,0,1");
  operator.close();
  await until("the mark to end", async () => !(await latecomer.message("mark")).point);
  await until("the mark on NATS", () => Buffer.concat(published).includes('"point":[1,0,1]'));
  for (const path of ["api/state", "metrics"])
    heard.push(Buffer.from((await server.request(path, { token: OPERATOR })).text));
  await server.stop();

  const { texels, columns, rows } = pictures().at(-1);
  const raw = Buffer.from(texels, "base64");
  assert.ok(raw.length === columns * rows && new Set(raw).size > 100);
  const traces = ["camera_picture", texels.slice(400, 432), raw.subarray(300, 316)];
  const files = readdirSync(home, { recursive: true })
    .filter((name) => statSync(join(home, name)).isFile())
    .map((name) => [name, readFileSync(join(home, name))]);
  assert.ok(readFileSync(recording).includes('"point":[1,0,1]'), "messages can be found in it");
  const places = {
    clients: Buffer.concat(heard),
    NATS: Buffer.concat(published),
    log: Buffer.from(server.stderr),
  };
  for (const [place, bytes] of [...files, ...Object.entries(places)])
    for (const trace of traces) assert.ok(!bytes.includes(trace), `the picture reached ${place}`);
  for (const { messages } of others) assert.ok(!messages.some(({ type }) => /^sensor/.test(type)));
});
