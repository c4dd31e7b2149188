// The sum of each run of values.
#define GROUP_SIZE 64
#include "lib/invocation.glsl"

layout(std430, binding = 0) readonly buffer Values { uint values[]; };
layout(std430, binding = 1) writeonly buffer Totals { uint totals[]; };

uniform uint count, run;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint total = 0u, end = min((i + 1u) * run, count);
  for (uint at = i * run; at < end; at++) total += values[at];
  totals[i] = total;
}
