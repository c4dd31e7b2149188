// Lays a shader's or a film's picture on objects, as on a screen, or as colour, light or height.
import { BufferAttribute, Vector4 } from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription, Vector } from "../../stream/messages.ts";
import { spreadToVertices } from "../geometry.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import type { ObjectView } from "../object_view.ts";
import { picturePatch } from "../picture_patch.ts";
import { PictureTexture } from "../picture_texture.ts";

interface LaidObject {
  name: string;
  /** For each drawn vertex: its place in the picture, and the period of that across it, or 0. */
  places?: AssetReference;
  /** In place of those, the middle of a panorama. */
  eye?: Vector;
  /** In which each point rises. */
  directions?: AssetReference;
}

interface Description extends LayerDescription {
  /** A grid of sRGB and alpha, not premultiplied. */
  picture: string;
  wraps: boolean;
  objects: LaidObject[];
}

const covered = new WeakSet<ObjectView>();

export const create: CreateLayer<"media", Description> = (world, description, params) => {
  const picture = new PictureTexture(world, description.picture, description.wraps);
  // Several pictures may lie on one object.
  const id = `picture${world.playback.scene.layers.indexOf(description)}`;
  const tuning = new Vector4();
  for (const { name, places, eye, directions } of description.objects) {
    const object = world.object(name);
    const { geometry, points } = object.shape;
    const attach = (key: string, values: Float32Array): void => {
      geometry.setAttribute(key, new BufferAttribute(values, 3));
    };
    if (places) attach(`${id}Places`, arrayOf(world.assets, places, Float32Array));
    if (directions)
      attach(
        `${id}Direction`,
        spreadToVertices(points, arrayOf(world.assets, directions, Float32Array), 3),
      );
    const clear = world.playback.params.group<"room">(name).flag("clear");
    object.patches.push({
      ...picturePatch({
        id,
        draw: params.choice("draw"),
        eye,
        inRoom: object.description.is_room === true,
        ripples: world.playback.scene.layers.some(
          (layer) => layer.draw === "displace" && "object" in layer && layer.object === name,
        ),
        moves: directions !== undefined,
        lowest: !clear && !covered.has(object),
      }),
      uniforms: { [`${id}Image`]: picture.uniform, [`${id}Tuning`]: uniform(tuning) },
    });
    covered.add(object);
    picture.watch(object.mesh);
  }
  return {
    retune(): void {
      tuning.set(
        params.number("draw_brightness"),
        params.number("draw_opacity"),
        params.number("draw_height"),
        params.number("draw_depth"),
      );
    },
    update(renderer): void {
      picture.update(renderer);
    },
  };
};
