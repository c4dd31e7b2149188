import { Vector2 } from "three";
import type { Steering } from "./vantage.ts";

/** Follows one of the `pointers` that are down: one turns, and two zoom and pan. */
export function steerByPointer(
  steering: Steering,
  pointers: Map<number, Vector2>,
  event: PointerEvent,
  height: number,
): void {
  const last = pointers.get(event.pointerId);
  if (!last) return;
  const now = new Vector2(event.clientX, event.clientY);
  const { x, y } = now.clone().sub(last).divideScalar(height);
  const other = [...pointers.values()].find((place) => place !== last);
  if (other) {
    steering.zoom(Math.max(last.distanceTo(other), 1) / Math.max(now.distanceTo(other), 1));
    steering.pan(x / 2, y / 2);
  } else if (event.shiftKey || event.buttons & 4) {
    steering.pan(x, y);
  } else {
    steering.turn(x, y);
  }
  last.copy(now);
}

export function steerByWheel(steering: Steering | null, event: WheelEvent): void {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
  // A trackpad's pinch comes with Ctrl.
  steering?.zoom(Math.exp(pixels * (event.ctrlKey ? 0.01 : 0.001)));
}
