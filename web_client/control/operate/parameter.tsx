// One parameter as a labelled control, made from its row.
import type { JSX } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import type { ParamValue } from "../../stream/messages.ts";
import { NumberField, RgbaFields, VectorFields } from "./fields.tsx";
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

/** Shaders name their inputs in camel case, as often as not. */
function labelOf({ label, name }: ParamRow): string {
  const spaced = name.replace(
    /([a-z])([A-Z])(?=[a-z])/g,
    (_, a: string, b: string) => `${a} ${b.toLowerCase()}`,
  );
  return label ?? spaced.replaceAll("_", " ");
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
  const label = labelOf(row);
  const shared = { id, "aria-describedby": `${id}-help` };
  const range =
    row.min === undefined || row.numbers
      ? ""
      : `${row.min.toLocaleString("en")} to ${row.max?.toLocaleString("en")} ${row.unit}`.trim();

  let beside: JSX.Element | null = null;
  let below: JSX.Element | null = null;
  if (row.choices && row.type !== "text") {
    const options = row.numbers ?? row.choices;
    beside = (
      <select
        {...shared}
        value={String(value)}
        onChange={({ currentTarget }) => set(options[currentTarget.selectedIndex])}
      >
        {row.choices.map((choice, at) => (
          <option key={at} value={options[at]}>
            {choice}
          </option>
        ))}
      </select>
    );
  } else if (row.type === "number" || row.type === "integer") {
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
  } else if (row.type === "rgba") {
    beside = <RgbaFields {...shared} label={label} value={value as number[]} set={set} />;
  } else if (row.type === "trigger") {
    beside = (
      <button {...shared} type="button" class="trigger" onClick={() => send(true)}>
        Go
      </button>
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
        {[row.help.replace(/\.$/, ""), range].map((part) => part && `${part}. `)}
        {row.type === "rgba" && "The slider is its opacity."}
        {row.rebuild && "Loads the scene again."}
      </p>
    </div>
  );
}
