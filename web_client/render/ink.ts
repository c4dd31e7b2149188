// A grid of colours that shines like marbled ink. Its veins and relief are worked out for each pixel,
// so a coarse grid still looks sharp on a wall.
import {
  DataTexture,
  type IUniform,
  LinearFilter,
  RedFormat,
  RepeatWrapping,
  ShaderMaterial,
  type ShaderMaterialParameters,
  Vector2,
  Vector3,
  Vector4,
  type WebGLRenderer,
} from "three";
import { arrayOf } from "../stream/assets.ts";
import type { AssetReference } from "../stream/messages.ts";
import type { ParamGroup } from "../stream/params.ts";
import { IN_FLOOR } from "./floor_image.ts";
import { uniform } from "./lighting.ts";
import { PictureTexture } from "./picture_texture.ts";
import { SHADING } from "./shading.ts";
import type { World } from "./world.ts";

export interface InkPicture {
  /** A grid of sRGB values, with row 0 along the lower edge. */
  colors: string;
  /** Its left and right ends are joined. */
  closed: boolean;
  /** Over how many of the whole picture's texels its slope is judged; 1 if absent. */
  reach?: number;
  /** Bytes, row by row: how much of each part is hidden. */
  cover?: AssetReference;
  /** Where the colours' lower left and upper right corners lie on the cover. */
  cover_frame?: number[];
}

const INK_LIGHT = /* glsl */ `
  uniform sampler2D uColors, uCover;
  uniform vec4 uCoverFrame;
  uniform vec2 uReach;
  uniform vec3 uBackground, uCoverColor;
  uniform float uGlow, uVeins, uRelief;

  // A cubic B-spline from four filtered reads. Its contours have no kinks.
  vec3 smoothed(sampler2D map, vec2 uv) {
    vec2 size = vec2(textureSize(map, 0)), place = uv * size - 0.5;
    vec2 t = fract(place), s = 1.0 - t, corner = floor(place) + 0.5;
    vec2 far = (1.0 + t * (3.0 + t * (3.0 - 2.0 * t))) / 6.0;
    vec2 a = (corner - s * s * s / (6.0 - 6.0 * far)) / size, b = (corner + 1.0 + t * t * t / (6.0 * far)) / size;
    return mix(mix(texture(map, a).rgb, texture(map, vec2(b.x, a.y)).rgb, far.x),
               mix(texture(map, vec2(a.x, b.y)).rgb, texture(map, b).rgb, far.x), far.y);
  }

  float depthOf(vec3 color) {
    return dot(color, vec3(0.46, 0.36, 0.3));
  }

  // Relief is lit along uphill, which must be the same on both sides of a fold.
  vec3 inkLight(vec2 uv, vec2 uphill) {
    vec3 color = smoothed(uColors, uv);
    vec2 texel = max(uReach, 1.0 / vec2(textureSize(uColors, 0)));
    vec3 left = texture(uColors, uv - vec2(texel.x, 0.0)).rgb, right = texture(uColors, uv + vec2(texel.x, 0.0)).rgb;
    vec3 below = texture(uColors, uv - vec2(0.0, texel.y)).rgb, above = texture(uColors, uv + vec2(0.0, texel.y)).rgb;
    vec2 slope = 0.5 * vec2(depthOf(right - left), depthOf(above - below)) * uReach / texel;
    float depth = depthOf(color);
    // In a fine picture a gentle slope is a flight of 8-bit steps, which would fray its contours.
    if (uReach.x * float(textureSize(uColors, 0).x) > 1.5) {
      vec2 turned = vec2(0.0);
      depth += depthOf(left + right + below + above);
      for (int i = 0; i < 4; i++) {
        vec2 corner = vec2(i & 1, i >> 1) * 2.0 - 1.0;
        float far = depthOf(texture(uColors, uv + 0.7 * corner * texel).rgb);
        vec2 near = 0.36 * corner + 0.12 * vec2(corner.y, -corner.x);
        depth += far + depthOf(texture(uColors, uv + near * texel).rgb);
        turned += far * corner / 2.8;
      }
      depth /= 13.0;
      slope = mix(slope, turned, 0.5);
    }
    float steepness = length(slope);

    // Where inks meet they would turn grey, so mixtures get some of their colour back.
    float peak = max(color.r, max(color.g, color.b));
    color = max(color - 0.3 * min(color.r, min(color.g, color.b)) * (1.0 - color / (peak + 1e-4)), 0.0);
    // Thin ink sinks into the hue of the background, since a dim yellow would be brown.
    vec3 tint = uBackground / (max(uBackground.r, max(uBackground.g, uBackground.b)) + 1e-6);
    vec3 light = color * color * mix(sqrt(tint), vec3(1.0), smoothstep(0.1, 0.75, peak));

    // Each layer is a veil with a bright hem. They give way where they would crowd or waver.
    float layer = depth * uVeins, pixel = max(length(vec2(dFdx(layer), dFdy(layer))), 1e-5);
    float within = fract(layer), away = min(within, 1.0 - within);
    float shown = smoothstep(0.002, 0.01, steepness) * (1.0 - smoothstep(0.15, 0.45, pixel)) * smoothstep(0.4, 1.2, layer);
    float width = max(0.07 * steepness * uVeins, 0.8 * pixel);
    float hem = exp(-away * away / (width * width)) * min(0.1 * steepness * uVeins / pixel + 0.25, 1.0);
    float veil = mix(0.5, 1.0 - within, smoothstep(0.0, pixel, away));
    light *= 1.0 + shown * (0.9 * veil * veil - 0.3);
    light += shown * hem * (0.55 * color * peak + 0.1 * peak * vec3(1.0, 0.85, 0.65));

    float tilt = -dot(slope, uphill) * 14.0 * uRelief;
    light *= 1.0 + 0.7 * tilt / (1.0 + abs(tilt));

    light = uBackground * (1.0 - peak) + uGlow * light;
    #ifdef COVER
    float cover = smoothed(uCover, mix(uCoverFrame.xy, uCoverFrame.zw, uv)).r, edge = fwidth(cover) + 1e-4;
    light = mix(light, uCoverColor, smoothstep(0.42 - edge, 0.42 + edge, cover));
    #endif
    return light;
  }`;

