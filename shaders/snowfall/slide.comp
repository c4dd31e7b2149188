// One sweep of sliding. A cell shares its loose snow equally among the sides that are too steep,
// giving none more than would bring it to the angle of repose. Whole numbers are added, so the
// order of the atomics does not matter.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"
#include "snowfall/ledger.glsl"

layout(r32ui, binding = 0) readonly uniform uimage2D depths;
layout(r32ui, binding = 1) uniform uimage2D next_depths;            // zeros
layout(r32ui, binding = 2) writeonly uniform uimage2D spent_depths; // cleared for the next sweep
layout(rgba32ui, binding = 3) readonly uniform uimage2D links;
layout(rgba32f, binding = 4) readonly uniform image2D drops; // to the linked floors
layout(rgba32f, binding = 5) readonly uniform image2D rooms; // from those to their ceilings
layout(r32f, binding = 6) readonly uniform image2D grips;

uniform float steepest, edge_step, grip, creep;

float depth_of(uint cell) {
  return float(imageLoad(depths, list_texel(cell)).x);
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  ivec2 texel = list_texel(i);
  uint depth = imageLoad(depths, texel).x;
  uvec4 to = imageLoad(links, texel);
  vec4 drop = imageLoad(drops, texel);
  vec4 there = vec4(depth_of(to.x), depth_of(to.y), depth_of(to.z), depth_of(to.w));
  float loose = max(float(depth) - grip * imageLoad(grips, texel).x, 0.0);

  vec4 excess = max(float(depth) - there + drop - steepest, 0.0);
  float sides = max(dot(sign(excess), vec4(1.0)), 1.0);
  vec4 slid = min(excess * (sides > 1.0 ? 0.24 : 0.45), loose / sides);
  vec4 crept = creep * clamp(float(depth) - there, 0.0, loose) * step(abs(drop), vec4(edge_step));
  uvec4 flow = uvec4(min(max(slid, crept), 0.25 * max(imageLoad(rooms, texel) - there, 0.0)));

  uint lost = 0u;
  for (int side = 0; side < 4; side++) {
    uint amount = min(flow[side], depth);
    depth -= amount;
    if (to[side] == invocation_count) lost += amount;
    else if (amount != 0u) imageAtomicAdd(next_depths, list_texel(to[side]), amount);
  }
  imageAtomicAdd(next_depths, texel, depth);
  imageStore(spent_depths, texel, uvec4(0u));
  enter(LEFT, uvec2(lost, 0u));
}
