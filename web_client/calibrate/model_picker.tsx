// The model on which the installer picks points, with a numbered pin on each.
import type { JSX } from "preact";
import { useEffect, useMemo, useReducer, useRef, useState } from "preact/hooks";
import { Vector2, Vector3 } from "three";
import { fitCanvas } from "../page/canvas.ts";
import { Icon } from "../page/icons.tsx";
import { Graphics } from "../player/graphics.ts";
import type { ProjectorDescription } from "../room/messages.ts";
import { lights } from "../room/object_light.ts";
import type { Vector } from "../stream/messages.ts";
import { steerByPointer, steerByWheel } from "../touch/steer.ts";
import { Action } from "./controls.tsx";
import { ModelStage } from "./model_stage.ts";
import type { Points } from "./points.ts";
import type { SceneModels } from "./scene_models.ts";

const SNAP_PIXELS = 26;
const TAP_PIXELS = 8;
// Finding which pins are behind the model is slow on a large one, so it waits until the view rests.
const REST_MILLISECONDS = 150;

interface ModelPickerProps {
  models: SceneModels;
  projector: ProjectorDescription;
  points: Points;
  chosen: number;
}

export function ModelPicker({ models, projector, points, chosen }: ModelPickerProps): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const [graphics, setGraphics] = useState<Graphics | null>(null);
  const [, refresh] = useReducer<number, void>((count) => count + 1, 0);
  const [view, viewChanged] = useReducer<number, void>((count) => count + 1, 0);
  const [hidden, setHidden] = useState<boolean[]>([]);
  const pointers = useRef(new Map<number, Vector2>()).current;
  const tap = useRef<Vector2 | null>(null);
  models.onChange = (): void => refresh();
  const selection = models.select((object) => lights(projector, object));
  const stage = useMemo(() => new ModelStage(selection?.build() ?? []), [selection?.key]);
  const places = points.places.map((place) => new Vector3(...place));
  const goHome = (): void => {
    stage.lookFrom(points.lens.position);
    viewChanged();
  };

  useEffect(() => {
    const canvas = document.createElement("canvas");
    frame.current?.prepend(canvas);
    const opened = new Graphics(canvas, true);
    const observer = new ResizeObserver(() => viewChanged());
    if (frame.current) observer.observe(frame.current);
    const stop = opened.onChange(() => viewChanged());
    setGraphics(opened);
    return () => {
      stop();
      observer.disconnect();
      // Browsers allow few contexts, and free an unused one only when they please.
      opened.renderer?.forceContextLoss();
    };
  }, []);
  useEffect(() => () => stage.dispose(), [stage]);
  useEffect(goHome, [stage, projector.name]);
  useEffect(() => {
    const request = requestAnimationFrame(() => {
      if (!graphics?.renderer) return;
      fitCanvas(graphics.renderer, 2);
      stage.draw(graphics.renderer);
      refresh();
    });
    return () => cancelAnimationFrame(request);
  }, [graphics, stage, view]);
  useEffect(() => {
    const look = (): void => setHidden(places.map((place) => !stage.sees(place)));
    const timer = setTimeout(look, REST_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [stage, view, points.places.join()]);

  const press = (event: PointerEvent): void => {
    const place = new Vector2(event.clientX, event.clientY);
    frame.current?.setPointerCapture(event.pointerId);
    tap.current = pointers.size || event.button ? null : place.clone();
    pointers.set(event.pointerId, place);
  };
  const move = (event: PointerEvent): void => {
    if (!pointers.has(event.pointerId)) return;
    const moved = tap.current?.distanceTo(new Vector2(event.clientX, event.clientY)) ?? Infinity;
    if (moved < TAP_PIXELS) return;
    tap.current = null;
    steerByPointer(stage.orbit, pointers, event, frame.current?.clientHeight ?? 1);
    viewChanged();
  };
  const release = ({ pointerId, type }: PointerEvent): void => {
    const [at, box] = [tap.current, frame.current?.getBoundingClientRect()];
    pointers.delete(pointerId);
    tap.current = null;
    if (!at || !box || type !== "pointerup") return;
    const perPixel = new Vector2(2 / box.width, -2 / box.height);
    const finger = at.sub(new Vector2(box.x + box.width / 2, box.y + box.height / 2));
    const place = stage.pick(finger.multiply(perPixel), perPixel.multiplyScalar(SNAP_PIXELS));
    if (place) points.pick(place.toArray() as Vector);
  };

  let notice = "";
  if (graphics?.fault) notice = "This browser has no WebGL 2 to show the model with.";
  else if (!selection) notice = "Loading the scene…";
  else if (!selection.count)
    notice = `The scene has no object ${projector.objects?.join(" or ") ?? "to light"}. Choose the scene with the model.`;
  return (
    <div class="model">
      <div
        class="stage"
        ref={frame}
        onPointerDown={press}
        onPointerMove={move}
        onPointerUp={release}
        onPointerCancel={release}
        onWheel={(event) => {
          steerByWheel(stage.orbit, event);
          viewChanged();
        }}
      />
      {!notice &&
        places.map((place, index) => {
          const { x, y } = stage.onCanvas(place);
          return (
            <span
              key={index}
              class={`pin ${points.grades[index]} ${hidden[index] ? "behind" : ""}`}
              aria-current={index === chosen}
              style={{ left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` }}
            >
              {index + 1}
            </span>
          );
        })}
      <small class="caption">The model</small>
      {notice && <p role="status">{notice}</p>}
      <Action label="View from the projector" onClick={goHome}>
        <Icon name="home" />
      </Action>
    </div>
  );
}
