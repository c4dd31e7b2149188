// The last sweep of a grid.
#include "fluid/pressure/level.glsl"

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  vec4 open = imageLoad(faces, cell);
  float lack = imageLoad(loads, cell).x - over_sum(outflow_of_guess(cell, open), open);
  imageStore(results, cell, vec4(imageLoad(guesses, cell).x + FIRST_WEIGHT * lack));
}
