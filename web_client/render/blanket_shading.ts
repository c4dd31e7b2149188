// How the blanket draw lifts and lights its mesh. Its triangles are small, so the light is worked out
// at their corners. Each pixel adds only what is finer: shadows, grain and glints.
import { DataTexture, LinearFilter, RepeatWrapping } from "three";
import { LIP_RINGS } from "./blanket_mesh.ts";
import { LAMP_LIMIT, LAMP_UNIFORMS } from "./lamps.ts";
import { LIGHT, SHADING, SURFACE_SHADING } from "./shading.ts";
import type { SurfacePatch } from "./surface.ts";

const LUMPS_SIDE = 256;

export const LIFT = {
  vertexHead: /* glsl */ `
    uniform highp sampler2D uDepths;
    uniform float uCell, uOverhang, uSurround;
    uniform vec2 uMiddle;
    in vec2 aSlope;
    in vec4 aLip, aNear, aNext, aFar, aLamplight;
    in float aOpenness;
    vec3 cover; // depth in cells, openness, and how far it lies in a hollow
    vec4 lampsSeen;

    // For each ring: how far out in overhangs, how high in depths, and the normal's tilt.
    const vec3 LIP[${LIP_RINGS + 1}] = vec3[](
      vec3(0.0, 1.0, 0.35), vec3(0.68, 0.8, 0.95), vec3(1.0, 0.42, 1.55), vec3(0.72, 0.06, 2.2), vec3(0.0, -0.04, 2.8));

    float depthAt(float place) {
      float columns = float(textureSize(uDepths, 0).x), row = floor((place + 0.5) / columns);
      return texelFetch(uDepths, ivec2(place - row * columns, row), 0).x;
    }
    vec4 depthsAt(vec4 places) {
      return vec4(depthAt(places.x), depthAt(places.y), depthAt(places.z), depthAt(places.w));
    }`,
  vertex: /* glsl */ `
    vec4 near = depthsAt(aNear), next = depthsAt(aNext);
    float depth = dot(mix(near, next, 0.3), vec4(0.25)), around = dot(depthsAt(aFar), vec4(0.25));
    vec4 rises = mix(near, next / 3.0, 0.65) / (2.0 * uCell);
    vec2 slope = aSlope + vec2(dot(rises, vec4(-1.0, 1.0, -1.0, 1.0)), dot(rises, vec4(-1.0, -1.0, 1.0, 1.0)));
    vec3 lip = LIP[int(aLip.z)];
    float open = length(aLip.xy), hollow = max(around - depth, 0.0) / (around + uCell);
    vec2 reach = aLip.xy * (lip.x * uOverhang * min(depth, 6.0 * uCell) - (aLip.z == ${LIP_RINGS}.0 ? 0.6 * uCell : 0.0));
    n = normalize(vec3(-slope.x, 1.0, -slope.y));
    lampsSeen = aLamplight / 255.0;
    if (aLip.w > 0.0 && uSurround > 0.0) {
      // The ground runs on outwards, each ring many times as far as the last.
      p.xz += normalize(p.xz - uMiddle) * uSurround * pow(0.25, ${LIP_RINGS}.0 - aLip.z);
      p.y += depth;
      n = vec3(0.0, 1.0, 0.0);
      lampsSeen = vec4(0.0);
    } else {
      // Where it is too thin to show it sinks, and so casts no shadow.
      float sunk = uCell * (1.0 - smoothstep(0.0, 0.06 * uCell, depth));
      p += vec3(reach.x, depth * lip.y + dot(reach, aSlope) * 0.7 - 0.5 * sunk, reach.y);
      n = n * cos(lip.z * open) + vec3(aLip.x, 0.0, aLip.y) * sin(lip.z * open);
    }
    lampsSeen *= lampsSeen * lampsSeen;
    cover = vec3(depth / uCell, aOpenness, hollow);`,
} satisfies SurfacePatch;

// The same as `scrambled` below.
const SCRAMBLE = /* glsl */ `
  vec3 scramble(vec2 square) {
    uvec2 u = uvec2(ivec2(square));
    uint h = u.x * 2654435761u ^ u.y * 2246822519u;
    h = (h ^ h >> 15u) * 3266489917u;
    h = (h ^ h >> 13u) * 668265263u;
    return vec3(ivec3(uvec3(h >> 22u, h >> 12u, h >> 2u) & 1023u)) / 511.5 - 1.0;
  }`;

function scrambled(x: number, y: number): number {
  let bits = Math.imul(x, 2654435761) ^ Math.imul(y, 2246822519);
  bits = Math.imul(bits ^ (bits >>> 15), 3266489917);
  return Math.imul(bits ^ (bits >>> 13), 668265263);
}

