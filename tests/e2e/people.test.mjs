import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  inkShow,
  OPERATOR,
  run,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";
import { bundle, encode, freeUdpPort, portOf, receiver, sender } from "../support/osc.mjs";

const isNear = (a, b, within = 0.01) => Math.hypot(...a.map((value, i) => value - b[i])) < within;

function peopleAt(server, places, before = () => {}) {
  return until(`people at ${JSON.stringify(places)}`, async () => {
    await before();
    const { people } = await server.state();
    const all = places.every((place) => people.some(({ position }) => isNear(position, place)));
    return all && people.length === places.length && people;
  });
}

function sensorIs(server, name, state, before = () => {}) {
  return until(`${name} to be ${state}`, async () => {
    await before();
    return (await server.state()).sensors.find((sensor) => sensor.name === name)?.state === state;
  });
}

const ticksPass = async (server, count) => {
  const { tick } = await server.state();
  await until("ticks", async () => (await server.state()).tick > tick + count);
};

test("people by event end attract mode, carry the eye, and go out by OSC with touches and scenes", async (t) => {
  const out = await receiver(t);
  const show = sphereShow({}, { attract: { after: 0.1, every: 0.1 } });
  const server = await serve(t, [
    show,
    "--osc-out",
    out.address.replace("127.0.0.1", "localhost"),
    "--osc",
    "127.0.0.1:0",
  ]);
  assert.deepEqual((await server.state()).people, []);
  const person = { type: "person", id: "ann", position: [1, 0, -0.5] };
  assert.equal((await server.request("api/events", { token: GUEST, body: person })).status, 403);
  await until("attract mode", async () => (await server.state()).attracting);

  await until("the receiver's name", () => out.all("scene").length);

  const client = await Client.connect(t, server, { token: OPERATOR, watches: false });
  client.send(person);
  await sender(t, portOf(server, "--osc"))(encode("/fieldcast/person", "ifff", 7, -1, 1.2, 0));
  const people = await peopleAt(server, [
    [1, 0, -0.5],
    [-1, 1.2, 0],
  ]);
  assert.deepEqual(people.map(({ id }) => id).sort(), [7, "ann"]);
  await ticksPass(server, 20);
  assert.equal((await server.state()).attracting, false);
  await until("their entering", () => out.all("people").at(-1)?.[0] === 2);
  assert.deepEqual(
    out
      .all("person/enter")
      .find(([id]) => id === 7)
      .map(Math.round),
    [7, -1, 1, 0, 0, 0, 0],
  );

  const eyeAt = (place) => until("the eye", async () => isNear((await server.state()).eye, place));
  assert.equal((await client.ask({ type: "follow", id: "bob" })).code, "not_found");
  await server.send({ type: "follow", id: "ann" });
  await eyeAt([1, 1.6, -0.5]);
  client.close();
  await eyeAt([-1, 1.2, 0]);
  await server.send({ type: "person", id: 7, gone: true });
  await eyeAt([0, 1.6, 0]);
  await until("their leaving", () => out.all("person/leave").length === 2);

  await server.send({ type: "impulse", ray: { origin: [0, 0.6, 1.9], direction: [0, 0, -1] } });
  const [, ...point] = await until("the touch", () => out.all("touch/impulse")[0]);
  assert.ok(isNear(point.slice(0, 3), [0, 0.6, 0.8]), String(point));
  await server.send({ type: "scene", name: "lake", fade: 0 });
  await until("the scene", () => out.all("scene").length === 2);
  assert.deepEqual(out.all("scene"), [["pond"], ["lake"]]);
  assert.equal((await run(["--osc-out", ":9000"])).status, 2);
});

