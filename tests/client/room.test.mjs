// The room's arithmetic, with no browser.
import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { test } from "node:test";
import { CalibrationEditor } from "../../web_client/calibrate/editor.ts";
import {
  Frustum,
  Matrix4,
  Sphere,
  Vector3,
} from "../../web_client/node_modules/three/build/three.module.js";
import { layOut } from "../../web_client/projector/layout.ts";
import { SignalFade } from "../../web_client/projector/signal_fade.ts";
import { ServerClock } from "../../web_client/room/clock.ts";
import { OffAxisCamera, Screen } from "../../web_client/room/screen.ts";
import {
  SECONDS_BETWEEN_QUESTIONS,
  SharedTimeline,
} from "../../web_client/room/shared_timeline.ts";
import { cornerPin, gridOffset, project, resampleGrid } from "../../web_client/room/warp.ts";
import { SensorEditor } from "../../web_client/sensors/editor.ts";
import { assertNear, seeded } from "../support/room.mjs";

function fakePort() {
  const events = new EventEmitter();
  const sent = [];
  return {
    sent,
    emit: events.emit.bind(events),
    on: events.on.bind(events),
    send: (message) => sent.push(message),
  };
}

/** Exchanges at a projector's pace over 20 ± 5 ms, with a long queue now and then. */
function exchange(clock, serverAt, from, to, visit = () => {}, seed = 3) {
  const random = seeded(seed);
  const trip = () => 0.015 + 0.01 * random() + (random() < 0.1 ? 0.05 : 0);
  for (let sent = from; sent < to; sent += SECONDS_BETWEEN_QUESTIONS) {
    const answered = sent + trip();
    const arrived = answered + trip();
    const before = clock.at(arrived);
    clock.add(sent, serverAt(answered), arrived);
    visit(arrived, before);
  }
}

test("the clock is within 1 ms after 10 s and 0.5 ms after 20 s, finds the drift, and never jumps", () => {
  const start = 1.7e9;
  for (let seed = 1; seed <= 6; seed++) {
    const drift = seed % 2 ? -1e-4 : 1e-4;
    const clock = new ServerClock();
    const serverAt = (local) => 500 + (local - start) * (1 + drift);
    const check = (now, before) => {
      const age = now - start;
      if (Number.isNaN(before) && age < 5) return;
      const limit = age > 20 ? 0.0005 : age > 10 ? 0.001 : Infinity;
      assertNear(clock.at(now), before, 1e-6);
      assertNear(clock.at(now), serverAt(now), Math.min(limit, clock.error), `seed ${seed}:`);
    };
    exchange(clock, serverAt, start, start + 100, check, seed);
    assertNear(clock.drift, drift, 1e-5);
  }
});

test("the clock recovers when either side's steps", () => {
  for (const step of [0.06, -3600]) {
    const clock = new ServerClock();
    exchange(clock, (local) => local, 0, 30);
    exchange(clock, (local) => local + step, 30, 45);
    assertNear(clock.at(45), 45 + step, 0.001);
  }
});

test("the timeline follows the server's ramp, and reports what its link needs", (t) => {
  t.mock.method(globalThis, "setInterval", () => 0);
  const port = fakePort();
  const timeline = new SharedTimeline(port);
  for (let i = -50; i < 10; i++) port.emit("clock", { sent: i, time: 100.01 + i }, i + 0.02);
  assert.ok(Number.isNaN(timeline.timeAt(10)));
  port.emit("sync", { from: 0.05, to: 0.15, start: 111, end: 112 });
  for (const [now, shown] of [
    [10, 109.95],
    [11.5, 111.4],
    [13, 112.85],
  ])
    assertNear(timeline.timeAt(now), shown, 1e-4);
  for (let i = 0; i < 100; i++) {
    const late = i === 50 ? 0.5 : 0.01;
    port.emit("frame", {
      header: { time: 110 + i / 50 },
      arrivedAt: 10 + i / 50 + late,
      decodeSeconds: 0.002,
    });
  }
  port.emit("clock", { sent: 12, time: 112.01 }, 12.02);
  assertNear(port.sent.at(-1).needs, 0.02 + 0.01 + 0.002, 1e-4);
  assertNear(port.sent.at(-1).error, 0.01, 1e-4);
});

test("any screen fills the view from any eye, and only what is beside it is culled", () => {
  const random = seeded(5);
  const point = () => [0, 0, 0].map(() => 8 * random() - 4);
  const camera = new OffAxisCamera();
  for (let i = 0; i < 300; i++) {
    const screen = new Screen([point(), point(), point()]);
    const distance = [3, 0.03, 0, -1][i % 4];
    const eye = screen
      .pointAt(6 * random() - 3, 6 * random() - 3)
      .addScaledVector(screen.normal, distance);
    camera.lookThrough(screen, eye, 1000);
    assertNear(camera.position.distanceTo(eye), Math.max(0.02 - distance, 0), 1e-9);
    const frustum = new Frustum().setFromProjectionMatrix(
      new Matrix4().multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse),
    );
    for (const [u, v] of [
      [0.01, 0.01],
      [0.99, 0.3],
      [0.5, 0.99],
      [1.05, 0.5],
      [0.5, -0.05],
    ]) {
      const beyond = new Vector3().lerpVectors(
        camera.position,
        screen.pointAt(u, v),
        1 + 5 * random(),
      );
      assert.equal(frustum.intersectsSphere(new Sphere(beyond, 1e-7)), u < 1 && v > 0);
      beyond.project(camera);
      assertNear(beyond.x, 2 * u - 1, 1e-6);
      assertNear(beyond.y, 1 - 2 * v, 1e-6);
    }
  }
});

