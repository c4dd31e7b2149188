// Paints each point of an object in a colour of its own.
import { BufferAttribute, DynamicDrawUsage } from "three";
import type { LayerDescription } from "../../stream/messages.ts";
import { spreadToVertices } from "../geometry.ts";
import type { CreateLayer } from "../layer.ts";

interface Description extends LayerDescription {
  object: string;
  /** sRGB and cover. */
  colors: string;
  /** Where the object's points start in the channel. */
  first: number;
}

export const create: CreateLayer<"compute", Description> = (world, description) => {
  const object = world.object(description.object);
  const { geometry, points } = object.shape;
  const colors = world.playback.channel(description.colors);
  const inChannel = points.map((point) => point + description.first);
  const values = new Float32Array(4 * points.length);
  const attribute = new BufferAttribute(values, 4).setUsage(DynamicDrawUsage);
  // Several may lie on one object.
  const id = `tint${world.playback.scene.layers.indexOf(description)}`;
  geometry.setAttribute(`${id}Own`, attribute);
  object.patches.push({
    vertexHead: `in vec4 ${id}Own; out vec4 ${id};`,
    vertex: `${id} = vec4(pow(max(${id}Own.rgb, 0.0), vec3(2.2)), 1.0) * ${id}Own.a;`,
    fragmentHead: `in vec4 ${id};`,
    material: /* glsl */ `
      m.albedo = m.albedo * (1.0 - ${id}.a) + 0.85 * ${id}.rgb;
      m.emission = m.emission * (1.0 - ${id}.a) + uFinish.z * ${id}.rgb;`,
  });
  let shownVersion = 0;
  return {
    update(): void {
      if (shownVersion === colors.version) return;
      shownVersion = colors.version;
      spreadToVertices(inChannel, colors.reals, 4, values);
      attribute.needsUpdate = true;
    },
  };
};
