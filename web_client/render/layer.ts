// A way to draw channels. render/draws/NAME.ts exports the `create` for layers whose "draw" is NAME.
// If it also exports `prepare`, that is awaited first.
import type { Camera, WebGLRenderer } from "three";
import type { LayerDescription } from "../stream/messages.ts";
import type { ParamGroup, TableName } from "../stream/params.ts";
import type { World } from "./world.ts";

export interface Layer {
  /** At the start, and whenever a parameter has changed. */
  retune?(): void;
  /** Once for each picture, after the channels and the objects' poses have moved on. */
  update?(renderer: WebGLRenderer): void;
  /** Once for each picture, after all updates, for passes that every view shares. */
  prepare?(renderer: WebGLRenderer): void;
  /** Before each view. It must leave the renderer's target as it found it. */
  beforeView?(renderer: WebGLRenderer, camera: Camera): void;
}

/** `Table` is the simulation whose parameters it reads. */
export type CreateLayer<
  Table extends TableName = TableName,
  Description extends LayerDescription = LayerDescription,
> = (world: World, description: Description, params: ParamGroup<Table>) => Layer;
