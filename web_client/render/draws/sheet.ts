// A grid of colours that shines on a flat or folded sheet. Its veins and relief are worked out for
// each pixel, so a coarse grid still looks sharp on a wall.
import {
  BufferGeometry,
  DataTexture,
  DoubleSide,
  Float32BufferAttribute,
  FrontSide,
  LinearFilter,
  Mesh,
  RedFormat,
  RepeatWrapping,
  ShaderMaterial,
  Vector3,
} from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription, Vector } from "../../stream/messages.ts";
import { ChannelTexture } from "../channel_texture.ts";
import { addMirrorImage, IN_FLOOR } from "../floor_image.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { SHADING } from "../shading.ts";
import type { World } from "../world.ts";

interface Description extends LayerDescription {
  /** A grid of sRGB values, with row 0 along the lower edge. */
  colors: string;
  /** The corners of the lower edge, from left to right. */
  edge: Vector[];
  /** From the lower edge to the upper. */
  rise: Vector;
  /** Its ends are joined, and it is seen from the inside only. */
  closed: boolean;
  /** Bytes, row by row: how much of each part of the sheet is hidden. */
  cover?: AssetReference;
}

const VERTEX_SHADER = /* glsl */ `
  out vec2 vUv;
  out vec3 vPlace;
  void main() {
    vUv = uv;
    vPlace = (modelMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

const FRAGMENT_SHADER = /* glsl */ `
  ${SHADING}
  ${IN_FLOOR}
  uniform sampler2D uColors, uCover;
  uniform vec3 uBackground, uCoverColor;
  uniform float uGlow, uVeins, uRelief;
  in vec2 vUv;
  in vec3 vPlace;

  // A cubic B-spline from four filtered reads. Its contours have no kinks.
  vec3 smoothed(sampler2D map) {
    vec2 size = vec2(textureSize(map, 0)), place = vUv * size - 0.5;
    vec2 t = fract(place), s = 1.0 - t, corner = floor(place) + 0.5;
    vec2 far = (1.0 + t * (3.0 + t * (3.0 - 2.0 * t))) / 6.0;
    vec2 a = (corner - s * s * s / (6.0 - 6.0 * far)) / size, b = (corner + 1.0 + t * t * t / (6.0 * far)) / size;
    return mix(mix(texture(map, a).rgb, texture(map, vec2(b.x, a.y)).rgb, far.x),
               mix(texture(map, vec2(a.x, b.y)).rgb, texture(map, b).rgb, far.x), far.y);
  }

  float depthOf(vec3 color) {
    return dot(color, vec3(0.46, 0.36, 0.3));
  }

  void main() {
    vec3 color = smoothed(uColors);
    vec2 texel = 1.0 / vec2(textureSize(uColors, 0));
    vec3 left = texture(uColors, vUv - vec2(texel.x, 0.0)).rgb, right = texture(uColors, vUv + vec2(texel.x, 0.0)).rgb;
    vec3 below = texture(uColors, vUv - vec2(0.0, texel.y)).rgb, above = texture(uColors, vUv + vec2(0.0, texel.y)).rgb;
    vec2 slope = 0.5 * vec2(depthOf(right - left), depthOf(above - below));
    float depth = depthOf(color), steepness = length(slope);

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

    // Lit from straight above, which is the same on both sides of a fold.
    float tilt = -slope.y * 14.0 * uRelief;
    light *= 1.0 + 0.7 * tilt / (1.0 + abs(tilt));

    light = uBackground * (1.0 - peak) + uGlow * light;
    #ifdef COVER
    float cover = smoothed(uCover).r, edge = fwidth(cover) + 1e-4;
    light = mix(light, uCoverColor, smoothstep(0.42 - edge, 0.42 + edge, cover));
    #endif
    gl_FragColor = display(throughHaze(inFloor(light, vPlace), vPlace), 1.0);
  }`;

function createGeometry({ edge, rise }: Description): BufferGeometry {
  const corners = edge.map((corner) => new Vector3(...corner));
  const along = [0];
  for (let i = 1; i < corners.length; i++)
    along.push(along[i - 1] + corners[i].distanceTo(corners[i - 1]));
  const points = corners.flatMap((corner) => [corner, new Vector3(...rise).add(corner)]);
  const uvs = along.flatMap((distance) =>
    [0, 1].flatMap((v) => [distance / Math.max(...along), v]),
  );
  return new BufferGeometry()
    .setFromPoints(points)
    .setAttribute("uv", new Float32BufferAttribute(uvs, 2))
    .setIndex(corners.slice(1).flatMap((_, i) => [0, 2, 3, 0, 3, 1].map((k) => 2 * i + k)));
}

function createCover(world: World, { cover }: Description): DataTexture | null {
  if (!cover) return null;
  const [rows, columns] = cover.shape ?? [];
  const data = arrayOf(world.assets, cover, Uint8Array);
  const texture = world.own(new DataTexture(data, columns, rows, RedFormat));
  texture.minFilter = texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

export const create: CreateLayer<"fluid", Description> = (world, description, params) => {
  const colors = world.own(new ChannelTexture(world.playback.channel(description.colors), true));
  const cover = createCover(world, description);
  for (const texture of [colors.texture, cover])
    if (texture && description.closed) texture.wrapS = RepeatWrapping;
  const uniforms = {
    uColors: uniform(colors.texture),
    uCover: uniform(cover),
    uBackground: uniform(new Vector3()),
    uCoverColor: uniform(new Vector3()),
    uGlow: uniform(1),
    uVeins: uniform(0),
    uRelief: uniform(0),
    uReflection: uniform(0),
  };
  const material = new ShaderMaterial({
    uniforms: { ...world.lighting.uniforms, ...uniforms },
    vertexShader: VERTEX_SHADER,
    fragmentShader: `${cover ? "#define COVER" : ""}\n${FRAGMENT_SHADER}`,
    side: description.closed ? FrontSide : DoubleSide,
    // So that it shows when it lies on an object's face.
    polygonOffset: true,
    polygonOffsetFactor: -1,
    polygonOffsetUnits: -1,
  });
  const mesh = new Mesh(world.own(createGeometry(description)), world.own(material));
  world.scene.add(mesh);
  world.bounds.expandByObject(mesh);
  world.touchableEverywhere = true;
  const image = addMirrorImage(world, mesh);

  return {
    retune(): void {
      uniforms.uBackground.value.fromArray(params.color("background"));
      uniforms.uCoverColor.value.fromArray(params.color("obstacle_color"));
      uniforms.uGlow.value = params.number("glow");
      uniforms.uVeins.value = params.number("veins");
      uniforms.uRelief.value = params.number("relief");
      uniforms.uReflection.value = params.number("reflection");
      image.visible = uniforms.uReflection.value > 0;
    },
    update(renderer): void {
      colors.update(renderer);
    },
  };
};
