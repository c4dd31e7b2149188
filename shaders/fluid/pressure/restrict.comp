// Hands what the guess leaves of the inflow to the next coarser grid.
#include "fluid/pressure/level.glsl"

layout(rgba32f, binding = 4) readonly uniform image2D coarse_faces;
layout(r32f, binding = 5) writeonly uniform image2D coarse_loads;

float left_over(ivec2 wanted) {
  ivec2 cell = min(wanted, cells - 1);
  vec4 open = imageLoad(faces, cell);
  return cell == wanted ? imageLoad(loads, cell).x * sum_of(open) - outflow_of_guess(cell, open) : 0.0;
}

void main() {
  ivec2 coarse = ivec2(gl_GlobalInvocationID.xy), cell = 2 * coarse;
  if (any(greaterThanEqual(cell, cells))) return;
  float inflow = left_over(cell) + left_over(cell + ivec2(1, 0)) + left_over(cell + ivec2(0, 1)) + left_over(cell + 1);
  imageStore(coarse_loads, coarse, vec4(over_sum(inflow, imageLoad(coarse_faces, coarse))));
}
