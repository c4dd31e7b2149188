import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { describe, test } from "node:test";
import { promisify } from "node:util";
import PJLink from "pjlink";
import { Client } from "../support/client.mjs";
import { GUEST, OPERATOR, scratchFile, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { COOLING, OFF, ON, StandInProjector, WARMING } from "../support/pjlink.mjs";

// The example of PJLink's own specification.
const [NONCE, PASSWORD, DIGEST] = [
  "498e4a67",
  "JBMIAProjectorLink",
  "5d8409bc1c3fa39749434aa3a5c38682",
];
const env = { FIELDCAST_PJLINK_PASSWORD: PASSWORD };
const SLOW = ["--rate", "10"];

function roomWith(standIns) {
  const entries = Object.entries(standIns);
  return {
    projectors: Object.fromEntries(
      entries.map(([name, one]) => [name, { wall: "front", pjlink: one?.address }]),
    ),
  };
}

function reported(server, name, fields) {
  return until(`${name} to be ${JSON.stringify(fields)}`, async () => {
    const found = (await server.state()).projectors.find((one) => one.name === name);
    return Object.entries(fields).every(([key, value]) => found?.[key] === value) && found;
  });
}

describe("PJLink", { concurrency: true }, () => {
  test("npm's client accepts the stand-in", async (t) => {
    const standIn = await StandInProjector.start(t, {
      password: PASSWORD,
      lamps: [7, 9],
      errors: "010020",
    });
    const client = new PJLink("127.0.0.1", standIn.port, PASSWORD);
    const stranger = new PJLink("127.0.0.1", standIn.port, "another");
    const call = (name, ...values) => promisify(client[name]).call(client, ...values);
    assert.equal(await call("getPowerState"), PJLink.POWER.OFF);
    standIn.settlesAtOnce = false;
    await call("powerOn");
    assert.equal(await call("getPowerState"), PJLink.POWER.WARMING_UP);
    await assert.rejects(call("powerOff"));
    standIn.settle();
    await call("setMute", { video: true, audio: true });
    assert.deepEqual(await call("getMute"), { video: true, audio: true });
    assert.deepEqual(await call("getLamps"), [
      { hours: 7, on: true },
      { hours: 9, on: true },
    ]);
    const { fan, lamp, filter } = await call("getErrors");
    assert.deepEqual([fan, lamp, filter], [false, "warning", "error"]);
    await assert.rejects(promisify(stranger.getPowerState).call(stranger));
    client.disconnect();
    stranger.disconnect();
  });

  test("projectors are switched, wait out warming and cooling, and report how they are", async (t) => {
    const lamp = await StandInProjector.start(t, {
      password: PASSWORD,
      nonce: NONCE,
      lamps: [1200, 35],
      errors: "010020",
      settlesAtOnce: false,
    });
    const laser = await StandInProjector.start(t, {
      lamps: [],
      mutes: ["10", "11"],
      manner: "one command",
    });
    const server = await serve(
      t,
      [
        sphereShow({}, { room: roomWith({ lamp, laser, twin: laser, plain: null }) }),
        ...SLOW,
        "--osc",
        "127.0.0.1:0",
      ],
      { env },
    );
    const { lamp_hours, errors, warnings } = await reported(server, "lamp", { power: "off" });
    assert.deepEqual([lamp_hours, errors, warnings], [[1200, 35], ["filter"], ["lamp"]]);
    assert.ok(lamp.received.startsWith(`${DIGEST}%1POWR ?\r%1`), lamp.received);
    assert.deepEqual((await reported(server, "laser", { power: "off" })).lamp_hours, []);
    assert.deepEqual([lamp.orders, laser.orders], [[], []], "with no hours they are only watched");

    await server.send({ type: "power", on: true });
    await reported(server, "lamp", { power: "warming" });
    await reported(server, "twin", { power: "on" });
    await server.send({ type: "power", on: false, projector: "lamp" });
    await server.send({ type: "shutter", closed: true, projector: "laser" });
    await reported(server, "laser", { shutter: "closed" });
    await reported(server, "lamp", { wanted: "off" });
    assert.equal(lamp.power, WARMING);
    for (const name of ["power", "shutter", "open"])
      assert.deepEqual((await server.request(`api/oscquery/fieldcast/${name}`)).VALUE, [true]);
    const metrics = await readMetrics(server);
    const of = (name, projector) =>
      metrics[`fieldcast_projector_${name}{projector="${projector}"}`];
    const names = ["answers", "power", "shutter_closed", "lamp_hours", "errors", "warnings"];
    assert.deepEqual(
      names.map((name) => of(name, "lamp")),
      [1, 3, undefined, 1200, 1, 1],
    );
    assert.deepEqual(
      names.map((name) => of(name, "laser")),
      [1, 1, 1, undefined, 0, 0],
    );
    lamp.settle();
    await until("it to cool", () => lamp.power === COOLING);
    assert.deepEqual(lamp.orders, ["POWR 1", "POWR 0"]);
    assert.deepEqual(laser.orders, ["POWR 1", "AVMT 31", "AVMT 11"]);
    assert.equal(lamp.hurried + laser.hurried, 0);

    const ask = (body, token = OPERATOR) => server.request("api/events", { token, body });
    assert.equal((await ask({ type: "power", on: false }, GUEST)).status, 403);
    assert.match((await ask({ type: "power" })).message, /needs "on"/);
    assert.match((await ask({ type: "power", on: true, projector: "lamb" })).message, /"lamp"/);
  });

  test("each kind of bad projector is named and tried again, while the show runs", async (t) => {
    const standIns = {
      silent: await StandInProjector.start(t, { manner: "silent" }),
      rubbish: await StandInProjector.start(t, { manner: "rubbish" }),
      endless: await StandInProjector.start(t, { manner: "endless" }),
      locked: await StandInProjector.start(t, { password: "another" }),
      hasty: await StandInProjector.start(t, { manner: "silent", idleSeconds: 0.01 }),
      unplugged: await StandInProjector.start(t),
    };
    await standIns.unplugged.unplug();
    const server = await serve(t, [sphereShow({}, { room: roomWith(standIns) }), ...SLOW], { env });
    const operator = await Client.connect(t, server, { token: OPERATOR, decodes: false });
    const guest = await Client.connect(t, server, { token: GUEST, watches: false });
    const links = {
      rubbish: "rubbish",
      endless: "rubbish",
      locked: "wrong_password",
      hasty: "hung_up",
      unplugged: "refused",
    };
    for (const [name, link] of Object.entries(links)) await reported(server, name, { link });
    await server.send({ type: "power", on: true });
    await standIns.unplugged.plugIn();
    standIns.rubbish.manner = "proper";
    await until(
      "both to come on",
      () => standIns.unplugged.power === ON && standIns.rubbish.power === ON,
    );
    await reported(server, "silent", { link: "silent" });
    await operator.moreFrames(2);
    assert.equal(standIns.locked.power, OFF);

    const { projectors } = await operator.message(
      "power",
      ({ projectors }) => projectors[3].link === links.locked,
    );
    assert.match(projectors[3].advice, /FIELDCAST_PJLINK_PASSWORD/);
    assert.equal(server.stderr.match(/projector locked at .*another password/g).length, 1);
    const { text } = await server.state();
    const told = [server.stderr, server.stdout, text, JSON.stringify(operator.messages)].join();
    assert.ok(!told.includes(PASSWORD) && !told.includes(standIns.locked.received.slice(0, 32)));
    assert.ok(!(text + JSON.stringify(guest.messages)).includes(standIns.locked.address));
  });

  test("a new address is followed with no new scene or room, and the old one is left", async (t) => {
    const [first, second] = [
      await StandInProjector.start(t),
      await StandInProjector.start(t, { password: "set" }),
    ];
    const room = scratchFile("room.json", roomWith({ front: first }));
    const server = await serve(t, [sphereShow(), "--room", room, ...SLOW]);
    const client = await Client.connect(t, server, { watches: false });
    await reported(server, "front", { link: "ok" });
    writeFileSync(room, JSON.stringify(roomWith({ front: second })));
    await reported(server, "front", { link: "no_password" });
    const before = first.connections;
    await server.send({ type: "power", on: true });
    second.password = null;
    await reported(server, "front", { power: "on" });
    assert.deepEqual([first.connections, first.power], [before, OFF]);
    const count = (type) => client.messages.filter((message) => message.type === type).length;
    assert.deepEqual([count("scene"), count("room")], [1, 1]);
  });
});
