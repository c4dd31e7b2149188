// Which points are inside, a bit each.
#include "isosurface/lattice.glsl"

layout(r32ui, binding = 0) writeonly uniform uimage2D signs;
layout(r32f, binding = 3) readonly uniform image3D field;

uniform float threshold, inward;

void main() {
  uint word = invocation();
  if (word >= invocation_count) return;
  ivec3 start = word_start(word) - 1;
  ivec2 row = clamp(start.yz, ivec2(0), samples.yz - 1);
  uint bits = 0u;
  for (int x = max(start.x, 0); x < min(start.x + 32, samples.x); x++)
    bits |= uint(inward * imageLoad(field, ivec3(x, row)).x > inward * threshold) << (x - start.x);
  imageStore(signs, list_texel(word), uvec4(row == start.yz ? bits : 0u));
}
