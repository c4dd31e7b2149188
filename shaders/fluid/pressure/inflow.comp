// What flows into each cell.
#include "fluid/pressure/level.glsl"

layout(rg32f, binding = 4) readonly uniform image2D velocities;

uniform vec2 spacing;

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  ivec4 near = around(cell, cells);
  vec2 far = vec2(imageLoad(velocities, ivec2(near.y, cell.y)).x, imageLoad(velocities, ivec2(cell.x, near.w)).y);
  float inflow = dot(imageLoad(velocities, cell).xy - far, spacing.yx);
  imageStore(loads, cell, vec4(over_sum(inflow, imageLoad(faces, cell))));
}
