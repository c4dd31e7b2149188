// What a model's own material does to a part of its mesh.
import {
  ClampToEdgeWrapping,
  MirroredRepeatWrapping,
  NoColorSpace,
  RepeatWrapping,
  type Texture,
  Vector3,
} from "three";
import type { MeshDescription, MeshMap, MeshPart } from "../stream/messages.ts";
import { imageTexture } from "./images.ts";
import { type Uniforms, uniform } from "./lighting.ts";
import type { SurfacePatch } from "./surface.ts";
import type { World } from "./world.ts";

export interface PartPatches {
  /** Defines `partColor()` for later patches, and cuts the holes. */
  color: SurfacePatch;
  /** Bends the normal, sets the finish and adds light, where the part has maps for that. */
  maps: SurfacePatch;
}

const WRAPS = {
  repeat: RepeatWrapping,
  clamp: ClampToEdgeWrapping,
  mirror: MirroredRepeatWrapping,
};

// The mesh brings no tangents, so they come from how the image runs across the screen. An image's
// green points up it, which is towards lower v.
const BEND = /* glsl */ `
vec3 bendNormal(vec3 normal, vec2 at, vec3 bump) {
  vec3 acrossY = cross(dFdy(vPlace), normal), acrossX = cross(normal, dFdx(vPlace));
  float handed = dot(dFdx(vPlace), acrossY) < 0.0 ? -1.0 : 1.0;
  vec3 right = acrossY * dFdx(at.x) + acrossX * dFdy(at.x);
  vec3 down = acrossY * dFdx(at.y) + acrossX * dFdy(at.y);
  vec2 lengths = max(vec2(length(right), length(down)), 1e-18);
  vec2 lean = bump.xy * handed * (gl_FrontFacing ? 1.0 : -1.0) / lengths;
  return normalize(right * lean.x - down * lean.y + normal * max(bump.z, 0.01));
}`;

// Parts often share their images, and the GPU should hold each once.
const texturesByWorld = new WeakMap<World, Map<string, Texture>>();

function textureOf(world: World, map: MeshMap | undefined, numeric: boolean): Texture | undefined {
  const image = map?.image && world.images.get(map.image.asset);
  if (!image) return undefined;
  const textures = texturesByWorld.get(world) ?? new Map<string, Texture>();
  texturesByWorld.set(world, textures);
  const key = `${map.image?.asset} ${map.wrap} ${numeric}`;
  const texture = textures.get(key) ?? world.own(imageTexture(image));
  textures.set(key, texture);
  if (numeric) texture.colorSpace = NoColorSpace;
  if (map.wrap) [texture.wrapS, texture.wrapT] = map.wrap.map((name) => WRAPS[name]);
  return texture;
}

export function partPatches(world: World, mesh: MeshDescription, part: MeshPart): PartPatches {
  const { normal_map: normalMap, roughness_map: roughnessMap, emission_map: emissionMap } = part;
  const uniforms: Uniforms = {
    uPartColor: uniform(new Vector3(...part.color)),
    uPartEmission: uniform(new Vector3().fromArray(part.emission ?? [0, 0, 0])),
    uPartFinish: uniform([roughnessMap?.roughness ?? 1, roughnessMap?.metalness ?? 0]),
    uPartBump: uniform(normalMap?.scale ?? 1),
    uPartCutoff: uniform(part.cutoff ?? 0),
  };
  let lookups = "";
  // Defines NAMEAt() and NAMETexel(), if there is such an image.
  const addMap = (name: string, map: MeshMap | undefined, numeric: boolean): boolean => {
    const texture = textureOf(world, map, numeric);
    if (!texture) return false;
    uniforms[`${name}Image`] = uniform(texture);
    uniforms[`${name}Rows`] = uniform(map?.transform ?? [1, 0, 0, 0, 1, 0]);
    const at = map?.transform
      ? `vec3(vPartUv, 1.0) * mat2x3(${name}Rows[0], ${name}Rows[1])`
      : "vPartUv";
    lookups += /* glsl */ `
      uniform sampler2D ${name}Image;
      uniform vec3 ${name}Rows[2];
      vec2 ${name}At() { return ${at}; }
      vec4 ${name}Texel() { return texture(${name}Image, ${name}At()); }`;
    return true;
  };
  const colored = addMap("colorMap", part, false);
  const bumpy = addMap("normalMap", normalMap, true);
  const finished = addMap("roughnessMap", roughnessMap, true);
  const lit = addMap("emissionMap", emissionMap, false);

  const color: SurfacePatch = {
    uniforms,
    vertexHead: `out vec3 vPartColor; ${mesh.colors ? "in vec3 aColor;" : ""} ${lookups && "out vec2 vPartUv;"}`,
    vertex: `vPartColor = ${mesh.colors ? "aColor" : "vec3(1.0)"}; ${lookups && "vPartUv = uv;"}`,
    cutOutHead: lookups && `in vec2 vPartUv; uniform float uPartCutoff; ${lookups}`,
    cutOut: colored && part.cutoff ? "if (colorMapTexel().a < uPartCutoff) discard;" : "",
    fragmentHead: /* glsl */ `
      uniform vec3 uPartColor;
      in vec3 vPartColor;
      vec3 partColor() { return uPartColor * vPartColor ${colored ? "* colorMapTexel().rgb" : ""}; }`,
    vertexLitHead: lookups
      ? undefined
      : "uniform vec3 uPartColor; vec3 partColor() { return uPartColor * vPartColor; }",
  };
  const steps = [
    bumpy &&
      `m.normal = bendNormal(m.normal, normalMapAt(),
                             (2.0 * normalMapTexel().xyz - 1.0) * vec3(uPartBump, uPartBump, 1.0));`,
    finished &&
      `vec2 finish = uPartFinish * roughnessMapTexel().gb;
       m.roughness = finish.x;
       m.metalness = finish.y;`,
    part.emission &&
      (lit || !emissionMap) &&
      `m.emission += uPartEmission ${lit ? "* emissionMapTexel().rgb" : ""};`,
  ];
  const maps: SurfacePatch = {
    fragmentHead: `uniform vec3 uPartEmission; uniform vec2 uPartFinish; uniform float uPartBump; ${bumpy ? BEND : ""}`,
    vertexLitHead: "uniform vec3 uPartEmission;",
    material: steps.filter(Boolean).join("\n"),
  };
  return { color, maps };
}
