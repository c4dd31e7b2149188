// The messages that only operators and projectors get.
import type { ParamValue, Role } from "../../stream/messages.ts";

export interface ParamRow {
  name: string;
  type: "number" | "integer" | "switch" | "choice" | "vector" | "color" | "text" | "points";
  unit: string;
  help: string;
  rebuild: boolean;
  default: ParamValue;
  min?: number;
  max?: number;
  fewest?: number;
  most?: number;
  choices?: string[];
}

export interface SceneCard {
  name: string;
  title: string;
  /** Of its sky, horizon and ground. */
  colors: string[];
}

export interface ControlsMessage {
  type: "controls";
  embedded: boolean;
  /** The scene that is running or loading. */
  wanted: string;
  scenes: SceneCard[];
  presets: { name: string; scene: string; saved: boolean }[];
  playlist_length: number;
  playlist_entry: number;
  playing: boolean;
  groups: { name: string; kind: "simulation" | "look" | "object" | "shape"; table: string }[];
  tables: Record<string, ParamRow[]>;
}

export interface RosterEntry {
  id: number;
  role: Role;
  kind: string;
  name: string;
  address: string;
  trusted: boolean;
  /** What keeps a projector from drawing. */
  fault?: string;
  /** Sent to it so far. */
  frames: number;
  round_trip: number;
  clock_error: number;
}

declare module "../../stream/messages.ts" {
  interface ServerMessages {
    controls: ControlsMessage;
    problem: { type: "problem"; message: string };
    fallback: { type: "fallback"; message: string };
    roster: { type: "roster"; total: number; clients: RosterEntry[] };
    invitation: {
      type: "invitation";
      link: string;
      projector_link: string;
      code: string[] | null;
      projector: string;
    };
    poster: { type: "poster"; code: string[] | null; projector: string };
  }
}
