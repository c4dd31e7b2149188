// Spreads each particle over the samples near it. Whole numbers add up the same in any order.
#include "lib/invocation.glsl"

layout(r32ui, binding = 0) uniform uimage3D deposits;
layout(std430, binding = 0) readonly buffer Particles { float particles[]; };

uniform uint first, stride;
uniform vec3 origin;
uniform float spacing, reach, peak; // the reach is in cells

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint at = first + i * stride;
  ivec3 samples = imageSize(deposits);
  vec3 centre = (vec3(particles[at], particles[at + 1u], particles[at + 2u]) - origin) / spacing;
  ivec3 low = clamp(ivec3(ceil(centre - reach)), ivec3(0), samples);
  ivec3 high = clamp(ivec3(floor(centre + reach)), ivec3(-1), min(low + int(2.0 * reach), samples - 1));
  for (int z = low.z; z <= high.z; z++)
    for (int y = low.y; y <= high.y; y++)
      for (int x = low.x; x <= high.x; x++) {
        vec3 offset = (vec3(x, y, z) - centre) / reach;
        float left = 1.0 - dot(offset, offset);
        if (left > 0.0) imageAtomicAdd(deposits, ivec3(x, y, z), uint(peak * left * left * left + 0.5));
      }
}
