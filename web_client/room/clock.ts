// The server's clock, as seen from here.
//
// A question cannot arrive before it was sent, nor an answer, so each exchange bounds the offset
// between the clocks from above and from below. The estimate is the line that runs midway through
// the widest corridor between those bounds. Only the quicker trips in each direction shape its
// sides, so queues and jitter, which only ever add time, barely move it.

const SAMPLE_LIMIT = 600;
const SAMPLES_NEEDED = 48;
// What is expected of a crystal and of a link. They keep a short record from implying a wild drift.
const USUAL_DRIFT = 1e-4;
const USUAL_JITTER_SECONDS = 0.01;
const DRIFT_LIMIT = 1e-3;
// A trip that is this much slower than another counts 1/e as much. Going by the very quickest alone
// would let two or three lucky ones set the drift.
const SOFTNESS_SECONDS = 0.0005;
// Browsers round their clocks. Bounds that cross by more than this mean that a clock has stepped.
const ROUNDING_SECONDS = 0.003;
const SLEW_SECONDS = 1;
const JUMP_SECONDS = 0.2;

/** The bounds on one side of the offset: `side` is 1 for those above and -1 for those below. */
class Bounds {
  /** As of now: the tightest bound, the soft minimum of all, and their mean age by weight in it. */
  tightest = 0;
  soft = 0;
  age = 0;
  private readonly times = new Float64Array(SAMPLE_LIMIT);
  private readonly bounds = new Float64Array(SAMPLE_LIMIT);

  constructor(private readonly side: number) {}

  set(index: number, localTime: number, serverTime: number): void {
    this.times[index % SAMPLE_LIMIT] = localTime;
    this.bounds[index % SAMPLE_LIMIT] = serverTime - localTime;
  }

  measure(first: number, end: number, now: number, drift: number): void {
    const { times, bounds, side } = this;
    let least = Infinity;
    let weights = 0;
    let ages = 0;
    for (let index = first; index < end; index++) {
      const age = now - times[index % SAMPLE_LIMIT];
      const bound = side * (bounds[index % SAMPLE_LIMIT] + drift * age);
      // Weights are relative to the least so far, which keeps them within range.
      const ratio = Math.exp(-Math.abs(bound - least) / SOFTNESS_SECONDS);
      weights = bound < least ? ratio * weights + 1 : weights + ratio;
      ages = bound < least ? ratio * ages + age : ages + ratio * age;
      least = Math.min(least, bound);
    }
    this.tightest = side * least;
    this.soft = side * (least - SOFTNESS_SECONDS * Math.log(weights));
    this.age = ages / weights;
  }
}

export class ServerClock {
  /** Exchanges that the estimate rests on. */
  count = 0;
  /** Server seconds for each local one, less 1. */
  drift = 0;

  private readonly above = new Bounds(1);
  private readonly below = new Bounds(-1);
  private total = 0;
  private fittedAt = 0;
  private offset = NaN;
  /** What `at` still adds to the estimate, so that a new one makes no jump. */
  private residual = 0;

  /** The most that `at` can be off, in seconds, however lopsided the link. */
  get error(): number {
    const shown = this.offset + this.residual;
    return Math.max(this.above.tightest - shown, shown - this.below.tightest, 0);
  }

  /** The server's time at the local time `now`, or NaN before it is known. */
  at(now: number): number {
    const since = now - this.fittedAt;
    const residual = this.residual * Math.exp(-Math.max(since, -SLEW_SECONDS) / SLEW_SECONDS);
    return now + this.offset + this.drift * since + residual;
  }

  /** `answered` is on the server's clock, and the others are on the local one. */
  add(sent: number, answered: number, arrived: number): void {
    this.above.set(this.total, sent, answered);
    this.below.set(this.total++, arrived, answered);
    this.count = Math.min(this.count + 1, SAMPLE_LIMIT);
    if (this.total < SAMPLES_NEEDED) return;
    const shown = this.at(arrived);
    this.fittedAt = arrived;
    while (this.fit() < -ROUNDING_SECONDS && this.count > 1) this.count >>= 1;
    this.offset = (this.above.soft + this.below.soft) / 2;
    const step = shown - arrived - this.offset;
    this.residual = Math.abs(step) < JUMP_SECONDS ? step : 0;
  }

  reset(): void {
    this.count = this.total = this.drift = this.residual = 0;
    this.offset = NaN;
  }

  /** Finds the drift that makes the corridor widest, and returns the gap left between all bounds. */
  private fit(): number {
    const { above, below, count, total, fittedAt } = this;
    let least = -DRIFT_LIMIT;
    let most = DRIFT_LIMIT;
    while (most - least > 1e-6) {
      const drift = (least + most) / 2;
      above.measure(total - count, total, fittedAt, drift);
      below.measure(total - count, total, fittedAt, drift);
      // How fast the corridor widens with the drift, against how unlikely so much drift is.
      const evidence = (count * (above.age - below.age)) / USUAL_JITTER_SECONDS;
      if (evidence > drift / USUAL_DRIFT ** 2) least = drift;
      else most = drift;
      this.drift = drift;
    }
    return above.tightest - below.tightest;
  }
}
