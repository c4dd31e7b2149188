// The scene's objects as they stand at rest, without the frames that a picture of it would need.
import { MathUtils, Mesh, type Vector3 } from "three";
import { readMesh } from "../render/geometry.ts";
import type { Port } from "../room/link.ts";
import type { Assets } from "../stream/assets.ts";
import type { ObjectDescription, ParamsMessage, SceneMessage } from "../stream/messages.ts";
import { Params } from "../stream/params.ts";
import { cornersOf } from "./model_corners.ts";

export interface Model {
  mesh: Mesh;
  /** In the room. */
  corners: Vector3[];
}

export class SceneModels {
  private loaded: { scene: SceneMessage; assets: Assets } | null = null;
  private change: ParamsMessage | null = null;

  /** Make it before the stream's first message can come. */
  constructor(
    port: Port,
    public onChange: () => void = () => {},
  ) {
    port.on("loaded", (loaded) => {
      this.loaded = loaded;
      this.onChange();
    });
    port.on("params", (change) => {
      this.change = change;
      this.onChange();
    });
    port.on("closed", () => {
      this.change = null;
    });
  }

  /** Null until a scene has loaded. The `key` changes whenever `build` would give something else. */
  select(
    wanted: (object: ObjectDescription) => boolean,
  ): { key: string; count: number; build(): Model[] } | null {
    if (!this.loaded) return null;
    const { scene, assets } = this.loaded;
    const params = new Params(scene.params);
    if (this.change?.epoch === scene.epoch) params.change(this.change.values);
    const objects = scene.objects.filter(wanted).flatMap(({ name, mesh }) => {
      const group = params.group<"object">(name);
      const [position, rotation] = [group.vector("position"), group.vector("rotation")];
      return group.flag("visible") ? [{ mesh, position, rotation }] : [];
    });
    const build = (): Model[] =>
      objects.map(({ mesh, position, rotation }) => {
        const shape = readMesh(mesh, assets);
        const built = new Mesh(shape.geometry);
        const [x, y, z] = (rotation ?? [0, 0, 0]).map(MathUtils.degToRad);
        built.position.fromArray(position ?? [0, 0, 0]);
        built.rotation.set(x, y, z, "ZYX");
        built.updateMatrixWorld();
        return { mesh: built, corners: cornersOf(shape).map((one) => built.localToWorld(one)) };
      });
    return { key: JSON.stringify(objects), count: objects.length, build };
  }
}
