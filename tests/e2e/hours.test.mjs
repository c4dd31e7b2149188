import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { describe, test } from "node:test";
import { Client } from "../support/client.mjs";
import { preloading } from "../support/faults.mjs";
import {
  OPERATOR,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";
import { dailyHours } from "../support/hours.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { OFF, ON, StandInProjector } from "../support/pjlink.mjs";

const env = { TZ: "UTC" };
const SLOW = ["--rate", "20"];
const [DAY, NIGHT] = [dailyHours(-60, 60), dailyHours(120, 180)];

describe("opening hours", { concurrency: true }, () => {
  test("a start at night is dark and calm, and the show goes on when it is opened", async (t) => {
    const front = await StandInProjector.start(t, { power: ON, mute: "31" });
    const room = { projectors: { front: { wall: "front", pjlink: front.address } } };
    const playlist = ["pond", "lake"].map((scene) => ({ scene, duration: 1, fade: 0 }));
    const show = sphereShow({}, { room, hours: NIGHT, playlist });
    const server = await serve(t, [show, ...SLOW], { env });
    const client = await Client.connect(t, server, { decodes: false });
    await client.message("status", ({ resting }) => resting);
    await client.moreFrames(4);
    assert.ok(client.frames.every(({ brightness, tick }) => brightness === 0 && tick === 0));
    assert.ok(client.frames[3].time - client.frames[2].time >= 0.5);
    assert.equal((await server.request("healthz")).status, 200);
    const { scene, hours, paused } = await server.state();
    assert.deepEqual([scene, hours.phase, paused], ["pond", "closed", false]);
    assert.equal(hours.opens.slice(11), `${NIGHT.week["monday-sunday"].slice(0, 5)}+00:00`);
    const metrics = await readMetrics(server);
    assert.deepEqual([metrics.fieldcast_resting, metrics.fieldcast_speed_ratio], [1, 1]);
    await until("the projector to go off", () => front.power === OFF);

    await server.send({ type: "open" });
    await until("it to show", () => front.power === ON && front.mute === "30");
    await until("the playlist", async () => (await server.state()).scene === "lake");
    await until("light", () => client.frames.at(-1).brightness > 0.5);
    assert.doesNotMatch(server.stderr, /starting again/);
  });

  test("a start by day switches on a projector that comes late, and keeps it on", async (t) => {
    const front = await StandInProjector.start(t);
    await front.unplug();
    const room = (hours) => ({
      projectors: { front: { wall: "front", pjlink: front.address } },
      hours,
    });
    const path = scratchFile("room.json", room(dailyHours(30, 90, { warm_up_minutes: 45 })));
    const server = await serve(t, [sphereShow({}, { hours: NIGHT }), "--room", path, ...SLOW], {
      env,
    });
    await until(
      "a failed try",
      async () => (await server.state()).projectors[0].link === "refused",
    );
    assert.equal((await server.state()).hours.phase, "warming_up");
    await front.plugIn();
    await until("it to come on", async () => (await server.state()).projectors[0].power === "on");
    front.power = OFF; // by its remote control
    await server.send({ type: "shutter", closed: false }); // so that it is asked at once
    await until("it to come on again", () => front.power === ON);

    const client = await Client.connect(t, server, { decodes: false });
    await client.moreFrames(1);
    writeFileSync(path, JSON.stringify(room(NIGHT)));
    await until("the dark", () => front.power === OFF && client.frames.at(-1).brightness === 0);
    assert.ok(client.frames.some(({ brightness }) => brightness > 0 && brightness < 1));
  });

  test("a clock that is stepped is followed, beside a name that is never found", async (t) => {
    const front = await StandInProjector.start(t);
    const [from, to] = [370, 360].map((days) =>
      new Date(Date.now() - days * 864e5).toISOString().slice(0, 10),
    );
    const room = {
      projectors: {
        back: { wall: "back", pjlink: "stuck.invalid" },
        front: { wall: "front", pjlink: front.address },
      },
      hours: { ...DAY, exceptions: [{ from, to, hours: "closed" }] },
    };
    const faults = scratchFolder();
    const server = await serve(t, [sphereShow({}, { room }), ...SLOW], {
      env: { ...env, ...preloading("driver_faults", faults) },
    });
    await until("it to come on", () => front.power === ON);
    const yearBehind = scratchFile("date", "", faults);
    await until("it to go off", () => front.power === OFF);
    rmSync(yearBehind);
    await until("it to come on again", () => front.power === ON);
    assert.equal((await server.state()).projectors[0].link, "connecting");
  });

  test("an operator's hours, and a closing by hand, outlast a power cut", async (t) => {
    const flags = [sphereShow(), "--state", scratchFolder(), ...SLOW];
    const first = await serve(t, flags, { env });
    const refusal = await first.request("api/events", {
      token: OPERATOR,
      body: { type: "hours", hours: { week: { monday: "10-18" } } },
    });
    assert.match(refusal.message, /week\.monday: expected "closed", or times/);
    await first.send([
      { type: "hours", hours: DAY },
      { type: "open", on: false },
    ]);
    await first.kill();

    const second = await serve(t, flags, { env });
    const operator = await Client.connect(t, second, { token: OPERATOR, watches: false });
    const { phase, by_hand, edited, hours } = await operator.message("hours");
    assert.deepEqual([phase, by_hand, edited], ["closed", true, true]);
    assert.equal(hours.week.friday, DAY.week["monday-sunday"].replace(/-00:00/, "-24:00"));
    await second.send({ type: "open" });
    await operator.message("hours", ({ phase, by_hand }) => phase === "open" && !by_hand);
  });
});
