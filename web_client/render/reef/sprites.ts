// Pictures from the atlas that lie on the room's surfaces, all in one mesh.
import { BufferGeometry, Color, Float32BufferAttribute } from "three";
import { OFF_SCREEN } from "../room_surfaces.ts";
import { SHADING } from "../shading.ts";
import { atlasUv } from "./atlas.ts";
import { WATER } from "./backdrop.ts";
import type { Species } from "./species.ts";
import type { WallPlace } from "./walls.ts";

export interface Sprite {
  species: Species;
  colors: string[];
  width: number;
  mirrored?: boolean;
  /** Each from 0 to 1. `give` is how much of the sway that point takes. */
  place(across: number, up: number): WallPlace & { give: number };
  /** Metres behind the surface at which it hides the fish. */
  behind: number;
  /** How far it has faded into the water. */
  haze: number;
  /** Metres that it rises, over and over. */
  rise: number;
  phase: number;
}

const SIZES = { position: 3, normal: 3, uv: 2, aSway: 3, aOwn: 4, aFirst: 3, aSecond: 3 };

export const SPRITE_VERTEX = /* glsl */ `
${OFF_SCREEN}
${WATER}
uniform float uSway;
uniform bool uInPicture;
in vec3 aSway, aFirst, aSecond;
in vec4 aOwn; // behind, haze, rise and phase
out vec2 vUv;
out vec3 vFirst, vSecond, vHaze;
out float vAlpha;
void main() {
  float risen = fract(29.0 * uClock + aOwn.w), phase = TURN * aOwn.w;
  vec3 place = position + vec3(0.0, aOwn.z * risen * (0.6 + 0.4 * risen), 0.0);
  // One current runs through them all, and each has a wave of its own that climbs it.
  float current = sin(TURN * 31.0 * uClock + 0.7 * (position.x + position.z) - 0.8 * place.y);
  place += uSway * aSway * (0.6 * current + 0.5 * sin(TURN * 53.0 * uClock + phase - (2.6 + 2.0 * aOwn.z) * place.y));
  vec3 sight = normalize(place - cameraPosition);
  float light = (1.0 - aOwn.y) * (0.92 + 0.1 * uShimmer * sin(TURN * 67.0 * uClock + 3.0 * phase));
  vUv = uv;
  vFirst = light * aFirst;
  vSecond = light * aSecond;
  vHaze = mix(0.1, 0.85, aOwn.y * aOwn.y) * (normal.y > 0.5 ? uWater : waterAt(place.y)) + 0.25 * aOwn.y * (1.0 - aOwn.y) * uShallows;
  vAlpha = aOwn.z > 0.0 ? smoothstep(0.0, 0.08, risen) * smoothstep(1.0, 0.85, risen) : 1.0;
  place += sight * aOwn.x / (uInPicture ? 1.0 : max(abs(dot(sight, normal)), 0.3));
  gl_Position = projectionMatrix * viewMatrix * vec4(offScreen(position, normal) ? vec3(0.0) : place, 1.0);
}`;

export const SPRITE_FRAGMENT = /* glsl */ `
${SHADING}
uniform sampler2D uAtlas;
in vec2 vUv;
in vec3 vFirst, vSecond, vHaze;
in float vAlpha;
void main() {
  vec4 texel = texture(uAtlas, vUv);
  vec2 shade = min(texel.rg / max(texel.a, 0.004), 1.0);
  gl_FragColor = display(mix(vFirst, vSecond, shade.y) * shade.x * shade.x + vHaze, texel.a * vAlpha);
}`;

export function createSprites(sprites: Sprite[]): BufferGeometry {
  const columns = Object.keys(SIZES).map((): number[] => []);
  const triangles: number[] = [];
  let count = 0;
  for (const sprite of sprites) {
    const { species, width, behind, haze, rise, phase } = sprite;
    const rows = rise || species.sway < 0.03 ? 1 : 3 * (species.tall ?? 1);
    const colors = sprite.colors.map((color) => new Color(color).toArray());
    for (let row = 0; row <= rows; row++, count += 2) {
      if (row) triangles.push(count - 2, count - 1, count + 1, count - 2, count + 1, count);
      for (const across of [0, 1]) {
        const { point, inwards, right, give } = sprite.place(across, row / rows);
        const uv = atlasUv(species, sprite.mirrored ? 1 - across : across, row / rows);
        const sway = right.clone().multiplyScalar(give * species.sway * width);
        const values = [point, inwards, uv, sway, [behind, haze, rise, phase], ...colors];
        for (const [index, value] of values.entries()) columns[index].push(...value);
      }
    }
  }
  const geometry = new BufferGeometry().setIndex(triangles);
  for (const [index, [name, size]] of Object.entries(SIZES).entries())
    geometry.setAttribute(name, new Float32BufferAttribute(columns[index], size));
  return geometry;
}
