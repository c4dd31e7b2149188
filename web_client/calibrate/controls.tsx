// The small controls that the calibration's panels are made of.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Icon } from "../page/icons.tsx";

// Shares of the output. The finest is about half a pixel at 1920.
const NUDGES = { Fine: 0.00025, Medium: 0.002, Coarse: 0.01 };
const DIRECTIONS = { up: [0, -1], left: [-1, 0], right: [1, 0], down: [0, 1] };
const FIRST_REPEAT_MILLISECONDS = 400;
const REPEAT_MILLISECONDS = 60;

interface ActionProps {
  children: ComponentChildren;
  label?: string;
  pressed?: boolean;
  disabled?: boolean;
  onClick(): void;
}

export function Action({ children, label, pressed, disabled, onClick }: ActionProps): JSX.Element {
  return (
    <button
      type="button"
      class="action"
      aria-label={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      {children}
    </button>
  );
}

interface SliderProps {
  label: string;
  value: number;
  range: [number, number, number];
  text: string;
  onInput(value: number): void;
  onDone(): void;
}

export function Slider({
  label,
  value,
  range: [min, max, step],
  text,
  onInput,
  onDone,
}: SliderProps): JSX.Element {
  return (
    <label class="slider">
      {label}
      <output>{text}</output>
      <input
        type="range"
        aria-label={label}
        min={min}
        max={max}
        step={step}
        value={value}
        onInput={({ currentTarget }) => onInput(currentTarget.valueAsNumber)}
        onChange={onDone}
      />
    </label>
  );
}

interface NudgeProps {
  label: string;
  onNudge(right: number, down: number): void;
  onDone(): void;
}

/** Arrows that repeat while they are held. The keyboard's work too. */
export function Nudge({ label, onNudge, onDone }: NudgeProps): JSX.Element {
  const [size, setSize] = useState<keyof typeof NUDGES>("Medium");
  const timer = useRef(0);
  const latest = useRef((_: number[]): void => {});
  latest.current = ([x, y]): void => onNudge(x * NUDGES[size], y * NUDGES[size]);
  const hold = (direction: number[], wait = FIRST_REPEAT_MILLISECONDS): void => {
    latest.current(direction);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => hold(direction, REPEAT_MILLISECONDS), wait);
  };
  const release = (): void => {
    clearTimeout(timer.current);
    onDone();
  };
  useEffect(() => {
    const press = (event: KeyboardEvent): void => {
      const direction = Object.entries(DIRECTIONS).find(
        ([name]) => event.key.toLowerCase() === `arrow${name}`,
      );
      if (!direction || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      latest.current(direction[1]);
    };
    addEventListener("keydown", press);
    return () => {
      removeEventListener("keydown", press);
      clearTimeout(timer.current);
    };
  }, []);

  return (
    <div class="nudge">
      <p>{label}</p>
      <div class="pad">
        {Object.entries(DIRECTIONS).map(([name, direction]) => (
          <button
            key={name}
            type="button"
            class={`action ${name}`}
            aria-label={`Nudge ${name}`}
            onPointerDown={() => hold(direction)}
            onPointerUp={release}
            onPointerLeave={() => clearTimeout(timer.current)}
            onClick={({ detail }) => detail === 0 && latest.current(direction)}
          >
            <Icon name={name} />
          </button>
        ))}
      </div>
      <div class="sizes">
        {(Object.keys(NUDGES) as (keyof typeof NUDGES)[]).map((name) => (
          <Action key={name} pressed={name === size} onClick={() => setSize(name)}>
            {name}
          </Action>
        ))}
      </div>
    </div>
  );
}
