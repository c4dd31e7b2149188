import type { JSX } from "preact";
import { useState } from "preact/hooks";

interface ButtonProps {
  children: string | JSX.Element | (string | JSX.Element)[];
  label?: string;
  isMain?: boolean;
  on?: boolean;
  /** Without it the button is greyed out. */
  act?: false | (() => void);
}

export function Button({ children, label, isMain, on, act }: ButtonProps): JSX.Element {
  const look = isMain ? "button main" : "button";
  return (
    <button
      type="button"
      class={look}
      aria-label={label}
      aria-pressed={on}
      disabled={!act}
      onClick={act || undefined}
    >
      {children}
    </button>
  );
}

interface NumberProps {
  label: string;
  value: number;
  step: number;
  set(value: number, gesture: string): void;
}

/** What is being typed stays as it is, though the page is drawn again many times a second. */
export function NumberField({ label, value, step, set }: NumberProps): JSX.Element {
  const [typed, setTyped] = useState<string | null>(null);
  return (
    <label>
      {label}
      <input
        type="number"
        step={step}
        value={typed ?? value.toFixed(step < 0.1 ? 2 : 1)}
        onInput={({ currentTarget }) => {
          setTyped(currentTarget.value);
          if (currentTarget.value) set(currentTarget.valueAsNumber, label);
        }}
        onBlur={() => setTyped(null)}
      />
    </label>
  );
}
