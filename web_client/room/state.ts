import type { Lenses } from "./lens.ts";
import type { Port } from "./link.ts";
import type { MarkMessage } from "./mark.ts";
import type { Correction, PatternMessage, RoomMessage } from "./messages.ts";

const UNCORRECTED: Correction = {};

/** What the server last said of the room. It outlasts the connection, so a picture can be held. */
export class RoomState {
  room: RoomMessage | null = null;
  pattern: PatternMessage = { type: "pattern", name: "none", projector: "" };
  corrections = new Map<string, Correction>();
  lenses: Lenses = {};
  mark: MarkMessage | null = null;

  /** Make it before the stream's first message can come. */
  constructor(port: Port) {
    port.on("room", (room) => {
      if (JSON.stringify(room) !== JSON.stringify(this.room)) this.room = room;
    });
    port.on("pattern", (pattern) => {
      this.pattern = pattern;
    });
    port.on("calibration", ({ projectors }) => {
      this.corrections = new Map(Object.entries(projectors));
    });
    for (const type of ["mark", "closed"] as const)
      port.on(type, (mark) => {
        this.mark = mark;
      });
    port.on("lenses", ({ projectors }) => {
      this.lenses = projectors;
    });
    port.on("adjustment", ({ projector, correction }) => {
      if (projector) this.corrections.set(projector, correction);
    });
  }

  /** The same object for as long as it does not change. */
  correction(name: string): Correction {
    return this.corrections.get(name) ?? UNCORRECTED;
  }
}
