// A scene's parameters as they stand, read by group: a simulation's or an object's name, or "look".
import type { ParamTables } from "generated/param_tables";
import type { ParamValue, ParamValues, Vector } from "./messages.ts";

/** A kind of simulation, "object", "look" or "room". The build writes their types from the server's tables. */
export type TableName = keyof ParamTables;

/** The names of a table's parameters of one kind. */
export type ParamName<Table extends TableName, Kind = unknown> = string &
  {
    [Name in keyof ParamTables[Table]]: ParamTables[Table][Name] extends Kind ? Name : never;
  }[keyof ParamTables[Table]];

type ChoiceOf<Row> = Row extends { choice: infer Choice } ? Choice : never;

function linearFromSrgb(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export class ParamGroup<Table extends TableName> {
  constructor(
    private readonly params: Params,
    private readonly name: string,
  ) {}

  value(key: ParamName<Table>): ParamValue | undefined {
    return this.read(key);
  }

  number(key: ParamName<Table, "number">): number {
    return Number(this.read(key) ?? 0);
  }

  flag(key: ParamName<Table, "switch">): boolean {
    return this.read(key) === true;
  }

  choice<Name extends ParamName<Table, { choice: string }>>(
    key: Name,
  ): ChoiceOf<ParamTables[Table][Name]> {
    return this.read(key) as ChoiceOf<ParamTables[Table][Name]>;
  }

  text(key: ParamName<Table, "text" | "color">): string {
    return String(this.read(key) ?? "");
  }

  /** Null if it is not set. One number fills all three; of two, the third is 0. */
  vector(key: ParamName<Table, "vector">): Vector | null {
    const value = this.read(key);
    if (typeof value === "number") return [value, value, value];
    return Array.isArray(value)
      ? [Number(value[0]), Number(value[1]), Number(value[2] ?? 0)]
      : null;
  }

  /** In linear light. */
  color(key: ParamName<Table, "color">): Vector {
    const packed = Number.parseInt(String(this.read(key)).slice(1), 16);
    const part = (shift: number): number => linearFromSrgb(((packed >> shift) & 255) / 255);
    return [part(16), part(8), part(0)];
  }

  // It may be absent even so: the server can be older, or another simulation may use a draw.
  private read(key: string): ParamValue | undefined {
    return this.params.values[`${this.name}.${key}`];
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

  group<Table extends TableName>(name: string): ParamGroup<Table> {
    return new ParamGroup(this, name);
  }
}
