// The server's clock, as seen from here.
//
// A question cannot arrive before it was sent, nor an answer, so each exchange bounds the offset
// between the clocks from above and from below. The estimate is the line that runs midway through
// the widest corridor between those bounds. Only the quickest trips in each direction touch the
// corridor, so queues and jitter, which only ever add time, barely move it.

const SAMPLE_LIMIT = 600;
const SAMPLES_NEEDED = 8;
// What is expected of a crystal and of a link. They keep a short record from implying a wild drift.
const USUAL_DRIFT = 1e-4;
const USUAL_JITTER_SECONDS = 0.01;
const DRIFT_LIMIT = 1e-3;
// Browsers round their clocks. Bounds that cross by more than this mean that a clock has stepped.
const ROUNDING_SECONDS = 0.003;
const SLEW_SECONDS = 1;
const JUMP_SECONDS = 0.2;

export class ServerClock {
  /** Exchanges that the estimate rests on. */
  count = 0;
  /** Server seconds for each local one, less 1. */
  drift = 0;

  private readonly sent = new Float64Array(SAMPLE_LIMIT);
  private readonly answered = new Float64Array(SAMPLE_LIMIT);
  private readonly arrived = new Float64Array(SAMPLE_LIMIT);
  private total = 0;
  private fittedAt = 0;
  private offset = NaN;
  /** What `at` still adds to the estimate, so that a new one makes no jump. */
  private residual = 0;
  private high = 0;
  private low = 0;

  /** The most that `at` can be off, in seconds, however lopsided the link. */
  get error(): number {
    return Math.abs(this.high - this.low) / 2 + Math.abs(this.residual);
  }

  /** The server's time at the local time `now`, or NaN before it is known. */
  at(now: number): number {
    const since = now - this.fittedAt;
    const residual = this.residual * Math.exp(-Math.max(since, -SLEW_SECONDS) / SLEW_SECONDS);
    return now + this.offset + this.drift * since + residual;
  }

  /** `answered` is on the server's clock, and the others are on the local one. */
  add(sent: number, answered: number, arrived: number): void {
    const slot = this.total++ % SAMPLE_LIMIT;
    this.sent[slot] = sent;
    this.answered[slot] = answered;
    this.arrived[slot] = arrived;
    this.count = Math.min(this.count + 1, SAMPLE_LIMIT);
    if (this.total < SAMPLES_NEEDED) return;
    const shown = this.at(arrived);
    this.fittedAt = arrived;
    while (this.fit() < -ROUNDING_SECONDS && this.count > 1) this.count >>= 1;
    this.offset = (this.high + this.low) / 2;
    const step = shown - arrived - this.offset;
    this.residual = Math.abs(step) < JUMP_SECONDS ? step : 0;
  }

  reset(): void {
    this.count = this.total = this.drift = this.residual = 0;
    this.offset = NaN;
  }

  /** Sets `high` and `low`, the bounds on the present offset if the clocks drift so. */
  private corridor(drift: number): number {
    const { sent, answered, arrived, fittedAt } = this;
    let high = Infinity;
    let low = -Infinity;
    for (let age = 1; age <= this.count; age++) {
      const i = (this.total - age) % SAMPLE_LIMIT;
      high = Math.min(high, answered[i] - sent[i] + drift * (fittedAt - sent[i]));
      low = Math.max(low, answered[i] - arrived[i] + drift * (fittedAt - arrived[i]));
    }
    this.high = high;
    this.low = low;
    return high - low;
  }

  private merit(drift: number): number {
    return (
      (this.count * this.corridor(drift)) / USUAL_JITTER_SECONDS - (drift / USUAL_DRIFT) ** 2 / 2
    );
  }

  /** The merit is concave in the drift, so a ternary search finds its top. Returns the width. */
  private fit(): number {
    let least = -DRIFT_LIMIT;
    let most = DRIFT_LIMIT;
    while (most - least > 1e-6) {
      const third = (most - least) / 3;
      if (this.merit(least + third) < this.merit(most - third)) least += third;
      else most -= third;
    }
    this.drift = (least + most) / 2;
    return this.corridor(this.drift);
  }
}
