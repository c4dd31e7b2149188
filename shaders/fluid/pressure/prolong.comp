// Adds the coarser grid's answer to the guess, and sweeps once.
#include "fluid/pressure/level.glsl"

layout(r32f, binding = 4) readonly uniform image2D coarse;

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  ivec4 near = around(cell, cells - 1), coarse_near = near >> 1;
  ivec2 coarse_cell = cell >> 1;
  float own = imageLoad(guesses, cell).x + imageLoad(coarse, coarse_cell).x;
  vec4 beside = BESIDE(guesses, cell, near, x) + BESIDE(coarse, coarse_cell, coarse_near, x);
  imageStore(results, cell, vec4(swept(own, beside, imageLoad(loads, cell).x, imageLoad(faces, cell), SECOND_WEIGHT)));
}
