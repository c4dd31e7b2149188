// Splits a cell of k particles into k buckets by number, and gives tickets for those. Of n
// particles a bucket holds at most k, and about n / k, so never much more than the root of n.
#include "lib/invocation.glsl"

layout(std430, binding = 0) readonly buffer Starts { uint starts[]; };
layout(std430, binding = 1) buffer Counts { uint counts[]; };
layout(std430, binding = 2) buffer Tickets { uvec2 tickets[]; };

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint cell = tickets[i].x, first = starts[cell], size = starts[cell + 1u] - first;
  uint bucket = first + min(uint(float(i) * (float(size) / float(invocation_count))), size - 1u);
  tickets[i] = uvec2(bucket, atomicAdd(counts[bucket], 1u));
}
