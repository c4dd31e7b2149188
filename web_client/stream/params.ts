// A scene's parameters as they stand, read by group: a simulation's or an object's name, or "look".
import type { ParamValue, ParamValues, Vector } from "./messages.ts";

function linearFromSrgb(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export class ParamGroup {
  constructor(
    private readonly params: Params,
    private readonly name: string,
  ) {}

  value(key: string): ParamValue | undefined {
    return this.params.values[`${this.name}.${key}`];
  }

  number(key: string): number {
    return Number(this.value(key) ?? 0);
  }

  flag(key: string): boolean {
    return this.value(key) === true;
  }

  text(key: string): string {
    return String(this.value(key) ?? "");
  }

  /** Null if it is not set. One number fills all three; of two, the third is 0. */
  vector(key: string): Vector | null {
    const value = this.value(key);
    if (typeof value === "number") return [value, value, value];
    return Array.isArray(value)
      ? [Number(value[0]), Number(value[1]), Number(value[2] ?? 0)]
      : null;
  }

  /** In linear light. */
  color(key: string): Vector {
    const packed = Number.parseInt(this.text(key).slice(1), 16);
    const part = (shift: number): number => linearFromSrgb(((packed >> shift) & 255) / 255);
    return [part(16), part(8), part(0)];
  }
}

export class Params {
  values: ParamValues;
  /** Rises with every change. */
  version = 0;

  constructor(private readonly loaded: ParamValues) {
    this.values = loaded;
  }

  /** Takes all that differ from those that the scene was loaded with. */
  change(values: ParamValues): void {
    this.values = { ...this.loaded, ...values };
    this.version++;
  }

  group(name: string): ParamGroup {
    return new ParamGroup(this, name);
  }
}
