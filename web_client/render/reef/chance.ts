/** Gives the next of a series of numbers between two bounds. A seed gives the same on every page. */
export type Chance = (low?: number, high?: number) => number;

export function chanceFrom(seed: number): Chance {
  let state = seed >>> 0;
  return (low = 0, high = 1) => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return low + ((high - low) * ((bits ^ (bits >>> 16)) >>> 0)) / 2 ** 32;
  };
}

export function pick<T>(chance: Chance, choices: readonly T[]): T {
  return choices[Math.floor(chance(0, choices.length))];
}