test("the corner pin puts the middle where the diagonals cross", () => {
  const corners = [
    [0.25, 0],
    [0.75, 0],
    [1, 0.9],
    [0, 0.9],
  ];
  const pin = cornerPin(corners);
  const expected = [...corners, [0.5, 0.3]].flat();
  const found = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0.5, 0.5],
  ].flatMap((at) => project(pin, at));
  for (const [i, value] of found.entries()) assertNear(value, expected[i], 1e-12);
});

test("the warp grid passes through its points without kinks, and can be made finer", () => {
  const random = seeded(9);
  const grid = resampleGrid(undefined, 5, 3).map((row) => row.map(() => [random(), random()]));
  const finer = resampleGrid(grid, 9, 5);
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 5; column++) {
      const at = (shift) => gridOffset(grid, column / 4 + shift, row / 2 + shift, 1);
      assertNear(at(0), grid[row][column][1], 1e-12);
      assertNear(finer[2 * row][2 * column][0], grid[row][column][0], 1e-12);
      assertNear((at(1e-6) - at(0)) / 1e-6, (at(0) - at(-1e-6)) / 1e-6, 1e-3);
    }
  }
});

test("a window is shared out by its address", () => {
  const projectors = [
    { name: "a" },
    { name: "b,c" },
    { name: "d", window: "pair", viewport: [0, 0, 0.25, 1] },
    { name: "e", window: "pair", viewport: [0.25, 0, 0.75, 1] },
  ];
  const areas = (query) =>
    layOut({ projectors }, new URLSearchParams(query)).map(
      ({ projector, area }) => `${projector.name} ${area}`,
    );
  assert.deepEqual(areas("name=d,a"), ["d 0,0,0.5,1", "a 0.5,0,0.5,1"]);
  assert.deepEqual(areas("name=b,c&name=a&columns=1"), ["b,c 0,0,1,0.5", "a 0,0.5,1,0.5"]);
  assert.deepEqual(areas("name=pair"), ["d 0,0,0.25,1", "e 0.25,0,0.75,1"]);
});

test("a picture is held, then fades, and comes back", () => {
  const fade = new SignalFade();
  const levels = (...times) => times.map((now) => fade.levelAt(now));
  assert.deepEqual(levels(0, 1), [0, 0]);
  fade.frameCame(1);
  assert.deepEqual(levels(1.25, 2, 4, 5, 6, 99), [0.5, 1, 1, 0.5, 0, 0]);
  fade.frameCame(99);
  assert.deepEqual(levels(99.25, 99.5), [0.5, 1]);
});

test("changes that meet a closed connection are reported, and sent when it is back", async () => {
  const port = fakePort();
  const editor = new CalibrationEditor(port);
  editor.change("a", { gamma: 2 });
  const settled = editor.settled();
  port.emit("closed");
  assert.match(await settled, /lost/);
  editor.change("a", { gamma: undefined });
  editor.save();
  assert.match(editor.problem, /away/);
  assert.equal(port.sent.splice(0).length, 1);
  port.emit("welcome");
  for (let i = 0; i < 3; i++) port.emit("ok", { ref: port.sent.at(-1).ref });
  assert.deepEqual(
    port.sent.map(({ type, correction }) => correction ?? type),
    [{ gamma: 2 }, {}, "save_calibration"],
  );
  assert.equal(await editor.settled(), "");

  const sensors = new SensorEditor(port);
  port.emit("closed");
  sensors.request({ type: "save_sensors" });
  port.sent.length = 0;
  port.emit("welcome");
  assert.deepEqual(
    port.sent.map(({ type }) => type),
    ["save_sensors"],
  );
});

test("the editor sends only the newest change, and undoes a drag whole", () => {
  const port = fakePort();
  const editor = new CalibrationEditor(port);
  const answer = (type = "ok") =>
    port.emit(type, { ref: port.sent.at(-1).ref, message: "refused" });
  for (const gamma of [2, 2.1, 2.2, 2.3]) editor.change("a", { gamma }, "drag");
  editor.save();
  for (let i = 0; i < 3; i++) answer();
  assert.deepEqual(
    port.sent.map(({ type, correction }) => correction?.gamma ?? type),
    [2, 2.3, "save_calibration"],
  );
  assert.equal(editor.undo(), "a");
  answer();
  assert.deepEqual([editor.correction("a"), editor.canUndo], [{}, false]);
  editor.redo();
  answer();
  editor.change("a", { gamma: 9 });
  answer("error");
  assert.deepEqual([editor.correction("a"), editor.problem], [{ gamma: 2.3 }, "refused"]);
});
