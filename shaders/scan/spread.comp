// Replaces each run of values with its running sums, from the sum of all before it.
#define GROUP_SIZE 64
#include "lib/invocation.glsl"

layout(std430, binding = 0) buffer Values { uint values[]; };
layout(std430, binding = 1) readonly buffer Starts { uint starts[]; };

uniform uint count, run;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint sum = starts[i], end = min((i + 1u) * run, count);
  for (uint at = i * run; at < end; at++) {
    uint value = values[at];
    values[at] = sum;
    sum += value;
  }
  if (i + 1u == invocation_count) values[end] = sum;
}
