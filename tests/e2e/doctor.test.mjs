import assert from "node:assert/strict";
import { once } from "node:events";
import { chmodSync, cpSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { describe, test } from "node:test";
import { preloading } from "../support/faults.mjs";
import {
  BINARY,
  launch,
  ROOT,
  run,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";
import { hokuyo, LidarRoom } from "../support/lidars.mjs";
import { ON, StandInProjector } from "../support/pjlink.mjs";

const ANY_PORT = ["--listen", "127.0.0.1:0"];
const PASSWORD = "a-password-for-tests";

/** `said(status, check)` gives all that such findings say, with their names and advice. */
function readReport({ status, stdout, stderr }) {
  const { ok, checks } = JSON.parse(stdout);
  assert.equal(status, ok ? 0 : 1, stderr);
  assert.equal(
    ok,
    checks.every((finding) => finding.status !== "error"),
  );
  for (const { status, advice } of checks) assert.ok(status === "ok" || advice);
  const said = (status, check) =>
    checks
      .filter((finding) => finding.status === status && finding.check === check)
      .map(({ name = "", message, advice }) => `${name}: ${message} ${advice}`)
      .join("\n");
  return { ok, said, text: stdout + stderr };
}

const doctor = async (args, env) => readReport(await run(["doctor", ...args, "--json"], env));

describe("doctor", { concurrency: true }, () => {
  test("a sound machine passes, in plain words, and nothing is written", async () => {
    const home = scratchFolder();
    const env = { HOME: home, XDG_STATE_HOME: "", XDG_CACHE_HOME: home, TZ: "Asia/Tokyo" };
    const { status, stdout } = await run(["doctor", ...ANY_PORT, "--device", "software"], env);
    assert.equal(status, 0, stdout);
    for (const line of [
      /^ok +gpu +llvmpipe/m,
      /^ok +video +The software/m,
      /Asia\/Tokyo/,
      /Nothing must be mended/,
    ])
      assert.match(stdout, line);
    assert.deepEqual(readdirSync(home), []);
    assert.equal((await run(["doctor", "--osc", "nonsense"])).status, 2);
  });

  test("each fault of the machine is named, with what to do", async (t) => {
    let heard = "";
    const other = createServer((socket) =>
      socket.on("data", (text) => {
        heard += text;
        socket.end("HTTP/1.1 200 OK\r\n\r\n{}");
      }),
    );
    await once(other.listen(0, "127.0.0.1"), "listening");
    t.after(() => other.close());
    const state = scratchFolder();
    cpSync(join(ROOT, "tests/fixtures/state/hours-v1.json"), join(state, "hours.json"));
    cpSync(join(ROOT, "tests/fixtures/room/calibration-v2.json"), join(state, "calibration.json"));
    scratchFile("state.json", { version: 99 }, state);
    scratchFile("sketches/3.json", '{"version": 1, "outl', state);
    const files = readdirSync(state, { recursive: true });
    const show = scratchFile("show.json", {
      scenes: { a: { objects: { b: { model: "gone.obj" } } } },
    });
    const { said } = await doctor(
      [show, "--state", state, "--listen", `127.0.0.1:${other.address().port}`],
      {
        ...preloading("card_faults", dirname(scratchFile("broken", ""))),
        TZ: "Europe/Berlim",
        FIELDCAST_VIDEO_ENCODER: "vaapi",
        LIBVA_DRIVER_NAME: "none",
      },
    );
    assert.match(said("error", "ports"), /is in use.*ss -tulpn/);
    assert.doesNotMatch(heard, /Bearer/);
    assert.match(said("error", "gpu"), /a graphics card, but it is not in use.*Install/);
    assert.match(said("warning", "video"), /processor will encode.*va-driver-all/);
    assert.match(said("error", "state"), /state\.json was written by a newer Fieldcast/);
    assert.match(said("error", "state"), /sketches\/3\.json:1/);
    assert.doesNotMatch(said("error", "state"), /hours\.json|calibration\.json/);
    assert.match(said("error", "clock"), /Europe\/Berlim.*spelling/);
    assert.match(said("error", "show"), /gone\.obj/);
    assert.deepEqual(readdirSync(state, { recursive: true }), files);
  });

  test("a device and a state folder that the user may not open are errors", async () => {
    const [device, state] = [scratchFile("film.mp4", ""), scratchFolder()];
    scratchFile("room.json", { sensors: { eye: { type: "camera", device } } }, state);
    chmodSync(device, 0);
    chmodSync(state, 0o500);
    const args = [BINARY, "doctor", "--json", "--state", state, ...ANY_PORT];
    const asMortal = process.getuid()
      ? ["env"]
      : ["setpriv", "--bounding-set=-all", "--inh-caps=-all"];
    const { said } = readReport(await launch(asMortal[0], [...asMortal.slice(1), ...args]).ended);
    chmodSync(state, 0o700);
    assert.match(said("error", "permissions"), /may not open .*film\.mp4, which a sensor needs/);
    assert.match(said("error", "state"), /Permission denied.*sudo chown -R/);
  });

  test("sensors and projectors are tried, but left to a Fieldcast that has them", async (t) => {
    const [door, side] = await Promise.all(
      [0, 1].map((x) => hokuyo(t, new LidarRoom(), { position: [x, 1], rate: 5 })),
    );
    await side.unplug();
    const good = await StandInProjector.start(t, {
      password: PASSWORD,
      power: ON,
      errors: "000010",
    });
    const locked = await StandInProjector.start(t, { password: "another" });
    const projectors = {
      good: { wall: 1, pjlink: good.address },
      locked: { wall: 2, pjlink: locked.address },
    };
    const show = sphereShow(
      {},
      { room: { projectors, sensors: { door: door.sensor, side: side.sensor } } },
    );
    const env = { FIELDCAST_PJLINK_PASSWORD: PASSWORD };
    const expectFindings = ({ ok, said, text }) => {
      assert.equal(ok, false);
      assert.match(said("ok", "sensor"), /^door: This hokuyo sensor works/);
      assert.match(said("error", "sensor"), /^side: .*Check its power/);
      assert.match(said("ok", "projector"), /^good: .*power is on\. Lamp hours: 1200/);
      assert.match(said("warning", "projector"), /^good: .*filter/);
      assert.match(said("error", "projector"), /^locked: It has another password/);
      assert.ok(!text.includes(PASSWORD));
    };
    expectFindings(await doctor([show, ...ANY_PORT], env));
    assert.deepEqual(good.orders, []);

    const server = await serve(t, [show, "--private", "--rate", "5"], { env });
    await until(
      "the server to try them all",
      async () => !/"(starting|connecting)"/.test((await server.state()).text),
    );
    const commands = door.commands.length;
    const flags = [show, "--listen", `127.0.0.1:${server.port}`];
    const [beside, stranger] = await Promise.all([
      doctor(flags),
      doctor(flags, { ...env, FIELDCAST_GUEST_TOKEN: "wrong" }),
    ]);
    expectFindings(beside);
    assert.match(
      beside.said("ok", "ports"),
      /Fieldcast is running on port \d+, with the scene pond/,
    );
    assert.match(stranger.said("warning", "ports"), /private/);
    assert.match(stranger.said("warning", "sensor"), /^door: It was not tried/);
    assert.equal(door.commands.length, commands);
  });
});
