// The control messages, as docs/protocol.md specifies them.

export const PROTOCOL_VERSION = 1;

export type Role = "viewer" | "guest" | "operator";
export type Vector = [number, number, number];
export type ParamValue = number | boolean | string | number[] | number[][] | null;
export type ParamValues = Record<string, ParamValue>;

export interface AssetReference {
  asset: string;
  type: "f32" | "i32" | "u32" | "i16" | "u8" | "image";
  bytes: number;
  shape?: number[];
}

export interface ChannelFormat {
  name: string;
  type: "real" | "integer" | "byte";
  /** 0 for a list. */
  rows: number;
  /** For a list, the most items that it may hold. */
  columns: number;
  components: number;
  tile: number;
  step?: number;
  discrete: boolean;
  guide?: AssetReference;
  /** Its step doubles with each of a frame's `coarseness`. */
  coarsens?: boolean;
  /** Pages are not sent it, since they draw from other channels. */
  superseded?: boolean;
  /** For a picture: its whole size, which only video has. */
  picture?: { rows: number; columns: number; wraps: boolean; transparent: boolean };
}

/** x, y, width and height. */
export type Box = [number, number, number, number];

export interface VideoRegion {
  channel: number;
  core: Box;
  /** What each size shows: the corner in the whole picture's texels, and the size in its own. */
  windows: Box[];
  /** Where it lies in the scene, as five rows of five points. */
  points?: number[];
}

export interface VideoLayout {
  codec: string;
  /** The first is the largest, and the last is for poor links. */
  sizes: { divisor: number; stride: number }[];
  regions: VideoRegion[];
}

export type Wrap = "repeat" | "clamp" | "mirror";

/** An image on a mesh's `uv`. */
export interface MeshMap {
  image?: AssetReference;
  wrap?: [Wrap, Wrap];
  /** Two rows, which give the image's coordinates from (u, v, 1). */
  transform?: number[];
}

/** It is its own colour map. */
export interface MeshPart extends MeshMap {
  first: number;
  count: number;
  color: Vector;
  cutoff?: number;
  emission?: Vector;
  normal_map?: MeshMap & { scale: number };
  roughness_map?: MeshMap & { roughness: number; metalness: number };
  emission_map?: MeshMap;
}

export interface MeshDescription {
  positions: AssetReference;
  points: AssetReference;
  triangles: AssetReference;
  normals: AssetReference;
  colors?: AssetReference;
  uv?: AssetReference;
  atlas_uv?: AssetReference;
  parts: MeshPart[];
}

export interface RoomFaces {
  walls: boolean[];
  floor: boolean;
  ceiling: boolean;
}

export interface RoomLayout {
  form: "box" | "outline" | "cylinder" | "dome";
  /** x and z, clockwise seen from above. Seen from inside, wall i has corner i on its left. */
  corners: [number, number][];
  /** Under a dome, of the upright part alone. */
  wall_height: number;
  /** Of a cylinder or a dome, about the origin; else 0. */
  radius: number;
  /** The point of the floor that is farthest from any wall. */
  centre: [number, number];
  built: RoomFaces;
  lit: RoomFaces;
}

export interface ObjectDescription {
  name: string;
  simulated: boolean;
  own_colors: boolean;
  /** It has the `room` shape, and so lies on the real surfaces. */
  is_room?: boolean;
  mesh: MeshDescription;
}

export interface LayerDescription {
  draw: string;
  /** The group of parameters that it may read. */
  params: string;
}

export interface SceneMessage {
  type: "scene";
  epoch: number;
  name: string;
  title: string;
  rate: number;
  tools: string[];
  /** Absent in recordings of the first release. */
  room?: RoomLayout;
  objects: ObjectDescription[];
  layers: LayerDescription[];
  channels: ChannelFormat[];
  video?: VideoLayout;
  params: ParamValues;
}

export interface WelcomeMessage {
  type: "welcome";
  protocol: number;
  id: number;
  role: Role;
  client: string;
  trusted: boolean;
}

export interface ParamsMessage {
  type: "params";
  epoch: number;
  time: number;
  /** All that differ from the scene message's. */
  values: ParamValues;
}

export interface StatusMessage {
  type: "status";
  paused: boolean;
  speed: number;
  loading: string | null;
  blackout?: boolean;
  locked?: boolean;
  /** The room is closed: the show fades to black, and then sends two frames a second. */
  resting?: boolean;
}

export interface ErrorMessage {
  type: "error";
  code: string;
  message: string;
  ref?: unknown;
}

export interface ClockMessage {
  type: "clock";
  sent: number;
  time: number;
}

/** By type. A module that handles further messages adds them to this interface. */
export interface ServerMessages {
  welcome: WelcomeMessage;
  scene: SceneMessage;
  params: ParamsMessage;
  status: StatusMessage;
  error: ErrorMessage;
  clock: ClockMessage;
}

export type ServerMessage = ServerMessages[keyof ServerMessages];

export interface ClientMessage {
  type: string;
  [field: string]: unknown;
}
