// One parameter as a labelled control, made from its row.
import type { JSX } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import type { ParamValue } from "../../stream/messages.ts";
import type { ParamRow } from "./messages.ts";
import { scaleFor, TRAVEL } from "./scale.ts";

// How long the operator's own value shows before the server's does again.
const ECHO_MILLISECONDS = 1500;

interface Props {
  row: ParamRow;
  value: ParamValue;
  /** As the scene was loaded. */
  usual: ParamValue;
  set: (value: ParamValue) => void;
}

interface FieldProps {
  row: ParamRow;
  label: string;
  value: number | undefined;
  set: (value: number) => void;
}

function NumberField({ row, label, value, set }: FieldProps): JSX.Element {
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

function VectorFields({
  row,
  label,
  value,
  set,
}: Omit<Props, "usual"> & { label: string }): JSX.Element {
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

function readPoints(text: string): ParamValue {
  return text
    .split(";")
    .filter((point) => point.trim())
    .map((point) => point.split(",").map(Number));
}

export function Parameter({ row, value: servers, usual, set: send }: Props): JSX.Element {
  const id = useId();
  const [own, setOwn] = useState<{ value: ParamValue; place?: number; sent: boolean } | null>(null);
  useEffect(() => {
    const timer = own?.sent ? setTimeout(() => setOwn(null), ECHO_MILLISECONDS) : undefined;
    return () => clearTimeout(timer);
  }, [own]);
  const value = own ? own.value : servers;
  const set = (next: ParamValue, place?: number): void => {
    setOwn({ value: next, place, sent: true });
    send(next);
  };
  const label = row.name.replaceAll("_", " ");
  const shared = { id, "aria-describedby": `${id}-help` };
  const range =
    row.min === undefined
      ? ""
      : `${row.min.toLocaleString("en")} to ${row.max?.toLocaleString("en")} ${row.unit}`.trim();

  let beside: JSX.Element | null = null;
  let below: JSX.Element | null = null;
  if (row.type === "number" || row.type === "integer") {
    const scale = scaleFor(row, Number(usual));
    // One that loads the scene again is sent only when it is let go.
    const slide = (place: number, done: boolean): void => {
      if (done || !row.rebuild) set(scale.toValue(place), place);
      else setOwn({ value: scale.toValue(place), place, sent: false });
    };
    beside = (
      <NumberField row={row} label={`${label}, exact value`} value={Number(value)} set={set} />
    );
    below = (
      <input
        {...shared}
        type="range"
        min={0}
        max={TRAVEL}
        value={own?.place ?? scale.toPlace(Number(value))}
        aria-valuetext={`${value} ${row.unit}`.trim()}
        onInput={({ currentTarget }) => slide(currentTarget.valueAsNumber, false)}
        onChange={({ currentTarget }) => slide(currentTarget.valueAsNumber, true)}
      />
    );
  } else if (row.type === "switch") {
    beside = (
      <input
        {...shared}
        type="checkbox"
        checked={value === true}
        onChange={({ currentTarget }) => set(currentTarget.checked)}
      />
    );
  } else if (row.type === "color") {
    beside = (
      <input
        {...shared}
        type="color"
        value={String(value)}
        onInput={({ currentTarget }) => !row.rebuild && set(currentTarget.value)}
        onChange={({ currentTarget }) => set(currentTarget.value)}
      />
    );
  } else if (row.type === "choice") {
    beside = (
      <select
        {...shared}
        value={String(value)}
        onChange={({ currentTarget }) => set(currentTarget.value)}
      >
        {row.choices?.map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    );
  } else if (row.type === "vector") {
    beside =
      row.default === null && value !== null ? (
        <button type="button" class="help" aria-label={`Unset ${label}`} onClick={() => set(null)}>
          Unset
        </button>
      ) : null;
    below = <VectorFields row={row} label={label} value={value} set={set} />;
  } else {
    const points = row.type === "points";
    const text = Array.isArray(value) ? value.join("; ") : String(value ?? "");
    below = (
      <input
        {...shared}
        type="text"
        value={text}
        placeholder={points ? "x,y,z; x,y,z" : ""}
        autocapitalize="off"
        spellcheck={false}
        onInput={({ currentTarget }) => setOwn({ value: currentTarget.value, sent: false })}
        onChange={({ currentTarget }) =>
          set(points ? readPoints(currentTarget.value) : currentTarget.value)
        }
      />
    );
  }

  return (
    <div class="parameter">
      <label for={id}>{label}</label>
      {beside}
      <span class="unit">{row.unit}</span>
      {below}
      <p id={`${id}-help`} class="help">
        {row.help}.{range && ` ${range}.`}
        {row.rebuild && " Loads the scene again."}
      </p>
    </div>
  );
}
