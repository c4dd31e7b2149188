// Who is connected, which only operators may ask.
import type { Role } from "./messages.ts";
import type { Stream } from "./stream.ts";

export interface RosterEntry {
  id: number;
  role: Role;
  kind: string;
  name: string;
  address: string;
  trusted: boolean;
  /** That its page shows, or was placed by. */
  number?: number;
  /** What keeps a projector from drawing. */
  fault?: string;
  /** Pictures that a page draws in a second, and the level that it draws them at. */
  rate?: number;
  level?: number;
  /** Sent to it so far. */
  frames: number;
  round_trip: number;
  clock_error: number;
}

declare module "./messages.ts" {
  interface ServerMessages {
    roster: { type: "roster"; total: number; clients: RosterEntry[] };
  }
}

/** Asks now and every second. Returns a function that stops that. */
export function watchRoster(stream: Stream): () => void {
  const ask = (): void => stream.send({ type: "roster" });
  const timer = setInterval(ask, 1000);
  ask();
  return () => clearInterval(timer);
}
