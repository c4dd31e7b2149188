// Small least-squares problems, linear and not.

/** An unknown's index and its factor. */
export type Term = [number, number];

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** At most `count` of them, evenly spread. */
export function thinned<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** Weights that all but leave out the errors that are far above the usual, or above `least`. */
export function robustWeights(errors: number[], least: number): number[] {
  const scale = Math.max(4 * median(errors.map(Math.abs)), least);
  return errors.map((error) => 1 / (1 + (error / scale) ** 2) ** 2);
}

/** Each equation has several right sides, which are solved for together. */
export class Equations {
  private readonly matrix: Float64Array;
  private readonly sides: Float64Array[];

  constructor(
    private readonly count: number,
    sides = 1,
  ) {
    this.matrix = new Float64Array(count * count);
    this.sides = Array.from({ length: sides }, () => new Float64Array(count));
  }

  /** From the sums of the products of each two factors. The right side counts as the last. */
  static ofSums(count: number, sum: (i: number, j: number) => number): Equations {
    const equations = new Equations(count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) equations.matrix[i * count + j] = sum(i, j);
      equations.sides[0][i] = sum(i, count);
    }
    return equations;
  }

  add(terms: Term[], values: number[], weight = 1): void {
    const { matrix, count, sides } = this;
    for (let a = 0; a < terms.length; a++) {
      const i = terms[a][0];
      const factor = weight * terms[a][1];
      for (let b = 0; b < terms.length; b++)
        if (terms[b][0] <= i) matrix[i * count + terms[b][0]] += factor * terms[b][1];
      for (let k = 0; k < sides.length; k++) sides[k][i] += factor * values[k];
    }
  }

  /** By Cholesky's method. An unknown that nothing settles comes out as 0. */
  solve(damping = 0): number[][] {
    const { count } = this;
    const lower = this.matrix.slice();
    for (let i = 0, first = 0; i < count; i++, first = 0) {
      // A grid's rows start with many zeros, which stay so.
      while (first < i && !lower[i * count + first]) first++;
      for (let j = first; j <= i; j++) {
        const given = lower[i * count + j];
        let rest = given * (i === j ? 1 + damping : 1);
        for (let k = first; k < j; k++) rest -= lower[i * count + k] * lower[j * count + k];
        if (i !== j) lower[i * count + j] = rest / lower[j * count + j];
        else lower[i * count + i] = rest > 1e-13 * given ? Math.sqrt(rest) : Infinity;
      }
    }
    return this.sides.map((side) => {
      const x = Array.from(side);
      for (let i = 0; i < count; i++) {
        for (let k = 0; k < i; k++) x[i] -= lower[i * count + k] * x[k];
        x[i] /= lower[i * count + i];
      }
      for (let i = count; i--; ) {
        for (let k = i + 1; k < count; k++) x[i] -= lower[k * count + i] * x[k];
        x[i] /= lower[i * count + i];
      }
      return x;
    });
  }
}

const SLOPE_STEP = 1e-6;
const MOST_ROUNDS = 60;

/** Levenberg and Marquardt's method, for unknowns of about the size of 1. */
export function minimise(
  start: number[],
  errorsOf: (values: number[]) => number[],
): { values: number[]; cost: number } {
  const costOf = (errors: number[]): number => errors.reduce((sum, e) => sum + e * e, 0);
  let values = start;
  let errors = errorsOf(values);
  let damping = 1e-4;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const rows: Term[][] = errors.map(() => []);
    for (let i = 0; i < values.length; i++) {
      const moved = errorsOf(values.map((value, k) => (k === i ? value + SLOPE_STEP : value)));
      for (let row = 0; row < rows.length; row++)
        if (moved[row] !== errors[row])
          rows[row].push([i, (moved[row] - errors[row]) / SLOPE_STEP]);
    }
    const equations = new Equations(values.length);
    for (const [row, terms] of rows.entries()) equations.add(terms, [-errors[row]]);
    const before = costOf(errors);
    for (; damping < 1e4; damping *= 10) {
      const tried = equations.solve(damping)[0].map((step, i) => values[i] + step);
      const found = errorsOf(tried);
      if (!(costOf(found) < before)) continue;
      [values, errors] = [tried, found];
      break;
    }
    damping /= 10;
    if (!(costOf(errors) < (1 - 1e-4) * before)) break;
  }
  return { values, cost: costOf(errors) };
}
