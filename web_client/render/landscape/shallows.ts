// A lake from close by, for a room that stands on it: small waves, rings from touches, and a bed of
// pebbles. Lengths are the object's own metres.
import { CHANCES } from "../lean_field.ts";

export const RING_LIMIT = 32;

/** Follows the nature patch. `lakeSlope` and `lakeBed` take landscape metres. */
export const SHALLOWS = /* glsl */ `
${CHANCES}
uniform vec4 uRings[${RING_LIMIT}]; // x, z, radius and progress
uniform int uRingCount;
uniform float uShallows, uLapping; // the second runs round from 0 to 2 pi

// The slope in x and z, and how much the surface gathers light. blur is a pixel's width.
vec3 lakeSlope(vec3 at, float blur) {
  vec2 place = at.xz / uLandFrame.x;
  blur /= uLandFrame.x;
  vec3 sum = vec3(0.0);
  vec2 way = vec2(0.6, 0.8);
  float number = 5.0;
  for (int i = 0; i < 6; i++, number *= 1.31) {
    way = mat2(-0.737, 0.675, -0.675, -0.737) * way;
    float phase = number * dot(way, place + 1.5 * sum.yx) + uLapping * float(9 + 2 * i);
    sum += vec3(0.016 * way * cos(phase), 0.3 * sin(phase)) * (1.0 - smoothstep(0.3, 1.5, number * blur));
  }
  for (int i = 0; i < uRingCount; i++) {
    vec4 ring = uRings[i];
    vec2 offset = (place - ring.xy) / ring.z;
    float away = length(offset) + 1e-4, front = 0.6 + 8.0 * ring.w, behind = front - away;
    if (behind < 0.0) continue;
    // The calm in the middle widens at half the speed of the front.
    float height = smoothstep(0.0, 0.35, behind) * smoothstep(0.45 * front - 0.6, 0.8 * front - 0.3, away) *
                   (1.0 - ring.w) * (1.0 - ring.w) * (1.0 - smoothstep(0.1, 0.45, blur / ring.z));
    float phase = 11.0 * behind + 14.0 * ring.w;
    sum += height * vec3(0.26 * offset / away * cos(phase), 2.6 * sin(phase));
  }
  return sum;
}

const vec3 SAND = vec3(0.2, 0.18, 0.135);

// Lays pebbles over a colour, one in that share of the cells. sun is in the cells' axes.
vec3 pebbles(vec3 color, vec2 at, vec2 sun, float share, float blur) {
  float top = 0.0;
  for (int i = 0; i < 4; i++) {
    vec2 cell = floor(at - 0.5) + vec2(i & 1, i >> 1);
    vec4 own = chances(uint(int(cell.x) + 4099 * int(cell.y) + 40000000));
    if (fract(53.0 * own.w) > share) continue;
    vec2 way = normalize(own.zw - 0.4999), offset = at - cell - 0.5 - 0.5 * (own.xy - 0.5);
    float radius = 0.36 + 0.3 * fract(17.0 * own.x);
    float away = length(vec2(dot(offset, way), 1.35 * dot(offset, vec2(-way.y, way.x)))) / radius;
    float height = radius * sqrt(max(1.0 - away * away, 0.0));
    vec3 stone = mix(vec3(0.2, 0.24, 0.27), vec3(0.46, 0.34, 0.2), fract(29.0 * own.y)) * (0.5 + 1.1 * own.z * own.z);
    stone *= 0.25 + 0.75 * height / radius + 0.45 * dot(offset, sun) / radius;
    if (top == 0.0) color *= mix(0.45, 1.0, smoothstep(0.9, 1.3, away));
    if (height > top) color = mix(color, max(stone, 0.02), smoothstep(0.0, 0.1 + 2.0 * blur, 1.0 - away));
    top = max(top, height);
  }
  return mix(color, SAND, smoothstep(0.25, 0.8, blur));
}

// How much of the bed shows, from 0 to 1.
float shallowAt(vec3 at) {
  return 1.0 - smoothstep(0.7, 1.5, length(at.xz) / uLandFrame.x / uShallows);
}

vec3 lakeBed(vec3 deep, vec3 at, vec3 slope, float blur) {
#ifndef DEEP
  float shallow = shallowAt(at);
  if (shallow > 0.0) {
    vec2 place = at.xz / uLandFrame.x + 0.25 * slope.xy;
    float depth = 0.75 + 0.3 * sin(0.9 * place.x + 1.7 * sin(0.7 * place.y)) * sin(0.8 * place.y + 1.0);
    vec3 bed = SAND;
    vec2 sun = uLandSun.xz;
    // Gravel, pebbles and a few stones, each turned so that no rows show.
    for (float cells = 15.0; cells > 2.0; cells *= 0.46) {
      const mat2 TURN = mat2(0.85, 0.527, -0.527, 0.85);
      place = TURN * place;
      sun = TURN * sun;
      bed = pebbles(bed, cells * place, sun, 0.075 * cells - 0.08, cells * blur / uLandFrame.x);
    }
    bed *= exp(-depth * vec3(1.4, 0.25, 0.25));
    deep = mix(deep, 1.15 * bed + depth * vec3(0.0, 0.05, 0.065), shallow);
  }
#endif
  // Crests gather the sun into bright lines.
  return deep * (1.0 + 0.16 * max(slope.z, -3.0)) + smoothstep(0.5, 2.6, slope.z) * vec3(0.2, 0.3, 0.3);
}`;
