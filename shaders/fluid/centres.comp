// The velocity at the cells' centres.
#include "fluid/grid.glsl"

layout(rg32f, binding = 0) readonly uniform image2D velocities;
layout(std430, binding = 0) writeonly buffer Centres { vec2 centres[]; };

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  ivec4 near = around(cell, cells);
  vec2 far = vec2(imageLoad(velocities, ivec2(near.y, cell.y)).x, imageLoad(velocities, ivec2(cell.x, near.w)).y);
  centres[cell.y * cells.x + cell.x] = 0.5 * (imageLoad(velocities, cell).xy + far);
}
