// The fields for values of several numbers, and for exact ones.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ParamValue } from "../../stream/messages.ts";
import type { ParamRow } from "./messages.ts";

interface FieldProps<Value> {
  row: ParamRow;
  label: string;
  value: Value | undefined;
  set: (value: Value) => void;
}

export function NumberField({ row, label, value, set }: FieldProps<number>): JSX.Element {
  const [typed, setTyped] = useState<string | null>(null);
  const commit = (field: HTMLInputElement): void => {
    if (field.value && field.reportValidity()) set(field.valueAsNumber);
    setTyped(null);
  };
  return (
    <input
      type="number"
      aria-label={label}
      min={row.min}
      max={row.max}
      step={row.type === "integer" ? 1 : "any"}
      value={
        typed ??
        (value === undefined ? "" : Number(value.toPrecision(row.type === "integer" ? 15 : 6)))
      }
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onChange={({ currentTarget }) => commit(currentTarget)}
    />
  );
}

export function VectorFields({ row, label, value, set }: FieldProps<ParamValue>): JSX.Element {
  const given = value === null ? [] : ([value].flat() as number[]);
  const count = given.length || (row.fewest ?? 3);
  const change = (axis: number, part: number): void => {
    const parts = Array.from({ length: count }, (_, at) => (at === axis ? part : (given[at] ?? 0)));
    set(count === 1 ? part : parts);
  };
  return (
    <span class="fields">
      {[0, 1, 2].slice(0, count).map((axis) => (
        <NumberField
          key={axis}
          row={row}
          label={`${label}, ${axis + 1} of ${count}`}
          value={given[axis]}
          set={(part) => change(axis, part)}
        />
      ))}
    </span>
  );
}

interface RgbaProps {
  id: string;
  label: string;
  /** Four numbers from 0 to 1. */
  value: number[];
  set: (value: number[]) => void;
}

export function RgbaFields({ label, value, set, ...shared }: RgbaProps): JSX.Element {
  const rgb = value.slice(0, 3);
  const digits = (part: number): string =>
    Math.round(part * 255)
      .toString(16)
      .padStart(2, "0");
  const partsOf = (hex: string): number[] =>
    [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16) / 255);
  return (
    <>
      <input
        type="range"
        class="alpha"
        aria-label={`${label}, opacity`}
        min={0}
        max={1}
        step={0.01}
        value={value[3]}
        onInput={({ currentTarget }) => set([...rgb, currentTarget.valueAsNumber])}
      />
      <input
        {...shared}
        type="color"
        value={`#${rgb.map(digits).join("")}`}
        onInput={({ currentTarget }) => set([...partsOf(currentTarget.value), value[3]])}
      />
    </>
  );
}
