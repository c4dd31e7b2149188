// A drawing that fills its parent. Fingers pan it, zoom it, and drag the things on it.
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon } from "../page/icons.tsx";
import { between, distance } from "../room/floor_plan.ts";
import type { Point } from "../room/messages.ts";
import { minus, plus } from "./placement.ts";

const MARGIN_PIXELS = 52;
const TAP_PIXELS = 6;
const ZOOM_RANGE = [0.25, 24];

export interface Grip {
  /** From where the drag began. `gesture` is the same throughout it. */
  move?(by: Point, gesture: object): void;
  tap?(place: Point): void;
}

export interface Frame {
  /** Pixels for each unit. */
  scale: number;
  toScreen(place: Point): Point;
  /** For the `d` of a closed path. */
  path(places: Point[]): string;
  /** For a thing's `onPointerDown`. What it does not handle goes to the stage. */
  grip(grip: Grip): () => void;
}

interface StageProps {
  label: string;
  /** The least and the greatest corner of what must be in view. */
  box: [Point, Point];
  /** Whether the second axis points up. */
  rises?: boolean;
  onTap?(place: Point): void;
  /** HTML to lie under the drawing. Safari misplaces a canvas that is within it. */
  backdrop?(frame: Frame): ComponentChildren;
  children(frame: Frame): ComponentChildren;
}

export function Stage({ label, box, rises, onTap, backdrop, children }: StageProps): JSX.Element {
  const element = useRef<SVGSVGElement>(null);
  const [size, setSize] = useState<Point>([0, 0]);
  const [view, setView] = useState({ zoom: 1, shift: [0, 0] as Point });
  const hand = useRef({
    fingers: new Map<number, Point>(),
    grip: {} as Grip,
    from: [0, 0] as Point,
    moved: false,
  }).current;
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize([contentRect.width, contentRect.height]),
    );
    observer.observe(element.current?.parentElement as Element);
    return () => observer.disconnect();
  }, []);

  const fits = [0, 1].map(
    (axis) => Math.max(size[axis] - 2 * MARGIN_PIXELS, 1) / (box[1][axis] - box[0][axis]),
  );
  const scale = view.zoom * Math.min(...fits);
  const down = rises ? -scale : scale;
  const [middle, centre] = [between(...box, 0.5), plus(between([0, 0], size, 0.5), view.shift)];
  const toScreen = ([x, y]: Point): Point =>
    plus(centre, [(x - middle[0]) * scale, (y - middle[1]) * down]);
  const toUnits = ([x, y]: Point): Point => [x / scale, y / down];
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = (element.current as Element).getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  /** What was at `from` on the screen comes to `to`. */
  const steer = (from: Point, to: Point, factor: number): void =>
    setView(({ zoom, shift }) => {
      const next = Math.min(Math.max(zoom * factor, ZOOM_RANGE[0]), ZOOM_RANGE[1]);
      const half = between([0, 0], size, 0.5);
      const moved = plus(between(from, plus(half, shift), next / zoom), minus(to, from));
      return { zoom: next, shift: minus(moved, half) };
    });

  const press = (event: PointerEvent): void => {
    element.current?.setPointerCapture(event.pointerId);
    hand.from = pointOf(event);
    hand.moved = hand.fingers.set(event.pointerId, hand.from).size > 1;
    if (hand.moved) hand.grip = {};
  };
  const move = (event: PointerEvent): void => {
    const [before, now] = [hand.fingers.get(event.pointerId), pointOf(event)];
    hand.moved ||= before !== undefined && distance(now, hand.from) > TAP_PIXELS;
    if (!before || !hand.moved) return;
    const other = [...hand.fingers.values()].find((place) => place !== before);
    hand.fingers.set(event.pointerId, now);
    if (hand.grip.move) hand.grip.move(toUnits(minus(now, hand.from)), hand.grip);
    else if (other) steer(other, other, distance(now, other) / (distance(before, other) || 1));
    else steer(before, now, 1);
  };
  const lift = (event: PointerEvent): void => {
    if (hand.fingers.delete(event.pointerId) && !hand.moved && event.type === "pointerup")
      (hand.grip.tap ?? onTap)?.(plus(middle, toUnits(minus(pointOf(event), centre))));
    hand.grip = {};
  };
  const frame: Frame = {
    scale,
    toScreen,
    path: (places) => `M${places.map(toScreen).join("L")}z`,
    grip: (grip) => () => Object.assign(hand, { grip }),
  };

  return (
    <div class="stage">
      {backdrop?.(frame)}
      <svg
        ref={element}
        role="application"
        aria-label={label}
        onPointerDown={press}
        onPointerMove={move}
        onPointerUp={lift}
        onPointerCancel={lift}
        onWheel={(event) => steer(pointOf(event), pointOf(event), 1.002 ** -event.deltaY)}
      >
        {size[0] > 0 && children(frame)}
      </svg>
      <button
        type="button"
        aria-label="Show all"
        hidden={view.zoom === 1 && !Math.hypot(...view.shift)}
        onClick={() => setView({ zoom: 1, shift: [0, 0] })}
      >
        <Icon name="fullscreen" />
      </button>
    </div>
  );
}

interface HandleProps extends Grip {
  frame: Frame;
  at: Point;
  name: string;
  kind?: string;
  radius?: number;
  /** Drawn about its middle, in pixels. */
  children?: ComponentChildren;
}

/** A dot with room round it for a finger. */
export function Handle(props: HandleProps): JSX.Element {
  const { frame, at, name, kind = "", radius = 10, move, tap, children } = props;
  return (
    <g
      class={`handle ${kind}`}
      transform={`translate(${frame.toScreen(at)})`}
      onPointerDown={frame.grip({ move, tap })}
    >
      <circle class="reach" r={Math.max(radius, 22)} aria-label={name} />
      <circle class="dot" r={radius} />
      {children}
    </g>
  );
}
