// How much paint one pass of the can lays on each texel of some tiles, from 0 to 65535.
#define GROUP_SIZE 256
#include "lib/invocation.glsl"
#include "lib/random.glsl"

layout(std430, binding = 0) readonly buffer Tiles { uint tiles[]; }; // x | y << 16, in texels
layout(std430, binding = 1) writeonly buffer Covers { uint covers[]; };
layout(rgba32f, binding = 0) readonly uniform image2D places;   // w is the object, from 1
layout(rg32ui, binding = 1) readonly uniform uimage2D normals; // the face's, and the smooth one
layout(r32f, binding = 2) readonly uniform image2D depth_map;
layout(r8, binding = 3) readonly uniform image2D stencils; // one below the other

uniform mat4 to_can;
uniform vec4 window;
uniform float object, map_side;
uniform vec3 from, to; // the axis sweeps between these
uniform float chord;   // between the axis and the rim, on the unit sphere
uniform float flow, laid, dwell, softness, grain;
uniform uint seed;
uniform int stencil;
uniform float stencil_scale;

const int STENCIL_SIDE = 256;

float blend(vec4 corners, vec2 share) {
  vec2 rows = mix(corners.xz, corners.yw, share.x);
  return mix(rows.x, rows.y, share.y);
}

#define CORNERS(image, at)                                                  \
  vec4(imageLoad(image, at).x, imageLoad(image, at + ivec2(1, 0)).x,        \
       imageLoad(image, at + ivec2(0, 1)).x, imageLoad(image, at + 1).x)

// Depths are blended before the test. That is exact on a plane at any slant, and errs towards
// shadow at the edge of whatever stands in front.
bool is_seen(vec2 tangent, float z) {
  vec2 at = (0.5 + 0.5 * (tangent - window.xy) / window.zw) * map_side - 0.5;
  vec2 corner = clamp(floor(at), 0.0, map_side - 2.0);
  float pixel = 2.0 * max(window.z, window.w) / map_side;
  vec4 ahead = max(CORNERS(depth_map, ivec2(corner)) * z - 1.0, -40.0 * pixel);
  return corner == floor(at) && blend(ahead, at - corner) < 1.25 * pixel + 2e-4;
}

float through_stencil(vec2 tangent) {
  float last = float(STENCIL_SIDE - 1);
  vec2 at = clamp(0.5 + vec2(0.5, -0.5) * tangent * stencil_scale, 0.0, 0.9999) * last;
  return blend(CORNERS(stencils, ivec2(at) + ivec2(0, stencil * STENCIL_SIDE)), fract(at));
}

// Grain leaves the full middle and the bare outside as they are.
float falloff(vec3 direction, vec3 axis, float noise) {
  float share = smoothstep(0.0, softness, 1.0 - distance(direction, axis) / chord);
  return clamp(share + 2.0 * noise * share * (1.0 - share), 0.0, 1.0);
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint tile = tiles[group_index()];
  ivec2 texel = ivec2((tile & 0xffffu) + (i & 15u), (tile >> 16u) + (i >> 4u & 15u));
  vec4 place = imageLoad(places, texel);
  uvec2 packed_normals = imageLoad(normals, texel).xy;
  vec3 p = (to_can * vec4(place.xyz, 1.0)).xyz;
  bool is_ahead = p.z > 1e-12;
  p = is_ahead ? p : vec3(0.0, 0.0, 1.0);
  vec3 direction = normalize(p), to_nozzle = -direction * mat3(to_can);
  vec2 tangent = p.xy / p.z;

  uint state = hash(uint(texel.x) | uint(texel.y) << 16u) + seed;
  float noise = grain * (2.0 * random_unit(state) - 1.0);
  vec3 path = to - from;
  float along = clamp(dot(direction - from, path) / max(dot(path, path), 1e-20), 0.0, 1.0);
  float wanted = flow * falloff(direction, normalize(from + along * path), noise);
  // Only what the stroke's last pass left wanting, or every joint would show as a bead.
  float there = laid * falloff(direction, from, noise);
  float cover = max((wanted - there) / max(1.0 - there, 1e-4),
                    dwell * flow * falloff(direction, to, noise));

  cover *= smoothstep(0.015, 0.12, dot(unpackSnorm4x8(packed_normals.y).xyz, to_nozzle));
#ifdef STENCIL
  cover *= through_stencil(tangent);
#endif
  bool faces_can = dot(unpackSnorm4x8(packed_normals.x).xyz, to_nozzle) > 0.008;
  bool takes_paint = place.w == object && is_ahead && faces_can && is_seen(tangent, p.z);
  covers[i] = takes_paint ? uint(clamp(cover, 0.0, 1.0) * 65535.0 + 0.5) : 0u;
}
