// Chooses the highest level at which a page holds its screen's refresh rate, from the times of its
// pictures alone. They show no spare time, so it climbs by trying, and more rarely after each failure.
import { TOP_LEVEL } from "../render/level.ts";

// The show has 60 ticks a second, so a faster screen is not worth any pixels.
const SHORTEST_PERIOD = 1 / 60;
const LONGEST_PERIOD = 1 / 23;
// Pictures are judged in batches of at least this time and this many.
const BATCH_SECONDS = 0.5;
const BATCH_PICTURES = 3;
// In refreshes for each picture. Between the two, it stays where it is.
const SLOW = 1.1;
const FLUENT = 1.04;
// It takes two slow batches to fall, unless each picture takes this long.
const HOPELESS_SECONDS = 0.4;
// At least what a level saves, or a fall would go too far.
const SAVING = 1.6;
// A lower detail takes this long to arrive.
const SETTLING_SECONDS = 1.5;
// Of fluent drawing, before a level is tried.
const FIRST_WAIT = 2;
const WAIT_GROWTH = 4;
const LONGEST_WAIT = 1800;
// A level that fails this soon was a failed try, and one that holds this long is forgiven.
const TRIAL_SECONDS = 3;
const FORGIVING_SECONDS = 300;
const IDLE_REFRESHES = 12;

interface SceneRecord {
  level: number;
  /** Seconds of fluent drawing at it. */
  fluent: number;
  /** By level. */
  waits: number[];
}

function newRecord(level: number): SceneRecord {
  return { level, fluent: 0, waits: new Array<number>(TOP_LEVEL + 1).fill(FIRST_WAIT) };
}

export class LevelChooser {
  private readonly records = new Map<string, SceneRecord>();
  private record = newRecord(TOP_LEVEL);
  private scene: string | null = null;
  private period = SHORTEST_PERIOD;
  private lastTime = NaN;
  private readonly batch = { count: 0, seconds: 0, longest: 0 };
  private readonly idleIntervals: number[] = [];
  /** Seconds for each picture in the last batch, if that was slow. */
  private slowBefore = 0;
  private settledAt = -Infinity;
  private climbedAt = -Infinity;
  private fallStart: { level: number; interval: number } | null = null;

  get level(): number {
    return this.record.level;
  }

  /** Call at each refresh, before drawing, with the name of what is to be drawn, or null. */
  refresh(now: number, scene: string | null): void {
    const interval = now - this.lastTime;
    this.lastTime = now;
    if (scene !== this.scene) this.enter(scene);
    else if (interval > 0 && scene === null) this.measureScreen(interval);
    else if (interval > 0) this.count(interval, now);
  }

  /** A scene starts where it left off, and a new one where the last did. */
  private enter(scene: string | null): void {
    this.scene = scene;
    this.batch.count = this.batch.seconds = this.batch.longest = this.slowBefore = 0;
    this.settledAt = this.climbedAt = -Infinity;
    this.fallStart = null;
    if (scene === null) return;
    this.record = this.records.get(scene) ?? newRecord(this.level);
    this.records.set(scene, this.record);
  }

  /** With nothing to draw, refreshes come at the screen's own rate, unless the page is busy. */
  private measureScreen(interval: number): void {
    const { idleIntervals } = this;
    if (idleIntervals.push(interval) < IDLE_REFRESHES) return;
    const usual = idleIntervals.sort((a, b) => a - b)[IDLE_REFRESHES / 4];
    if (usual < LONGEST_PERIOD) this.period = Math.max(usual, SHORTEST_PERIOD);
    idleIntervals.length = 0;
  }

  /** The longest is left out: a hiccup, or a time in the background, changes nothing. */
  private count(interval: number, now: number): void {
    const { batch } = this;
    batch.count++;
    batch.seconds += interval;
    batch.longest = Math.max(batch.longest, interval);
    const seconds = batch.seconds - batch.longest;
    if (batch.count < BATCH_PICTURES || seconds < BATCH_SECONDS) return;
    const mean = seconds / (batch.count - 1);
    batch.count = batch.seconds = batch.longest = 0;
    if (SLOW * mean < this.period) this.period = Math.max(mean, SHORTEST_PERIOD);
    if (mean > SLOW * this.period) this.wasSlow(mean, now);
    else this.keptUp(mean < FLUENT * this.period ? seconds : 0, now);
  }

  private keptUp(fluentSeconds: number, now: number): void {
    const { record } = this;
    this.slowBefore = 0;
    this.fallStart = null;
    record.fluent += fluentSeconds;
    if (record.fluent > FORGIVING_SECONDS) record.waits[record.level] = FIRST_WAIT;
    if (record.level === TOP_LEVEL || record.fluent < record.waits[record.level + 1]) return;
    record.level++;
    record.fluent = 0;
    this.climbedAt = now;
  }

  private wasSlow(mean: number, now: number): void {
    const { record } = this;
    const onTrial = now - this.climbedAt < TRIAL_SECONDS;
    const interval = onTrial || mean > HOPELESS_SECONDS ? mean : Math.min(mean, this.slowBefore);
    this.slowBefore = mean;
    if (!interval || now < this.settledAt) return;
    this.fallStart ??= { level: record.level, interval };
    const start = this.fallStart;
    if (record.level === 1) {
      // Drawing less has gained nothing, so the screen has slowed, as it does to save power.
      const same = Math.abs(interval / start.interval - 1) < SLOW - 1;
      if (!same || start.level < 3 || interval > LONGEST_PERIOD) return;
      this.period = interval;
      Object.assign(record, newRecord(1));
      return;
    }
    const steps = onTrial ? 1 : Math.floor(Math.log(interval / this.period) / Math.log(SAVING));
    record.waits[record.level] = Math.min(WAIT_GROWTH * record.waits[record.level], LONGEST_WAIT);
    record.level = Math.max(record.level - Math.max(steps, 1), 1);
    record.fluent = this.slowBefore = 0;
    this.climbedAt = -Infinity;
    this.settledAt = now + SETTLING_SECONDS;
  }
}
