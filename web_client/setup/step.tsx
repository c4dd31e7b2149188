// What the steps share.
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { RoomMessage } from "../room/messages.ts";
import type { SetUpMessage } from "../room/set_up.ts";
import type { Stream } from "../stream/stream.ts";
import type { Editor } from "./editor.ts";

export interface StepProps {
  stream: Stream;
  setUp: SetUpMessage;
  room: RoomMessage;
  editor: Editor;
  next: () => void;
}

export const CROSS = "M6 6l12 12M18 6L6 18";
export const PLUS = "M12 5v14M5 12h14";

/** The last value that was not null. */
export function useLast<Value>(value: Value | null): Value | null {
  const last = useRef(value);
  last.current = value ?? last.current;
  return last.current;
}

export function metres(length: number): string {
  return `${Number(length.toFixed(2))} m`;
}

export function OwnFileNote({ file, rest }: { file: string; rest: string }): JSX.Element {
  return (
    <p class="note">
      This room comes from <code>{file}</code>, which this page never changes. {rest}
    </p>
  );
}

interface MeasureProps {
  label: string;
  value: number;
  least: number;
  most: number;
  unit?: string;
  /** It takes each digit as it is typed, and not only the finished number. */
  live?: boolean;
  disabled?: boolean;
  set: (value: number) => void;
}

/** Takes a decimal comma too, as that is all that some tablets' keypads have. */
export function Measure({
  label,
  value,
  least,
  most,
  unit = "m",
  live,
  disabled,
  set,
}: MeasureProps): JSX.Element {
  const [typed, setTyped] = useState<string | null>(null);
  const take = (field: HTMLInputElement, finished: boolean): void => {
    const text = field.value.trim().replace(",", ".");
    const number = /^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : NaN;
    const fits = number >= least && number <= most;
    field.setCustomValidity(fits ? "" : `Give a number from ${least} to ${most} ${unit}.`);
    if (fits && (live || finished)) set(number);
    setTyped(fits && finished ? null : field.value);
  };
  return (
    <span class="measure">
      <input
        type="text"
        inputMode="decimal"
        aria-label={label}
        disabled={disabled}
        value={typed ?? Number(value.toFixed(unit === "m" ? 3 : 1))}
        onFocus={({ currentTarget }) => currentTarget.select()}
        onInput={({ currentTarget }) => take(currentTarget, false)}
        onChange={({ currentTarget }) => take(currentTarget, true)}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          if (event.currentTarget.reportValidity()) event.currentTarget.blur();
        }}
      />
      <small aria-hidden="true">{unit}</small>
    </span>
  );
}

export function MeasureRow(props: MeasureProps): JSX.Element {
  return (
    <div class="row">
      <span>{props.label}</span>
      <Measure {...props} />
    </div>
  );
}
