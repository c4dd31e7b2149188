// Moves each point's heat a share of the way to its neighbours' mean.
#include "lib/invocation.glsl"

layout(std430, binding = 0) readonly buffer Now { float now[]; };
layout(std430, binding = 1) writeonly buffer Next { float next[]; };
layout(std430, binding = 2) readonly buffer Starts { uint starts[]; };
layout(std430, binding = 3) readonly buffer Neighbours { uint neighbours[]; };

uniform float share;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  float sum = 0.0;
  for (uint e = starts[i]; e < starts[i + 1u]; e++) sum += now[neighbours[e]];
  next[i] = mix(now[i], sum / float(starts[i + 1u] - starts[i]), share);
}
