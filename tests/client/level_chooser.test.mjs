import assert from "node:assert/strict";
import { test } from "node:test";
import { LevelChooser } from "../../web_client/page/level_chooser.ts";
import { LEVELS, TOP_LEVEL } from "../../web_client/render/level.ts";

/** A screen, and a GPU on which each level takes 1.4 times as long as the one below. */
class Machine {
  chooser = new LevelChooser();
  now = 0;
  period = 1 / 60;

  /** `highest` is the level that just fits into 1/60 s. Returns what happened. */
  run(seconds, highest, scene = "scene", extra = () => 0) {
    const result = { changes: 0, pictures: 0, late: 0, lowest: TOP_LEVEL };
    for (const end = this.now + seconds; this.now < end; result.pictures++) {
      const before = this.chooser.level;
      this.chooser.refresh(this.now, scene);
      const { level } = this.chooser;
      const cost = scene ? (0.95 / 60) * 1.4 ** (level - highest) + extra(result.pictures) : 1e-3;
      const refreshes = Math.ceil(cost / this.period);
      this.now += refreshes * this.period;
      result.changes += level !== before;
      result.late += refreshes > 1;
      result.lowest = Math.min(result.lowest, level);
    }
    return { ...result, level: this.chooser.level };
  }
}

test("no level draws more of anything than the one above it, or far fewer pixels", () => {
  LEVELS.slice(1).forEach((level, below) => {
    for (const key of Object.keys(level)) assert.ok(LEVELS[below][key] <= level[key], key);
    assert.ok(level.pixels / LEVELS[below].pixels < 1.21);
  });
});

test("it finds the highest level that holds the rate, within seconds", () => {
  for (let highest = 1; highest <= TOP_LEVEL; highest++) {
    const machine = new Machine();
    assert.equal(machine.run(9, highest).lowest, highest);
  }
  assert.equal(new Machine().run(6, -4).level, 1);
});

test("it does not flap: tries grow rare, and each costs under a second", () => {
  const machine = new Machine();
  machine.run(900, 5);
  const { changes, late, lowest } = machine.run(4 * 3600, 5);
  assert.ok(changes > 0 && changes <= 16, `${changes} changes`);
  assert.ok(late <= (30 * changes) / 2, `${late} late pictures`);
  assert.equal(lowest, 5);
});

test("it climbs back when the load has passed", () => {
  const machine = new Machine();
  assert.equal(machine.run(8, 2).level, 2);
  const { level, changes } = machine.run(60, TOP_LEVEL);
  assert.deepEqual([level, changes], [TOP_LEVEL, TOP_LEVEL - 2]);
});

test("hiccups, and times in the background, change nothing", () => {
  const machine = new Machine();
  const stall = (picture) => (picture % 200 === 50 ? 30 : picture % 200 < 3 ? 0.2 : 0);
  assert.equal(machine.run(600, TOP_LEVEL, "scene", stall).changes, 0);
});

test("a slow screen is not taken for a slow GPU, and a fast one costs no pixels", () => {
  for (const hertz of [24, 30, 50, 144]) {
    const machine = Object.assign(new Machine(), { period: 1 / hertz });
    machine.run(1, 0, null);
    assert.equal(machine.run(60, TOP_LEVEL + 0.5).changes, 0, `${hertz} Hz`);
  }
});

test("a screen that slows to save power gets its level back, and later its rate", () => {
  const machine = new Machine();
  machine.run(10, TOP_LEVEL);
  machine.period = 1 / 30;
  assert.equal(machine.run(60, TOP_LEVEL).level, TOP_LEVEL);
  machine.period = 1 / 60;
  machine.run(5, TOP_LEVEL);
  assert.equal(machine.run(7, 6).level, 6);
});

test("a scene that comes round again starts at its own level", () => {
  const machine = new Machine();
  machine.run(300, 3, "heavy");
  assert.equal(machine.run(30, TOP_LEVEL, "light").level, TOP_LEVEL);
  assert.equal(machine.run(60, 3, "heavy").late, 0);
  assert.equal(machine.run(60, TOP_LEVEL, "light").lowest, TOP_LEVEL);
});
