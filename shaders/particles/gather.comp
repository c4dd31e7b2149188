// Copies each particle to its slot: after those of its cell that have lower numbers.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"
#include "particles/cells.glsl"

layout(std430, binding = 0) readonly buffer Starts { uint starts[]; };
layout(std430, binding = 1) readonly buffer Tickets { uvec2 tickets[]; };
layout(std430, binding = 2) readonly buffer Members { uint members[]; };
layout(std430, binding = 3) readonly buffer Particles { Particle particles[]; };
layout(rgba32f, binding = 0) writeonly uniform image2D places;
layout(rgba32f, binding = 1) writeonly uniform image2D motions;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint cell = tickets[i].x, slot = starts[cell], end = starts[cell + 1u];
  for (uint at = slot; at < end; at++) slot += uint(members[at] < i);
  imageStore(places, list_texel(slot), vec4(particles[i].position.xyz, float(i)));
  imageStore(motions, list_texel(slot), particles[i].velocity);
}
