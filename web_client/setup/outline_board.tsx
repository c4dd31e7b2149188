// Drawing a floor plan with a finger, and moving its corners.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "../page/icons.tsx";
import { at, beside, Grid, gridStep, useFrame } from "./frame.tsx";
import {
  boundsOf,
  CORNER_LIMIT,
  type Corner,
  isClockwise,
  lengthOf,
  type Place,
  runOf,
  SHORTEST_WALL,
  snapped,
} from "./outline.ts";
import { rectangle } from "./shape.ts";
import { metres, PLUS } from "./step.tsx";

const SNAP_PIXELS = 14;
// The widest that a wall's number and length usually are.
const LABEL_PIXELS = 84;
const ARROWS: Record<string, Place> = {
  ArrowLeft: [-0.1, 0],
  ArrowRight: [0.1, 0],
  ArrowUp: [0, -0.1],
  ArrowDown: [0, 0.1],
};

interface BoardProps {
  corners: Corner[];
  set: (corners: Corner[]) => void;
}

export function OutlineBoard({ corners, set }: BoardProps): JSX.Element {
  const [drawn, setDrawn] = useState<Place[] | null>(null);
  // The view stands still under a finger.
  const [heldView, holdView] = useState<Place[] | null>(null);
  const places = drawn ?? corners.map((corner) => corner.at);
  const frame = useFrame(heldView ?? places, drawn ? [24, 24] : [LABEL_PIXELS + 36, 76]);
  const side = isClockwise(places) || drawn ? 1 : -1;

  const under = ({ clientX, clientY }: MouseEvent, others: Place[]): Place => {
    const { left, top } = (frame.ref.current as HTMLElement).getBoundingClientRect();
    return snapped(
      frame.toMetres([clientX - left, clientY - top]),
      others,
      SNAP_PIXELS / frame.scale,
    );
  };
  const isFree = (place: Place, others: Place[]): boolean =>
    others.every(([x, z]) => Math.hypot(x - place[0], z - place[1]) >= SHORTEST_WALL);
  const othersThan = (index: number): Place[] => places.filter((_, other) => other !== index);
  const move = (index: number, to: Place): void => {
    if (isFree(to, othersThan(index)))
      set(corners.map((corner, other) => (other === index ? { ...corner, at: to } : corner)));
  };
  const split = (wall: number): void => {
    const [[x, z], run] = [places[wall], runOf(places, wall)];
    const middle: Corner = { at: [x + run[0] / 2, z + run[1] / 2] };
    set([...corners.slice(0, wall + 1), middle, ...corners.slice(wall + 1)]);
  };
  const setDrawing = (on: boolean): void => {
    const span = Math.max(...boundsOf(corners.map((corner) => corner.at)).size, 10);
    holdView(on ? rectangle(1.2 * span, 1.2 * span) : null);
    setDrawn(on ? [] : null);
  };
  const close = (): void => {
    set(places.map((place) => ({ at: place })));
    setDrawing(false);
  };
  const addCorner = (event: MouseEvent): void => {
    const place = under(event, places);
    if (drawn && isFree(place, drawn) && drawn.length < CORNER_LIMIT) setDrawn([...drawn, place]);
  };

  return (
    <div class={drawn ? "stage drawing" : "stage"} ref={frame.ref}>
      <svg role="img" aria-label="The floor plan" onPointerUp={addCorner}>
        {!drawn && <path class="floor" d={frame.path(places, true)} />}
        <Grid frame={frame} />
        <path class="edge thick" d={frame.path(places, !drawn)} />
      </svg>
      {places.slice(0, drawn ? -1 : undefined).map((place, wall) => {
        const run = runOf(places, wall);
        const out = side * (22 + (34 * Math.abs(run[1])) / lengthOf(places, wall));
        const [x, y] = beside(frame, places, wall, 0, out);
        // A corner can be dragged to the very edge.
        const inView = Math.min(Math.max(x, LABEL_PIXELS / 2), frame.size[0] - LABEL_PIXELS / 2);
        const hasSpace = lengthOf(places, wall) * frame.scale > 88 && places.length < CORNER_LIMIT;
        return (
          <div key={place.join()}>
            <span class="label" style={at([inView, y])}>
              <b>{wall + 1}</b> {metres(lengthOf(places, wall))}
            </span>
            {!drawn && hasSpace && (
              <button
                type="button"
                class="handle split"
                aria-label={`Add a corner to wall ${wall + 1}`}
                style={at(beside(frame, places, wall, 0, 0))}
                onClick={() => split(wall)}
              >
                <Icon path={PLUS} />
              </button>
            )}
          </div>
        );
      })}
      {places.map((place, index) => (
        <button
          key={index}
          type="button"
          class="handle"
          aria-label={drawn && !index ? "Close the plan" : `Corner ${index + 1}`}
          disabled={Boolean(drawn && (index || drawn.length < 3))}
          style={at(frame.toPixels(place))}
          onClick={() => drawn && close()}
          onPointerDown={({ currentTarget, pointerId }) => {
            if (drawn) return;
            currentTarget.setPointerCapture(pointerId);
            holdView(places);
          }}
          onPointerMove={(event) => {
            if (!drawn && event.currentTarget.hasPointerCapture(event.pointerId))
              move(index, under(event, othersThan(index)));
          }}
          onLostPointerCapture={() => drawn || holdView(null)}
          onKeyDown={({ key }) => {
            if (!drawn && ARROWS[key])
              move(index, [place[0] + ARROWS[key][0], place[1] + ARROWS[key][1]]);
          }}
        />
      ))}
      <span class="label title top">Front</span>
      <div class="stage-tools">
        <small>
          {drawn ? "Tap each corner in turn, and then the first again. " : ""}A square is{" "}
          {gridStep(frame)} m.
        </small>
        {drawn && drawn.length > 0 && (
          <button
            type="button"
            class="action"
            aria-label="Undo"
            onClick={() => setDrawn(drawn.slice(0, -1))}
          >
            <Icon name="undo" />
          </button>
        )}
        <button type="button" class="action" onClick={() => setDrawing(!drawn)}>
          {drawn ? "Cancel" : "Draw a new plan"}
        </button>
      </div>
    </div>
  );
}
