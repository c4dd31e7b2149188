// How a sketch swells, swims and is lit, and the sparkle of its entrance.
import { SHADING } from "./shading.ts";

export const ENTRANCE_SECONDS = 3;

/** The first three are an item of the channel. */
const SWIMMER = /* glsl */ `
uniform vec4 uPlace, uHeading, uUp; // with its size, its age in seconds, and its effort
uniform vec2 uOwn;                  // its tail's beat in radians, and a scale

mat3 bodyFrame() {
  vec3 heading = normalize(uHeading.xyz), side = normalize(cross(heading, uUp.xyz));
  return mat3(heading, cross(side, heading), side);
}`;

/** Follows a relief's GLSL. */
export const BODY_VERTEX = /* glsl */ `
${SWIMMER}
out vec2 vUv;
out vec3 vNormal, vView, vLight;
out float vSwollen;
void main() {
  // It comes flat, as it was drawn, and swells with a bounce.
  float age = uHeading.w, time = clamp((age - 0.6) / 1.5, 0.0, 1.0);
  float swollen = 1.0 - (1.0 - time) * exp(-2.5 * time) * cos(9.0 * time * sqrt(time));
  float depth = mix(0.01, 0.8, swollen), grown = smoothstep(0.0, 0.3, age) * (0.85 + 0.15 * swollen);
  vec3 p = position * vec3(1.0, 1.0, depth), n = normal * vec3(depth, depth, 1.0) + vec3(0.0, 0.0, 1e-4);

  // A wave runs down the body and turns each part about the upright, the tail the most.
  float aft = 0.5 - p.x, wave = uOwn.x - 4.0 * aft, reach = smoothstep(1.2, 2.2, age) * (1.0 + 0.7 * uUp.w);
  float bend = reach * (0.06 + 0.62 * aft * aft) * sin(wave);
  p += vec3(0.3 * aft * bend * bend, 0.03 * reach * aft * aft * cos(wave), 0.3 * aft * bend);
  n.xz = mat2(cos(bend), -sin(bend), sin(bend), cos(bend)) * n.xz;

  mat3 frame = bodyFrame();
  Relief seen = reliefAt(uPlace.xyz);
  vUv = uv;
  vSwollen = min(swollen, 1.0);
  vNormal = frame * n;
  vView = normalize(seen.view);
  vLight = normalize(0.75 * vView + vec3(-0.2, 0.9, -0.25 * abs(vView.y)));
  vec3 place = seen.place + seen.squash * frame * p * uPlace.w * uOwn.y * grown;
  gl_Position = projectionMatrix * viewMatrix * vec4(place, 1.0);
}`;

// The side that faces the audience keeps the colours that the guest chose.
export const BODY_FRAGMENT = /* glsl */ `
${SHADING}
uniform sampler2D uColors;
in vec2 vUv;
in vec3 vNormal, vView, vLight;
in float vSwollen;
void main() {
  vec3 color = texture(uColors, vUv).rgb, normal = normalize(vNormal);
  float lit = smoothstep(-0.35, 1.0, dot(normal, vLight)), rim = 1.0 - clamp(dot(normal, vView), 0.0, 1.0);
  float gleam = pow(max(dot(normal, normalize(vLight + vView)), 0.0), 36.0);
  vec3 light = color * mix(0.13 + 0.5 * uSky, vec3(0.98), lit) + 0.24 * gleam;
  light += rim * rim * rim * (0.1 + uSky) * (0.75 + 0.6 * normal.y);
  gl_FragColor = display(mix(0.9 * color, light, vSwollen), 1.0);
}`;

/** Follows a relief's GLSL. */
export const HALO_VERTEX = /* glsl */ `
${SWIMMER}
out vec2 vAt;
out float vTime;
void main() {
  Relief seen = reliefAt(uPlace.xyz);
  vAt = 2.0 * position.xy;
  vTime = uHeading.w / ${ENTRANCE_SECONDS}.0;
  vec3 place = seen.place + seen.squash * bodyFrame() * position * 2.6 * uPlace.w;
  gl_Position = projectionMatrix * viewMatrix * vec4(place, 1.0);
}`;

export const HALO_FRAGMENT = /* glsl */ `
${SHADING}
in vec2 vAt;
in float vTime;
// One spark in each of so many wedges, flying outwards.
float sparks(float count, float radius) {
  float turn = atan(vAt.y, vAt.x) / (2.0 * PI) * count, chance = fract(0.618 * floor(turn) + 0.1 * count);
  vec2 offset = vec2((fract(turn) - 0.5) * 2.0 * PI * length(vAt) / count, length(vAt) - radius * (0.6 + 0.35 * chance));
  return smoothstep(0.012 + 0.016 * fract(5.0 * chance), 0.004, length(offset));
}
void main() {
  float burst = max(vTime - 0.22, 0.0) / 0.78, radius = 1.0 - 0.7 * pow(1.0 - burst, 3.0);
  float glow = smoothstep(0.0, 0.08, vTime) * (1.0 - vTime) * pow(max(1.0 - length(vAt), 0.0), 2.0);
  float ring = 0.35 * (1.0 - burst) * smoothstep(0.06, 0.0, abs(length(vAt) - 0.92 * radius));
  float flying = smoothstep(0.0, 0.04, burst) * (1.0 - burst * burst);
  float cover = 1.3 * glow + flying * (ring * (1.0 - burst) + sparks(17.0, radius) + sparks(29.0, 0.8 * radius));
  gl_FragColor = display(vec3(0.8, 1.2, 1.3), min(cover, 1.0));
}`;
