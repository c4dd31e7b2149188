// The GLSL that lays one picture on a surface. In it, @ stands for the picture's own prefix.
import type { Vector } from "../stream/messages.ts";
import type { SurfacePatch } from "./surface.ts";

export interface PictureStyle {
  /** The prefix. The caller supplies @Image and @Tuning, and the attributes @Places and @Direction. */
  id: string;
  draw: keyof typeof MATERIALS;
  /** Given for a panorama. */
  eye?: Vector;
  inRoom: boolean;
  /** Whether height moves the vertices too. */
  moves: boolean;
  /** Whether waves tilt the surface. */
  ripples: boolean;
  /** Whether it is the first picture on a surface that is not clear. */
  lowest: boolean;
}

const BOTH_STAGES = /* glsl */ `
uniform highp sampler2D @Image;
uniform vec4 @Tuning; // brightness, opacity, height, depth
float @Height(vec2 at) {
  vec4 texel = textureLod(@Image, at, 0.0);
  return dot(texel.rgb, vec3(0.2126, 0.7152, 0.0722)) * texel.a * @Tuning.y * @Tuning.z;
}`;

const ON_SHEET = /* glsl */ `
vec2 @At(vec3 place) {
  return vec2(place.x - (place.z > 0.0 ? place.z * round((place.x - 0.5) / place.z) : 0.0), place.y);
}`;

const inPanorama = (ahead: string): string => /* glsl */ `
vec2 @At(vec3 way) {
  return 0.5 + vec2(atan(way.x, ${ahead} * way.z + 1e-9), 2.0 * atan(way.y, length(way.xz))) / 6.2831853;
}`;

const FRAGMENT_HEAD = /* glsl */ `
in vec3 @Place, @Level;
vec3 @Light;
float @Cover;

// How far the place in the picture moves from pixel to pixel, across a seam too.
mat2 @Steps(vec2 at, float period) {
  mat2 steps = mat2(dFdx(at), dFdy(at));
  for (int i = 0; i < 2; i++) steps[i].x -= period > 0.0 ? period * round(steps[i].x / period) : 0.0;
  return steps;
}

// Four taps over the pixel, so that small print does not flicker from afar.
vec4 @Sample(vec2 at, mat2 steps) {
  vec4 sum = vec4(0.0);
  vec2 offset = vec2(0.3, 0.1);
  for (int i = 0; i < 4; i++, offset = vec2(-offset.y, offset.x)) {
    vec4 texel = textureLod(@Image, at + steps * offset, 0.0);
    sum += clamp(texel.a, 0.0, 1.0) * vec4(max(texel.rgb, 0.0), 1.0);
  }
  return vec4(sum.rgb / max(sum.a, 1e-5), 0.25 * sum.a);
}`;

// As the bed of a pool is seen through its waves.
const REFRACT = /* glsl */ `
vec3 level = normalize(gl_FrontFacing ? @Level : -@Level), shift = @Tuning.w * (level * dot(m.normal, level) - m.normal);
vec3 perX = cross(dFdy(vPlace), level), perY = cross(level, dFdx(vPlace));
float pixel = dot(dFdx(vPlace), perX);
at += steps * vec2(dot(shift, perX), dot(shift, perY)) * sign(pixel) / (abs(pixel) + 1e-20);`;

// A picture's edge is smooth where it ends on the surface, and hard where the surface ends with it.
const readTexel = (period: string, ripples: boolean): string => /* glsl */ `
vec2 at = @At(@Place);
mat2 steps = @Steps(at, ${period});
vec2 beyond = (abs(at - 0.5) - 0.5) / (abs(steps[0]) + abs(steps[1]) + 1e-7);
float inside = 1.0 - clamp(max(beyond.x, beyond.y) - 0.7, 0.0, 1.0);
${ripples ? REFRACT : ""}
vec4 texel = @Sample(at, steps);
@Light = @Tuning.x * mix(texel.rgb / 12.92, pow((texel.rgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, texel.rgb));
@Cover = inside * texel.a * @Tuning.y;`;

// The slope comes from the texels, so a coarse mesh shows all of the picture's detail.
const BEND = /* glsl */ `
vec2 apart = max(1.0 / vec2(textureSize(@Image, 0)), 0.5 * (abs(steps[0]) + abs(steps[1])));
vec2 slope = vec2(@Height(at + vec2(apart.x, 0.0)) - @Height(at - vec2(apart.x, 0.0)),
                  @Height(at + vec2(0.0, apart.y)) - @Height(at - vec2(0.0, apart.y))) / (2.0 * apart);
vec2 rises = inside * slope * steps;
vec3 alongX = dFdx(vPlace), acrossY = cross(dFdy(vPlace), m.normal), acrossX = cross(m.normal, alongX);
float area = dot(alongX, acrossY);
m.normal = normalize((abs(area) + 1e-20) * m.normal - sign(area) * (rises.x * acrossY + rises.y * acrossX));`;

const PAINT = /* glsl */ `
m.albedo = mix(m.albedo, min(0.85 * @Light, 1.0), @Cover);
m.emission = m.emission * (1.0 - @Cover) + @Cover * uFinish.z * @Light;`;

const MATERIALS = {
  screen: "",
  overlay: "",
  color: PAINT,
  glow: "m.emission += @Cover * @Light;",
  height: BEND,
  relief: PAINT + BEND,
  none: "",
};

// It passes by the tone curve, and is mixed as an image editor would mix it.
const ON_SCREEN = /* glsl */ `
vec3 color = min(@Light, 1.0) * uBrightness * uBrightness;
color = mix(12.92 * color, 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, color));
vec4 under = vec4(gl_FragColor.rgb, 1.0) * gl_FragColor.a;
vec4 mixed = mix(under, vec4(uLinearOutput ? @Light : color, 1.0), @Cover);
gl_FragColor = vec4(mixed.rgb / max(mixed.a, 1e-5), mixed.a);`;

const RISE = /* glsl */ `
vec2 at = @At(@Place);
if (all(lessThan(abs(at - 0.5), vec2(0.5001)))) p += @Direction * @Height(at);`;

export function picturePatch({
  id,
  draw,
  eye,
  inRoom,
  moves,
  ripples,
  lowest,
}: PictureStyle): SurfacePatch {
  const named = (glsl: string): string => glsl.replaceAll("@", id);
  const head = BOTH_STAGES + (eye ? inPanorama(inRoom ? "-1.0" : "1.0") : ON_SHEET);
  const inputs = `${eye ? "" : "in vec3 @Places;"} ${moves ? "in vec3 @Direction;" : ""}`;
  const place = eye ? `position - vec3(${eye.join(", ")})` : "@Places";
  const ground = draw === "screen" && lowest ? "gl_FragColor.rgb = vec3(0.0);" : "";
  return {
    vertexHead: named(`${head} ${inputs} out vec3 @Place, @Level;`),
    vertex: named(`@Place = ${place}; @Level = mat3(modelMatrix) * normal; ${moves ? RISE : ""}`),
    fragmentHead: named(head + FRAGMENT_HEAD),
    material: named(readTexel(eye ? "1.0" : "@Place.z", ripples) + MATERIALS[draw]),
    shown: draw === "screen" || draw === "overlay" ? named(ground + ON_SCREEN) : undefined,
  };
}
