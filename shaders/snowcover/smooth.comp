// Averages the points round each point, and then that with the point itself.
#include "snowcover/field.glsl"

layout(local_size_x = 32, local_size_y = 4) in;
layout(r32f, binding = 1) writeonly uniform image2D smoothed;
layout(rg32f, binding = 2) readonly uniform image2D diagonals;

uniform int reach;

void main() {
  ivec2 point = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(point, size))) return;
  float centre = field_at(point);
  float sum = imageLoad(diagonals, point + ivec2(reach, 0)).x - centre;
  for (int j = 0; j < reach; j++) {
    vec2 sums = imageLoad(diagonals, point + ivec2(j, reach - j)).xy;
    sum += sums.x + sums.y;
  }
  float around = reach > 0 ? sum / float(2 * reach * (reach + 1)) : centre;
  imageStore(smoothed, point, vec4(0.5 * (around + centre)));
}
