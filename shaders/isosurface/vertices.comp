// Places each vertex on its edge, with the field's gradient as its normal.
#include "isosurface/lattice.glsl"
#include "isosurface/owner.glsl"

layout(rgba32ui, binding = 2) readonly uniform uimage2D crossings;
layout(r32f, binding = 3) readonly uniform image3D field;
layout(std430, binding = 1) writeonly buffer Vertices { vec4 vertices[]; }; // place and share, normal, ...
layout(std430, binding = 2) writeonly buffer Codes { uint codes[]; };    // docs/programming/isosurface.md

uniform float threshold, inward, spacing;
uniform vec3 origin;
uniform bool curved;

// Of an edge, so that vertices never meet and no triangle is flat.
const float MARGIN = 0.01;

float value_at(ivec3 at) {
  return imageLoad(field, clamp(at, ivec3(0), samples - 1)).x;
}

vec3 gradient_at(ivec3 at) {
  const ivec2 on = ivec2(1, 0);
  vec3 rise = vec3(value_at(at + on.xyy) - value_at(at - on.xyy), value_at(at + on.yxy) - value_at(at - on.yxy),
                   value_at(at + on.yyx) - value_at(at - on.yyx));
  return rise / max(vec3(min(at + 1, samples - 1) - max(at - 1, 0)), 1.0);
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint word = owner_of(i);
  uvec3 edges = imageLoad(crossings, list_texel(word)).xyz;
  int rank = int(i - starts[word]), bit = 0;
  for (int jump = 16; jump > 0; jump >>= 1) bit += vertices_before(edges, bit + jump) <= rank ? jump : 0;
  rank -= vertices_before(edges, bit);
  ivec3 own = ivec3(edges >> bit & 1u);
  int axis = int(rank >= own.x) + int(rank >= own.x + own.y);

  ivec3 along = ivec3(equal(ivec3(axis), ivec3(0, 1, 2)));
  ivec3 from = word_start(word) + ivec3(bit, 0, 0) - 1, to = from + along;
  bool low_cap = any(lessThan(from, ivec3(0))), high_cap = any(greaterThanEqual(to, samples));
  float before = value_at(from), rise = value_at(to) - before;
  float share = low_cap ? 1.0 : high_cap ? 0.0 : rise != 0.0 ? (threshold - before) / rise : 0.5;
  vec3 first_gradient = gradient_at(from), second_gradient = gradient_at(to);
  if (curved && !low_cap && !high_cap && rise != 0.0) {
    // A step towards the root of the parabola. Without it, small balls quiver as they cross cells.
    float bend = clamp((second_gradient[axis] - first_gradient[axis]) / rise, -1.5, 1.5);
    share += 0.5 * bend * share * (1.0 - share) / (1.0 + bend * (share - 0.5));
  }
  share = clamp(share, MARGIN, 1.0 - MARGIN);

  vec3 normal = -inward * mix(first_gradient, second_gradient, share);
  float largest = max(abs(normal.x), max(abs(normal.y), abs(normal.z)));
  bool backwards = low_cap || (!high_cap && inward * rise > 0.0);
  normal = low_cap || high_cap || largest < 1e-30 ? vec3(backwards ? -along : along) : normalize(normal / largest);
  vertices[2u * i] = vec4(origin + spacing * (vec3(from) + share * vec3(along)), share);
  vertices[2u * i + 1u] = vec4(normal, 0.0);
  ivec3 point = from + 1, points = samples + 2;
  bool leaves = !low_cap && inward * before > inward * threshold;
  codes[i] = uint(6 * ((point.z * points.y + point.y) * points.x + point.x) + 2 * axis + int(leaves));
}
