// Moves each point of an object along a direction by a height, and lights the result so that even
// a faint ripple shows.
import { BufferAttribute, DynamicDrawUsage, Vector3 } from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { spreadToVertices } from "../geometry.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { Slopes } from "../slopes.ts";

interface Description extends LayerDescription {
  object: string;
  heights: string;
  /** Where the object's points start in the channel. */
  first: number;
  directions: AssetReference;
  /** Of a typical ripple, in metres. */
  width: number;
}

export const create: CreateLayer<Description> = (world, description, params) => {
  const object = world.object(description.object);
  const { geometry, points } = object.shape;
  const heights = world.playback.channel(description.heights);
  const slopes = new Slopes(object.shape);
  const directions = arrayOf(world.assets, description.directions, Float32Array);
  const waves = new Float32Array(4 * points.length);
  const attribute = new BufferAttribute(waves, 4).setUsage(DynamicDrawUsage);
  geometry.setAttribute("aWave", attribute);
  geometry.setAttribute(
    "aDirection",
    new BufferAttribute(spreadToVertices(points, directions, 3), 3),
  );

  const uniforms = {
    uRelief: uniform(1),
    uRippleWidth: uniform(description.width),
    uCrest: uniform(new Vector3()),
    uAfterglow: uniform(new Vector3()),
  };
  object.patches.push({
    uniforms,
    vertexHead: /* glsl */ `
      uniform float uRelief, uRippleWidth;
      in vec4 aWave;
      in vec3 aDirection;
      out vec4 vRipple;`,
    vertex: /* glsl */ `
      vec3 slope = aWave.yzw - n * dot(aWave.yzw, n);
      float steepness = length(slope);
      p += aDirection * aWave.x;
      // Gentle slopes are exaggerated, and steep ones left as they are.
      n = normalize(n - slope * (1.0 + (uRelief - 1.0) / (1.0 + 5.0 * steepness)));
      vRipple = vec4(slope, aWave.x / uRippleWidth);`,
    fragmentHead: "uniform vec3 uCrest, uAfterglow; in vec4 vRipple;",
    // Height and slope together give a ripple's size, and where in it this is. Only crests shine.
    material: /* glsl */ `
      float size = length(vRipple) + 1e-5;
      float crest = 0.5 + 0.5 * vRipple.w / size;
      crest *= crest * crest;
      float shine = 22.0 * size * size / (0.012 + size + 4.0 * size * size);
      vec3 tint = mix(uAfterglow, uCrest, smoothstep(0.05, 0.24, size));
      m.emission += shine * crest * (0.15 * uAfterglow + crest * crest * crest * tint);`,
  });

  let shownVersion = 0;
  return {
    retune(): void {
      uniforms.uRelief.value = params.number("relief");
      uniforms.uCrest.value.fromArray(params.color("crest")).multiplyScalar(params.number("glow"));
      uniforms.uAfterglow.value
        .fromArray(params.color("afterglow"))
        .multiplyScalar(params.number("glow"));
    },
    update(): void {
      if (shownVersion === heights.version) return;
      shownVersion = heights.version;
      slopes.update(heights.reals, description.first);
      spreadToVertices(points, slopes.result, 4, waves);
      attribute.needsUpdate = true;
    },
  };
};
