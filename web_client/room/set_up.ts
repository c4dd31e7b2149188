// The set-up's messages, and the parts of a room file that it edits.

/** Each of these may hold keys that somebody has added by hand, which must stay. */
export interface ProjectorEntry {
  wall?: string | number;
  projection?: string;
  part?: [number, number];
  overlap?: number;
  up?: [number, number];
  pjlink?: string;
  [key: string]: unknown;
}

export interface SensorEntry {
  type: string;
  wall?: string | number;
  [key: string]: unknown;
}

export interface RoomFile {
  size?: [number, number, number];
  outline?: [number, number][];
  height?: number;
  cylinder?: { radius: number; height: number; arc?: number };
  dome?: { radius: number; base?: number };
  projectors?: Record<string, ProjectorEntry>;
  sensors?: Record<string, SensorEntry>;
  [key: string]: unknown;
}

export interface SetUpMessage {
  type: "set_up";
  /** That gives the room, or "" until one does. */
  file: string;
  /** Null if the file is the user's own. */
  room: RoomFile | null;
  numbers: { number: number; projector: string }[];
  /** At which a projector's page shows a number. */
  address: string;
}

declare module "../stream/messages.ts" {
  interface ServerMessages {
    set_up: SetUpMessage;
    number: { type: "number"; number: number; projector: string };
  }
}
