// What stands infinitely far away: hills, clouds, stars, and a sea that mirrors them. Only the
// background and reflective objects show it, and a look without any pays nothing.
import { DataTexture, LinearFilter, MathUtils, RepeatWrapping, type Texture } from "three";
import { ImprovedNoise } from "three/addons/math/ImprovedNoise.js";
import type { ParamGroup } from "../stream/params.ts";

const WIDTH = 2048;
const HEIGHT = 192;
const noise = new ImprovedNoise();

function fractalNoise(x: number, y: number, z: number, octaves: number): number {
  let sum = 0;
  for (let scale = 1, left = octaves; left--; scale *= 2.1)
    sum += noise.noise(x * scale + 3.3, y * scale + 0.4, z * scale + 7.7) / scale;
  return sum;
}

/** From 0 to 1. Sharp crests, in groups with low land between them. */
function ridge(angle: number, range: number): number {
  const x = -Math.sin(angle);
  const z = Math.cos(angle);
  const group = MathUtils.smoothstep(fractalNoise(1.7 * x, 5 * range, 1.7 * z, 1), -0.35, 0.4);
  const crests = 1 - 1.3 * Math.abs(fractalNoise(4.5 * x, 9 + range, 4.5 * z, 2));
  const rough = fractalNoise(24 * x, range, 24 * z, 4);
  return MathUtils.clamp((0.12 + 0.78 * group) * (crests + 0.13 * rough), 0, 1);
}

/** Columns go round the horizon and rows by the root of the height: cloud, then three ridges. */
function paintPanorama(): Texture {
  const texels = new Uint8Array(4 * WIDTH * HEIGHT);
  for (let column = 0; column < WIDTH; column++) {
    const angle = (2 * Math.PI * column) / WIDTH;
    const ridges = [0, 1, 2].map((range) => 255 * ridge(angle, range));
    for (let row = 0; row < HEIGHT; row++) {
      const up = (row / HEIGHT) ** 2;
      const x = 2.2 * Math.sin(angle);
      const z = 2.2 * Math.cos(angle);
      const y = 9 * Math.log(up + 0.12) + 0.4 * x;
      const cloud =
        up < 0.6 ? fractalNoise(x, y + 0.35 * fractalNoise(2 * x, y / 2, 2 * z, 1), z, 5) : -1;
      const at = 4 * (row * WIDTH + column);
      texels[at] = 255 * MathUtils.clamp(0.5 + 0.8 * cloud - 2.2 * up * up, 0, 1);
      texels.set(ridges, at + 1);
    }
  }
  const texture = new DataTexture(texels, WIDTH, HEIGHT);
  texture.wrapS = RepeatWrapping;
  texture.minFilter = texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

const FEATURES = /* glsl */ `
uniform sampler2D uPanorama;
uniform vec3 uScenery; // height of the hills, cloud cover, brightness of the stars
uniform vec3 uSea;

// One star to a cell of a grid in space, if the sphere of directions passes through it.
float stars(vec3 direction, float pixel) {
  vec3 place = 70.0 * direction, cell = floor(place);
  uvec3 bits = uvec3(ivec3(cell) + 128) * uvec3(1597334677u, 3812015801u, 2798796415u);
  uint mixed = bits.x ^ bits.y ^ bits.z;
  mixed = (mixed ^ (mixed >> 15u)) * 2246822519u;
  vec4 random = vec4((uvec4(mixed) >> uvec4(4u, 11u, 18u, 25u)) & 127u) / 127.0;
  vec3 offset = place - cell - 0.25 - 0.5 * random.xyz;
  float width = 0.035 + 22.0 * pixel, bright = random.w * random.w;
  bright *= bright * bright;
  return bright * bright * exp(-dot(offset, offset) / (width * width)) * 0.003 / (width * width);
}

vec3 withScenery(vec3 color, vec3 direction, float blur) {
  float up = direction.y, pixel = length(fwidth(direction));
  float turn = atan(direction.x, 1e-9 - direction.z) / (2.0 * PI);
  vec4 panorama = textureLod(uPanorama, vec2(turn, sqrt(max(up, 0.0))), 0.0);
  float sunward = 0.5 + 0.5 * dot(direction, uSunDirection);
  sunward *= sunward * sunward;
  vec3 shown = color + uScenery.z * vec3(0.85, 0.9, 1.0) * stars(direction, pixel) * smoothstep(0.1, 0.4, up);

  float cloud = smoothstep(0.82, 1.42, panorama.r + 0.6 * uScenery.y) * min(8.0 * uScenery.y, 1.0);
  vec3 lit = 0.75 * color + 0.25 * uHorizon + 0.1 * uSunlight * max(uSunDirection.y, 0.0) +
             (1.1 * uTwilight * (0.35 + 0.65 * sunward) + 0.9 * uDusk * sunward * exp(-5.0 * up)) * exp(-3.5 * up);
  shown = mix(shown, lit, cloud);

  // Each range is nearer, lower and darker than the last, and mist lies at its foot.
  vec3 tops = panorama.gba * uScenery.x * vec3(1.0, 0.62, 0.3);
  vec3 inside = clamp((tops - up) / (0.7 * pixel + blur * blur + 1e-5) + 0.5, 0.0, 1.0) * min(1e4 * uScenery.x, 1.0);
  vec3 mist = exp(-2.0 * up / (tops + 1e-4));
  vec3 far = 0.55 * uHorizon + (0.22 * uTwilight + 0.03 * uDusk) * sunward, near = 0.6 * uSky + 0.08 * uHorizon;
  shown = mix(shown, mix(far, color, 0.1 + 0.25 * mist.x), inside.x);
  shown = mix(shown, mix(near, far, 0.42 + 0.45 * mist.y), inside.y);
  shown = mix(shown, mix(near, far, 0.05 + 0.25 * mist.z), inside.z);
  return mix(shown, color, smoothstep(0.15, 0.6, blur + 2.5 * pixel));
}`;

const ON_LAND = /* glsl */ `
  vec3 above = vec3(direction.x, abs(direction.y), direction.z), color = skyColor(direction, blur);
  return mix(withScenery(color, above, blur), color, step(direction.y, 0.0));`;

const AT_SEA = /* glsl */ `
  vec3 above = vec3(direction.x, abs(direction.y), direction.z);
  vec3 kept = direction.y < 0.0 ? mix(uSea, vec3(1.0), pow(max(1.0 - above.y, 0.0), 5.0)) : vec3(1.0);
  return kept * withScenery(skyColor(above, blur), above, blur);`;

/** The same for every scene, and slow enough to be worth keeping. */
let panorama: Texture | null = null;

export class Scenery {
  /** Follows SHADING, and defines backdrop(direction, blur): the sky with all that stands in it. */
  readonly glsl: string;
  readonly panorama: Texture | null = null;

  constructor(look: ParamGroup<"look">) {
    const atSea = look.color("sea").some((part) => part > 0);
    const any =
      atSea || (["hills", "clouds", "stars"] as const).some((name) => look.number(name) > 0);
    if (any) {
      panorama ??= paintPanorama();
      this.panorama = panorama;
    }
    const body = !any ? "return skyColor(direction, blur);" : atSea ? AT_SEA : ON_LAND;
    // Several patches of one material may bring it.
    this.glsl = /* glsl */ `
      #ifndef BACKDROP
      #define BACKDROP
      ${any ? FEATURES : ""}
      vec3 backdrop(vec3 direction, float blur) { ${body} }
      #endif
    `;
  }
}
