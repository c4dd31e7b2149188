// What is in the air over a landscape: a sheet of cloud, and the flakes of flurries.
import {
  type BufferGeometry,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  OctahedronGeometry,
  SphereGeometry,
} from "three";
import type { SurfacePatch } from "../surface.ts";
import type { Land } from "./land.ts";
import { hash } from "./noise.ts";

export const FLAKES_A_FLURRY = 320;

export function cloudGeometry({ side, base }: Land, reach: number): BufferGeometry {
  return new SphereGeometry((side * reach) / 2, 24, 8, 0, 2 * Math.PI, 0, Math.PI / 2).translate(
    0,
    base,
    0,
  );
}

export const CLOUD_PATCH: SurfacePatch = {
  vertex: "vLand = toLandscape(p);",
  onlyGlows: true,
  material: /* glsl */ `
    vec3 ray = -view * uLandTurn;
    vec2 place = cloudPlace(ray);
    float thickness = cloudAt(place), sunward = cloudAt(place + 420.0 * uLandSun.xz);
    float lit = clamp(0.75 + 4.0 * (thickness - sunward) - 1.6 * thickness, 0.15, 1.0);
    m.alpha = 0.93 * smoothstep(-0.03, 0.2, thickness) * smoothstep(0.01, 0.16, ray.y);
    glowOnly(m, 0.75 * ambientLight(vec3(0.0, 1.0, 0.0)) + 0.2 * uHorizon + uSunlight * 0.17 * lit);`,
};

export function flakeGeometry(flurries: number): InstancedBufferGeometry {
  const geometry = new InstancedBufferGeometry();
  const flake = new OctahedronGeometry().getAttribute("position");
  const chances = Float32Array.from({ length: 4 * flurries * FLAKES_A_FLURRY }, (_, i) =>
    hash(i % (4 * FLAKES_A_FLURRY), 7),
  );
  geometry.setAttribute("position", flake).setAttribute("normal", flake);
  geometry.setAttribute("aFlake", new InstancedBufferAttribute(chances, 4));
  geometry.instanceCount = 0;
  return geometry;
}

/** Each flake grows out of nothing, circles down and shrinks away. */
export function flakePatch(flurries: number): SurfacePatch {
  return {
    vertexHead: `uniform vec4 uFlurries[${flurries}]; uniform float uFallen[${flurries}]; in vec4 aFlake;`,
    vertex: /* glsl */ `
      int index = gl_InstanceID / ${FLAKES_A_FLURRY};
      vec4 flurry = uFlurries[index];
      float age = clamp((uFallen[index] - 0.35 * aFlake.w * aFlake.w) / 0.65, 0.0, 1.0);
      float angle = 6.283 * aFlake.x + (flurry.x + flurry.z) / max(flurry.w, 1e-6) + 3.0 * age * (aFlake.z - 0.2);
      float spread = sqrt(aFlake.y) * (0.5 + 0.9 * sqrt(age));
      vec3 offset = vec3(spread * cos(angle), (0.5 + 1.9 * aFlake.z) * (1.0 - age), spread * sin(angle));
      float size = (0.006 + 0.014 * fract(aFlake.x * 97.0)) * min(20.0 * age, 1.0) * min(4.0 - 4.0 * age, 1.0);
      p = flurry.xyz + flurry.w * (offset + size * p);
      vLand = toLandscape(p);`,
    onlyGlows: true,
    material: "glowOnly(m, ambientLight(faceNormal) + 0.25 * uSunlight);",
  };
}
