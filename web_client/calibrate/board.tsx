// A drawing of the projector's output, with handles to drag.
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { lightsObjects } from "../room/lens.ts";
import {
  blendWidths,
  type Correction,
  type Point,
  type ProjectorDescription,
} from "../room/messages.ts";
import { Screen } from "../room/screen.ts";
import { bend, cornerPin, project } from "../room/warp.ts";
import { gridOf, type Handle } from "./handles.ts";

const CURVE_STEPS = 32;
// A finger this near to a handle takes it. Further off, it moves the chosen one slowly.
const REACH_PIXELS = 36;
const SLOW = 0.1;
// How far off the output a handle may go and still be within reach.
const OVERHANG = 0.06;

export interface BoardProps {
  projector: ProjectorDescription;
  correction: Correction;
  handles: Handle[];
  chosen: number;
  onChoose(index: number): void;
  onMove(index: number, to: Point): void;
  onRelease(): void;
}

interface Drag {
  pointer: number;
  index: number;
  from: Point;
  start: Point;
  gain: number;
}

export function keepInReach([x, y]: Point): Point {
  const keep = (value: number): number => Math.max(-OVERHANG, Math.min(value, 1 + OVERHANG));
  return [keep(x), keep(y)];
}

function Drawing({
  projector,
  correction,
}: Pick<BoardProps, "projector" | "correction">): JSX.Element {
  const pin = cornerPin(correction.corners);
  const grid = gridOf(correction);
  const trace = (...route: Point[]): string =>
    route
      .slice(1)
      .flatMap(([x, y], leg) =>
        Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
          const [fromX, fromY] = route[leg];
          const t = step / CURVE_STEPS;
          return project(
            pin,
            bend(correction.grid, [fromX + t * (x - fromX), fromY + t * (y - fromY)]),
          );
        }),
      )
      .join(" ");
  const box = (left: number, top: number, right: number, bottom: number): string =>
    `M${trace([left, top], [right, top], [right, bottom], [left, bottom], [left, top])}z`;
  const inner = (count: number): number[] =>
    Array.from({ length: count - 2 }, (_, i) => (i + 1) / (count - 1));
  const lines = [
    ...inner(grid[0].length).map((x) => `M${trace([x, 0], [x, 1])}`),
    ...inner(grid.length).map((y) => `M${trace([0, y], [1, y])}`),
  ];
  const [left, right, top, bottom] = blendWidths(projector, correction);
  const blends = [
    left && box(0, 0, left, 1),
    right && box(1 - right, 0, 1, 1),
    top && box(0, 0, 1, top),
    bottom && box(0, 1 - bottom, 1, 1),
  ];
  return (
    <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
      <path class="lit" d={box(0, 0, 1, 1)} />
      <path class="blend" d={blends.filter(Boolean).join("")} />
      <path class="lines" d={lines.join("")} />
      <path
        class="mask"
        d={correction.masks?.map((polygon) => `M${polygon.join(" ")}z`).join("") ?? ""}
      />
    </svg>
  );
}

export function Board({
  projector,
  correction,
  handles,
  chosen,
  onChoose,
  onMove,
  onRelease,
}: BoardProps): JSX.Element {
  const output = useRef<HTMLDivElement>(null);
  const drag = useRef<Drag | null>(null);
  const { width, height } = new Screen(projector.corners);

  const press = (event: PointerEvent): void => {
    const box = output.current?.getBoundingClientRect();
    if (!box || drag.current || !handles.length) return;
    const away = handles.map(({ at: [x, y] }) =>
      Math.hypot(
        box.left + x * box.width - event.clientX,
        box.top + y * box.height - event.clientY,
      ),
    );
    const near = Math.min(...away) < REACH_PIXELS;
    // A point that has just been picked may lie on another, and is the one that is meant.
    const fresh = handles[chosen].grade === "fresh" && away[chosen] < REACH_PIXELS;
    const index = near && !fresh ? away.indexOf(Math.min(...away)) : chosen;
    const start: Point = [event.clientX, event.clientY];
    drag.current = {
      pointer: event.pointerId,
      index,
      from: handles[index].at,
      start,
      gain: near ? 1 : SLOW,
    };
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    onChoose(index);
  };
  const move = ({ pointerId, clientX, clientY }: PointerEvent): void => {
    const box = output.current?.getBoundingClientRect();
    if (!box || drag.current?.pointer !== pointerId) return;
    const { index, from, start, gain } = drag.current;
    const [right, down] = [clientX - start[0], clientY - start[1]];
    // A tap that only chooses a point must not disturb it.
    if (Math.hypot(right, down) < 4 && handles[index]?.at.join() === from.join()) return;
    onMove(
      index,
      keepInReach([from[0] + (gain * right) / box.width, from[1] + (gain * down) / box.height]),
    );
  };
  const release = ({ pointerId }: PointerEvent): void => {
    if (drag.current?.pointer !== pointerId) return;
    drag.current = null;
    onRelease();
  };

  return (
    <div
      class="board"
      onPointerDown={press}
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={release}
    >
      {lightsObjects(projector) && <small class="caption">The picture</small>}
      <div
        class="output"
        ref={output}
        style={{ "--aspect": Math.max(0.5, Math.min(width / height, 2.4)) }}
      >
        <Drawing projector={projector} correction={correction} />
        {handles.map(({ label, at: [x, y], number, grade }, index) => (
          <button
            key={label}
            type="button"
            class={`handle ${grade ?? (handles.length > 60 ? "small" : "")}`}
            aria-label={label}
            aria-pressed={index === chosen}
            style={{ left: `${100 * x}%`, top: `${100 * y}%` }}
            onFocus={() => drag.current || onChoose(index)}
          >
            {number}
          </button>
        ))}
      </div>
    </div>
  );
}
