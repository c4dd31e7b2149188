// Solves the coarsest grid outright.
#include "fluid/pressure/level.glsl"

layout(r32f, binding = 4) readonly uniform image2D responses; // row k: to a unit load on cell k

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  float pressure = 0.0;
  for (int y = 0; y < cells.y; y++)
    for (int x = 0; x < cells.x; x++)
      pressure += imageLoad(loads, ivec2(x, y)).x *
                  imageLoad(responses, ivec2(cell.y * cells.x + cell.x, y * cells.x + x)).x;
  imageStore(results, cell, vec4(pressure));
}
