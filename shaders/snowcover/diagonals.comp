// The points with |dx| + |dy| <= n lie on 2n + 1 diagonals, of n + 1 and n points in turn. This
// sums one of each length, so that smoothing takes about 3n reads a point rather than 2n².
#include "snowcover/field.glsl"

layout(local_size_x = 32, local_size_y = 4) in;
layout(rg32f, binding = 2) writeonly uniform image2D diagonals;

uniform int reach;

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy), start = texel - reach;
  if (any(greaterThanEqual(start, size))) return;
  vec2 sums = vec2(field_at(start), 0.0);
  for (int i = 1; i <= reach; i++)
    sums += vec2(field_at(start + i), field_at(start + ivec2(i, i - 1)));
  imageStore(diagonals, texel, vec4(sums, 0.0, 0.0));
}
