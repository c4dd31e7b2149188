// How the blanket draw lifts and lights its mesh.
import { LIP_RINGS } from "./blanket_mesh.ts";
import { LAMP_LIMIT, LAMP_UNIFORMS } from "./lamps.ts";
import type { SurfacePatch } from "./surface.ts";

export const BLANKET_PATCH: SurfacePatch = {
  vertexHead: /* glsl */ `
    uniform highp sampler2D uDepths;
    uniform float uCell, uOverhang, uSurround;
    uniform vec2 uMiddle;
    in vec2 aSlope;
    in vec4 aLip, aNear, aNext, aFar, aLamplight;
    in float aOpenness;
    out vec3 vCover; // depth in cells, openness, and how far it lies in a hollow
    out vec4 vLamplight;

    // For each ring: how far out in overhangs, how high in depths, and the normal's tilt.
    const vec3 LIP[${LIP_RINGS + 1}] = vec3[](
      vec3(0.0, 1.0, 0.35), vec3(0.68, 0.8, 0.95), vec3(1.0, 0.42, 1.55), vec3(0.72, 0.06, 2.2), vec3(0.0, -0.04, 2.8));

    float depthAt(float place) {
      int columns = textureSize(uDepths, 0).x;
      return texelFetch(uDepths, ivec2(int(place) % columns, int(place) / columns), 0).x;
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
    vLamplight = aLamplight / 255.0;
    if (aLip.w > 0.0 && uSurround > 0.0) {
      // The ground runs on outwards, each ring many times as far as the last.
      p.xz += normalize(p.xz - uMiddle) * uSurround * pow(0.25, ${LIP_RINGS}.0 - aLip.z);
      p.y += depth;
      n = vec3(0.0, 1.0, 0.0);
      vLamplight = vec4(0.0);
    } else {
      // Where it is too thin to show it sinks, and so casts no shadow.
      float sunk = uCell * (1.0 - smoothstep(0.0, 0.06 * uCell, depth));
      p += vec3(reach.x, depth * lip.y + dot(reach, aSlope) * 0.7 - 0.5 * sunk, reach.y);
      n = n * cos(lip.z * open) + vec3(aLip.x, 0.0, aLip.y) * sin(lip.z * open);
    }
    vLamplight *= vLamplight * vLamplight;
    vCover = vec3(depth / uCell, aOpenness, hollow);`,
  fragmentHead: /* glsl */ `
    uniform float uCell, uSparkle;
    uniform vec3 uCoverColor;
    ${LAMP_UNIFORMS}
    in vec3 vCover;
    in vec4 vLamplight;

    vec3 scramble(vec2 square) {
      uvec2 u = uvec2(ivec2(square));
      uint h = u.x * 2654435761u ^ u.y * 2246822519u;
      h = (h ^ h >> 15u) * 3266489917u;
      h = (h ^ h >> 13u) * 668265263u;
      return vec3(uvec3(h >> 22u, h >> 12u, h >> 2u) & 1023u) / 511.5 - 1.0;
    }
    vec3 lumps(vec2 at) {
      vec2 square = floor(at), t = smoothstep(0.0, 1.0, at - square);
      return mix(mix(scramble(square), scramble(square + vec2(1.0, 0.0)), t.x),
                 mix(scramble(square + vec2(0.0, 1.0)), scramble(square + 1.0), t.x), t.y);
    }`,
  material: /* glsl */ `
    vec2 at = mat2(0.8, 0.6, -0.6, 0.8) * (vPlace.xz + vPlace.y * vec2(0.5, 0.3)) / uCell;
    float distant = length(cameraPosition - vPlace) / uCell;
    vec3 grain = lumps(2.2 * at), swell = lumps(0.23 * at);
    if (vCover.x < 0.13 + 0.04 * grain.y + 0.03 * swell.y) discard;
    vec3 normal = normalize(vNormal);
    m.normal = normalize(normal + 0.06 * grain / (1.0 + 0.01 * distant) + 0.05 * swell / (1.0 + 0.003 * distant));
    // Light that has wandered through snow comes out blue.
    m.albedo = 0.95 * uCoverColor * mix(vec3(1.0), vec3(0.42, 0.58, 0.84), smoothstep(0.0, 0.7, vCover.z));
    m.occlusion = mix(0.55, 1.0, vCover.y);
    m.roughness = 0.9;
    m.translucency = 0.12;

    vec3 lamplight = vec3(0.0);
    for (int i = 0; i < ${LAMP_LIMIT}; i++) {
      float facing = dot(m.normal, normalize(uLampPlaces[i].xyz - vPlace));
      lamplight += uLampColors[i] * vLamplight[i] * max(0.15 + 0.85 * facing, 0.0) / PI;
    }
    // One crystal in each small square, which glints when it faces the eye.
    vec2 crystal = 2.0 * at;
    vec3 facet = scramble(floor(crystal) + 71.0);
    float glint = smoothstep(0.97, 1.0, dot(normalize(facet + vec3(0.0, 1e-3, 0.0)), view)) *
                  (1.0 - smoothstep(0.1, 0.32, length(fract(crystal) - 0.5))) * (1.0 - smoothstep(120.0, 320.0, distant));
    m.emission = m.albedo * lamplight + uSparkle * glint * (0.5 * uSunlight + 4.0 * lamplight) * vCover.y;`,
};
