// Moves each point of an object along a direction by a height, and lights the result so that even
// a faint ripple shows.
import { BufferAttribute, Vector3 } from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { spreadToVertices } from "../geometry.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { heightsAtPoints, heightsInTexture, type TextureDescription } from "../vertex_heights.ts";

interface Description extends LayerDescription {
  object: string;
  heights: string;
  /** Where the object's points start in the channel. */
  first: number;
  directions: AssetReference;
  /** Of a typical ripple, in metres. */
  width: number;
  /** Given when the heights belong to an atlas or a lighter copy, rather than to each point. */
  texture?: TextureDescription;
}

// At a room's corner the gradient is the mean of two faces', and each would get only half of it.
const ROUND_CORNERS = /* glsl */ `
  float upright = max(dot(aDirection, n), 0.5);
  vec3 across = aDirection - n * dot(aDirection, n);
  slope += across * dot(slope, across) / (upright * upright);`;

function greatest(values: Float32Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

export const create: CreateLayer<"wave", Description> = (world, description, params) => {
  const object = world.object(description.object);
  const { geometry, points } = object.shape;
  const heights = world.playback.channel(description.heights);
  const vertexHeights = description.texture
    ? heightsInTexture(world, object.shape, description.texture)
    : heightsAtPoints(object.shape);
  const directions = arrayOf(world.assets, description.directions, Float32Array);
  geometry.setAttribute(
    "aDirection",
    new BufferAttribute(spreadToVertices(points, directions, 3), 3),
  );

  const uniforms = {
    ...vertexHeights.uniforms,
    uRelief: uniform(1),
    uPerHeightLimit: uniform(0),
    uRippleWidth: uniform(description.width),
    uDeepening: uniform(0),
    uCrest: uniform(new Vector3()),
    uAfterglow: uniform(new Vector3()),
  };
  const longestDirection = Math.sqrt(3) * greatest(directions);
  let highest = 0;
  object.patches.push({
    uniforms,
    reach: (): number => highest * longestDirection,
    vertexHead: /* glsl */ `
      uniform float uRelief, uRippleWidth, uPerHeightLimit;
      ${vertexHeights.glsl}
      in vec3 aDirection;
      out vec4 vRipple;`,
    vertex: /* glsl */ `
      vec4 wave = heightAndGradient();
      float excess = wave.x * uPerHeightLimit;
      wave *= inversesqrt(1.0 + excess * excess);
      vec3 slope = wave.yzw - n * dot(wave.yzw, n);
      ${object.description.is_room ? ROUND_CORNERS : ""}
      float steepness = length(slope);
      p += aDirection * wave.x;
      // Gentle slopes are exaggerated, and steep ones left as they are.
      n = normalize(n - slope * (1.0 + (uRelief - 1.0) / (1.0 + 5.0 * steepness)));
      vRipple = vec4(slope, wave.x / uRippleWidth);`,
    fragmentHead: "uniform vec3 uCrest, uAfterglow; uniform float uDeepening; in vec4 vRipple;",
    // Height and slope together give a ripple's size, and where in it this is. Only crests shine.
    material: /* glsl */ `
      float size = length(vRipple) + 1e-5;
      float crest = 0.5 + 0.5 * vRipple.w / size;
      crest *= crest * crest;
      float shine = 22.0 * size * size / (0.012 + size + 4.0 * size * size);
      vec3 tint = mix(uAfterglow, uCrest, smoothstep(0.05, 0.24, size));
      // The surface deepens round them, or they would be lost on a pale one.
      m.albedo *= mix(vec3(1.0), 0.01 + 0.4 * uAfterglow * uAfterglow, 1.0 - exp(-uDeepening * shine));
      m.emission += shine * crest * (0.15 * uAfterglow + crest * crest * crest * tint);`,
  });

  let shownVersion = 0;
  return {
    retune(): void {
      uniforms.uRelief.value = params.number("relief");
      uniforms.uDeepening.value = 4 * params.number("glow") ** 2;
      const limit = params.number("height_limit");
      uniforms.uPerHeightLimit.value = limit > 0 ? 1 / Math.max(limit, 1e-6) : 0;
      uniforms.uCrest.value.fromArray(params.color("crest")).multiplyScalar(params.number("glow"));
      uniforms.uAfterglow.value
        .fromArray(params.color("afterglow"))
        .multiplyScalar(params.number("glow"));
    },
    update(): void {
      if (shownVersion === heights.version) return;
      shownVersion = heights.version;
      highest = greatest(heights.reals);
      vertexHeights.update(heights.reals, description.first);
    },
  };
};
