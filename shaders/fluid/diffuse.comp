// One pass of a Runge-Kutta-Legendre step of viscosity. The pass before last is overwritten.
#include "fluid/grid.glsl"

layout(rg32f, binding = 0) readonly uniform image2D velocities;
layout(rg32f, binding = 1) uniform image2D older;
layout(rgba32f, binding = 2) readonly uniform image2D faces;

uniform vec2 spread;
uniform float weight, lid_speed;

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  ivec4 near = around(cell, cells);
  vec2 own = imageLoad(velocities, cell).xy;
  vec2 left = imageLoad(velocities, ivec2(near.x, cell.y)).xy, right = imageLoad(velocities, ivec2(near.y, cell.y)).xy;
  vec2 below = imageLoad(velocities, ivec2(cell.x, near.z)).xy, above = imageLoad(velocities, ivec2(cell.x, near.w)).xy;
  // Fluid sticks to a wall, which lies half way to the neighbour beyond it.
  if (cell.y == 0) below.x = -own.x;
  if (cell.y == cells.y - 1) above.x = 2.0 * lid_speed - own.x;
  if (!wraps && cell.x == 0) left.y = -own.y;
  if (!wraps && cell.x == cells.x - 1) right.y = -own.y;
  vec2 stepped = own + spread.x * (left + right - 2.0 * own) + spread.y * (below + above - 2.0 * own);
  vec2 velocity = weight * stepped + (1.0 - weight) * imageLoad(older, cell).xy;
  imageStore(older, cell, vec4(velocity * sign(imageLoad(faces, cell).xz), 0.0, 0.0));
}
