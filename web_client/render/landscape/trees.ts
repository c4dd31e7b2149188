// Conifers round the middle of a landscape, where a flat forest would show as flat.
import { BATCHED, type Things } from "../batches.ts";
import type { SurfacePatch } from "../surface.ts";
import type { Land } from "./land.ts";
import { hash } from "./noise.ts";

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const SIDES = 4;
/** Of the outermost trees, in metres of landscape. */
const REACH = 3800;
/** In metres of landscape. */
export const TALLEST_TREE = 30;
const FEWEST = 10000;

/** Places thin out away from the middle. Whether a tree stands on one is up to the shader. */
export function plantTrees(land: Land, count: number): Things {
  const places: number[] = [];
  const chances: number[] = [];
  for (let i = 0; i < count; i++) {
    const radius = (REACH / land.scale) * (0.07 + 0.93 * ((i + 0.5) / count) ** 0.8);
    const x = radius * (Math.cos(i * GOLDEN_ANGLE) + 0.02 * (hash(i, 4) - 0.5));
    const z = radius * (Math.sin(i * GOLDEN_ANGLE) + 0.02 * (hash(i, 5) - 0.5));
    const y = land.heightAt(x, z);
    const dry = y > land.base;
    if (!dry || Math.abs(x) >= land.size[0] / 2 || Math.abs(z) >= land.size[2] / 2) continue;
    places.push(x, y, z);
    chances.push(hash(i, 6));
  }
  const corners = [0, 1, 0];
  const triangles: number[] = [];
  for (let side = 0; side < SIDES; side++) {
    const angle = (2 * Math.PI * side) / SIDES;
    corners.push(Math.cos(angle), 0, Math.sin(angle));
    triangles.push(0, 1 + ((side + 1) % SIDES), 1 + side);
  }
  return {
    places: new Float32Array(places),
    valueOf: () => 1,
    numberOf: (tree) => chances[tree],
    shapes: [{ corners, triangles, error: 0 }],
    fewest: FEWEST,
  };
}

export const TREE_PATCH: SurfacePatch = {
  vertexHead: `${BATCHED} vec4 needles; vec2 treeLight;`,
  vertex: /* glsl */ `
    Thing tree = thisThing();
    vec3 at = toLandscape(tree.place);
    vec2 point = onPoints(spotOf(at), uPoints);
    vec4 relief = texture(uRelief, point);
    float altitude = altitudeOf(at), broad = broadNoise(at), chance = tree.number;
    float stands = tree.fullness * step(0.14 * (fract(chance * 31.0) - 0.6), forestAt(altitude, relief, broad));
    float height = stands * (15.0 + 15.0 * chance) * (1.0 - smoothstep(0.75, 1.0, length(at.xz) / ${REACH}.0));
    float snow = max(smoothstep(-0.2, 0.3, snowAt(altitude + 0.12 * broad, 0.5, 0.8)), min(2.0 * freshAt(at), 1.0));
    float kind = 0.46 + 0.3 * broad + 0.35 * (texture(uNoise, at.xz / 640.0).x - 0.5) + 0.3 * (fract(chance * 113.0) - 0.5);
    vec3 leaves = foliage(kind) * (0.9 + 0.8 * fract(chance * 57.0));
    needles = vec4(mix(leaves, vec3(0.66, 0.75, 0.88), snow * (0.02 + 0.55 * p.y * fract(chance * 19.0))), p.y);
    treeLight = vec2(sunAt(at), relief.z);
    float turn = chance * 400.0;
    p.xz = mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * p.xz;
    n = vec3(p.x, 0.35, p.z);
    p = tree.place + (p * vec3(0.3, 1.15, 0.3) - vec3(0.0, 0.15, 0.0)) * height / uLandFrame.x;`,
  vertexLitHead: "",
  material: /* glsl */ `
    float open = 0.3 + 0.9 * clamp(needles.w, 0.0, 1.0);
    m = Material(clamp(needles.rgb, 0.0, 1.0), 1.0, 0.0, vec3(0.0), faceNormal, treeLight.y * open, 0.3, 1.0);
    landSun = treeLight.x * min(open, 1.0);`,
};
