// Every finger on the pad plays, and gets a mark under it at once, before the server can answer.
import { Raycaster, Vector2 } from "three";
import type { View } from "../../page/view.ts";
import { localTime } from "../../stream/worker_protocol.ts";
import type { Brush } from "../../touch/strokes.ts";

interface Finger {
  mark: HTMLElement;
  last: PointerEvent;
}

function pressureOf(event: PointerEvent): number {
  return event.pointerType === "pen" ? Math.max(event.pressure, 0.05) : 1;
}

export class Fingers {
  brush: Brush | null = null;
  onTouch: () => void = () => {};
  private readonly fingers = new Map<number, Finger>();
  private readonly raycaster = new Raycaster();

  constructor(
    private readonly pad: HTMLElement,
    private readonly view: View,
  ) {
    pad.addEventListener("pointerdown", (event) => this.press(event));
    pad.addEventListener("pointermove", (event) => this.move(event));
    pad.addEventListener("pointerup", ({ pointerId }) => this.lift(pointerId));
    pad.addEventListener("pointercancel", ({ pointerId }) => this.lift(pointerId));
    pad.addEventListener("contextmenu", (event) => event.preventDefault());
    pad.addEventListener("keydown", (event) => this.pressByKey(event));
    pad.addEventListener("keyup", () => this.lift(-1));
    // A finger that is held still points elsewhere when the tablet turns.
    addEventListener("deviceorientation", () => {
      for (const { last } of this.fingers.values()) this.move(last);
    });
    document.addEventListener("visibilitychange", () => {
      for (const pointer of this.fingers.keys()) this.lift(pointer);
    });
  }

  private aim({ clientX, clientY }: PointerEvent): number | null {
    const { left, top, width, height } = this.pad.getBoundingClientRect();
    const place = new Vector2(
      (2 * (clientX - left)) / width - 1,
      1 - (2 * (clientY - top)) / height,
    );
    return this.view.vantage.aim(place, this.raycaster);
  }

  private place(mark: HTMLElement, event: PointerEvent): void {
    mark.style.translate = `${event.clientX}px ${event.clientY}px`;
    mark.style.setProperty(
      "--size",
      String((this.brush?.size ?? 1) * (0.5 + pressureOf(event) / 2)),
    );
  }

  private press(event: PointerEvent): void {
    const distance = this.aim(event);
    if (!this.brush || distance === null || event.button > 0) return;
    if (event.isTrusted) this.pad.setPointerCapture(event.pointerId);
    this.lift(event.pointerId);
    const contact = { ray: this.raycaster.ray.clone(), distance, pressure: pressureOf(event) };
    this.view.gestures.strokes.begin(event.pointerId, this.brush, contact, localTime());
    const mark = document.createElement("span");
    mark.className = "mark";
    mark.style.color = this.brush.color ?? "";
    this.place(mark, event);
    this.pad.append(mark);
    this.fingers.set(event.pointerId, { mark, last: event });
    this.onTouch();
  }

  private pressByKey({ key, repeat }: KeyboardEvent): void {
    if (repeat || (key !== " " && key !== "Enter")) return;
    const { left, top, width, height } = this.pad.getBoundingClientRect();
    this.press(
      new PointerEvent("pointerdown", {
        pointerId: -1,
        clientX: left + width / 2,
        clientY: top + height / 2,
      }),
    );
  }

  private move(event: PointerEvent): void {
    const finger = this.fingers.get(event.pointerId);
    if (!finger) return;
    finger.last = event;
    this.place(finger.mark, event);
    if (this.aim(event) !== null)
      this.view.gestures.strokes.move(
        event.pointerId,
        this.raycaster.ray.clone(),
        pressureOf(event),
      );
  }

  private lift(pointer: number): void {
    const finger = this.fingers.get(pointer);
    if (!finger) return;
    this.fingers.delete(pointer);
    this.view.gestures.strokes.end(pointer, localTime());
    finger.mark.classList.add("lifted");
    setTimeout(() => finger.mark.remove(), 500);
  }
}
