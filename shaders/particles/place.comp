// Lists each cell's particles, in the order of their tickets.
#include "lib/invocation.glsl"

layout(std430, binding = 0) readonly buffer Starts { uint starts[]; };
layout(std430, binding = 1) readonly buffer Tickets { uvec2 tickets[]; };
layout(std430, binding = 2) writeonly buffer Members { uint members[]; };

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uvec2 ticket = tickets[i];
  members[starts[ticket.x] + ticket.y] = i;
}
