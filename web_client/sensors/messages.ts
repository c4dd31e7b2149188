// The sensors' messages, as docs/room-protocol.md specifies them.
import type { Point } from "../room/messages.ts";

export const AREA_LIMIT = 32;
export const AREA_CORNER_LIMIT = 32;

/** A lidar has a position and a heading, and the others have corners. */
export interface Placement {
  position?: Point;
  heading?: number;
  corners?: Point[];
  mirrored: boolean;
  ignore: Point[][];
}

/** Places on it are x and z on the floor, and from the left and up on a wall. */
export interface Surface {
  /** The layout's wall, or -1 for the floor. */
  side: number;
  low: Point;
  size: Point;
}

export interface Sensor {
  name: string;
  type: string;
  surface: Surface;
  placement: Placement;
  /** As in the room file. */
  written: Placement;
  overruled: boolean;
}

export interface SensorView {
  name: string;
  rate: number;
  background: string;
  foreground: string;
  targets: string;
}

export interface CameraPicture {
  type: "camera_picture";
  name: string;
  columns: number;
  rows: number;
  texels: string;
}

declare module "../stream/messages.ts" {
  interface ServerMessages {
    sensor_plan: { type: "sensor_plan"; unsaved: boolean; sensors: Sensor[] };
    sensor_view: { type: "sensor_view"; sensors: SensorView[] };
    camera_picture: CameraPicture;
  }
}

export function readBytes(base64: string): Uint8Array {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
}

export function readPoints(base64 = ""): Point[] {
  const numbers = new Float32Array(readBytes(base64).buffer);
  return Array.from({ length: numbers.length / 2 }, (_, i) => [numbers[2 * i], numbers[2 * i + 1]]);
}
