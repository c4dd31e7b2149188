// The messages that only operators and projectors get.
import type { ParamValue } from "../../stream/messages.ts";

export interface ParamRow {
  name: string;
  type:
    | "number"
    | "integer"
    | "switch"
    | "choice"
    | "vector"
    | "color"
    | "text"
    | "points"
    | "rgba"
    | "trigger";
  /** Shown in place of the name. */
  label?: string;
  unit: string;
  help: string;
  rebuild: boolean;
  default: ParamValue;
  min?: number;
  max?: number;
  fewest?: number;
  most?: number;
  choices?: string[];
  /** What each of an integer's choices stands for. */
  numbers?: number[];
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
  /** The running scene's level, and whether the server chooses it. */
  quality: string;
  quality_auto: boolean;
  groups: { name: string; kind: "simulation" | "look" | "object" | "shape"; table: string }[];
  tables: Record<string, ParamRow[]>;
}

declare module "../../stream/messages.ts" {
  interface ServerMessages {
    controls: ControlsMessage;
    problem: { type: "problem"; message: string };
    fallback: { type: "fallback"; message: string };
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