function createCover(world: World, { cover }: InkPicture): DataTexture | null {
  if (!cover) return null;
  const [rows, columns] = cover.shape ?? [];
  const data = arrayOf(world.assets, cover, Uint8Array);
  const texture = world.own(new DataTexture(data, columns, rows, RedFormat));
  texture.minFilter = texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

export class Ink {
  readonly material: ShaderMaterial;
  readonly colors: PictureTexture;
  private readonly tuned = {
    uBackground: uniform(new Vector3()),
    uCoverColor: uniform(new Vector3()),
    uGlow: uniform(1),
    uVeins: uniform(0),
    uRelief: uniform(0),
    uReflection: uniform(0),
  };

  /** The fragment shader may use `inkLight`, SHADING and IN_FLOOR. */
  constructor(world: World, picture: InkPicture, options: ShaderMaterialParameters) {
    this.colors = new PictureTexture(world, picture.colors, picture.closed);
    const cover = createCover(world, picture);
    if (cover && picture.closed) cover.wrapS = RepeatWrapping;
    const uniforms: Record<string, IUniform> = {
      ...world.lighting.uniforms,
      ...options.uniforms,
      ...this.tuned,
      uColors: this.colors.uniform,
      uReach: uniform(new Vector2().setScalar(picture.reach ?? 1).divide(this.colors.size)),
      uCover: uniform(cover),
      uCoverFrame: uniform(new Vector4().fromArray(picture.cover_frame ?? [0, 0, 1, 1])),
    };
    const parts = [
      cover ? "#define COVER" : "",
      SHADING,
      IN_FLOOR,
      INK_LIGHT,
      options.fragmentShader,
    ];
    this.material = world.own(
      new ShaderMaterial({
        ...options,
        uniforms,
        fragmentShader: parts.join("\n"),
        // So that it shows when it lies on an object's face.
        polygonOffset: true,
        polygonOffsetFactor: -1,
        polygonOffsetUnits: -1,
      }),
    );
  }

  retune(params: ParamGroup<"fluid">): void {
    const { tuned } = this;
    tuned.uBackground.value.fromArray(params.color("background"));
    tuned.uCoverColor.value.fromArray(params.color("obstacle_color"));
    tuned.uGlow.value = params.number("glow");
    tuned.uVeins.value = params.number("veins");
    tuned.uRelief.value = params.number("relief");
    tuned.uReflection.value = params.number("reflection");
  }

  update(renderer: WebGLRenderer): void {
    this.colors.update(renderer);
  }
}
