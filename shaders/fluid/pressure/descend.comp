// One step of conjugate gradients.
#include "fluid/pressure/level.glsl"

#include "fluid/pressure/pace.glsl"

layout(rgba32f, binding = 4) uniform image2D searches; // pressure, direction, its outflow

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  vec4 open = imageLoad(faces, cell), search = first ? vec4(0.0) : imageLoad(searches, cell);
  search.yz = vec2(imageLoad(guesses, cell).x, outflow_of_guess(cell, open)) + pace.kept * search.yz;
  search.x += pace.distance * search.y;
  imageStore(searches, cell, search);
  imageStore(loads, cell, imageLoad(loads, cell) - over_sum(pace.distance * search.z, open));
}
