// Turns fingers into events. A finger's moves are merged: at most one event leaves for each picture.
import { Color, type Ray, Vector3 } from "three";
import type { ClientMessage } from "../stream/messages.ts";

export interface Brush {
  tool: string;
  /** Unset, the simulation chooses, or for stirring a colour that wanders. */
  color?: string;
  /** Multiplies the tool's usual size. */
  size?: number;
  stencil?: string;
  erase?: boolean;
}

export interface Contact {
  /** From the eye through the finger, in the world. */
  ray: Ray;
  /** Along the ray, to where the finger seems to be. */
  distance: number;
  /** 0 to 1. */
  pressure: number;
}

interface Stroke {
  id: number;
  brush: Brush;
  contact: Contact;
  sent: Ray;
  sentAt: number;
  hue: number;
}

// A moving finger leaves a ripple each time that its ray has turned this far.
const RIPPLE_RADIANS = 0.012;
const RIPPLE_TRAIL_PRESSURE = 0.4;
const SPRAY_DEGREES = 7;

export class Strokes {
  private readonly strokes = new Map<number, Stroke>();
  private lastId = 0;

  constructor(private readonly send: (event: ClientMessage) => void) {}

  has(pointer: number): boolean {
    return this.strokes.has(pointer);
  }

  begin(pointer: number, brush: Brush, contact: Contact, now: number): void {
    this.end(pointer, now);
    const stroke = {
      id: ++this.lastId,
      brush,
      contact,
      sent: contact.ray.clone(),
      sentAt: now,
      hue: Math.random(),
    };
    this.strokes.set(pointer, stroke);
    this.emit(stroke, now, true);
  }

  move(pointer: number, ray: Ray, pressure: number): void {
    const stroke = this.strokes.get(pointer);
    if (stroke) stroke.contact = { ray, pressure, distance: stroke.contact.distance };
  }

  end(pointer: number, now: number): void {
    const stroke = this.strokes.get(pointer);
    if (!stroke) return;
    if (!stroke.sent.equals(stroke.contact.ray)) this.emit(stroke, now, false);
    if (stroke.brush.tool !== "ripple") this.send({ type: "release", id: stroke.id });
    this.strokes.delete(pointer);
  }

  /** Once for each picture. */
  flush(now: number): void {
    for (const stroke of this.strokes.values()) this.emit(stroke, now, false);
  }

  private emit(stroke: Stroke, now: number, first: boolean): void {
    const event = this.eventFor(stroke, now, first);
    if (!event) return;
    const { ray, pressure } = stroke.contact;
    const { color, size } = stroke.brush;
    this.send({
      id: stroke.id,
      ray: { origin: ray.origin.toArray(), direction: ray.direction.toArray() },
      pressure,
      color,
      size,
      ...event,
    });
    stroke.sent.copy(ray);
    stroke.sentAt = now;
  }

  private eventFor(stroke: Stroke, now: number, first: boolean): ClientMessage | null {
    const { brush, contact, sent } = stroke;
    if (brush.tool === "spray") {
      const { size = 1, stencil, erase } = brush;
      // A stencil needs a wider cone to show its figure.
      return { type: "spray", angle: (stencil ? 2 : 1) * SPRAY_DEGREES * size, stencil, erase };
    }
    if (brush.tool === "press") return { type: "press" };
    if (brush.tool === "stir") {
      const moved = contact.ray
        .at(contact.distance, new Vector3())
        .sub(sent.at(contact.distance, new Vector3()));
      const velocity = moved
        .divideScalar(Math.max(now - stroke.sentAt, 1 / 240))
        .clampLength(0, 1000)
        .toArray();
      const color =
        brush.color ?? `#${new Color().setHSL(stroke.hue + now / 12, 0.9, 0.5).getHexString()}`;
      return { type: "drag", velocity, color };
    }
    if (first) return { type: "impulse" };
    const farEnough = sent.direction.angleTo(contact.ray.direction) > RIPPLE_RADIANS;
    return farEnough
      ? { type: "impulse", pressure: RIPPLE_TRAIL_PRESSURE * contact.pressure }
      : null;
  }
}
