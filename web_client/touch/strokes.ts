// Turns fingers into events. A finger's moves are merged: at most one event leaves for each picture.
import { Color, type Ray, Vector3 } from "three";
import type { ClientMessage } from "../stream/messages.ts";
import { TOOLS } from "./tools.ts";

export interface Brush {
  tool: string;
  /** Unset, the simulation chooses, or the tool has a colour that wanders. */
  color?: string;
  /** Multiplies the tool's usual size. */
  size?: number;
  /** Multiplies the angle of the tool's cone, as the size does. */
  widening?: number;
  /** Further fields of its events. */
  fields?: Record<string, unknown>;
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

// A finger can be lifted just after a picture, which would make for any speed.
const SHORTEST_MOVE_SECONDS = 1 / 240;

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
    if (!TOOLS[stroke.brush.tool].trail) this.send({ type: "release", id: stroke.id });
    this.strokes.delete(pointer);
  }

  endAll(now: number): void {
    for (const pointer of this.strokes.keys()) this.end(pointer, now);
  }

  /** Once for each picture. */
  flush(now: number): void {
    for (const stroke of this.strokes.values()) this.emit(stroke, now, false);
  }

  private emit(stroke: Stroke, now: number, first: boolean): void {
    const event = this.eventFor(stroke, now, first);
    if (!event) return;
    const { ray, pressure } = stroke.contact;
    const { color, size, fields } = stroke.brush;
    this.send({
      id: stroke.id,
      ray: { origin: ray.origin.toArray(), direction: ray.direction.toArray() },
      pressure,
      color,
      size,
      ...fields,
      ...event,
    });
    stroke.sent.copy(ray);
    stroke.sentAt = now;
  }

  private eventFor(stroke: Stroke, now: number, first: boolean): ClientMessage | null {
    const { brush, contact, sent } = stroke;
    const tool = TOOLS[brush.tool];
    const event: ClientMessage = { type: tool.event };
    if (tool.trail && !first) {
      if (sent.direction.angleTo(contact.ray.direction) <= tool.trail.radians) return null;
      event.pressure = tool.trail.pressure * contact.pressure;
    }
    if (tool.top_speed) {
      event.velocity = contact.ray
        .at(contact.distance, new Vector3())
        .sub(sent.at(contact.distance, new Vector3()))
        .divideScalar(Math.max(now - stroke.sentAt, SHORTEST_MOVE_SECONDS))
        .clampLength(0, tool.top_speed)
        .toArray();
    }
    if (tool.cone_degrees)
      event.angle = (brush.widening ?? 1) * tool.cone_degrees * (brush.size ?? 1);
    if (tool.hue_seconds && !brush.color) {
      const hue = stroke.hue + now / tool.hue_seconds;
      event.color = `#${new Color().setHSL(hue, 0.9, 0.5).getHexString()}`;
    }
    return event;
  }
}
