// From stand-in lidars' bytes to /api/state.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { describe, test } from "node:test";
import { scratchFile, serve, until } from "../support/fieldcast.mjs";
import { hokuyo, LidarRoom, rplidar } from "../support/lidars.mjs";

const show = scratchFile("show.json", {
  scenes: {
    pond: {
      objects: { walls: { shape: "room", faces: ["walls"] } },
      simulations: { ripples: { type: "wave", on: "walls", resolution: 2, sample_limit: 100 } },
    },
  },
});

async function serveWith(t, devices, ...flags) {
  const sensors = Object.fromEntries(
    Object.entries(devices).map(([name, device]) => [name, device.sensor]),
  );
  const room = scratchFile("room.json", {
    size: [10, 3, 8],
    projectors: { floor: { wall: "floor" } },
    sensors,
  });
  const server = await serve(t, [show, "--room", room, ...flags]);
  server.sensorIs = (name, ...states) =>
    until(`${name} to be ${states}`, async () =>
      (await server.state()).sensors.find((s) => s.name === name && states.includes(s.state)),
    );
  server.peopleAre = (...places) =>
    until(`people at ${places.join(" and ")}`, async () => {
      const { people } = await server.state();
      const isNear = ([x, z]) =>
        people.some(({ position }) => Math.hypot(position[0] - x, position[2] - z) < 0.15);
      return people.length === places.length && places.every(isNear) && people;
    });
  server.logs = (pattern) => until(`a line like ${pattern}`, () => pattern.test(server.stderr));
  return server;
}

describe("lidars", { concurrency: true }, () => {
  for (const [type, standIn] of Object.entries({ hokuyo, rplidar })) {
    test(`${type}: people come and go with its faults, and the room stays learned`, async (t) => {
      const room = new LidarRoom();
      room.boxes.push([2, -3, 3.5, -2.5]);
      const door = await standIn(t, room, { position: [0.5, 3.9], heading: 0 });
      door.isStreaming = true;
      const server = await serveWith(t, { door });
      await server.sensorIs("door", "working");
      room.walk([
        [-3, 1],
        [-2, 1.5],
      ]);
      await server.peopleAre([-2, 1.5]);

      await door.unplug();
      const ticks = [(await server.state()).tick];
      await server.sensorIs("door", "unplugged");
      await server.peopleAre();
      await server.logs(/sensor door is unplugged: .*Check its/);
      await door.plugIn();
      await server.peopleAre([-2, 1.5]); // who would be furniture if it had learned again

      for (const [behaviour, state] of Object.entries({ silent: "silent", rubbish: "garbled" })) {
        door.behaviour = behaviour;
        await server.sensorIs("door", state);
        await server.peopleAre();
        ticks.push((await server.state()).tick);
      }
      assert.ok(ticks[0] < ticks[1] && ticks[1] < ticks[2], `ticks ${ticks}`);
      door.behaviour = "working";
      await server.peopleAre([-2, 1.5]);
      await server.logs(/sensor door works again/);

      await server.stop();
      await until("the device to be stopped", () => !door.isStreaming && !door.motor);
    });
  }

  test("lidars of all models and headings agree on where people are", async (t) => {
    const room = new LidarRoom();
    const devices = {
      left: await hokuyo(t, room, { position: [-4.9, 0], heading: 90, rate: 10 }),
      front: await hokuyo(t, room, {
        position: [1, -3.9],
        heading: 160,
        rate: 15,
        steps: 726,
        turn: 1024,
      }),
      right: await rplidar(t, room, { position: [4.9, 1], heading: -90, baud: 1e6, model: 0x71 }),
      middle: await rplidar(t, room, { position: [0, 1], heading: 30, baud: 115200, samples: 360 }),
    };
    devices.middle.health = 2;
    devices.middle.sensor.baud = 115200;
    const server = await serveWith(t, devices);
    for (const name of Object.keys(devices)) await server.sensorIs(name, "working");
    await server.logs(/sensor middle is garbled: .* reports its error 7/);
    assert.deepEqual([devices.right.motor, devices.middle.motor], [600, 660]);

    room.stand([2, -1]);
    room.stand([-1.5, 2]);
    for (const name of Object.keys(devices))
      await until(`${name} to see both`, async () =>
        (await server.state()).sensors.some((sensor) => sensor.name === name && sensor.sees === 2),
      );
    await server.peopleAre([2, -1], [-1.5, 2]);
    room.people.clear();
    await server.peopleAre();
  });

  test("along a wall, a hand is a touch and nobody", async (t) => {
    const listener = createSocket("udp4").bind(0, "127.0.0.1");
    t.after(() => listener.close());
    await once(listener, "listening");
    const touches = [];
    listener.on("message", (packet) => {
      const at = packet.indexOf(",ifff", packet.indexOf("touch/impulse"));
      if (packet.includes("touch/impulse") && at > 0)
        touches.push([12, 16, 20].map((offset) => packet.readFloatBE(at + offset)));
    });
    // The stand-in's floor serves as the wall, with its front as the top.
    const room = new LidarRoom({ size: [10, 3] });
    const hands = await hokuyo(t, room, { position: [0, 1.45] });
    Object.assign(hands.sensor, { wall: "front", position: [5, 0.05] });
    const server = await serveWith(
      t,
      { hands },
      "--osc-out",
      `127.0.0.1:${listener.address().port}`,
    );
    await server.sensorIs("hands", "working");
    room.circles.push([-1.2, 0.2, 0.04]);
    const [x, y, z] = await until("a touch", () => touches[0]);
    assert.ok(Math.hypot(x + 1.2, y - 1.3, z + 4) < 0.08, `it landed at ${touches[0]}`);
    assert.deepEqual((await server.state()).people, []);
  });

  test("a lidar that is bad from the start is named, with what to do", async (t) => {
    const room = new LidarRoom();
    const place = { position: [0, 0], rate: 5 };
    const devices = {
      mute: Object.assign(await hokuyo(t, room, place), { behaviour: "silent" }),
      noisy: Object.assign(await hokuyo(t, room, place), { behaviour: "rubbish" }),
      absent: await hokuyo(t, room, place),
      slow: await rplidar(t, room, place),
      missing: { sensor: { type: "rplidar", device: "no-such-port" } },
      plain: { sensor: { type: "rplidar", device: scratchFile("notes.txt", "kept") } },
    };
    devices.slow.sensor.baud = 115200;
    await devices.absent.unplug();
    const server = await serveWith(t, devices);
    await server.logs(/mute is silent: 127.0.0.1:\d+ sends nothing. Check its cable/);
    await server.logs(/noisy is garbled: 127.0.0.1:\d+ gives no scans: .* Check that it is a Hok/);
    await server.logs(/absent is unplugged: cannot reach 127.0.0.1:\d+: Connection refused. Check/);
    await server.logs(/slow is silent: \S+ sends no scans. Check .* its "baud"/);
    await server.logs(/missing is unplugged: cannot open \S+no-such-port: No such file/);
    await server.logs(/plain is unplugged: \S+notes.txt is no serial port/);
  });
});
