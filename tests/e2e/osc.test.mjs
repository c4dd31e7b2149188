import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { bumps } from "../support/bumps.mjs";
import { Client } from "../support/client.mjs";
import { GUEST, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { bundle, encode, portOf, sender } from "../support/osc.mjs";
import { openSocket, textFrame, upgradeRequest } from "../support/raw_socket.mjs";

/** The bytes that liblo's own tool makes. */
const message = (...words) => execFileSync("oscsend", ["-", ...words.map(String)]);

test("oscsend and bundles drive the show, and OSCQuery lists it", async (t) => {
  const server = await serve(t, [sphereShow({ speed: 0, restore: 0 }), "--osc", "127.0.0.1:0"]);
  const client = await Client.connect(t, server);
  const port = portOf(server, "--osc");
  const oscsend = (...words) => execFileSync("oscsend", ["127.0.0.1", port, ...words].map(String));
  const becomes = (path, value) =>
    until(path, async () => String((await server.state()).params[path]) === String(value));
  oscsend("/fieldcast/set/ripples/glow", "f", 0.3);
  await becomes("ripples.glow", 0.3);
  oscsend("/fieldcast/impulse", "iiiff", 0, 1, 0, 0.1, 0.05);
  await until(
    "the ripple",
    async () => client.frames.length && (await bumps(client, [[0, 1, 0]]))[0] > 0.04,
  );

  const send = sender(t, port);
  await send(
    bundle(
      message("/fieldcast/set/ripples/damping", "i", 3),
      bundle(
        message("/fieldcast/pause", "f", 0),
        message("/fieldcast/fade/ball/position", "ffff", 1, 2, 3, 0.1),
      ),
    ),
  );
  await becomes("ball.position", [1, 2, 3]);
  await becomes("ripples.damping", 3);
  assert.equal((await server.state()).paused, false);

  for (const bad of [
    message("/fieldcast/sene", "s", "lake"),
    message("/fieldcast/set/ripples/speed", "f", "nan"),
    message("/fieldcast/set/ripples/speed", "s", "x"),
    Buffer.from("junk"),
    bundle(message("/a")).subarray(0, 22),
  ])
    await send(bad);
  oscsend("/fieldcast/scene", "sf", "lake", 0);
  await until("the lake", async () => (await server.state()).scene === "lake");
  assert.deepEqual(
    server.stderr.match(/warning: --osc.*/g).map((line) => /did you mean "scene"/.test(line)),
    [true],
  );

  const query = async (path) => (await fetch(`http://127.0.0.1:${port}/${path}`)).json();
  assert.equal((await query("?HOST_INFO")).OSC_PORT, Number(port));
  const node = (await query("")).CONTENTS.fieldcast.CONTENTS.set.CONTENTS.ripples.CONTENTS.speed;
  assert.deepEqual(node, {
    ...node,
    FULL_PATH: "/fieldcast/set/ripples/speed",
    TYPE: "f",
    VALUE: [0],
    RANGE: [{ MIN: 0, MAX: 20 }],
  });
  assert.deepEqual(await query("fieldcast/scene?VALUE"), { VALUE: ["lake"] });
  assert.equal((await query("api/state")).code, "not_found");
});

test("colours come in every form, and a pattern reaches all that it matches", async (t) => {
  const server = await serve(t, [sphereShow(), "--osc", "127.0.0.1:0"]);
  const send = sender(t, portOf(server, "--osc"));
  const gives = async (packet, values) => {
    await send(packet);
    await until(JSON.stringify(values), async () => {
      const { params } = await server.state();
      return Object.entries(values).every(
        ([path, value]) => String(params[path]) === String(value),
      );
    });
  };
  for (const [expected, verb, ...rest] of [
    ["#102030", "set", "r", "10203040"],
    ["#a0b0c0", "set", "s", "A0B0C0FF"],
    ["#ff3300", "set", "fff", 1, 0.2, 0],
    ["#0066ff", "set", "ffff", 0, 0.4, 1, 0.5],
    ["#010203", "fade", "rf", "010203ff", 0.05],
  ])
    await gives(encode(`/fieldcast/${verb}/ball/color`, ...rest), { "ball.color": expected });

  await gives(encode("/*/set/r?pp[k-m]es/{glow,damping}", "f", 0.25), {
    "ripples.glow": 0.25,
    "ripples.damping": 0.25,
  });
  await gives(encode("//ball/size", "fff", 1, 2, 3), { "ball.size": [1, 2, 3] });
  await gives(encode("//fade/*/damping", "ff", 2, 0.05), { "ripples.damping": 2 });
  assert.doesNotMatch(server.stderr, /warning: --osc/);
  await send(encode("//nothing*"));
  await until("the complaint", () =>
    /nothing\*: the pattern matches no address/.test(server.stderr),
  );
});

test("a flood of patterns is refused, and plain addresses still work", async (t) => {
  const server = await serve(t, [sphereShow(), "--osc", "127.0.0.1:0"]);
  const send = sender(t, portOf(server, "--osc"));
  const flood = bundle(...Array(200).fill(encode(`//${"*".repeat(240)}/damping`, "f", 1)));
  await until("the refusal", async () => {
    await send(flood);
    return /patterns are coming too fast/.test(server.stderr);
  });
  await until("the pause", async () => {
    await send(encode("/fieldcast/pause"));
    return (await server.state()).paused;
  });
});

test("a TUIO touch on a wall becomes a ray from the eye; late frames are dropped", async (t) => {
  // The room is inside a large ball, whose waves stand still.
  const scene = {
    objects: { ball: { shape: "sphere", size: 8, segments: 120 } },
    simulations: {
      ripples: { type: "wave", on: "ball", resolution: 2, speed: 0, restore: 0, touch_radius: 0.3 },
    },
  };
  const room = { size: [2, 2, 2], eye: [0, 1, 0], projectors: { front: { wall: "front" } } };
  const server = await serve(t, [
    sphereShow({}, { scenes: { scene }, room, tuio: { table: "floor" } }),
    "--tuio",
    "127.0.0.1:0",
  ]);
  const client = await Client.connect(t, server);
  const send = sender(t, portOf(server, "--tuio"));
  const profiles = { right: "2Dblb", anything: "25Dcur" };
  const frame = (source, number, id, x, y) => {
    const say = (...words) => encode(`/tuio/${profiles[source] ?? "2Dcur"}`, ...words);
    return bundle(
      say("ss", "source", source),
      say("si", "alive", id),
      say("sifffff", "set", id, x, y, 0, 0, 0),
      say("si", "fseq", number),
    );
  };
  await client.moreFrames(1);
  await send(Buffer.from(frame("table@1", 50, 1, 0.5, 0.5)));
  await send(bundle(frame("right", 50, 1, 0.5, 0.5), frame("right", 49, 2, 0, 0.5)));
  await send(frame("anything", 1, 7, 0.5, 0.5));
  const reach = Math.sqrt(15);
  const places = [
    [0, -4, 0],
    [reach, 1, 0],
    [0, 1, -reach],
    [reach / Math.SQRT2, 1, -reach / Math.SQRT2],
  ];
  await until("three dents", async () =>
    (await bumps(client, places)).slice(0, 3).every((height) => height < -0.2),
  );
  assert.equal((await bumps(client, places))[3], 0);
  assert.equal((await readMetrics(server)).fieldcast_events_total, 3);
});

test("the press of a tablet that vanishes without a word is released", async (t) => {
  const server = await serve(t, [sphereShow({ damping: 30, restore: 400 })]);
  const client = await Client.connect(t, server);
  const tablet = await openSocket(t, server);
  tablet.write(upgradeRequest(server));
  await until("the upgrade", () => tablet.received.includes("101") && client.frames.length);
  tablet.write(textFrame(`{"type":"hello","token":"${GUEST}"}`));
  tablet.write(textFrame('{"type":"press","id":1,"point":[0,0,1],"radius":0.2,"strength":0.1}'));
  const depth = async () => Math.abs((await bumps(client, [[0, 0, 1]]))[0]);
  await until("the dent", async () => (await depth()) > 0.03);
  await until("its release", async () => (await depth()) < 0.005);
  assert.equal(tablet.destroyed, false, "it was released long before its connection timed out");
});
