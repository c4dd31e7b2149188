// Counts each cell's particles, and gives each particle a ticket: its cell and a place in it.
#include "lib/invocation.glsl"
#include "particles/cells.glsl"

layout(std430, binding = 0) readonly buffer Particles { Particle particles[]; };
layout(std430, binding = 1) buffer Counts { uint counts[]; };
layout(std430, binding = 2) writeonly buffer Tickets { uvec2 tickets[]; };

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  int cell = cell_index(cell_at(in_cells(particles[i].position.xyz)));
  tickets[i] = uvec2(cell, atomicAdd(counts[cell], 1u));
}
