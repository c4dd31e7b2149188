// Two sweeps from a guess of zero, after the first of which each cell holds a share of its load.
#include "fluid/pressure/level.glsl"

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  ivec4 near = around(cell, cells - 1);
  float load = imageLoad(loads, cell).x;
  vec4 beside = FIRST_WEIGHT * BESIDE(loads, cell, near, x);
  imageStore(results, cell, vec4(swept(FIRST_WEIGHT * load, beside, load, imageLoad(faces, cell), SECOND_WEIGHT)));
}