test("Augmenta and TUIO give people, merged where they overlap, and their faults are shown", async (t) => {
  const ports = {
    above: await freeUdpPort(),
    blobs: await freeUdpPort(),
    frame: await freeUdpPort(),
  };
  const listen = (name) => `127.0.0.1:${ports[name]}`;
  const room = {
    size: [10, 3, 8],
    sensors: {
      above: { type: "augmenta", listen: listen("above") },
      blobs: { type: "tuio", listen: listen("blobs") },
      frame: { type: "tuio", listen: listen("frame"), wall: "right" },
    },
  };
  const out = await receiver(t);
  const file = scratchFile("room.json", room);
  const server = await serve(t, [
    sphereShow(),
    "--room",
    file,
    "--tuio",
    "127.0.0.1:0",
    "--osc-out",
    out.address,
  ]);
  const [above, blobs, frame] = Object.values(ports).map((port) => sender(t, port));
  const twelve = (...values) => [...values, ...Array(12 - values.length).fill(0)];
  const types = "iiiffffffffffff";
  const second = (kind, id, x, y) =>
    encode(`/object/${kind}`, types, 99, id, 0, ...twelve(5, x, y));
  const first = (kind, id, x, y) => encode(`/au/person${kind}/`, types, id, 0, 30, ...twelve(x, y));
  const tuio = (profile, ...places) =>
    bundle(
      encode(`/tuio/${profile}`, `s${"i".repeat(places.length)}`, "alive", ...places.keys()),
      ...places.map(([x, y], id) => encode(`/tuio/${profile}`, "siff", "set", id, x, y)),
      encode(`/tuio/${profile}`, "si", "fseq", -1),
    );

  const both = () => above(bundle(second("update", 1, 0.25, 0.25), first("Updated", 2, 0.9, 0.5)));
  await peopleAt(
    server,
    [
      [-2.5, 0, -2],
      [4, 0, 0],
    ],
    both,
  );
  await peopleAt(
    server,
    [
      [-2.4, 0, -2],
      [4, 0, 0],
    ],
    () => both().then(() => blobs(tuio("2Dblb", [0.27, 0.25]))),
  );
  await peopleAt(server, [[-2.5, 0, -2]], () =>
    above(bundle(second("update", 1, 0.25, 0.25), first("WillLeave", 2, 0, 0))).then(() =>
      blobs(tuio("2Dblb")),
    ),
  );
  await peopleAt(server, []);

  const plain = sender(t, portOf(server, "--tuio"));
  const named = (packet) => bundle(encode("/tuio/2Dblb", "ss", "source", "floor@here"), packet);
  await peopleAt(server, [[3, 0, 2]], () => plain(named(tuio("2Dblb", [0.8, 0.75]))));
  await peopleAt(server, [], () => plain(named(tuio("2Dblb"))));

  await frame(tuio("2Dcur", [0.25, 0.5]));
  const [, ...point] = await until("the hand", () => out.all("touch/impulse")[0]);
  assert.ok(isNear(point.slice(0, 3), [5, 1.5, -2]), String(point));

  await sensorIs(server, "above", "garbled", () => above(Buffer.from("rubbish")));
  await sensorIs(server, "blobs", "silent");
  assert.equal(server.stderr.match(/sensor above is/g).length, 1);

  room.sensors = {
    above: {
      ...room.sensors.above,
      ignore: [
        [
          [0, -4],
          [5, -4],
          [5, 4],
          [0, 4],
        ],
      ],
    },
  };
  writeFileSync(file, JSON.stringify(room));
  await until("the edit", async () => (await server.state()).sensors.length === 1);
  await peopleAt(server, [[-2.5, 0, -2]], both);
  await sensorIs(server, "above", "working", both);
});

test("a video of a moving disc stirs its wall that way and that fast", async (t) => {
  const sensors = {
    webcam: { type: "camera", device: "disc.mp4", wall: "front" },
    other: { type: "camera", device: "/dev/null" },
  };
  const room = scratchFile("room.json", { size: [4, 3, 4], sensors });
  const out = await receiver(t);
  const show = { ...JSON.parse(readFileSync(inkShow(64))), attract: { after: 0.5 } };
  const server = await serve(t, [
    scratchFile("show.json", show),
    "--room",
    room,
    "--osc-out",
    out.address,
  ]);
  await sensorIs(server, "webcam", "unplugged");
  await sensorIs(server, "other", "unplugged");

  // 80 pixels are a metre, so it goes 1.2 m/s to the right and 0.5 m/s up.
  const disc = "geq=lum='40+180*clip(22-hypot(X-60-96*T,Y-160+40*T),0,1)':cb=128:cr=128";
  const made = join(scratchFolder(), "disc.mp4");
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-f",
    "lavfi",
    "-i",
    `color=s=320x240:r=25:d=2,${disc}`,
    made,
  ]);
  renameSync(made, join(dirname(room), "disc.mp4"));
  await until("stirs", () => out.all("touch/drag").length >= 30);
  const drags = out.all("touch/drag");
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  assert.ok(
    Math.abs(median(drags.map((drag) => drag[4])) / 1.3 - 1) < 0.2,
    String(drags.map((drag) => drag[4])),
  );
  assert.ok(
    median(drags.map(([, x, y, z]) => Math.hypot(y - 1 - ((x + 1.25) * 5) / 12, z + 2))) < 0.15,
  );
  assert.ok(median(drags.slice(1).map((drag, i) => drag[1] - drags[i][1])) > 0);

  const attracts = (wanted) =>
    until("attract mode", async () => (await server.state()).attracting === wanted);
  await attracts(false);
  sensors.webcam.ignore = [
    [
      [-1, -1],
      [5, -1],
      [5, 4],
      [-1, 4],
    ],
  ];
  writeFileSync(room, JSON.stringify({ size: [4, 3, 4], sensors }));
  await attracts(true);
});
