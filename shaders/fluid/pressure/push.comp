// Takes the pressure's gradient from the velocity.
#include "fluid/pressure/level.glsl"

layout(rgba32f, binding = 4) readonly uniform image2D searches;
layout(rg32f, binding = 5) uniform image2D velocities;

uniform vec2 spacing;

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  ivec4 near = around(cell, cells - 1);
  vec2 rise = imageLoad(searches, cell).x - BESIDE(searches, cell, near, x).xz;
  vec2 velocity = imageLoad(velocities, cell).xy - sign(imageLoad(faces, cell).xz) * rise / spacing;
  imageStore(velocities, cell, vec4(velocity, 0.0, 0.0));
}