/** A random tilt in each texel. */
export function createLumps(): DataTexture {
  const texels = new Uint8Array(4 * LUMPS_SIDE ** 2);
  const signed = (index: number): number => (index < LUMPS_SIDE / 2 ? index : index - LUMPS_SIDE);
  for (let at = 0; at < LUMPS_SIDE ** 2; at++) {
    const bits = scrambled(signed(at % LUMPS_SIDE), signed(Math.floor(at / LUMPS_SIDE)));
    for (let axis = 0; axis < 3; axis++) texels[4 * at + axis] = bits >>> (24 - 10 * axis);
  }
  const texture = new DataTexture(texels, LUMPS_SIDE, LUMPS_SIDE);
  texture.wrapS = texture.wrapT = RepeatWrapping;
  texture.minFilter = texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

// With RIM, for the long triangles that run out to the horizon, haze is left to the pixels.
// FAR leaves out what is too fine to see from afar.
export const BLANKET_VERTEX = /* glsl */ `
  ${LIGHT} ${SURFACE_SHADING} ${LAMP_UNIFORMS} ${LIFT.vertexHead}
  uniform vec3 uCoverColor;
  uniform float uSparkle;
  out vec4 vPlace;  // and the depth in cells
  out vec4 vShadow; // where to look for it, and how much it faces the sun
  out vec4 vShade;  // the light there, and how much brighter a tilt makes it
  out vec4 vSun;    // what the sun adds, and the strength of glints

  void main() {
    vec3 p = position, n;
    ${LIFT.vertex}
    n = normalize(n);
    vec3 view = normalize(cameraPosition - p);
    // Light that has wandered through snow comes out blue.
    vec3 albedo = 0.95 * uCoverColor * mix(vec3(1.0), vec3(0.42, 0.58, 0.84), smoothstep(0.0, 0.7, cover.z));
    vec3 lamplight = vec3(0.0), towardsLamps = vec3(0.0);
    for (int i = 0; i < ${LAMP_LIMIT}; i++) {
      vec3 way = normalize(uLampPlaces[i].xyz - p), light = uLampColors[i] * lampsSeen[i] / PI;
      float facing = max(0.15 + 0.85 * dot(n, way), 0.0);
      lamplight += light * facing;
      towardsLamps += 0.85 * light.g * sign(facing) * (way - n * dot(n, way));
    }
    Material m = Material(albedo, 0.9, 0.0, albedo * lamplight, n, mix(0.55, 1.0, cover.y), 0.12, 1.0);
    vec3 mirrored = surroundings(reflect(-view, n), m.roughness);
    vec3 shaded = shade(m, view, mirrored, 0.0);
    vShade = vec4(shaded, length(towardsLamps) * albedo.g / (shaded.g + 1e-6));
    vSun = vec4(shade(m, view, mirrored, 1.0) - shaded, uSparkle * (0.5 * uSunlight.g + 4.0 * lamplight.g) * cover.y);
    #ifndef RIM
    vShade.rgb = throughHaze(shaded, p);
    vSun *= clearness(p);
    #endif
    vPlace = vec4(p, cover.x);
    vShadow = vec4(shadowPlace(p, n), dot(n, uSunDirection));
    gl_Position = projectionMatrix * (viewMatrix * vec4(p, 1.0));
  }`;

export const BLANKET_FRAGMENT = /* glsl */ `
  ${SHADING} ${SURFACE_SHADING} ${SCRAMBLE}
  uniform sampler2D uLumps;
  uniform float uCell;
  in vec4 vPlace, vShadow, vShade, vSun;

  vec3 lumps(vec2 at) {
    vec2 square = floor(at), t = smoothstep(0.0, 1.0, at - square);
    return 2.0 * textureLod(uLumps, (square + t + 0.5) / ${LUMPS_SIDE}.0, 0.0).xyz - 1.0;
  }

  void main() {
    vec3 toEye = cameraPosition - vPlace.xyz;
    vec2 at = mat2(0.8, 0.6, -0.6, 0.8) * (vPlace.xz + vPlace.y * vec2(0.5, 0.3)) / uCell;
    float away = length(toEye), distant = away / uCell;
    vec3 swell = lumps(0.23 * at), tilt = 0.05 * swell / (1.0 + 0.003 * distant);
    float thinnest = 0.13 + 0.03 * swell.y;
    #ifndef FAR
    vec3 grain = lumps(2.2 * at);
    tilt += 0.06 * grain / (1.0 + 0.01 * distant);
    thinnest += 0.04 * grain.y;
    #endif
    // One crystal in each small square, which glints when it faces the eye.
    vec2 crystal = 2.0 * at;
    vec3 facet = scramble(floor(crystal) + 71.0);
    float glint = smoothstep(0.97, 1.0, dot(normalize(facet + vec3(0.0, 1e-3, 0.0)), toEye) / away) *
                  (1.0 - smoothstep(0.1, 0.32, length(fract(crystal) - 0.5))) * (1.0 - smoothstep(120.0, 320.0, distant));
    float lit = vShadow.w, more = dot(tilt.xz, uSunDirection.xz);
    float sun = sunlitAt(vShadow.xyz) * (max(lit + more, 0.0) + 0.05) / (max(lit, 0.0) + 0.05);
    vec3 full = max(vShade.rgb + vSun.rgb, 1e-6);
    vec3 light = vShade.rgb * (1.0 - tilt.x * vShade.w) + vSun.rgb * sun + glint * vSun.w * full / full.g;
    #ifdef RIM
    light = throughHaze(light, vPlace.xyz);
    #endif
    gl_FragColor = display(light, 1.0);
    if (vPlace.w < thinnest) discard;
  }`;
